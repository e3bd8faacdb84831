"""Which quantity the colours and isolines show: the field, a stage, a difference or an increment."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from ..analysis.box_error import predicted_error, why_no_prediction
from ..analysis.methods.barnes import Barnes
from ..analysis.quantity_rules import holds_directions
from ..lab.stages import Stage, stage_values, stages_of
from ..model.arrays import Array
from ..model.directions import shortest_turn
from ..model.lazy import cached_property
from ..model.stations import Stations
from ..model.wind import WindStations
from ..state.dataset import Dataset
from ..state.settings import Comparison, Settings, Style
from .colours import DIVERGING_PALETTE, WEIGHTS_PALETTE, ColourScale
from .levels import Levels, even_levels, nearest_round
from .screen_field import ScreenField
from .styling import FieldStyle, field_style

#: A value within this fraction of the values' range of an isoline counts as on it. The error of a sum scales with that
#: range and not with the value itself, so rounding the mantissa cannot make a plateau at 0 flat.
_RELATIVE_TOLERANCE = 2e-5
#: In isoline intervals. A gross error widens the range, but must not move the isolines visibly.
_LARGEST_TOLERANCE = 0.01
#: The colours of a difference span this fraction of its values, so that a few spikes do not leave the rest pale.
_DIFFERENCE_QUANTILE = 0.995
_WEIGHTS_QUANTILE = 0.98
#: Before any box filter the weights are single bright nodes, which need a shorter scale to be seen.
_INJECTED_WEIGHTS_QUANTILE = 0.6
#: About this many nodes are enough to find a quantile.
_SAMPLE_SIZE = 200_000
#: A value below this fraction of the largest is round-off, and counts as 0.
_NEGLIGIBLE = 1e-9
_MOST_OVERLAY_INTERVALS = 12
#: Into how many intervals either half of a fixed scale may be cut, the finest first.
_INTERVALS_TO_LIMIT = range(12, 3, -1)

# The captions of a comparison's maps.
DIFFERENCE = "A − B"
MEASURED_ERROR = "measured and predicted error"
PREDICTED_ERROR = "predicted error"


@dataclass(frozen=True, eq=False)
class Shown:
    """The quantity on the map, with its colours and isoline levels."""

    #: On the canvas's nodes.
    values: Array
    colours: ColourScale
    unit: str
    #: What the quantity is, for the title. It is empty for the field itself.
    caption: str = ""
    #: None if the quantity is too rough for isolines.
    isolines: Levels | None = None
    #: Whether its highs and lows are worth marking.
    highs_and_lows: bool = False
    #: The interval by which a high or a low is judged to matter; None to mark any.
    centre_interval: float | None = None

    @cached_property
    def colour_positions(self) -> Array:
        """What the painters colour: the values, moved so that uneven levels are evenly spaced."""
        return self.colours.positions(self.values)

    @property
    def is_the_field(self) -> bool:
        """Whether this is the analysed field itself, and not a stage, a difference or an increment."""
        return not self.caption

    @property
    def is_difference(self) -> bool:
        """Whether this is A − B."""
        return self.caption in (DIFFERENCE, MEASURED_ERROR)


def _nonzero_magnitudes(values: Array) -> Array:
    magnitudes = np.abs(values)
    return magnitudes[magnitudes > _NEGLIGIBLE * np.fmax.reduce(magnitudes)]


def _magnitude(values: Array, quantile: float) -> float:
    """Return a quantile of the absolute values that are not 0, or 1 if there are none."""
    if quantile == 1:  # a sample could miss the largest
        magnitudes = _nonzero_magnitudes(values.ravel())
        return float(magnitudes.max()) if len(magnitudes) else 1.0
    stride = values.size // _SAMPLE_SIZE + 1
    magnitudes = _nonzero_magnitudes(values.ravel()[::stride])
    return float(np.quantile(magnitudes, quantile)) if len(magnitudes) else 1.0


def _levels_about_zero(values: Array, quantile: float) -> Levels:
    magnitude = _magnitude(values, quantile)
    return even_levels(-magnitude, magnitude)


def _diverging_colours(values: Array) -> ColourScale:
    return ColourScale(_levels_about_zero(values, _DIFFERENCE_QUANTILE), DIVERGING_PALETTE, banded=False)


def _levels_up_to(limit: float) -> Levels:
    """Return levels that end exactly at ± a limit, at a round interval if one divides it."""
    intervals = (limit / count for count in _INTERVALS_TO_LIMIT)
    round_intervals = (nearest_round(part) for part in intervals if math.isclose(part, nearest_round(part)))
    return Levels(-limit, limit, interval=next(round_intervals, limit / 2))


def difference_between(a: Array, b: Array, stations: Stations) -> Array:
    """Return A − B in float64. Between directions, that is the shortest turn."""
    difference = np.subtract(a, b, dtype=np.float64)
    return shortest_turn(difference) if holds_directions(stations) else difference


def _difference(comparison: Comparison, field: ScreenField, other: ScreenField, stations: Stations) -> Shown:
    values = difference_between(field.values, other.values, stations)
    if comparison.limit:
        colours = ColourScale(_levels_up_to(comparison.limit), DIVERGING_PALETTE, banded=False)
    else:
        colours = _diverging_colours(values)
    caption = MEASURED_ERROR if comparison.mode == "predicted" else DIFFERENCE
    return Shown(values, colours, stations.description.unit, caption)


def predicted_on_screen(field: ScreenField) -> Array:
    """Return the predicted error of a field's box filters on the canvas's nodes; all NaN if there is no prediction."""
    if why_no_prediction(field.task):
        return np.full(field.values.shape, np.nan)
    predicted = predicted_error(field.task, field.layout.nodes)
    return field.layout.on_screen(predicted.astype(np.float64))


def range_to_show(settings: Settings, data: Dataset, in_loop: bool) -> tuple[float, float]:
    """Return the range of values that the scale is made for: a loop's over all times, a still picture's own."""
    if isinstance(data.stations, WindStations):
        return data.wind_range(settings.method, settings.field.geometry, in_loop)
    if in_loop:
        return data.value_range
    return data.own_range if settings.field.style.customary else data.still_range


def _would_crowd_other_fields(style: FieldStyle, chosen: Style) -> bool:
    """Tell whether a field has too many lines for an overlay, at an interval that neither user nor custom has fixed."""
    is_fixed = chosen.isoline_interval or style.isolines.listed or style.highs_and_lows
    return not is_fixed and style.isolines.intervals > _MOST_OVERLAY_INTERVALS


def _style_of(settings: Settings, data: Dataset, in_loop: bool) -> FieldStyle:
    low, high = range_to_show(settings, data, in_loop)
    chosen = settings.field.style
    style = field_style(data.stations.description, low, high, chosen)
    if settings.coloured_field is None and _would_crowd_other_fields(style, chosen):
        sparser = dataclasses.replace(chosen, isoline_interval=2 * style.isolines.interval)
        return field_style(data.stations.description, low, high, sparser)
    return style


def field_levels(settings: Settings, data: Dataset, in_loop: bool = False) -> Levels:
    """Return the levels of the field's isolines."""
    return _with_tolerance(_style_of(settings, data, in_loop).isolines, settings, data)


def _with_tolerance(levels: Levels, settings: Settings, data: Dataset) -> Levels:
    """Return the levels with what the tracer must know of the values: their round-off, and if they are directions."""
    levels = dataclasses.replace(levels, is_direction=holds_directions(data.stations))
    method = settings.method
    # Round-off that the user wants to study gets no tolerance. The lattice always has float32 noise, so it is exempt.
    if isinstance(method, Barnes) and method.algorithm != "lattice" and method.shows_round_off:
        return levels
    span = max(levels.high - levels.low, data.summary.full_span)
    return dataclasses.replace(levels, tolerance=min(_RELATIVE_TOLERANCE * span, _LARGEST_TOLERANCE * levels.interval))


def _stage(stage: Stage, field: ScreenField, unit: str) -> Shown:
    """Return an intermediate result of a Barnes analysis."""
    values = field.layout.on_screen(stage_values(field.task, field.layout.nodes, stage))
    if stage.numerator:
        return Shown(values, _diverging_colours(values), unit, stage.title)
    quantile = _INJECTED_WEIGHTS_QUANTILE if stage.repeats == (0, 0) else _WEIGHTS_QUANTILE
    colours = ColourScale(even_levels(0, _magnitude(values, quantile)), WEIGHTS_PALETTE, banded=False)
    return Shown(values, colours, unit="", caption=stage.title)


def what_is_shown(
    settings: Settings, data: Dataset, field: ScreenField, other: ScreenField | None, in_loop: bool
) -> Shown:
    """Return the quantity that the settings put on the map, with its colours and isolines."""
    unit = data.stations.description.unit
    banded = "isolines" in settings.layers
    stages = stages_of(settings.method) if isinstance(settings.method, Barnes) else []
    if settings.stage is not None and settings.stage < len(stages):
        return _stage(stages[settings.stage], field, unit)
    if other and settings.comparison.shows_difference:
        return _difference(settings.comparison, field, other, data.stations)
    if settings.field.increment and field.analysis.increment is not None:
        values = field.layout.on_screen(field.analysis.increment)
        levels = _levels_about_zero(values, quantile=1)
        # The increment fades to 0 in the voids; its zero line is for where the sign changes.
        levels = dataclasses.replace(levels, tolerance=_LARGEST_TOLERANCE * levels.interval)
        colours = ColourScale(levels, DIVERGING_PALETTE, banded)
        highs_and_lows = not settings.field.style.customary
        return Shown(values, colours, unit, caption="increment", isolines=levels, highs_and_lows=highs_and_lows)
    style = _style_of(settings, data, in_loop)
    levels = _with_tolerance(style.isolines, settings, data)
    edges = dataclasses.replace(style.colours.edges, tolerance=levels.tolerance)
    colours = dataclasses.replace(style.colours, edges=edges, banded=banded or bool(levels.listed))
    return Shown(
        field.values,
        colours,
        unit,
        isolines=levels,
        highs_and_lows=style.highs_and_lows,
        centre_interval=style.centre_interval,
    )
