"""What the Compare panel measures: how A and B differ, how well that was predicted, and a profile along a line."""

import math
from typing import NamedTuple

import numpy as np

from ...analysis.quantity_rules import holds_directions
from ...analysis.targets import Points
from ...chart.compose import Scene, task_of_b
from ...chart.screen_field import ScreenField, plane_of
from ...chart.shown import PREDICTED_ERROR, difference_between
from ...geo.distance import arc
from ...geo.formatting import metres_per_unit
from ...kernels.inputs import Axis
from ...kernels.resample import bilinear
from ...lab.reference import Errors
from ...model.arrays import Array
from ...model.crs import is_lonlat
from ...model.directions import direction_of, sine_and_cosine

#: An odd number, so that one bin is centred on 0.
_HISTOGRAM_BINS = 61


class Agreement(NamedTuple):
    """The predicted error against the measured one, over the nodes in view that have both."""

    measured_rms: float
    predicted_rms: float
    #: NaN if either is constant.
    correlation: float


class Differences(NamedTuple):
    """A − B over the nodes in view."""

    errors: Errors
    #: The histogram's bins. With a fixed scale, the outermost hold all that lies beyond it.
    edges: Array
    counts: Array
    #: Where the largest is, in the stations' coordinates.
    worst: tuple[float, float]
    #: None unless a predicted error is on the map.
    agreement: Agreement | None


class Profile(NamedTuple):
    """The values of A and B along a line."""

    #: In kilometres, if the stations are on the Earth.
    distances: Array
    a: Array
    b: Array
    difference: Array


class Line(NamedTuple):
    """The points of a profile, in the stations' coordinates."""

    x: Array
    y: Array
    crs: str | None


def _rms(values: Array) -> float:
    return math.sqrt(np.mean(values**2))


def _agreement(scene: Scene, measured: Array) -> Agreement | None:
    if scene.scene_b is None or scene.scene_b.shown.caption != PREDICTED_ERROR:
        return None
    predicted = scene.scene_b.shown.values
    has_both = np.isfinite(measured + predicted)
    if not has_both.any():
        return None
    measured = measured[has_both]
    predicted = predicted[has_both].astype(np.float64)
    both_vary = np.ptp(measured) > 0 and np.ptp(predicted) > 0
    correlation = float(np.corrcoef(measured, predicted)[0, 1]) if both_vary else math.nan
    return Agreement(_rms(measured), _rms(predicted), correlation)


def differences_in(scene: Scene) -> Differences | None:
    """Return the statistics of A − B; None if there is no B, or no node where both have a value."""
    if scene.other is None:
        return None
    difference = difference_between(scene.field.values, scene.other.values, scene.data.stations)
    defined = difference[np.isfinite(difference)]
    if not len(defined):
        return None
    errors = Errors(rmse=_rms(defined), largest=float(np.abs(defined).max()))
    limit = scene.settings.comparison.limit or errors.largest or 1.0
    counts, edges = np.histogram(defined.clip(-limit, limit), bins=_HISTOGRAM_BINS, range=(-limit, limit))
    row, column = np.unravel_index(np.nanargmax(np.abs(difference)), difference.shape)
    x, y = scene.canvas.node_pixels(scene.field.layout.size, column, row)
    worst = scene.canvas.locate_point(float(x), float(y), scene.data.stations.crs)
    return Differences(errors, edges, counts, worst, _agreement(scene, difference))


def _values_at(field: ScreenField, pixels: Array) -> Array:
    """Interpolate a field's values on screen to some pixels."""
    size = field.layout.size
    row_count, column_count = field.values.shape
    columns = Axis(size / 2, float(size), column_count)
    rows = Axis(size / 2, float(size), row_count)
    from_left = pixels[:, 0].copy()
    from_bottom = field.layout.canvas.area.bottom - pixels[:, 1]

    def interpolated(on_screen: Array) -> Array:
        values = np.empty(len(pixels))
        bilinear(on_screen, columns, rows, from_left, from_bottom, values)
        return values

    if holds_directions(field.task.stations):
        sine, cosine = sine_and_cosine(field.values)
        return direction_of(interpolated(sine), interpolated(cosine))
    return interpolated(field.values)


def _values_of_b(scene: Scene, pixels: Array) -> Array:
    """Return B's values at some pixels. If B is not on the map, it is analysed at those alone."""
    if scene.other:
        return _values_at(scene.other, pixels)
    stations = scene.data.stations
    map_x, map_y = scene.canvas.to_map(*pixels.T)
    x, y = plane_of(stations).convert_from(map_x, map_y, scene.canvas.crs)
    task = task_of_b(scene.settings, scene.field.task, scene.field.layout)
    return task.run(Points(x, y, stations.crs)).values


def _distances_along(line: Line) -> Array:
    """Return each point's distance from the start, in kilometres if the line is on the Earth."""
    x, y, crs = line
    segments = arc(x[:-1], y[:-1], x[1:], y[1:]) if is_lonlat(crs) else np.hypot(np.diff(x), np.diff(y))
    distances = np.append(0, np.nancumsum(segments))
    return distances * (metres_per_unit(crs) / 1000) if crs else distances


def profile_along(scene: Scene, line: Line) -> Profile:
    """Return A, B and their difference along a line."""
    pixels = scene.canvas.place(line.x, line.y, line.crs)
    a = _values_at(scene.field, pixels)
    b = _values_of_b(scene, pixels)
    return Profile(_distances_along(line), a, b, difference_between(a, b, scene.data.stations))
