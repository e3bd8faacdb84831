"""The values for isolines or for the edges between colours."""

import functools
import itertools
import math
import re
from dataclasses import dataclass

from ..model.errors import InputError
from ..model.number_text import number, parse_number
from ..model.quantity_style import MAX_ISOLINES

_MOST_EXPORTED_ISOLINES = 10_000
#: An automatic interval cuts the range into about this many parts.
_USUAL_COUNT = 15
_ROUND_NUMBERS = (1, 2, 5, 10)
#: Isobars are customarily 4 hPa apart.
_ROUND_PRESSURES = (1, 2, 4, 5, 10)
#: Values that differ by less than this fraction of their size differ only by round-off.
_CONSTANT_FIELD = 1e-12


@functools.lru_cache(maxsize=256)
def nearest_round(value: float, mantissas: tuple[float, ...] = _ROUND_NUMBERS) -> float:
    """Return the nearest number that is one of the mantissas times a power of ten."""
    if value == 0:
        return 0.0
    size = abs(value)
    decade = 10.0 ** math.floor(math.log10(size))
    nearest = min(mantissas, key=lambda mantissa: abs(math.log(mantissa * decade / size)))
    return math.copysign(float(f"{nearest * decade:.3g}"), value)


def round_interval(span: float, count: float, mantissas: tuple[float, ...] = _ROUND_NUMBERS) -> float:
    """Return the round number that comes nearest to cutting a span into `count` parts."""
    return nearest_round(span / count, mantissas)


@functools.lru_cache(maxsize=1024)
def _multiple(interval: float, factor: int) -> float:
    return float(f"{factor * interval:.14g}")  # rounding to 14 digits turns 3 × 0.1 into 0.3


@dataclass(frozen=True)
class Levels:
    """The multiples of an interval, or a list. The bulk of the values lies from `low` to `high`, two of them."""

    low: float
    high: float
    #: For listed levels, one of the smaller gaps between them.
    interval: float
    #: A value up to this much above a level counts as on it.
    tolerance: float = 0.0
    #: Whether the values are directions, which pass from 360 to 0 at north.
    is_direction: bool = False
    #: All the levels, if they are not the multiples of the interval.
    listed: tuple[float, ...] = ()
    #: A value with a thick line, such as the freezing point. It is added to the multiples of an interval.
    emphasised: float | None = None
    #: Whether the lines below 0 are dashed.
    dashes_negative: bool = False

    @property
    def intervals(self) -> int:
        """How many intervals lie from `low` to `high`."""
        if self.listed:
            return len(self.listed) - 1
        return round((self.high - self.low) / self.interval)

    @property
    def values(self) -> tuple[float, ...]:
        """The levels from `low` to `high`."""
        first = round(self.low / self.interval)
        return self.listed or tuple(_multiple(self.interval, first + index) for index in range(self.intervals + 1))

    def for_chart(self, lowest: float, highest: float) -> list[float]:
        """Return the levels that a field with these extremes crosses, up to `MAX_ISOLINES` of them."""
        if self.listed:
            return self.crossed_by(lowest, highest)
        spare = (MAX_ISOLINES - self.intervals) / 2 * self.interval
        return self.crossed_by(max(lowest, self.low - spare), min(highest, self.high + spare))

    def _multiples_between(self, lowest: float, highest: float) -> list[float]:
        if (highest - lowest) / self.interval > _MOST_EXPORTED_ISOLINES:
            raise InputError(
                f"Values from {lowest:g} to {highest:g} would give more than {_MOST_EXPORTED_ISOLINES:,} isolines; "
                "exclude the gross errors, or use a larger interval."
            )
        first = math.ceil(lowest / self.interval)
        last = math.floor(highest / self.interval)
        return [_multiple(self.interval, factor) for factor in range(first, last + 1)]

    def crossed_by(self, lowest: float, highest: float) -> list[float]:
        """Return every level that a field with these extremes crosses, the emphasised one among them."""
        levels = [level for level in self.listed if level <= highest]
        if not self.listed:
            levels = self._multiples_between(lowest, highest)
        if self.emphasised is not None and self.emphasised <= highest and not self.listed:
            levels = sorted({*levels, self.emphasised})
        # A level that the field only comes down to, such as no rain, divides nothing.
        return [level for level in levels if lowest < level - self.tolerance]


def parse_levels(text: str, name: str) -> tuple[float, ...]:
    """Read numbers with commas between them. With spaces or semicolons between them, they may have decimal commas.

    >>> parse_levels("1,2,5", "A level"), parse_levels("0,5; 1", "A level"), parse_levels("-5, 0.5", "A level")
    ((1.0, 2.0, 5.0), (0.5, 1.0), (-5.0, 0.5))
    """
    parts = re.split(r"\s*[,;]\s+|\s*;|\s+", text.strip())
    if len(parts) == 1 or "." in text:
        parts = re.split(r"[\s,;]+", text.strip())
    return tuple(parse_number(part, name) for part in parts)


def listed_levels(values: tuple[float, ...]) -> Levels:
    """Return the levels at two or more rising values."""
    gaps = sorted(upper - lower for lower, upper in itertools.pairwise(values))
    small_gap = gaps[len(gaps) // 3]
    return Levels(values[0], values[-1], interval=float(f"{small_gap:.6g}"), listed=values)


def even_levels(low: float, high: float, unit: str = "", interval: float | None = None) -> Levels:
    """Return the levels that span some values, at the given interval or else at a round one."""
    if high - low <= _CONSTANT_FIELD * abs(high):
        margin = interval or round_interval(abs(high) or 1.0, count=100)
        low -= margin
        high += margin
        interval = margin
    if interval is None:
        interval = round_interval(high - low, _USUAL_COUNT, _ROUND_PRESSURES if unit == "hPa" else _ROUND_NUMBERS)
    if (high - low) / interval > MAX_ISOLINES - 2:  # rounding outwards adds a level at either end
        advised = (high - low) / (MAX_ISOLINES - 10)  # a little larger, so that it still works when rounded
        raise InputError(
            f"An interval of {interval:g} would give more than {MAX_ISOLINES} isolines; "
            f"use at least {number(advised, 2)}."
        )
    first = math.floor(low / interval)
    last = math.ceil(high / interval)
    return Levels(first * interval, max(last, first + 1) * interval, interval)
