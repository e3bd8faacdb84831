"""The lines, dots and labels that are drawn over the colours, in the picture's logical pixels."""

import copy
import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..kernels.placement import CELL, claim_boxes
from ..model.arrays import Array
from ..state.viewport import Rectangle, Viewport
from .relief import Relief
from .theme import text_size
from .water import Water


@dataclass(frozen=True, eq=False)
class Stroke:
    """Lines or dots, drawn with one of the theme's `PENS`."""

    pen: str
    #: `[i, x or y]`; NaN separates lines.
    points: Array
    dots: bool = False


class Label(NamedTuple):
    """A text, centred on a pixel and turned by some degrees."""

    pen: str
    text: str
    x: float
    y: float
    degrees: float = 0.0


#: (pen, text) for each kind of mark that needs explaining.
Legend = list[tuple[str, str]]


def joined(lines: list[Array]) -> Array:
    """Return several lines as one NaN-separated array."""
    gap = np.full((1, 2), np.nan)
    parts = []
    for line in lines:
        parts += [line, gap]
    return np.concatenate(parts) if parts else gap


def _cells_outside(area: Rectangle) -> Array:
    """Return, for each square of `CELL` pixels, whether it lies outside the map."""
    left, top, width, height = (int(length) // CELL for length in area)
    outside = np.ones((top + height, left + width), bool)
    outside[top + 1 :, left:] = False
    return outside


class Marks:
    """Collects a scene's marks. Labels get their place first come, first served."""

    def __init__(self, viewport: Viewport, area: Rectangle) -> None:
        self.strokes: list[Stroke] = []
        self.labels: list[Label] = []
        self.legend: Legend = []
        #: Whether the map is filled with the field's colours, and whether it is shaded where there are none.
        self.fills_colours = False
        self.shades_undefined = False
        #: Whether station plots stand in for the stations' dots and values.
        self.has_station_plots = False
        #: Strokes that go over those of all layers, though their labels were placed early.
        self.on_top: list[Stroke] = []
        #: The base map, which lies over the colours and under the strokes.
        self.water: Water | None = None
        self.relief: Relief | None = None
        self.text_scale = viewport.text_scale
        self.in_loop = viewport.in_loop
        #: For each square of `CELL` pixels, whether it is closed to further labels.
        self.taken = _cells_outside(area)
        for covered in viewport.covered:
            self._close(Rectangle(*covered))

    def so_far(self) -> "Marks":
        """Return a copy whose strokes stay as they are now."""
        marks = copy.copy(self)
        marks.strokes = list(self.strokes)
        return marks

    def _close(self, rectangle: Rectangle) -> None:
        """Keep labels out of a rectangle."""
        first_row = max(int(rectangle.top), 0) // CELL
        end_row = int(rectangle.bottom) // CELL + 1
        first_column = max(int(rectangle.left), 0) // CELL
        end_column = max(int(rectangle.right) // CELL + 1, 0)
        self.taken[first_row:end_row, first_column:end_column] = True

    def claim(self, x: Array, y: Array, width: Array | float, height: Array | float) -> Array:
        """Reserve boxes, given by their centres and sizes, and return for each whether its place was free."""
        return self._claim_boxes(np.column_stack(np.broadcast_arrays(x, y, width, height)).astype(np.float64))

    def claim_apart(self, x: Array, y: Array, width: float, height: float, gap_x: float, gap_y: float) -> Array:
        """Reserve boxes as `claim` does, with gaps between them. The gaps stay open to later marks."""
        before = self.taken.copy()
        granted = self.claim(x, y, width + gap_x, height + gap_y)
        self.taken = before
        self.close(x[granted], y[granted], width, height)
        return granted

    def _cell_edges(self, middles: Array, lengths: Array | float, axis: int) -> tuple[Array, Array]:
        """Return the first row or column of `taken` that each box touches, and the one after its last."""
        first = np.floor((middles - lengths / 2) / CELL)
        end = np.floor((middles + lengths / 2) / CELL) + 1
        count = self.taken.shape[axis]
        return np.clip(first, 0, count).astype(int), np.clip(end, 0, count).astype(int)

    def is_free(self, x: Array, y: Array, width: Array | float, height: Array | float) -> Array:
        """Return for each box whether it lies in the picture and clear of all that is reserved. None is reserved."""
        rows, columns = self.taken.shape
        inside = (
            (x >= width / 2) & (x + width / 2 < columns * CELL) & (y >= height / 2) & (y + height / 2 < rows * CELL)
        )
        left, right = self._cell_edges(np.where(inside, x, 0), width, axis=1)
        top, bottom = self._cell_edges(np.where(inside, y, 0), height, axis=0)
        sums = np.zeros((rows + 1, columns + 1), np.int32)
        sums[1:, 1:] = self.taken.cumsum(axis=1, dtype=np.int32).cumsum(axis=0, dtype=np.int32)
        return np.asarray(inside & (sums[bottom, right] - sums[top, right] == sums[bottom, left] - sums[top, left]))

    def close(self, x: Array, y: Array, width: Array | float, height: Array | float) -> None:
        """Reserve boxes, which may overlap each other."""
        left, right = self._cell_edges(x, width, axis=1)
        top, bottom = self._cell_edges(y, height, axis=0)
        rows, columns = self.taken.shape
        steps = np.zeros((rows + 1, columns + 1), np.int32)
        for row, column, step in ((top, left, 1), (top, right, -1), (bottom, left, -1), (bottom, right, 1)):
            np.add.at(steps, (row, column), np.int32(step))
        self.taken |= steps.cumsum(axis=1, dtype=np.int32).cumsum(axis=0, dtype=np.int32)[:-1, :-1] > 0

    def _claim_boxes(self, boxes: Array) -> Array:
        granted = np.empty(len(boxes), bool)
        claim_boxes(self.taken, boxes, granted)
        return granted

    def claim_one(self, x: float, y: float, width: float, height: float) -> bool:
        """Reserve one box, given by its centre and size, and return whether its place was free."""
        return bool(self._claim_boxes(np.array([[x, y, width, height]], np.float64))[0])

    def add_if_free(self, *labels: Label) -> None:
        """Add each label in turn, unless its place is taken."""
        boxes = [(label.x, label.y, *text_size(label.text, label.pen, self.text_scale)) for label in labels]
        granted = self._claim_boxes(np.array(boxes, np.float64).reshape(-1, 4))
        self.labels += itertools.compress(labels, granted.tolist())
