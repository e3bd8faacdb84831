"""The colour bar under a map."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.ticker import FuncFormatter, Locator

from ..model.number_text import number
from .pens import pen_points

_MOST_TICKS = 14
#: In font sizes: the width of a digit, and the least gap between two numbers.
_DIGIT_WIDTH = 0.65
_GAP = 0.8
_POINTS_PER_INCH = 72
#: As fractions of the axes' height: the gap above the bar, and the same with room for the axes' own numbers.
_PAD = 0.03
_PAD_UNDER_NUMBERS = 0.1


def level_text(level: float) -> str:
    """Return a level as the colour bar and the isolines show it."""
    return number(level, 12)


class _EdgesThatFit(Locator):
    """Puts ticks on as many edges between colours as have room. The bar's width is known only when it is drawn."""

    def __init__(self, edges: Sequence[float], bar_axes: Any) -> None:
        self._edges = edges
        self._bar_axes = bar_axes

    def __call__(self) -> Sequence[float]:
        edges = self._edges
        bar_points = self._bar_axes.bbox.width / self._bar_axes.figure.dpi * _POINTS_PER_INCH
        longest = max(len(level_text(edge)) for edge in edges)
        label_points = (longest * _DIGIT_WIDTH + _GAP) * pen_points("caption")
        most_ticks = min(max(bar_points / label_points, 1), _MOST_TICKS)
        stride = math.ceil((len(edges) - 1) / most_ticks)
        first = edges.index(0) % stride if 0 in edges else 0
        return edges[first::stride]


def add_colour_bar(ax: Any, colours: Any, edges: Sequence[float], unit: str) -> None:
    """Add the bar for some filled contours or an image."""
    pad = _PAD if hasattr(ax, "projection") else _PAD_UNDER_NUMBERS
    bar = ax.figure.colorbar(colours, ax=ax, location="bottom", aspect=40, pad=pad, fraction=0.05)
    bar.locator = _EdgesThatFit(edges, bar.ax)
    bar.formatter = FuncFormatter(lambda level, _: level_text(level))
    bar.ax.tick_params(labelsize=pen_points("caption"))
    bar.set_label(unit, parse_math=False)
