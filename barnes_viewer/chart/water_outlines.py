"""The outlines of the sea and the lakes in a picture, for vector output. Importing this loads cartopy."""

import numpy as np
import shapely

from ..geo.polygons import map_background, map_polygons
from ..geo.projection import projection
from ..geo.region import Region, region_of
from ..model.arrays import Array
from ..model.crs import LONLAT, parse_crs
from .canvas import Canvas
from .water import Water

_TOLERANCE_PIXELS = 0.1
#: Polygons are compared with the water's pixels on a mesh this many pixels wide.
_CHECK_PIXELS = 7
#: They may differ at this fraction of the mesh, because some of its points lie on a shore or on the map's edge.
_MOST_MISMATCHES = 0.004
#: EPSG's codes for the parameters that give a projection's central meridian.
_MERIDIAN_CODES = ("8802", "8812", "8822", "8833")
#: In degrees. Towards the globe's limb, so much may lie beyond the last of a mesh of pixels.
_EDGE_MARGIN = 15
#: The pixels of the water are outlined at this density where polygons fail.
_FALLBACK_RATIO = 2


def _central_meridian(canvas: Canvas) -> float:
    """Return the longitude opposite the map's cut."""
    assert canvas.crs
    if canvas.period:
        longitude, _ = projection(canvas.crs).inverse(np.array([canvas.view.x]), np.zeros(1))
        return float(np.nan_to_num(longitude[0]))
    conversion = parse_crs(canvas.crs).coordinate_operation
    for parameter in conversion.params if conversion else []:
        if parameter.code in _MERIDIAN_CODES:
            return float(np.degrees(parameter.value * parameter.unit_conversion_factor))
    return canvas.region.centre[0]


def _region_in_view(canvas: Canvas) -> Region:
    """Return a region that holds all that is shown, and not much more even where the map's edge is in view."""
    longitude, latitude = canvas.locate(*canvas.sample(count=129), LONLAT)
    on_map = np.isfinite(longitude)
    if on_map.all() or not on_map.any():
        return canvas.region
    west, east, south, north = region_of(longitude[on_map], latitude[on_map])
    south = max(south - _EDGE_MARGIN, -90)
    north = min(north + _EDGE_MARGIN, 90)
    margin = _EDGE_MARGIN / np.cos(np.radians(max(-south, north)))
    if east - west + 2 * margin >= 360:
        return Region(-180, 180, south, north)
    return Region(west - margin, east + margin, south, north)


def _in_pixels(polygons: Array, canvas: Canvas) -> Array:
    """Return the parts of some polygons that lie in the picture, in pixels."""
    area = canvas.area
    placed = shapely.transform(polygons, lambda points: np.column_stack(canvas.to_pixels(*points.T)))
    frame = shapely.box(area.left - 1, area.top - 1, area.right + 1, area.bottom + 1)
    return np.asarray(shapely.intersection(shapely.make_valid(placed, method="structure"), frame))


def _odd_parts(polygons: Array) -> shapely.Geometry:
    """Return the area that an odd number of the polygons cover."""
    shapes = list(polygons[shapely.area(polygons) > 0])
    while len(shapes) > 1:  # in pairs, which is far quicker than one after another
        half = len(shapes) // 2
        shapes = [*shapely.symmetric_difference(shapes[:half], shapes[half : 2 * half]), *shapes[2 * half :]]
    return shapes[0] if shapes else shapely.Polygon()


def _from_polygons(water: Water) -> shapely.Geometry:
    """Return the water in pixels, as the map without its land but with its lakes."""
    canvas = water.canvas
    assert canvas.crs
    meridian = _central_meridian(canvas)
    tolerance = _TOLERANCE_PIXELS * canvas.degrees_per_pixel
    region = _region_in_view(canvas)
    areas = {}
    for layer in ("coasts", "lakes"):
        polygons = map_polygons(layer, water.detail, canvas.crs, region, meridian, tolerance)
        areas[layer] = _odd_parts(_in_pixels(polygons, canvas))
    background = shapely.union_all(_in_pixels(map_background(canvas.crs, region, meridian), canvas))
    return background.difference(areas["coasts"]).union(areas["lakes"])


def _from_pixels(water: Water) -> shapely.Geometry:
    """Return the outline of the pixels that show water."""
    area = water.canvas.area
    starts, stops = water.runs(_FALLBACK_RATIO)
    _, width = water.shape(_FALLBACK_RATIO)
    row, column = np.divmod(starts, width)
    merged = shapely.union_all(shapely.box(column, row, column + stops - starts, row + 1))
    return shapely.transform(merged.simplify(0.75), lambda points: points / _FALLBACK_RATIO + [area.left, area.top])


def _matches_pixels(shape: shapely.Geometry, water: Water) -> bool:
    """Return whether a shape holds the pixels that show water, and no others."""
    canvas = water.canvas
    height, width = water.shape(1)
    row, column = np.mgrid[0:height:_CHECK_PIXELS, 0:width:_CHECK_PIXELS].reshape(2, -1)
    starts, stops = water.runs(1)
    place = row * width + column
    is_wet = np.searchsorted(starts, place, side="right") > np.searchsorted(stops, place, side="right")
    x = canvas.area.left + column + 0.5
    y = canvas.area.top + row + 0.5
    longitude, _ = canvas.locate(x, y, LONLAT)
    mismatches = shapely.contains_xy(shape, x, y) != (is_wet & np.isfinite(longitude))
    return bool(mismatches.mean() <= _MOST_MISMATCHES)


def water_outlines(water: Water) -> list[Array]:
    """Return rings of pixels. A place is water if an odd number of them surround it."""
    try:
        shape = _from_polygons(water)
    except (shapely.errors.GEOSException, ValueError):  # a part of a polygon has no place on this map
        shape = None
    # Some maps are cut elsewhere than along one meridian, such as an interrupted or a rotated one.
    if shape is None or not _matches_pixels(shape, water):
        shape = _from_pixels(water)
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape))]
