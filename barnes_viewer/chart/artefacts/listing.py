"""Joining the marks of the artefacts in view into a list, with the place and the size of each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ...geo.distance import arc
from ...model.arrays import Array
from ...model.crs import is_lonlat
from ..placed_stations import one_per_cell
from ..scene import SceneField
from ..screen_field import detail_pixels
from .false_fronts import false_front_pieces, mesh_pixels, nearby_stations
from .plateaus import FLAT, STIPPLE_PIXELS, colour_range, plateau_dots

FALSE_FRONT = "false front"
FRAYED_ISOLINE = "frayed isoline"
PLATEAU = "plateau"
KINDS = (FALSE_FRONT, FRAYED_ISOLINE, PLATEAU)

#: Pieces belong to one front if they are no farther apart than this, in cells of its mesh.
_FRONT_GAP = 2.5
#: The same for the other marks, in pixels.
_FRAYING_GAP = 40
_PLATEAU_GAP = 1.5 * STIPPLE_PIXELS
#: Of the corners in a square of this size one is enough, which keeps the number of close pairs small.
_CORNER_PIXELS = 3
#: Fewer marks are a speck, such as the very top of a high.
_LEAST_MARKS = 3
#: A front is at least this many σ long, or else this fraction of a map that is smaller than σ.
_LEAST_FRONT = 0.75
#: A plateau covers at least this many σ², or else this fraction of a map that is smaller than that.
_LEAST_PLATEAU = 0.25
#: A flat area is in the data if this many stations on it agree, and they spread over more than σ.
_AGREEING_STATIONS = 3


class Artefact(NamedTuple):
    """One artefact. Positions and lengths are in the stations' coordinates, so they hold in any view."""

    #: One of `KINDS`.
    kind: str
    #: A place on it, near its middle.
    x: float
    y: float
    #: From one end to the other.
    size: float
    #: The step of a false front, or else the value at which the field is flat.
    value: float
    #: The places of its marks, as `[i, x or y]`.
    marks: Array


def _close_pairs(pixels: Array, gap: float) -> Array:
    return np.asarray(cKDTree(pixels).query_pairs(gap, output_type="ndarray"))


def _groups(count: int, pairs: Array) -> list[Array]:
    """Return the indices of each group of marks that some pairs join, without the specks."""
    links = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(count, count))
    _, labels = connected_components(links, directed=False)
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return [group for group in groups if len(group) >= _LEAST_MARKS]


def _artefact(kind: str, part: SceneField, pixels: Array, value: float) -> Artefact:
    """Return the artefact whose marks are at some pixels."""
    crs = part.data.stations.crs
    x, y = part.field.layout.canvas.locate(pixels[:, 0], pixels[:, 1], crs)
    from_centre = np.hypot(*(pixels - pixels.mean(axis=0)).T)
    middle = from_centre.argmin()
    end = from_centre.argmax()
    from_end = arc(x, y, x[end], y[end]) if is_lonlat(crs) else np.hypot(x - x[end], y - y[end])
    size = float(np.fmax.reduce(from_end))
    return Artefact(kind, float(x[middle]), float(y[middle]), size, value, np.column_stack([x, y]))


def _values_at(part: SceneField, pixels: Array) -> Array:
    return np.array([part.value_at(x, y) for x, y in pixels.tolist()])


def _false_fronts(part: SceneField, stations: cKDTree) -> Iterator[Artefact]:
    pieces = false_front_pieces(part.field, part.shown, stations)
    canvas = part.field.layout.canvas
    detail = detail_pixels(part.field.task.method, part.data.stations.crs, canvas)
    least_length = _LEAST_FRONT * min(detail, canvas.area.width, canvas.area.height)
    gap = _FRONT_GAP * mesh_pixels(canvas)
    for group in _groups(len(pieces.centres), _close_pairs(pieces.centres, gap)):
        if np.hypot(*np.ptp(pieces.centres[group], axis=0)) >= least_length:
            yield _artefact(FALSE_FRONT, part, pieces.centres[group], float(pieces.steps[group].max()))


def _frayed_isolines(part: SceneField, corners: Array) -> Iterator[Artefact]:
    corners = corners[one_per_cell(corners, _CORNER_PIXELS)]
    for group in _groups(len(corners), _close_pairs(corners, _FRAYING_GAP)):
        value = float(np.nanmedian(_values_at(part, corners[group])))
        yield _artefact(FRAYED_ISOLINE, part, corners[group], value)


def _plateaus(part: SceneField, stations: Array) -> Iterator[Artefact]:
    dots = plateau_dots(part.field, part.shown)
    if not len(dots):
        return
    canvas = part.field.layout.canvas
    detail = detail_pixels(part.field.task.method, part.data.stations.crs, canvas)
    least_area = _LEAST_PLATEAU * min(detail**2, canvas.area.width * canvas.area.height)
    values = _values_at(part, dots)
    pairs = _close_pairs(dots, _PLATEAU_GAP)
    # A cliff between two plateaus may be too narrow to leave a gap in the stipple.
    is_level = np.abs(values[pairs[:, 0]] - values[pairs[:, 1]]) <= 2 * FLAT * colour_range(part.shown)
    _, dot_of_station = cKDTree(dots).query(stations, distance_upper_bound=STIPPLE_PIXELS)
    for group in _groups(len(dots), pairs[is_level]):
        on_it = stations[np.isin(dot_of_station, group)]
        is_reported = len(on_it) >= _AGREEING_STATIONS and np.ptp(on_it, axis=0).max() > detail
        if len(group) * STIPPLE_PIXELS**2 >= least_area and not is_reported:
            yield _artefact(PLATEAU, part, dots[group], float(np.nanmedian(values[group])))


def list_artefacts(part: SceneField, corners: Array) -> list[Artefact]:
    """Return a field's artefacts in view, kind by kind and the largest first. Fronts go by step times size.

    `corners` holds the pixels at which its isolines fray.
    """
    stations = nearby_stations(part.placed, part.field)
    return [
        *sorted(_false_fronts(part, stations), key=lambda front: -front.value * front.size),
        *sorted(_frayed_isolines(part, corners), key=lambda isoline: -isoline.size),
        *sorted(_plateaus(part, stations.data), key=lambda plateau: -plateau.size),
    ]
