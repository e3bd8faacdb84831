"""The colour that each value gets."""

import functools
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array
from ..state.settings import PALETTES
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


def _field_colours(name: str, count: int, dark: bool) -> Array:
    """Return RGB colours from one of `PALETTES`."""
    from cmap import Colormap

    # Take the middle of each band, and leave out the 4 % at either end of the colour map.
    positions = 0.04 + 0.92 * (np.arange(count) + 0.5) / count
    rgb = Colormap(PALETTES[name])(positions)[:, :3] * 255
    if not dark:
        return _on_paper(rgb, _OPACITY_ON_LIGHT, dark)
    grey = rgb.mean(axis=1, keepdims=True)
    return np.clip(_on_paper(rgb, _OPACITY_ON_DARK, dark) + _SATURATION_ON_DARK * (rgb - grey), 0, 255)


@functools.lru_cache(maxsize=32)
def _palette(name: str, count: int, dark: bool) -> Array:
    """Return a palette's colours as 0xAARRGGBB."""
    rgb = _weight_colours(count, dark) if name == WEIGHTS_PALETTE else _field_colours(name, count, dark)
    red, green, blue = np.rint(rgb).astype(np.uint32).T
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, np.uint32)


@dataclass(frozen=True)
class ColourScale:
    """The colours from the lowest to the highest of `edges`. Values beyond them get the end colours."""

    edges: Levels
    palette: str
    #: Whether there is one colour between two edges. Else the colours run smoothly.
    banded: bool

    @property
    def low(self) -> float:
        return self.edges.low

    @property
    def high(self) -> float:
        return self.edges.high

    @property
    def bands(self) -> int:
        return self.edges.intervals

    def colours(self, dark: bool) -> Array:
        """Return the colours from low to high, as 0xAARRGGBB."""
        return _palette(self.palette, self.bands if self.banded else _SMOOTH_COLOUR_COUNT, dark)
