"""Tracing isolines, and placing their labels."""

from collections.abc import Callable

import numpy as np

from ..kernels.contours import Tracer
from ..kernels.placement import label_lines
from ..kernels.threads import current_monitor
from ..model.errors import Array
from .canvas import Canvas
from .levels import Levels
from .marks import Label, Marks, Stroke
from .theme import text_size

_LABEL_SPACING = 520


def trace(
    x: Array, y: Array, values: Array, levels: Callable[[float, float], list[float]], tolerance: float = 0.0
) -> dict[float, Array]:
    """NaN-separated lines for each level that has any. `levels` is told the field's extremes."""
    tracer, lines = Tracer(values), {}
    wanted = levels(tracer.lowest, tracer.highest) if tracer.highest > tracer.lowest else []
    for done, level in enumerate(wanted):
        current_monitor()(done / len(wanted))
        if len(points := tracer.lines(level + tolerance)):
            for axis, coordinates in enumerate((x, y)):
                points[:, axis] = np.interp(points[:, axis], np.arange(len(coordinates)), coordinates)
            lines[level] = points
    return lines


def add_labelled(marks: Marks, lines: dict[float, Array], pens: tuple[str, str], text: Callable[[float], str]) -> None:
    """Add the lines, with gaps for their labels, and the labels."""
    room, opened = np.empty((200, 3)), []
    for level, whole in lines.items():
        points = whole.copy()
        size = text_size(text(level), pens[1], marks.text_scale)
        count = label_lines(points, size[0] + 2, size[1], _LABEL_SPACING * marks.text_scale, marks.taken, room)
        marks.labels += [Label(pens[1], text(level), *place) for place in room[:count].tolist()]
        opened.append(points)
    if opened:
        marks.strokes.append(Stroke(pens[0], np.concatenate(opened)))


def isolines_of(canvas: Canvas, size: int, values: Array, stride: int, levels: Levels) -> dict[float, Array]:
    """In pixels, from every `stride`-th node and the last ones, so that lines reach the frame."""
    rows, columns = (np.unique(np.append(np.arange(0, count, stride), count - 1)) for count in values.shape)
    coarse = values.take(rows, 0).take(columns, 1) if stride > 1 else values
    return trace(*canvas.node_pixels(size, columns, rows), coarse, levels.for_chart, levels.tolerance)
