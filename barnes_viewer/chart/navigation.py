"""Panning, zooming and centring a view."""

import dataclasses
import math

import numpy as np

from ..geo.projection import convert, globe, globe_centre, projection
from ..model.crs import LONLAT
from ..state.settings import View
from .canvas import Canvas
from .projections import PROJECTIONS, WORLD_MAPS

#: The limits of zooming, as the height of the map in degrees of arc.
_SMALLEST_SPAN = 1e-4
_LARGEST_SPAN = 420
_LARGEST_GLOBE_SPAN = 160
#: Plain coordinates are zoomed only as far as floating point can draw them.
_SMALLEST_RELATIVE_WIDTH = 1e-9
_LARGEST_WIDTH = 1e20
#: A globe that shows this many degrees of arc turns at the same rate at every latitude.
_WHOLE_GLOBE_SPAN = 100


def _clamped(value: float, lowest: float, highest: float) -> float:
    return min(max(value, lowest), highest)


def _span_degrees(canvas: Canvas) -> float:
    """Return the height of the map in degrees of arc."""
    return canvas.degrees_per_pixel * canvas.area.height


def _kept_near_earth(view: View) -> View:
    """Return the view with its centre held close enough to the map that the user cannot lose it."""
    if view.crs is None or view.name not in PROJECTIONS:
        return view
    map_projection = projection(view.crs)
    circumference = 360 * map_projection.units_per_degree
    limit = circumference / 4 if view.name in WORLD_MAPS else circumference
    x = view.x if map_projection.period else _clamped(view.x, -2 * limit, 2 * limit)
    return dataclasses.replace(view, x=x, y=_clamped(view.y, -limit, limit))


def panned(canvas: Canvas, across: float, down: float) -> View:
    """Return the view after a drag of some pixels to the right and down. A globe turns instead."""
    view = canvas.view
    centre = globe_centre(view.crs)
    if not centre:
        moved = dataclasses.replace(view, x=view.x - across * canvas.scale, y=view.y + down * canvas.scale)
        return _kept_near_earth(moved)
    longitude, latitude = centre
    # Close up, the ground follows the pointer. From afar that would spin the globe wildly near a pole.
    least_cosine = min(1.0, _span_degrees(canvas) / _WHOLE_GLOBE_SPAN)
    longitude -= across * canvas.degrees_per_pixel / max(math.cos(math.radians(latitude)), least_cosine)
    latitude = _clamped(latitude + down * canvas.degrees_per_pixel, -90, 90)
    return dataclasses.replace(view, crs=globe(longitude, latitude))


def _limited_factor(canvas: Canvas, factor: float) -> float:
    """Return the zoom factor, held to the limits. A view that is beyond one may stay there, but go no farther."""
    span = _span_degrees(canvas)
    largest_span = _LARGEST_GLOBE_SPAN if canvas.view.name == "globe" else _LARGEST_SPAN
    return _clamped(factor, lowest=min(span / largest_span, 1), highest=max(span / _SMALLEST_SPAN, 1))


def zoomed(canvas: Canvas, factor: float, x: float, y: float) -> View:
    """Return the view magnified by a factor, with the same place under the pixel (x, y)."""
    view = canvas.view
    if view.crs:
        factor = _limited_factor(canvas, factor)
    else:
        distance_from_origin = max(abs(view.x), abs(view.y), 1 / _LARGEST_WIDTH)
        if not _SMALLEST_RELATIVE_WIDTH * distance_from_origin < view.width / factor < _LARGEST_WIDTH:
            return view
    magnified = dataclasses.replace(view, width=view.width / factor, height=view.height / factor)
    if globe_centre(view.crs):
        longitude, _ = canvas.locate_point(x, y, LONLAT)
        if math.isnan(longitude):  # the pointer is beside the globe
            return magnified
    area = canvas.area
    across = (x - area.left - area.width / 2) * (1 - factor)
    down = (y - area.top - area.height / 2) * (1 - factor)
    return panned(Canvas(magnified, area), across, down)


def centred_on(view: View, x: float, y: float, crs: str | None) -> View:
    """Return the view moved so that a position is in its centre; unchanged if the projection cannot show it."""
    if globe_centre(view.crs):
        longitude, latitude = convert(np.array([x]), np.array([y]), crs, LONLAT)
        return dataclasses.replace(view, crs=globe(float(longitude[0]), float(latitude[0])))
    map_x, map_y = convert(np.array([x]), np.array([y]), crs, view.crs)
    if np.isnan(map_x[0]):
        return view
    return dataclasses.replace(view, x=float(map_x[0]), y=float(map_y[0]))
