"""The layer of highs and lows."""

import numpy as np

from ...geo.formatting import to_resolution
from ...kernels.placement import find_extremes
from ...model.errors import Array
from ...model.units import convertible_units
from ..canvas import Canvas
from ..marks import Label, Marks
from ..theme import text_size
from .layer import Drawing, Layer

_MOST_EXTREMES = 40


def _add_extremes(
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


def _draw(drawing: Drawing) -> None:
    shown = drawing.shown
    if shown.isolines is None:
        return
    about = drawing.data.stations.description
    is_height_of_a_level = bool(about.level) and about.unit in ("m", "gpm")
    is_pressure = not shown.caption and ("hPa" in convertible_units(about.unit) or is_height_of_a_level)
    size = drawing.field.layout.size
    _add_extremes(
        drawing.marks, drawing.canvas, size, shown.values, drawing.detail, shown.isolines.interval, is_pressure
    )


LAYER = Layer(
    name="extremes",
    title="Highs and lows",
    help="Mark the highs and lows with H and L.",
    draw=_draw,
    order=40,
    on_by_default=True,
)
