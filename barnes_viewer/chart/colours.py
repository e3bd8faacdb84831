"""The colour that each value gets."""

import functools
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array
from ..model.palettes import PALETTES, SPLIT_PALETTES
from .levels import Levels
from .theme import PENS

#: The palette for sums of weights. It is not among those that the user can choose.
WEIGHTS_PALETTE = "weights"
#: The palette for values on both sides of 0.
DIVERGING_PALETTE = "vik"

_SMOOTH_COLOUR_COUNT = 256
#: How much of a colour is left when it is mixed with the paper's. More is livelier, but makes lines harder to read.
_OPACITY_ON_LIGHT = 0.7
_OPACITY_ON_DARK = 0.42
_OPACITY_OF_WEIGHTS = 0.9
#: Darkening alone leaves colours muddy, so this much of their saturation is added back.
_SATURATION_ON_DARK = 0.3
#: This fraction at either end of a palette is kept for the values beyond the scale.
_PALETTE_END = 0.04
#: The colour above the scale is also darkened to this fraction, so that it stands apart from its neighbour.
_END_BRIGHTNESS = 0.86
#: Where colours stand for fixed values, a narrow range is stretched to this fraction of the palette.
_LEAST_PALETTE_USED = 0.4
#: It is stretched at most so many times, or a chilly day would reach the colours of a hot one.
_MOST_STRETCH = 3
_JUST_BELOW_MIDDLE = 0.499


def _on_paper(rgb: Array, opacity: float, dark: bool) -> Array:
    """Mix colours with the paper's, so that lines and text stay legible on every one."""
    paper = PENS["paper"].colour(dark)
    paper_rgb = np.array([paper >> 16 & 255, paper >> 8 & 255, paper & 255])
    return opacity * rgb + (1 - opacity) * paper_rgb


def _weight_colours(count: int, dark: bool) -> Array:
    """Return RGB colours for sums of weights, in which 0 looks like the paper."""
    from cmap import Colormap

    colour_map = Colormap("bids:inferno" if dark else "colorbrewer:YlGnBu")
    rgb = colour_map(np.linspace(0, 1, count))[:, :3] * 255
    return _on_paper(rgb, _OPACITY_OF_WEIGHTS, dark)


def _between_stops(stops: tuple[int, ...], positions: Array) -> Array:
    """Return RGB colours at positions from 0 to 1 along evenly spaced colours."""
    rgb = np.array([[stop >> 16, stop >> 8 & 255, stop & 255] for stop in stops])
    places = np.linspace(0, 1, len(stops))
    return np.column_stack([np.interp(positions, places, channel) for channel in rgb.T])


def _palette_colours(name: str, positions: Array) -> Array:
    """Return the RGB colours of one of `PALETTES` at positions from 0 to 1."""
    palette = PALETTES[name]
    if isinstance(palette, str):
        from cmap import Colormap

        return np.asarray(Colormap(palette)(positions)[:, :3] * 255)
    if name not in SPLIT_PALETTES:
        return _between_stops(palette, positions)
    half = len(palette) // 2
    lower = _between_stops(palette[:half], 2 * positions)
    upper = _between_stops(palette[half:], 2 * positions - 1)
    return np.where(positions[:, np.newaxis] < 0.5, lower, upper)


def _in_theme(rgb: Array, dark: bool) -> Array:
    if not dark:
        return _on_paper(rgb, _OPACITY_ON_LIGHT, dark)
    grey = rgb.mean(axis=1, keepdims=True)
    return np.clip(_on_paper(rgb, _OPACITY_ON_DARK, dark) + _SATURATION_ON_DARK * (rgb - grey), 0, 255)


def _packed(rgb: Array) -> Array:
    """Return RGB colours as 0xAARRGGBB."""
    red, green, blue = np.rint(rgb).astype(np.uint32).T
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, np.uint32)


def _spread(positions: Array) -> Array:
    """Return rising positions in a palette, drawn apart if they lie close. None crosses the palette's middle."""
    first = positions[0]
    last = positions[-1]
    if last - first >= _LEAST_PALETTE_USED or last == first:
        return positions
    used = min(_LEAST_PALETTE_USED, _MOST_STRETCH * (last - first))
    stretch = used / (last - first)
    if first < 0.5 < last:
        return np.asarray(0.5 + (positions - 0.5) * stretch)
    half_start = 0.0 if last <= 0.5 else 0.5
    start = np.clip((first + last - used) / 2, half_start, half_start + 0.5 - used)
    return np.asarray(start + (positions - first) * stretch)


@dataclass(frozen=True)
class ColourScale:
    """The colours from the lowest to the highest of `edges`, and beyond.

    A painter spreads `colours` evenly from `low` to `high`, and looks up what `positions` makes of the values.
    """

    edges: Levels
    palette: str
    #: Whether there is one colour between two edges. Else the colours run smoothly.
    banded: bool
    #: The values that the palette's two ends stand for; none if it is spread over the edges.
    palette_range: tuple[float, ...] = ()
    #: Whether the values beyond either end have a colour of their own. Else they get that of the last band.
    has_end_colours: bool = False
    #: Whether the values below the lowest edge are left as blank as the paper.
    is_blank_below: bool = False
    #: Whether values can lie beyond each end, so that the colour bar points there.
    is_open_below: bool = True
    is_open_above: bool = True

    @property
    def bands(self) -> int:
        """How many bands lie between the edges."""
        return self.edges.intervals

    @property
    def extra_colours(self) -> int:
        """How many of `colours` at either end are for values beyond the edges."""
        return 1 if self.has_end_colours and self.banded else 0

    @property
    def low(self) -> float:
        """The position at which the first colour begins."""
        return self.edges.low - self.extra_colours * self._band_width

    @property
    def high(self) -> float:
        """The position at which the last colour ends."""
        return self.edges.high + self.extra_colours * self._band_width

    @property
    def _band_width(self) -> float:
        return (self.edges.high - self.edges.low) / self.bands

    def positions(self, values: Array) -> Array:
        """Return the values on a scale on which the edges are evenly spaced. Even edges leave them as they are."""
        listed = self.edges.listed
        if not listed:
            return values
        # One more edge at either end keeps the slope, so that a band's rim lies where its isoline does.
        edges = [2 * listed[0] - listed[1], *listed, 2 * listed[-1] - listed[-2]]
        evenly_spaced = self.edges.low + self._band_width * np.arange(-1, len(listed) + 1)
        return np.asarray(np.interp(values, edges, evenly_spaced), values.dtype)

    def colours(self, dark: bool) -> Array:
        """Return the colours from low to high, as 0xAARRGGBB, with the `extra_colours` at either end."""
        return _colours_of(self, dark)


def _palette_positions(scale: ColourScale, count: int) -> Array:
    """Return the places in the palette, from 0 to 1, of the edges of `count` colours."""
    fractions = np.linspace(0, 1, count + 1)
    if not scale.palette_range:
        return fractions
    values = np.interp(fractions, np.linspace(0, 1, scale.bands + 1), scale.edges.values)
    low, high = scale.palette_range
    # Values beyond the palette's range stretch their half of it, so that their bands stay apart.
    anchors = [min(low, values[0]), (low + high) / 2, max(high, values[-1])]
    return _spread(np.interp(values, anchors, [0, 0.5, 1]))


@functools.lru_cache(maxsize=32)
def _colours_of(scale: ColourScale, dark: bool) -> Array:
    count = scale.bands if scale.banded else _SMOOTH_COLOUR_COUNT
    if scale.palette == WEIGHTS_PALETTE:
        return _packed(_weight_colours(count, dark))
    edges = _palette_positions(scale, count)
    middles = (edges[:-1] + edges[1:]) / 2
    positions = _PALETTE_END + (1 - 2 * _PALETTE_END) * middles
    if not scale.extra_colours:
        return _packed(_in_theme(_palette_colours(scale.palette, positions), dark))
    below = max(positions[0] - (edges[1] - edges[0]), 0)
    above = min(positions[-1] + (edges[-1] - edges[-2]), 1)
    if scale.palette_range:  # the values just beyond an end are on the same side of the palette's middle as that end
        low, high = scale.palette_range
        middle = (low + high) / 2
        if scale.edges.low > middle:
            below = max(below, 0.5)
        if scale.edges.high < middle:
            above = min(above, _JUST_BELOW_MIDDLE)
    rgb = _palette_colours(scale.palette, np.array([below, *positions, above]))
    rgb[-1] *= _END_BRIGHTNESS
    colours = _packed(_in_theme(rgb, dark))
    if not scale.is_open_below:  # only round-off or an overshoot lies there
        colours[0] = colours[1]
    if not scale.is_open_above:
        colours[-1] = colours[-2]
    if scale.is_blank_below:
        colours[0] = PENS["paper"].colour(dark)
    return colours
