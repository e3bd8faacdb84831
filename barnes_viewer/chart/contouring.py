"""Tracing isolines, and placing their labels."""

from collections.abc import Callable

import numpy as np

from ..kernels.contours import Tracer
from ..kernels.line_buffers import joined_groups
from ..kernels.placement import label_groups
from ..model.arrays import Array
from ..model.directions import shortest_turn
from .canvas import Canvas
from .levels import Levels
from .marks import Label, Marks, Stroke
from .theme import text_size

#: The distance between two labels along an isoline, in pixels.
_LABEL_SPACING = 520
_MOST_LABELS_PER_LEVEL = 200
#: The gap for a label is this many pixels wider than its text.
_LABEL_PADDING = 2


def _direction_lines(directions: Array, x: Array, y: Array, levels: list[float]) -> list[Array]:
    """Return the isolines of each of some directions, which do not take the step from 360 to 0 for a crossing."""
    lines = []
    for level in levels:
        turns = shortest_turn(directions - level)
        lines.append(Tracer(np.where(np.abs(turns) < 90, turns, np.nan), x, y).lines(0.0))
    return lines


def trace(
    x: Array,
    y: Array,
    values: Array,
    levels: Callable[[float, float], list[float]],
    tolerance: float = 0.0,
    is_direction: bool = False,
    stride: int = 1,
) -> dict[float, Array]:
    """Return the isolines of a grid as NaN-separated lines, for each level that has any.

    `x` and `y` are the coordinates of the columns and rows. `levels` is called with the lowest and the highest value,
    and returns the levels to trace. Only every `stride`-th node is used.
    """
    tracer = Tracer(values, x, y, stride)
    wanted = levels(tracer.lowest, tracer.highest) if tracer.highest > tracer.lowest else []
    if is_direction and wanted:
        wanted = [0.0, *(level for level in wanted if 0 < level < 360)]
        lines = _direction_lines(*tracer.used_nodes(), [level + tolerance for level in wanted])
    else:
        lines = tracer.lines_of_each([level + tolerance for level in wanted])
    return {level: points for level, points in zip(wanted, lines, strict=True) if len(points)}


def add_labelled(
    marks: Marks, lines: dict[float, Array], line_pen: str, label_pen: str, text_of: Callable[[float], str]
) -> None:
    """Add isolines and their labels to the marks, with a gap in the line under each label."""
    if not lines:
        return
    texts = [text_of(level) for level in lines]
    sizes = np.array([text_size(text, label_pen, marks.text_scale) for text in texts])
    sizes[:, 0] += _LABEL_PADDING
    points, ends = joined_groups(lines.values())
    places = np.empty((len(lines), _MOST_LABELS_PER_LEVEL, 3))
    counts = np.empty(len(lines), np.int64)
    label_groups(points, ends, sizes, float(_LABEL_SPACING * marks.text_scale), marks.taken, places, counts)
    for text, of_level, count in zip(texts, places, counts.tolist(), strict=True):
        marks.labels += [Label(label_pen, text, x, y, degrees) for x, y, degrees in of_level[:count].tolist()]
    marks.strokes.append(Stroke(line_pen, points))


def isolines_of(canvas: Canvas, size: int, values: Array, stride: int, levels: Levels) -> dict[float, Array]:
    """Return, in pixels, the isolines of values on `canvas.nodes(size)`, traced on every `stride`-th node."""
    rows, columns = values.shape
    x, y = canvas.node_pixels(size, np.arange(columns), np.arange(rows))
    return trace(x, y, values, levels.for_chart, levels.tolerance, levels.is_direction, stride)
