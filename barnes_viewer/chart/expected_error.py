"""The expected error of a chart's field: at single pixels, and on a coarse mesh that lasts while the map is panned."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from ..analysis.targets import Points
from ..analysis.task import Task
from ..geo.projection import wrap
from ..model.arrays import Array
from .canvas import Canvas
from .screen_field import Layout, ScreenField, plane_of

#: The mesh's nodes are at least this far apart. The work grows with the square of their density.
_LEAST_STEP_PIXELS = 7
#: The mesh's step takes this many values for each factor of two, so that a slight zoom keeps the mesh.
_STEPS_PER_OCTAVE = 2


def task_on(task: Task, layout: Layout) -> Task:
    """Return the task, made to measure distance as it does on this layout whatever the targets are."""
    return dataclasses.replace(task, geometry=task.space(layout.nodes).geometry)


def _points_under(canvas: Canvas, task: Task, x: Array, y: Array) -> Points:
    """Return the positions under some pixels, in the stations' coordinates; NaN off the map."""
    crs = task.stations.crs
    east, north = canvas.locate(x, y, crs)
    meridian = plane_of(task.stations).meridian
    if meridian is not None:  # panning may have gone round the globe
        east = wrap(east, meridian)
    return Points(east, north, crs)


def error_at(field: ScreenField, x: float, y: float) -> float:
    """Return the expected error under a pixel, or NaN if there is none. Keep this off the GUI thread."""
    task = task_on(field.task, field.layout)
    errors = task.errors(_points_under(field.layout.canvas, task, np.array([x]), np.array([y])))
    return math.nan if errors is None else float(errors[0])


class MeshErrors(NamedTuple):
    """The expected error on a mesh over the picture."""

    #: The pixels of the columns and of the rows.
    x: Array
    y: Array
    #: `[row, column]`; NaN where the field is undefined.
    values: Array


def mesh_step(layout: Layout) -> float:
    """Return the distance between the nodes of the mesh for a layout, in map units."""
    octaves = math.log2(_LEAST_STEP_PIXELS * layout.coarsening * layout.canvas.scale)
    return float(2 ** (math.ceil(octaves * _STEPS_PER_OCTAVE) / _STEPS_PER_OCTAVE))


class ErrorMesh:
    """The expected errors of one task at the multiples of a step on one projection.

    The nodes are fixed to the map and not to the screen, so after a pan only those that came into view are computed.
    """

    def __init__(self, task: Task, step: float) -> None:
        self._task = task
        self._step = step
        #: The columns and rows of the last view, as multiples of the step.
        self._columns: Array = np.empty(0, np.int64)
        self._rows: Array = np.empty(0, np.int64)
        self._errors: Array = np.empty((0, 0))
        self._is_known: Array = np.empty((0, 0), bool)

    def _multiples_covering(self, low: float, high: float) -> Array:
        return np.arange(math.floor(low / self._step), math.ceil(high / self._step) + 1)

    def _move_to(self, columns: Array, rows: Array) -> None:
        """Hold these nodes from now on, with the errors that are known at them."""
        _, old_columns, new_columns = np.intersect1d(self._columns, columns, return_indices=True)
        _, old_rows, new_rows = np.intersect1d(self._rows, rows, return_indices=True)
        old = np.ix_(old_rows, old_columns)
        new = np.ix_(new_rows, new_columns)
        errors = np.full((len(rows), len(columns)), np.nan)
        errors[new] = self._errors[old]
        is_known = np.zeros(errors.shape, bool)
        is_known[new] = self._is_known[old]
        self._columns = columns
        self._rows = rows
        self._errors = errors
        self._is_known = is_known

    def on(self, canvas: Canvas) -> MeshErrors:
        """Return the errors at the nodes that cover a canvas."""
        area = canvas.area
        left, bottom = canvas.to_map(area.left, area.bottom)
        right, top = canvas.to_map(area.right, area.top)
        columns = self._multiples_covering(float(left), float(right))
        rows = self._multiples_covering(float(bottom), float(top))
        self._move_to(columns, rows)
        # Not `to_pixels`, which would wrap the nodes beyond the edge of a world map round to its other side.
        x = area.left + (columns * self._step - left) / canvas.scale
        y = area.bottom - (rows * self._step - bottom) / canvas.scale

        points = _points_under(canvas, self._task, *np.meshgrid(x, y))
        on_map = np.isfinite(points.x + points.y).reshape(points.shape)
        is_new = on_map & ~self._is_known
        if is_new.any():
            new_points = Points(points.x[is_new.ravel()], points.y[is_new.ravel()], points.crs, ordered=True)
            self._errors[is_new] = self._task.errors(new_points)
            self._is_known |= is_new
        return MeshErrors(x, y, np.where(on_map, self._errors, np.nan))
