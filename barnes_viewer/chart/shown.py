"""Which quantity the colours and isolines show: the field, or something from inside it."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from ..analysis.methods.barnes import Barnes
from ..lab.stages import Stage, stage_values, stages_of
from ..model.errors import Array
from ..state.settings import Settings
from ..state.store import Dataset
from .colours import ColourScale
from .levels import Levels, even_levels
from .screen_field import ScreenField

#: A value within this share of the values' range of an isoline counts as on it. The error of a sum scales with that
#: range and not with the value itself, so rounding the mantissa cannot make a plateau at 0 flat.
_TIE = 2e-5
#: In isoline intervals. A gross error widens the range, but must not move the isolines visibly.
_WIDEST_TIE = 0.01
#: The colours of a difference span this share of its values, so that a few spikes do not leave the rest pale.
_BULK = 0.995


@dataclass(frozen=True, eq=False)
class Shown:
    #: On the canvas's nodes.
    values: Array
    colours: ColourScale
    unit: str
    #: Empty for the field itself.
    caption: str = ""
    #: None if it is too rough for isolines.
    isolines: Levels | None = None


def _size(values: Array, share: float) -> float:
    """What this share of the values that are not 0 stays within."""
    sample = np.abs(values.reshape(-1)[:: 1 if share == 1 else values.size // 200_000 + 1])
    sample = sample[sample > 1e-9 * np.fmax.reduce(sample)]
    return float(sample.max() if share == 1 else np.quantile(sample, share)) if len(sample) else 1.0


def _about_zero(values: Array, share: float) -> Levels:
    size = _size(values, share)
    return even_levels(-size, size)


def field_levels(settings: Settings, data: Dataset) -> Levels:
    """Return the levels of the field's isolines."""
    levels = even_levels(*data.value_range, data.stations.description.unit, settings.field.style.isoline_interval)
    method = settings.method
    # The lattice's float32 noise is there at any quantization, and is no artefact to study.
    if isinstance(method, Barnes) and method.algorithm != "lattice" and method.shows_round_off:
        return levels
    span = max(levels.high - levels.low, data.summary.full_span)
    return dataclasses.replace(levels, tolerance=min(_TIE * span, _WIDEST_TIE * levels.interval))


def _stage(stage: Stage, field: ScreenField, unit: str) -> Shown:
    values = field.layout.on_screen(stage_values(field.task, field.layout.nodes, stage))
    if stage.numerator:
        return Shown(values, ColourScale(_about_zero(values, _BULK), "vik", banded=False), unit, stage.title)
    # Before any box the weights are single bright nodes, which need a shorter scale to be seen.
    size = _size(values, 0.6 if stage.repeats == (0, 0) else 0.98)
    return Shown(values, ColourScale(even_levels(0, size), "weights", banded=False), "", stage.title)


def what_is_shown(settings: Settings, data: Dataset, field: ScreenField, other: ScreenField | None) -> Shown:
    """Return the quantity that the settings put on the map, with its colours and isolines."""
    unit = data.stations.description.unit
    banded = "isolines" in settings.layers
    stages = stages_of(settings.method) if isinstance(settings.method, Barnes) else []
    if settings.stage is not None and settings.stage < len(stages):
        return _stage(stages[settings.stage], field, unit)
    if other and settings.comparison.mode == "difference":
        values = np.subtract(field.values, other.values, dtype=np.float64)
        return Shown(values, ColourScale(_about_zero(values, _BULK), "vik", banded=False), unit, "A − B")
    if settings.field.increment and field.analysis.increment is not None:
        values = field.layout.on_screen(field.analysis.increment)
        levels = _about_zero(values, 1)
        # The increment fades to 0 in the voids; its zero line is for where the sign changes.
        levels = dataclasses.replace(levels, tolerance=0.01 * levels.interval)
        return Shown(values, ColourScale(levels, "vik", banded), unit, "increment", isolines=levels)
    levels = field_levels(settings, data)
    return Shown(field.values, ColourScale(levels, settings.field.style.palette, banded), unit, isolines=levels)
