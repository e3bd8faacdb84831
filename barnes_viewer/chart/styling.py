"""The title, levels and colours of a field: from its quantity's style, the user's choices and the range of values."""

import dataclasses
import functools
import math
from dataclasses import dataclass

from ..model.palettes import AUTOMATIC, SPLIT_PALETTES
from ..model.quantities import quantity_named
from ..model.quantity_style import Measures, QuantityStyle
from ..model.stations import Description
from ..model.style_book import style_book
from ..model.units import can_convert, convert_limit
from ..state.settings import Style
from .colours import ColourScale
from .levels import Levels, even_levels, listed_levels, nearest_round, round_interval
from .titles import variable_title

#: A customary interval gives way to another if the values span fewer or more of it than this.
_FEWEST_INTERVALS = 2.5
_MOST_INTERVALS = 40
#: The finer or the coarser interval that replaces it cuts the range into about so many parts.
_FINER_COUNT = 6
_COARSER_COUNT = 20
#: A style's list of levels is cut to the values, but keeps at least this many.
_FEWEST_LISTED = 7
#: In hPa. A column of no known quantity is taken for sea-level pressure if its values lie between these.
_SEA_LEVEL_PRESSURES = (850, 1100)
_HEIGHT_NAMES = ("height", "hght", "hgt", "z")
#: Values without a unit that stay below this are oktas, tenths or fractions, and no percentages.
_MOST_TENTHS = 10
_ROUND_LEVELS = (1, 2, 3, 5, 10)


@dataclass(frozen=True)
class FieldStyle:
    """All that decides how one field looks. Its numbers are in `unit`, which is that of the values."""

    title: str
    unit: str
    #: `crossed_by(lowest, highest)` lists them, and `emphasised` is the one to draw thick.
    isolines: Levels
    #: `edges.values` lie between the bands, and `colours(dark)` fill them.
    colours: ColourScale
    highs_and_lows: bool
    #: The interval by which a high or a low is judged to matter; None in the plain style, which marks any.
    centre_interval: float | None


def customary_unit(description: Description) -> str:
    """Return the unit in which a chart shows such values, such as hPa for a pressure in Pa."""
    return style_book().customary_unit(description.quantity, description.variable, description.unit)


def likely_quantity(description: Description, low: float, high: float) -> str:
    """Return the quantity whose style suits the values. Where it is not known, the unit may tell."""
    unit = description.unit
    if description.quantity:
        return description.quantity
    if unit in ("°C", "°F"):
        return "air temperature"
    if can_convert(unit, "hPa"):
        lowest, highest = (convert_limit(limit, "hPa", unit, is_difference=False) for limit in _SEA_LEVEL_PRESSURES)
        return "pressure" if lowest < low <= high < highest else ""
    is_height = description.variable.lower() in _HEIGHT_NAMES and unit in ("", "m", "ft")
    is_geopotential = unit in ("gpm", "dam") or (is_height and description.level_value is not None)
    return "geopotential height" if is_geopotential else ""


def _pressure_level(description: Description) -> float | None:
    """Return the level in hPa. One without a unit is taken to be in hPa, as the levels of soundings mostly are."""
    level = description.level_value
    is_pressure = description.level.endswith("hPa") or description.level[-1:].isdigit()
    return level if is_pressure and level and level > 0 else None


@dataclass(frozen=True)
class _Converter:
    """Brings a style's numbers into the unit of the values."""

    unit: str
    is_difference: bool
    #: Whether values without a unit could be in the style's.
    is_plausible: bool

    def exact(self, measures: Measures | None, is_difference: bool = False) -> tuple[float, ...]:
        """Return the numbers in the values' unit; none if they do not apply to it."""
        if measures is None:
            return ()
        if measures.unit in ("", self.unit) or (not self.unit and self.is_plausible):
            return measures.values
        if not can_convert(measures.unit, self.unit):
            return ()
        is_difference = is_difference or self.is_difference
        converted = (convert_limit(value, measures.unit, self.unit, is_difference) for value in measures.values)
        return tuple(float(f"{value:.6g}") for value in converted)

    def rounded(self, measures: Measures | None, is_difference: bool = False) -> tuple[float, ...]:
        """Return the numbers as `exact` does, but as round ones if the conversion has left them crooked."""
        values = self.exact(measures, is_difference)
        if measures is None or values == measures.values:
            return values
        has_offset = self.exact(Measures((0.0,), measures.unit), is_difference) != (0.0,)
        if has_offset or all(_digits(old) == _digits(new) for old, new in zip(measures.values, values, strict=False)):
            return values
        mantissas = (1, 2, 5, 10) if is_difference else _ROUND_LEVELS
        return tuple(dict.fromkeys(nearest_round(value, mantissas) for value in values))


def _digits(value: float) -> str:
    """Return a number's digits without its power of ten."""
    return f"{value:.5e}".partition("e")[0]


def _customary_interval(style: QuantityStyle, converter: _Converter, pressure_level: float | None) -> float | None:
    measures = style.interval
    if style.interval_by_level and pressure_level:
        _, measures = min(style.interval_by_level, key=lambda pair: abs(math.log(pair[0] / pressure_level)))
    return next(iter(converter.rounded(measures, is_difference=True)), None)


def _fitting_interval(customary: float, span: float) -> float:
    """Return the customary interval, unless it would give next to no lines or far too many."""
    if span > _MOST_INTERVALS * customary:
        if span <= 2 * _MOST_INTERVALS * customary:
            return 2 * customary
        return round_interval(span, _COARSER_COUNT)
    if span <= 0 or span >= _FEWEST_INTERVALS * customary:
        return customary
    if span >= _FEWEST_INTERVALS * customary * 0.75:
        return customary / 2
    return min(round_interval(span, _FINER_COUNT), customary / 2)


def _levels_through(emphasis: float | None, low: float, high: float, unit: str) -> Levels:
    """Return round levels, of which the emphasised value is one if that can be had: 32 °F is a multiple of 4."""
    levels = even_levels(low, high, unit)
    if emphasis and low < emphasis < high and emphasis % levels.interval:
        interval = levels.interval * 0.8
        if emphasis % interval == 0:
            return even_levels(low, high, unit, interval)
    return levels


def _cut_to_range(listed: tuple[float, ...], low: float, high: float) -> tuple[float, ...]:
    """Return a style's levels up to the highest value; none if the values lie among a few of the later ones."""
    crossed = sum(low < level < high for level in listed)
    if len(listed) > _FEWEST_LISTED and low > listed[_FEWEST_LISTED // 2] and crossed < _FEWEST_LISTED - 2:
        return ()
    needed = sum(level < high for level in listed) + 1
    return listed[: max(needed, _FEWEST_LISTED)]


def _colour_edges(isolines: Levels, limits: tuple[float, ...]) -> Levels:
    """Return the edges between the colours, which end exactly at the limits if there are any."""
    if not limits or (math.isclose(isolines.low, limits[0]) and math.isclose(isolines.high, limits[1])):
        return isolines
    low, high = limits
    margin = isolines.interval / 1000
    return listed_levels((low, *(edge for edge in isolines.values if low + margin < edge < high - margin), high))


def _isolines(
    style: QuantityStyle, chosen: Style, converter: _Converter, interval: float | None, low: float, high: float
) -> Levels:
    """Return the levels that the user chose, or else those of the style. `interval` is the customary one."""
    emphasis = next(iter(converter.exact(style.emphasis)), None)
    listed = converter.rounded(style.levels)
    if style.levels and style.blank_below and not listed:  # steps that grow suit an amount in any unit
        listed = style.levels.values
    listed = _cut_to_range(listed, low, high)
    if chosen.levels:
        levels = listed_levels(chosen.levels)
    elif chosen.isoline_interval:
        levels = even_levels(low, high, interval=chosen.isoline_interval)
    elif len(listed) > 1:
        levels = listed_levels(listed)
    elif interval:
        levels = even_levels(low, high, interval=_fitting_interval(interval, high - low))
    else:
        levels = _levels_through(emphasis, low, high, converter.unit)
    return dataclasses.replace(levels, emphasised=emphasis, dashes_negative=style.diverging)


def _range_to_span(style: QuantityStyle, low: float, high: float) -> tuple[float, float]:
    if style.diverging:
        return min(low, -high), max(high, -low)
    if style.from_zero and low >= 0:
        return 0.0, high or 1.0
    return low, high


@functools.lru_cache(maxsize=16)
def _untitled_style(
    style: QuantityStyle, chosen: Style, quantity: str, unit: str, level: float | None, low: float, high: float
) -> FieldStyle:
    """Return the field's style, without its title."""
    row = quantity_named(quantity)
    lowest, highest = row.possible_range(style.unit)
    is_plausible = lowest <= low and high <= highest and (style.unit != "%" or high > _MOST_TENTHS)
    converter = _Converter(unit, row.is_difference, is_plausible)
    limits = chosen.limits or (() if chosen.levels else converter.exact(style.limits))
    low, high = limits or _range_to_span(style, low, high)
    interval = _customary_interval(style, converter, level)
    isolines = _isolines(style, chosen, converter, interval, low, high)
    edges = _colour_edges(isolines, limits)

    palette = style.palette if chosen.palette == AUTOMATIC else chosen.palette
    palette_range = converter.exact(style.palette_range) if palette == style.palette else ()
    if style.diverging:
        reach = max(-edges.low, edges.high)
        palette_range = (-reach, reach)
    elif chosen.palette == AUTOMATIC and palette in SPLIT_PALETTES and not palette_range:
        palette = QuantityStyle().palette  # the style's colours stand for values in another unit
    is_blank_below = style.blank_below and bool(edges.listed) and edges.low > 0
    is_full = unit == "%" and edges.high == 100 and row.is_amount
    colours = ColourScale(
        edges,
        palette,
        banded=True,
        palette_range=palette_range,
        has_end_colours=chosen.customary and not row.is_direction,
        is_blank_below=is_blank_below,
        is_open_below=not (row.is_direction or (row.is_amount and edges.low <= 0)),
        is_open_above=not (row.is_direction or is_full),
    )
    # So wide a range is no weather system's, but that of the ground or of a sloping surface.
    is_too_wide = interval is not None and not limits and high - low > _MOST_INTERVALS * interval
    highs_and_lows = style.highs_and_lows and not is_too_wide
    centre_interval = (interval or isolines.interval) if chosen.customary else None
    return FieldStyle("", unit, isolines, colours, highs_and_lows, centre_interval)


def field_title(description: Description, chosen: Style) -> str:
    """Return the title that the user gave a field, or else its variable's."""
    return chosen.title or variable_title(description, chosen.customary)


def field_style(description: Description, low: float, high: float, chosen: Style | None = None) -> FieldStyle:
    """Return how values from `low` to `high` are drawn, in the description's own unit.

    >>> style = field_style(Description("mslp", "hPa", quantity="sea-level pressure"), 995, 1010)
    >>> style.title, style.isolines.values
    ('Sea-level pressure', (992.0, 996.0, 1000.0, 1004.0, 1008.0, 1012.0))
    """
    chosen = chosen or Style()
    quantity = likely_quantity(description, low, high)
    style = style_book().style(quantity, description.variable)
    if not chosen.customary:
        style = QuantityStyle(palette=style.palette, highs_and_lows=True)
    level = _pressure_level(description)
    untitled = _untitled_style(style, chosen, quantity, description.unit, level, low, high)
    return dataclasses.replace(untitled, title=field_title(description, chosen))
