"""The layer that marks the method's artefacts: plateaus, frayed isolines, false fronts and small sums of weights."""

import dataclasses

import numpy as np

from ...analysis.methods.barnes import Barnes
from ...lab.stages import WEIGHT_SUM, stage_values
from ..artefacts.false_fronts import false_front_pieces, nearby_stations
from ..artefacts.plateaus import frayed_corners, plateau_dots
from ..contouring import add_labelled, trace
from ..marks import Stroke
from .layer import Drawing, Layer

#: The sum of the weights gets a line at each of these powers of ten.
_WEIGHT_POWERS: list[float] = [-2, -1, 0, 1, 2]
#: Lines a factor of ten apart need that sum only to a per cent or so, which allows a much looser tolerance.
_TOLERANCE_FACTOR = 1000
#: Far below the lowest line. It keeps the logarithm finite.
_LEAST_WEIGHT = 1e-9


def _draw_marks(drawing: Drawing) -> None:
    field = drawing.field
    shown = drawing.shown
    stations = drawing.remember("nearby stations", drawing.placed, lambda: nearby_stations(drawing.placed, field))
    drawing.marks.strokes += [
        Stroke("plateau", plateau_dots(field, shown), dots=True),
        Stroke("frayed", frayed_corners(field, shown, drawing.isolines), dots=True),
        Stroke("false front", false_front_pieces(field, shown, stations).lines()),
    ]
    drawing.marks.legend += [("plateau", "plateau"), ("frayed", "frayed isoline"), ("false front", "false front")]


def _draw_weight_sum(drawing: Drawing, method: Barnes) -> None:
    """Draw isolines of the sum of the true Gaussian weights, whichever algorithm is in use."""
    field = drawing.field
    exact = dataclasses.replace(method, algorithm="lattice", radius=None, min_neighbours=1)
    task = dataclasses.replace(field.task, method=exact, geometry=field.analysis.space.geometry)
    # The sum is smooth, so nodes 3 pixels apart hold it, or 6 once σ spans two of those.
    size = max(field.layout.size, 6 if drawing.detail > 12 else 3)
    nodes, on_map = drawing.canvas.nodes(size)
    sums = stage_values(task, nodes, WEIGHT_SUM, _TOLERANCE_FACTOR).astype(np.float32)  # for a quicker logarithm
    sums[~on_map] = np.nan
    rows, columns = sums.shape
    x, y = drawing.canvas.node_pixels(size, np.arange(columns), np.arange(rows))
    lines = trace(x, y, np.log10(np.maximum(sums, _LEAST_WEIGHT)), lambda lowest, highest: _WEIGHT_POWERS)
    add_labelled(drawing.marks, lines, "weight sum", "weight sum label", lambda power: f"Σw {10.0**power:g}")
    drawing.marks.legend.append(("weight sum", "sum of the weights"))


def _draw(drawing: Drawing) -> None:
    if not drawing.shown.is_the_field:
        return
    _draw_marks(drawing)
    method = drawing.field.task.method
    if isinstance(method, Barnes):
        _draw_weight_sum(drawing, method)


LAYER = Layer(
    name="artefacts",
    title="Artefacts",
    help="Mark plateaus, frayed isolines, false fronts and the sum of the weights.",
    draw=_draw,
    order=50,
    about="active",
)
