"""Tracing isolines, and placing their labels."""

import itertools
from collections.abc import Callable

import numpy as np

from ..kernels.contours import Tracer
from ..kernels.placement import label_lines
from ..kernels.threads import current_monitor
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


def _direction_lines(directions: Array, level: float) -> Array:
    """Return the isolines of one direction, which do not take the step from 360 to 0 for a crossing."""
    turns = shortest_turn(directions - level)
    return Tracer(np.where(np.abs(turns) < 90, turns, np.nan)).lines(0.0)


def trace(
    x: Array,
    y: Array,
    values: Array,
    levels: Callable[[float, float], list[float]],
    tolerance: float = 0.0,
    is_direction: bool = False,
) -> dict[float, Array]:
    """Return the isolines of a grid as NaN-separated lines, for each level that has any.

    `x` and `y` are the coordinates of the columns and rows. `levels` is called with the lowest and the highest value,
    and returns the levels to trace.
    """
    tracer = Tracer(values)
    wanted = levels(tracer.lowest, tracer.highest) if tracer.highest > tracer.lowest else []
    if is_direction and wanted:
        wanted = [0.0, *(level for level in wanted if 0 < level < 360)]
    lines = {}
    for done, level in enumerate(wanted):
        current_monitor()(done / len(wanted))
        points = _direction_lines(values, level + tolerance) if is_direction else tracer.lines(level + tolerance)
        if len(points):
            lines[level] = points
    if not lines:
        return lines
    # The tracer gives fractional columns and rows.
    points = np.concatenate(list(lines.values()))
    points[:, 0] = np.interp(points[:, 0], np.arange(len(x)), x)
    points[:, 1] = np.interp(points[:, 1], np.arange(len(y)), y)
    ends = itertools.accumulate(len(of_level) for of_level in lines.values())
    return {level: points[end - len(lines[level]) : end] for level, end in zip(lines, ends, strict=True)}


def add_labelled(
    marks: Marks, lines: dict[float, Array], line_pen: str, label_pen: str, text_of: Callable[[float], str]
) -> None:
    """Add isolines and their labels to the marks, with a gap in the line under each label."""
    spacing = _LABEL_SPACING * marks.text_scale
    places = np.empty((_MOST_LABELS_PER_LEVEL, 3))
    lines_with_gaps = []
    for level, unbroken in lines.items():
        points = unbroken.copy()  # `label_lines` opens the gaps in place
        text = text_of(level)
        width, height = text_size(text, label_pen, marks.text_scale)
        count = label_lines(points, width + _LABEL_PADDING, height, spacing, marks.taken, places)
        marks.labels += [Label(label_pen, text, x, y, degrees) for x, y, degrees in places[:count].tolist()]
        lines_with_gaps.append(points)
    if lines_with_gaps:
        marks.strokes.append(Stroke(line_pen, np.concatenate(lines_with_gaps)))


def _strided_indices(count: int, stride: int) -> Array:
    """Return every `stride`-th index, and the last one, so that isolines reach the edge of the map."""
    return np.minimum(np.arange(0, count - 1 + stride, stride), count - 1)


def isolines_of(canvas: Canvas, size: int, values: Array, stride: int, levels: Levels) -> dict[float, Array]:
    """Return, in pixels, the isolines of values on `canvas.nodes(size)`, traced on every `stride`-th node."""
    rows = _strided_indices(values.shape[0], stride)
    columns = _strided_indices(values.shape[1], stride)
    coarse = values.take(rows, axis=0).take(columns, axis=1) if stride > 1 else values
    x, y = canvas.node_pixels(size, columns, rows)
    return trace(x, y, coarse, levels.for_chart, levels.tolerance, levels.is_direction)
