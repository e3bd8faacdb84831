"""Coasts, borders, lakes and state lines, and how any line is put on a map without streaks."""

import functools
from typing import NamedTuple

import numpy as np

from ..kernels.map_pixels import NO_EXTENTS, extents_of
from ..model.arrays import Array
from ..model.shipped import shipped
from .projection import Orthographic, projection, wrap
from .region import Region
from .tangents import frame_at

KINDS = ("states", "borders", "lakes", "coasts")
_SUSPECT_LENGTH = 1.0  # degrees; the lines have a point at least every half degree
_MAX_BEND = 0.2  # of a segment's length; across a cut, its true middle lies about half its length off
# In degrees per pixel. Lines with more detail than a pixel shows only take longer to draw.
_COARSE_ABOVE = 0.22
_MEDIUM_ABOVE = 0.022


class MapLines(NamedTuple):
    """NaN-separated lines in map coordinates."""

    points: Array
    #: Those of `extents_of`, for lines that serve many views.
    extents: Array = NO_EXTENTS


def detail_for(degrees_per_pixel: float) -> str:
    """Return the Natural Earth scale that suits a view: "110m" is the coarsest, and "10m" the finest."""
    if degrees_per_pixel > _COARSE_ABOVE:
        return "110m"
    if degrees_per_pixel > _MEDIUM_ABOVE:
        return "50m"
    return "10m"


@functools.cache
def _load(detail: str) -> dict[str, Array]:
    """Read the lines at one scale.

    Each layer is an array of NaN-separated longitudes and latitudes. It comes in pieces, whose first points are
    listed in `<layer>_starts` and whose extents in `<layer>_bounds`.
    """
    with np.load(shipped("resources") / "map_lines" / f"{detail}.npz") as stored:
        return dict(stored)


def kinds_at(detail: str) -> tuple[str, ...]:
    """Return the kinds of line to draw at a scale, from the weakest to the strongest."""
    if detail == "110m":  # from so far away, state lines are clutter
        return tuple(kind for kind in KINDS if kind != "states")
    return KINDS


def unprojected_lines(layer: str, detail: str) -> Array:
    """Return all of a layer's lines as NaN-separated longitudes and latitudes."""
    return _load(detail)[layer]


def rings(layer: str, detail: str) -> list[Array]:
    """Return the rings of "coasts" or "lakes". Their longitudes run on past the date line."""
    stored = _load(detail)
    first_points = stored[f"{layer}_starts"][stored[f"{layer}_rings"]]
    pieces_by_ring = np.split(stored[layer].astype(np.float64), first_points[1:-1])
    return [pieces[np.isfinite(pieces[:, 0])] for pieces in pieces_by_ring]


def projected_and_cuts(points: Array, crs: str) -> tuple[Array, Array]:
    """Project NaN-separated longitudes and latitudes, and list the rows that lie just across the map's cut."""
    target = projection(crs)
    projected = np.column_stack(target.forward(points[:, 0], points[:, 1])).astype(np.float64, copy=False)
    # A cylinder's cut moves with the view, which deals with it. A globe has none.
    if target.period or isinstance(target, Orthographic) or len(points) < 2:
        return projected, np.empty(0, np.intp)
    lengths = np.abs(np.diff(projected[:, 0])) + np.abs(np.diff(projected[:, 1]))
    suspects = np.flatnonzero(lengths > _SUSPECT_LENGTH * target.units_per_degree)

    # A long segment is real if its middle on the globe lands near its middle on the map.
    start, end = points[suspects], points[suspects + 1]
    middle_longitude = start[:, 0] + wrap(end[:, 0] - start[:, 0]) / 2
    middle_latitude = (start[:, 1] + end[:, 1]) / 2
    true_middle = np.column_stack(target.forward(middle_longitude, middle_latitude))
    drawn_middle = (projected[suspects] + projected[suspects + 1]) / 2
    real = np.abs(true_middle - drawn_middle).sum(axis=1) < _MAX_BEND * lengths[suspects]
    return projected, suspects[~real] + 1


def project_lines(points: Array, crs: str) -> Array:
    """Project NaN-separated longitudes and latitudes, and break the lines wherever they cross the map's cut."""
    projected, cuts = projected_and_cuts(points, crs)
    return np.insert(projected, cuts, np.nan, axis=0) if len(cuts) else projected


@functools.lru_cache(maxsize=12)
def _whole_world(layer: str, detail: str, crs: str) -> MapLines:
    points = project_lines(_load(detail)[layer], crs)
    return MapLines(points, extents_of(points))


@functools.cache
def _unit_vectors(layer: str, detail: str) -> Array:
    longitude, latitude = _load(detail)[layer].astype(np.float64).T
    return np.ascontiguousarray(frame_at(longitude, latitude).up.T)


@functools.lru_cache(maxsize=len(KINDS))
def _pieces(layer: str, detail: str, crs: str, is_chosen: bytes) -> Array:
    """Project some pieces of a layer. The same ones often serve for several frames of a pan."""
    stored = _load(detail)
    starts = stored[f"{layer}_starts"]
    chosen = np.flatnonzero(np.frombuffer(is_chosen, bool))
    counts = starts[chosen + 1] - starts[chosen]
    first_rows = np.cumsum(counts) - counts
    rows = np.repeat(starts[chosen] - first_rows, counts) + np.arange(counts.sum())
    return project_lines(stored[layer].take(rows, axis=0), crs)


def map_lines(layer: str, detail: str, crs: str, region: Region) -> MapLines:
    """Return a layer's lines in map coordinates: at least those in the region."""
    if detail != "10m":
        target = projection(crs)
        if isinstance(target, Orthographic):
            return MapLines(target.project_vectors(_unit_vectors(layer, detail)))
        return _whole_world(layer, detail, crs)
    stored = _load(detail)
    west, south, east, north = stored[f"{layer}_bounds"].T
    between_centres = np.abs(wrap((west + east) / 2 - region.centre[0]))
    longitudes_overlap = between_centres <= (east - west + region.east - region.west) / 2
    piece_is_shown = longitudes_overlap & (north >= region.south) & (south <= region.north)
    return MapLines(_pieces(layer, detail, crs, piece_is_shown.tobytes()))
