"""The layer that marks the method's artefacts: plateaus, frayed isolines and small sums of weights."""

import dataclasses

import numpy as np

from ...analysis.methods.barnes import Barnes
from ...lab.stages import WEIGHT_SUM, stage_values
from ...model.arrays import Array
from ..contouring import add_labelled, trace
from ..marks import Stroke
from .layer import Drawing, Layer

#: A plateau changes by less than this fraction of the colours' range over one σ.
_FLAT = 1e-3
#: The distance between the dots that mark a plateau.
_STIPPLE_PIXELS = 9
#: The slope is measured this far to either side of a pixel.
_SLOPE_PIXELS = 2
#: An isoline has a corner where the cosine of the angle between two segments is below this.
_SHARP_TURN = 0.3
#: Two points of an isoline that are closer than this, in pixels, have no direction between them.
_SAME_POINT = 1e-6
#: The sum of the weights gets a line at each of these powers of ten.
_WEIGHT_POWERS: list[float] = [-2, -1, 0, 1, 2]
#: Lines a factor of ten apart need that sum only to a per cent or so, which allows a much looser tolerance.
_TOLERANCE_FACTOR = 1000
#: Far below the lowest line. It keeps the logarithm finite.
_LEAST_WEIGHT = 1e-9


def _is_flat(drawing: Drawing, pixels: Array) -> Array:
    """Return, for each pixel, whether the field has a plateau there."""
    values = drawing.field.values
    size = drawing.field.layout.size
    offset = max(1, round(_SLOPE_PIXELS / size))
    x, y = pixels.T
    rows = np.clip((drawing.canvas.area.bottom - y) // size, offset, values.shape[0] - 1 - offset).astype(int)
    columns = np.clip(x // size, offset, values.shape[1] - 1 - offset).astype(int)
    change_in_x = values[rows, columns + offset] - values[rows, columns - offset]
    change_in_y = values[rows + offset, columns] - values[rows - offset, columns]
    slope = np.hypot(change_in_x, change_in_y) / (2 * offset * size)
    edges = drawing.shown.colours.edges
    return np.asarray(slope * drawing.detail < _FLAT * (edges.high - edges.low))


def _sharp_corners(lines: Array) -> Array:
    """Return the points at which NaN-separated lines turn sharply."""
    repeats_previous = np.abs(np.diff(lines, axis=0)).sum(axis=1) < _SAME_POINT
    lines = lines[np.append(True, ~repeats_previous)]
    directions = np.diff(lines, axis=0)
    directions /= np.hypot(*directions.T)[:, None]
    cosines = (directions[1:] * directions[:-1]).sum(axis=1)
    return np.asarray(lines[1:-1][cosines < _SHARP_TURN])


def _draw_plateaus(drawing: Drawing) -> None:
    area = drawing.canvas.area
    inset = _STIPPLE_PIXELS / 2
    x, y = np.meshgrid(
        np.arange(inset, area.width, _STIPPLE_PIXELS), np.arange(area.top + inset, area.bottom, _STIPPLE_PIXELS)
    )
    dots = np.column_stack([x.ravel(), y.ravel()])
    drawing.marks.strokes.append(Stroke("plateau", dots[_is_flat(drawing, dots)], dots=True))
    drawing.marks.legend.append(("plateau", "plateau"))


def _draw_frayed_isolines(drawing: Drawing) -> None:
    """Mark the sharp corners of isolines on a plateau, where only round-off decides where a line goes."""
    if drawing.isolines:
        corners = _sharp_corners(np.concatenate(list(drawing.isolines.values())))
        drawing.marks.strokes.append(Stroke("frayed", corners[_is_flat(drawing, corners)], dots=True))
    drawing.marks.legend.append(("frayed", "frayed isoline"))


def _draw_weight_sum(drawing: Drawing, method: Barnes) -> None:
    """Draw isolines of the sum of the true Gaussian weights, whichever algorithm is in use."""
    field = drawing.field
    exact = dataclasses.replace(method, algorithm="lattice", radius=None, min_neighbours=1)
    task = dataclasses.replace(field.task, method=exact, geometry=field.analysis.space.geometry)
    # The sum is smooth, so nodes 3 pixels apart hold it, or 6 once σ spans two of those.
    size = max(field.layout.size, 6 if drawing.detail > 12 else 3)
    nodes, on_map = drawing.canvas.nodes(size)
    sums = np.where(on_map, stage_values(task, nodes, WEIGHT_SUM, _TOLERANCE_FACTOR), np.nan)
    rows, columns = sums.shape
    x, y = drawing.canvas.node_pixels(size, np.arange(columns), np.arange(rows))
    lines = trace(x, y, np.log10(np.maximum(sums, _LEAST_WEIGHT)), lambda lowest, highest: _WEIGHT_POWERS)
    add_labelled(drawing.marks, lines, "weight sum", "weight sum label", lambda power: f"Σw {10.0**power:g}")
    drawing.marks.legend.append(("weight sum", "sum of the weights"))


def _draw(drawing: Drawing) -> None:
    if not drawing.shown.is_the_field:
        return
    _draw_plateaus(drawing)
    _draw_frayed_isolines(drawing)
    method = drawing.field.task.method
    if isinstance(method, Barnes):
        _draw_weight_sum(drawing, method)


LAYER = Layer(
    name="artefacts",
    title="Artefacts",
    help="Mark plateaus, frayed isolines and the sum of the weights.",
    draw=_draw,
    order=50,
    about="active",
)
