"""The range of the colours, the isolines' values, and the colour of each band between them."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ..geo.formatting import number
from ..model.errors import Array, InputError
from ..state.settings import PALETTES
from .theme import PENS

MAX_ISOLINES = 250
_MOST_EXPORTED_ISOLINES = 10_000
_SMOOTH_STEPS = 256


def round_interval(span: float, count: float, steps: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    """The round number that comes nearest to cutting the span into so many parts."""
    wanted = span / count
    decade = 10.0 ** math.floor(math.log10(wanted))
    return float(f"{min(steps, key=lambda step: abs(math.log(step * decade / wanted))) * decade:.3g}")


def _from_nothing(count: int, dark: bool) -> Array:
    """For sums of weights: 0 has the colour of the paper."""
    from cmap import Colormap

    return np.asarray(Colormap("bids:inferno" if dark else "colorbrewer:YlGnBu")(np.linspace(0, 1, count))[:, :3] * 255)


@functools.lru_cache(maxsize=32)
def _palette(name: str, count: int, dark: bool) -> Array:
    """Toned towards the paper, so that lines and text stay legible on every colour."""
    from cmap import Colormap

    rgb = (
        Colormap(PALETTES[name])(0.04 + 0.92 * (np.arange(count) + 0.5) / count)[:, :3] * 255
        if name in PALETTES
        else _from_nothing(count, dark)
    )
    paper = PENS["paper"].colour(dark)
    share = 0.9 if name not in PALETTES else 0.42 if dark else 0.7
    toned = share * rgb + (1 - share) * np.array([paper >> 16 & 255, paper >> 8 & 255, paper & 255])
    if dark and name in PALETTES:  # darkening alone would leave them muddy
        toned = np.clip(toned + 0.3 * (rgb - rgb.mean(axis=1, keepdims=True)), 0, 255)
    red, green, blue = np.rint(toned).astype(np.uint32).T
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, np.uint32)


@dataclass(frozen=True)
class ColourScale:
    """From `low` to `high`, both multiples of the interval. The end colours go on beyond."""

    low: float
    high: float
    interval: float
    palette: str
    #: One colour between two isolines; else a smooth ramp.
    banded: bool
    #: A value up to so much above an isoline's counts as on it.
    tolerance: float = 0.0

    @property
    def bands(self) -> int:
        return round((self.high - self.low) / self.interval)

    def colours(self, dark: bool) -> Array:
        return _palette(self.palette, self.bands if self.banded else _SMOOTH_STEPS, dark)

    def levels(self, lowest: float, highest: float) -> list[float]:
        """Return the isolines that a field with these extremes has, as far as a chart has room for them."""
        spare = (MAX_ISOLINES - self.bands) / 2 * self.interval
        return self.all_levels(max(lowest, self.low - spare), min(highest, self.high + spare))

    def all_levels(self, lowest: float, highest: float) -> list[float]:
        """Return every isoline that a field with these extremes has."""
        if (highest - lowest) / self.interval > _MOST_EXPORTED_ISOLINES:
            raise InputError(
                f"Values from {lowest:g} to {highest:g} would give more than {_MOST_EXPORTED_ISOLINES:,} isolines; "
                "exclude the gross errors, or use a larger interval."
            )
        first = math.ceil(lowest / self.interval)
        last = math.floor(highest / self.interval)
        levels = (float(f"{step * self.interval:.14g}") for step in range(first, last + 1))
        # A level that the field only comes down to, such as no rain, divides nothing.
        return [level for level in levels if lowest < level - self.tolerance]


def colour_scale(low: float, high: float, unit: str, interval: float | None, palette: str, banded: bool) -> ColourScale:
    if high - low <= 1e-12 * abs(high):  # a constant field
        margin = interval or round_interval(abs(high) or 1.0, 100)
        low, high, interval = low - margin, high + margin, margin
    if interval is None:
        interval = round_interval(high - low, 15, (1, 2, 4, 5, 10) if unit == "hPa" else (1, 2, 5, 10))
    if (high - low) / interval > MAX_ISOLINES - 2:
        raise InputError(
            f"An interval of {interval:g} would give more than {MAX_ISOLINES} isolines; "
            f"use at least {number((high - low) / (MAX_ISOLINES - 10), 2)}."
        )
    first, last = math.floor(low / interval), math.ceil(high / interval)
    return ColourScale(first * interval, max(last, first + 1) * interval, interval, palette, banded)
