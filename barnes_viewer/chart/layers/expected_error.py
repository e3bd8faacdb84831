"""The layer of the expected error: dashed lines with labels, and dots where an isoline may be off by a whole line."""

import math

import numpy as np

from ...analysis.task import Task
from ...kernels.dashes import dashed
from ...model.arrays import Array
from ...model.memo import Memo
from ...model.number_text import number
from ...model.stations import Stations
from ...model.wind import holds_derivative
from ...state.settings import Settings
from ..contouring import add_labelled, trace
from ..expected_error import ErrorMesh, MeshErrors, mesh_step, task_on
from ..marks import Marks, Stroke
from ..screen_field import Layout
from ..short_lines import without_short_lines
from .layer import Drawing, Layer

#: The levels are the first of these series that gives two lines. An even network needs the finer ones.
_SERIES = ((1, 2, 5), (1, 1.5, 2, 3, 5, 7), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8))
#: Lines begin above this quantile of the errors in view. A lower one would only draw a ring round each station.
_LOWEST_QUANTILE = 0.15
_MOST_LINES = 4
#: In steps of the mesh, which does not resolve a shorter line.
_SHORTEST_LINE = 16
#: In pixels at the usual text size.
_DASH = 6
_DASH_GAP = 4
#: A mesh for A and one for B, and a draft of each.
_KEPT_MESHES = 4
#: A draft's mesh has a ninth of the nodes.
_DRAFT_COARSENING = 3


def _round_levels(lowest: float, highest: float) -> list[float]:
    """Return the highest few round levels, such as 1, 2, 5 and 10, that lie between two errors."""
    top_decade = math.floor(math.log10(highest))
    decades = range(top_decade - _MOST_LINES, top_decade + 1)
    for mantissas in _SERIES:
        round_numbers = [float(f"{mantissa}e{decade}") for decade in decades for mantissa in mantissas]
        levels = [level for level in round_numbers if lowest < level < highest]
        if len(levels) >= 2:
            break
    return levels[-_MOST_LINES:]


def _draw_lines(marks: Marks, errors: MeshErrors) -> None:
    def levels(lowest: float, highest: float) -> list[float]:
        return _round_levels(float(np.nanquantile(errors.values, _LOWEST_QUANTILE)), highest)

    least_length = _SHORTEST_LINE * (errors.x[1] - errors.x[0])
    traced = trace(errors.x, errors.y, errors.values, levels)
    resolved = {level: without_short_lines(points, least_length) for level, points in traced.items()}
    lines = {level: points for level, points in resolved.items() if len(points)}
    if lines:
        add_labelled(marks, lines, "expected error", "expected error label", lambda level: f"±{number(level)}")
        solid = marks.strokes.pop()
        dashes = dashed(solid.points, _DASH * marks.text_scale, _DASH_GAP * marks.text_scale)
        marks.strokes.append(Stroke(solid.pen, dashes))


def _dots_above(errors: MeshErrors, limit: float) -> Array:
    rows, columns = np.nonzero(errors.values > limit)
    return np.column_stack([errors.x[columns], errors.y[rows]])


def _meshes(caches: dict[str, Memo]) -> Memo:
    return caches.setdefault("expected error", Memo(_KEPT_MESHES))


def _mesh_key(task: Task, layout: Layout) -> tuple[Task, str | None, float]:
    return task_on(task, layout), layout.canvas.crs, mesh_step(layout)


def _draw(drawing: Drawing) -> None:
    field = drawing.field
    levels = drawing.shown.isolines
    if not field.task.has_error or not drawing.shown.is_the_field or levels is None:
        return
    key = _mesh_key(field.task, field.layout)
    task, _, step = key
    errors = _meshes(drawing.caches).get(key, lambda: ErrorMesh(task, step)).on(drawing.canvas)
    marks = drawing.marks
    marks.strokes.append(Stroke("large error", _dots_above(errors, levels.interval), dots=True))
    _draw_lines(marks, errors)
    unit = drawing.shown.unit
    marks.legend.append(("expected error", f"expected error, {unit}" if unit else "expected error"))
    marks.legend.append(("large error", f"error above {number(levels.interval)} {unit}".strip()))


def _draft_coarsening(task: Task, layout: Layout, caches: dict[str, Memo]) -> int:
    return 1 if _meshes(caches).holds(_mesh_key(task, layout)) else _DRAFT_COARSENING


def _unavailable_because(settings: Settings, crs: str | None) -> str:
    if not settings.method.has_error:
        return "Only kriging knows its own error."
    shows_increment = settings.field.increment and settings.field.guess is not None
    if shows_increment or settings.comparison.shows_difference:
        return "The error belongs to the field, which this view does not show."
    return ""


def _unavailable_for(stations: Stations) -> str:
    if holds_derivative(stations):
        return f"No method knows the error of the {stations.description.quantity}."
    return ""


LAYER = Layer(
    name="error",
    title="Expected error",
    help="Draw dashed lines of the expected error, and dot the areas where it is above the isoline interval.",
    draw=_draw,
    order=65,
    about="active",
    unavailable_because=_unavailable_because,
    unavailable_for=_unavailable_for,
    draft_coarsening=_draft_coarsening,
)
