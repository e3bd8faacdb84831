"""Which quantity the colours and isolines show: the field, or something from inside it."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from ..analysis.methods.barnes import Barnes
from ..lab.stages import stage_values, stages_of
from ..model.errors import Array
from ..state.settings import Settings
from ..state.store import Dataset
from .colours import ColourScale, colour_scale
from .screen_field import ScreenField

#: A value within this share of the values' range of an isoline counts as on it. The error of a sum scales with that
#: range and not with the value itself, so rounding the mantissa cannot make a plateau at 0 flat.
_TIE = 2e-5
#: In isoline intervals. A gross error widens the range, but must not move the isolines visibly.
_WIDEST_TIE = 0.01


@dataclass(frozen=True, eq=False)
class Shown:
    #: On the canvas's nodes.
    values: Array
    colours: ColourScale
    unit: str
    #: Empty for the field itself.
    caption: str = ""
    #: Whether it is smooth enough for isolines.
    smooth: bool = True


def _size(values: Array, share: float) -> float:
    """What this share of the values that are not 0 stays within."""
    sample = np.abs(values.reshape(-1)[:: 1 if share == 1 else values.size // 200_000 + 1])
    sample = sample[sample > 1e-9 * np.fmax.reduce(sample)]
    return float(sample.max() if share == 1 else np.quantile(sample, share)) if len(sample) else 1.0


def _about_zero(values: Array, share: float, banded: bool) -> ColourScale:
    size = _size(values, share)
    return colour_scale(-size, size, "", None, "vik", banded)


def field_scale(settings: Settings, data: Dataset, banded: bool) -> ColourScale:
    """Return the colours and isolines of the field itself."""
    colours = colour_scale(
        *data.value_range, data.stations.description.unit, settings.interval, settings.palette, banded
    )
    method = settings.method
    # The lattice's float32 noise is there at any quantization, and is no artefact to study.
    if isinstance(method, Barnes) and method.algorithm != "lattice" and method.shows_round_off:
        return colours
    span = max(colours.high - colours.low, data.summary.full_span)
    return dataclasses.replace(colours, tolerance=min(_TIE * span, _WIDEST_TIE * colours.interval))


def what_is_shown(settings: Settings, data: Dataset, field: ScreenField, other: ScreenField | None) -> Shown:
    unit, banded, layout = data.stations.description.unit, "isolines" in settings.layers, field.layout
    stages = stages_of(settings.method) if isinstance(settings.method, Barnes) else []
    if settings.stage is not None and settings.stage < len(stages):
        stage = stages[settings.stage]
        values = layout.on_screen(stage_values(field.task, layout.nodes, stage))
        if stage.numerator:
            return Shown(values, _about_zero(values, 0.995, False), unit, stage.title, smooth=False)
        size = _size(values, 0.6 if stage.repeats == (0, 0) else 0.98)
        return Shown(values, colour_scale(0, size, "", None, "weights", False), "", stage.title, smooth=False)
    if other and settings.comparison.mode == "difference":
        values = np.subtract(field.values, other.values, dtype=np.float64)
        return Shown(values, _about_zero(values, 0.995, False), unit, "A − B", smooth=False)
    if settings.increment and field.analysis.increment is not None:
        values = layout.on_screen(field.analysis.increment)
        colours = _about_zero(values, 1, banded)
        # The increment fades to 0 in the voids; its zero line is for where the sign changes.
        return Shown(values, dataclasses.replace(colours, tolerance=0.01 * colours.interval), unit, "increment")
    return Shown(field.values, field_scale(settings, data, banded), unit)
