"""The land and the lakes as polygons on a map. Importing this loads cartopy and shapely, which is slow."""

import functools
from typing import Any

import cartopy.crs
import numpy as np
import shapely
from shapely.affinity import translate

from ..model.arrays import Array
from .map_lines import rings
from .projection import EARTH_RADIUS, globe_centre, projection
from .region import Region

_SPHERE = cartopy.crs.Globe(ellipse=None, semimajor_axis=EARTH_RADIUS, semiminor_axis=EARTH_RADIUS)
_LONLAT = cartopy.crs.PlateCarree(globe=_SPHERE)
# All in degrees.
_LONGEST_EDGE = 0.5  # so that a cut bends with its meridian
_LAST_LATITUDE = 89.99  # many projections have no place for a pole
_LAST_LONGITUDE = 179.9999  # on a map's cut itself, both sides would be projected to the same edge


def _polygons_in(shapes: Any) -> Array:
    """Return the single polygons of some shapes, without the lines and points that cutting leaves behind."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    is_polygon = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    return np.asarray(parts[is_polygon & ~shapely.is_empty(parts)])


@functools.cache
def _polygons(layer: str, detail: str) -> Array:
    """Return a polygon for each ring, in longitudes that may pass the date line."""
    polygons = []
    for ring in rings(layer, detail):
        first_longitude, last_longitude = ring[0, 0], ring[-1, 0]
        if abs(last_longitude - first_longitude) > 180:  # Antarctica
            ring = np.vstack([ring, [last_longitude, -90], [first_longitude, -90]])
        polygons.append(shapely.Polygon(ring))
    return np.array(polygons)


def _cropped(polygons: Array, region: Region) -> Array:
    """Return the parts of the polygons that lie in a region, in the region's longitudes."""
    south = max(region.south, -_LAST_LATITUDE)
    north = min(region.north, _LAST_LATITUDE)
    parts = []
    for shift in (-360, 0, 360):
        box = shapely.box(region.west - shift, south, region.east - shift, north)
        nearby = shapely.make_valid(polygons[shapely.intersects(shapely.envelope(polygons), box)])
        parts += [translate(part, shift) for part in _polygons_in(shapely.intersection(nearby, box))]
    return np.array(parts, object)


def _cut(polygons: Array, target: Any) -> Array:
    """Return the polygons in a cartopy projection, which cuts them at the edge of its map."""
    polygons = shapely.segmentize(polygons, _LONGEST_EDGE)
    return _polygons_in(np.array([target.project_geometry(polygon, _LONLAT) for polygon in polygons], object))


def _on_map(polygons: Array, crs: str, meridian: float) -> Array:
    """Return the polygons in map coordinates, cut at the globe's limb or else opposite a meridian."""
    if centre := globe_centre(crs):
        return _cut(polygons, cartopy.crs.Orthographic(*centre, globe=_SPHERE))
    map_projection = projection(crs)

    def forward(points: Array) -> Array:
        from_meridian = np.clip(points[:, 0], -_LAST_LONGITUDE, _LAST_LONGITUDE)
        return np.column_stack(map_projection.forward(meridian + from_meridian, points[:, 1]))

    cut = _cut(polygons, cartopy.crs.PlateCarree(meridian, globe=_SPHERE))
    return np.asarray(shapely.transform(shapely.segmentize(cut, _LONGEST_EDGE), forward))


def map_polygons(layer: str, detail: str, crs: str, region: Region, meridian: float, tolerance: float) -> Array:
    """Return the polygons of "coasts" or "lakes" within a region, in map coordinates.

    A place is inside if an odd number of them hold it. `meridian` lies opposite the map's cut, and the outlines may
    be off by `tolerance` degrees.
    """
    return _on_map(shapely.simplify(_cropped(_polygons(layer, detail), region), tolerance), crs, meridian)


def map_background(crs: str, region: Region, meridian: float) -> Array:
    """Return polygons that cover the region, in map coordinates."""
    if globe_centre(crs):
        return np.array([shapely.Point(0, 0).buffer(EARTH_RADIUS, quad_segs=360)])
    halves = np.array([shapely.box(-180, -90, 0, 90), shapely.box(0, -90, 180, 90)])
    return _on_map(_cropped(halves, region), crs, meridian)
