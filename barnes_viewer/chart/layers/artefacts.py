"""Marking what is the method's doing and not the weather's: plateaus, frayed isolines, thin weights."""

import dataclasses

import numpy as np

from ...analysis.methods.barnes import Barnes
from ...lab.stages import WEIGHT_SUM, stage_values
from ...model.errors import Array
from ..contouring import add_labelled, trace
from ..marks import Legend, Marks, Stroke
from ..screen_field import ScreenField
from .layer import Drawing, Layer

#: A plateau changes by less than this share of the colours' range over one σ.
_FLAT = 1e-3
_STIPPLE_PIXELS = 9
#: Lines a factor of ten apart need the sum of the weights only to a per cent or so.
_SLACK = 1000
_SHARP_TURN = 0.3  # the cosine of the angle between two steps


def _is_flat(field: ScreenField, x: Array, y: Array, detail: float, span: float) -> Array:
    size, (_, top, _, height) = field.layout.size, field.layout.canvas.area
    reach = max(1, round(2 / size))
    rows = np.clip((top + height - y) // size, reach, field.values.shape[0] - 1 - reach).astype(int)
    columns = np.clip(x // size, reach, field.values.shape[1] - 1 - reach).astype(int)
    across = field.values[rows, columns + reach] - field.values[rows, columns - reach]
    up = field.values[rows + reach, columns] - field.values[rows - reach, columns]
    return np.asarray(np.hypot(across, up) / (2 * reach * size) * detail < _FLAT * span)


def _frayed(field: ScreenField, lines: Array, detail: float, span: float) -> Array:
    """The sharp corners of isolines on a plateau: there only round-off decides where a line goes."""
    lines = lines[np.append(True, ~(np.abs(np.diff(lines, axis=0)).sum(axis=1) < 1e-6))]
    steps = np.diff(lines, axis=0)
    steps /= np.hypot(*steps.T)[:, None]
    corners = lines[1:-1][(steps[1:] * steps[:-1]).sum(axis=1) < _SHARP_TURN]
    return np.asarray(corners[_is_flat(field, corners[:, 0], corners[:, 1], detail, span)])


def _add_artefacts(
    marks: Marks, field: ScreenField, isolines: dict[float, Array], detail: float, span: float
) -> Legend:
    layout, legend = field.layout, [("plateau", "plateau"), ("frayed", "frayed isoline")]
    _, top, width, height = layout.canvas.area
    x, y = (
        axis.ravel()
        for axis in np.meshgrid(
            np.arange(4.5, width, _STIPPLE_PIXELS), np.arange(top + 4.5, top + height, _STIPPLE_PIXELS)
        )
    )
    marks.strokes.append(Stroke("plateau", np.column_stack([x, y])[_is_flat(field, x, y, detail, span)], dots=True))
    if isolines:
        marks.strokes.append(
            Stroke("frayed", _frayed(field, np.concatenate(list(isolines.values())), detail, span), dots=True)
        )
    if isinstance(field.task.method, Barnes):
        # The true sum, which is smooth, so a coarse mesh holds it.
        method = dataclasses.replace(field.task.method, algorithm="lattice", radius=None, min_neighbours=1)
        size = max(layout.size, 6 if detail > 12 else 3)
        task = dataclasses.replace(field.task, method=method, geometry=field.analysis.space.geometry)
        totals = np.where(
            layout.canvas.nodes(size)[1], stage_values(task, layout.canvas.nodes(size)[0], WEIGHT_SUM, _SLACK), np.nan
        )
        rows, columns = map(np.arange, totals.shape)
        logarithms = np.log10(np.maximum(totals, 1e-9))
        lines = trace(*layout.canvas.node_pixels(size, columns, rows), logarithms, lambda *_: [-2, -1, 0, 1, 2])
        add_labelled(marks, lines, ("weight sum", "weight sum label"), lambda power: f"Σw {10.0**power:g}")
        legend.append(("weight sum", "sum of the weights"))
    return legend


def _draw(drawing: Drawing) -> None:
    if not drawing.shown.caption:
        span = drawing.shown.colours.high - drawing.shown.colours.low
        drawing.marks.legend += _add_artefacts(drawing.marks, drawing.field, drawing.isolines, drawing.detail, span)


LAYER = Layer(
    name="artefacts",
    title="Artefacts",
    help="Mark plateaus, frayed isolines and the sum of the weights.",
    draw=_draw,
    order=50,
)
