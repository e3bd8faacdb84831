"""The colour that each value gets."""

import functools
from dataclasses import dataclass

import numpy as np

from ..model.errors import Array
from ..state.settings import PALETTES
from .levels import Levels
from .theme import PENS

_SMOOTH_STEPS = 256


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
    """The colours from the lowest to the highest of `edges`. The end colours go on beyond."""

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
        return _palette(self.palette, self.bands if self.banded else _SMOOTH_STEPS, dark)
