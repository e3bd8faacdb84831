"""Isolines with their labels, and highs and lows."""

from collections.abc import Callable

import numpy as np

from ..geo.formatting import number, to_resolution
from ..kernels.contours import Tracer
from ..kernels.placement import find_extremes, label_lines
from ..kernels.threads import current_monitor
from ..model.errors import Array
from .canvas import Canvas
from .colours import ColourScale
from .marks import Label, Marks, Stroke
from .theme import text_size

_LABEL_SPACING = 520
_MOST_EXTREMES = 40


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


def isolines_of(canvas: Canvas, size: int, values: Array, stride: int, scale: ColourScale) -> dict[float, Array]:
    """In pixels, from every `stride`-th node and the last ones, so that lines reach the frame."""
    rows, columns = (np.unique(np.append(np.arange(0, count, stride), count - 1)) for count in values.shape)
    coarse = values.take(rows, 0).take(columns, 1) if stride > 1 else values
    return trace(*canvas.node_pixels(size, columns, rows), coarse, scale.levels, scale.tolerance)


def add_isolines(marks: Marks, lines: dict[float, Array]) -> None:
    add_labelled(marks, lines, ("isolines", "isoline label"), lambda level: number(level, 12))


def add_extremes(
    marks: Marks, canvas: Canvas, size: int, values: Array, detail: float, interval: float, pressure: bool
) -> None:
    """H and L where the field peaks within a few times `detail` (σ in pixels). Only pressure has its blue and red."""
    radius = min(max(2.5 * detail, 55 * marks.text_scale), 160)
    stride = max(1, int(min(radius / 10, detail / 2) / size))
    found = np.empty((2000, 4))
    coarse = np.ascontiguousarray(values[::stride, ::stride], np.float64)
    found = found[: find_extremes(coarse, max(2, round(radius / size / stride)), 0.3 * interval, found)]
    for row, column, sign, _ in found[np.argsort(-found[:, 3])][:_MOST_EXTREMES].tolist():
        top, left = int(row - 1) * stride, int(column - 1) * stride
        near = sign * values[top : top + 2 * stride + 1, left : left + 2 * stride + 1]
        rows, columns = np.nonzero(near == np.nanmax(near))  # rounding leaves a flat top
        x, y = map(float, canvas.node_pixels(size, left + columns.mean(), top + rows.mean()))
        text, scale = to_resolution(float(sign * np.nanmax(near)), interval / 2), marks.text_scale
        width = max(text_size(text, "extreme value", scale)[0], 26 * scale)
        if marks.claim(np.array([x]), np.array([y + 7 * scale]), width, 42 * scale)[0]:
            marks.labels.append(
                Label(("high" if sign > 0 else "low") if pressure else "extreme", "H" if sign > 0 else "L", x, y)
            )
            marks.labels.append(Label("extreme value", text, x, y + 20 * scale))
