"""Choosing the axes and the map that a field is drawn on."""

from typing import Any

import cartopy.crs
import numpy as np

from ..analysis.targets import Nodes, bounds_of
from ..chart.projections import best_projection
from ..geo.projection import convert, wrap
from ..geo.region import region_of
from ..model.crs import LONLAT, crs_name, is_lonlat, parse_crs
from ..model.errors import InputError
from ..model.grid import Grid

_FIGURE_INCHES = 9, 6.5
#: A grid is shown on a world map if it spans more degrees than these, and does not lie around a pole.
_WORLDWIDE_LONGITUDES = 180
_WORLDWIDE_LATITUDES = 100
#: A map with no limits of its own reaches this many times the grid's size beyond it.
_ROOM_AROUND_GRID = 1.0


class _ProjectionAround(cartopy.crs.Projection):
    """Any projected CRS as a cartopy projection, whose limits lie around a grid."""

    def __init__(self, crs: str, grid: Grid) -> None:
        super().__init__(parse_crs(crs).to_wkt())
        left, right, bottom, top = bounds_of(*convert(*Nodes.of(grid, None).sample(), grid.crs, crs))
        if np.isnan(left):
            raise InputError(f"No part of the field lies on the map of {crs}; choose another projection.")
        room = _ROOM_AROUND_GRID * max(right - left, top - bottom)
        self.bounds = left - room, right + room, bottom - room, top + room


def _suitable_projection(grid: Grid) -> Any:
    """Return a projected grid's own map, or else one that suits the grid's region."""
    if parse_crs(grid.crs).is_projected:
        return _ProjectionAround(grid.crs, grid)
    longitude, latitude = convert(*Nodes.of(grid, None).sample(), grid.crs, LONLAT)
    on_globe = np.isfinite(longitude)
    if not on_globe.any():
        raise InputError("No part of the field lies on the globe; check the grid's CRS.")
    region = region_of(longitude[on_globe], latitude[on_globe])
    meridian = float(wrap(region.centre[0]))
    is_wide = region.east - region.west > _WORLDWIDE_LONGITUDES
    if is_wide and region.east - region.west > 330:  # all round, so it has no middle
        meridian = 0.0
    if is_wide and region.south >= 0:
        name = "north-polar"
    elif is_wide and region.north <= 0:
        name = "south-polar"
    else:
        name = best_projection(latitude[on_globe], is_wide or region.north - region.south > _WORLDWIDE_LATITUDES)
    if name == "lambert":
        middle = region.centre[1]
        far_side = -30 if middle > 0 else 30
        return cartopy.crs.LambertConformal(meridian, middle, standard_parallels=(middle, middle), cutoff=far_side)
    maps = {
        "equal-earth": cartopy.crs.EqualEarth,
        "north-polar": cartopy.crs.NorthPolarStereo,
        "south-polar": cartopy.crs.SouthPolarStereo,
        "mercator": cartopy.crs.Mercator,
    }
    return maps[name](central_longitude=meridian)


def _as_projection(projection: Any, grid: Grid) -> Any:
    if isinstance(projection, cartopy.crs.Projection):
        return projection
    crs = crs_name(projection)
    assert crs
    if is_lonlat(crs):
        return cartopy.crs.PlateCarree()
    return _ProjectionAround(crs, grid)


def axes_for(grid: Grid, ax: Any, projection: Any) -> tuple[Any, str | None]:
    """Return the given axes or those of a new figure, and the CRS of their coordinates."""
    if ax is not None and not hasattr(ax, "contourf"):
        raise InputError(f"ax is a {type(ax).__name__}; give one of matplotlib's axes, and a map as projection=.")
    own_projection = getattr(ax, "projection", None)
    if ax is not None and projection is not None and projection != own_projection:
        raise InputError("The axes' projection cannot be changed; give either ax or projection.")
    if grid.crs is None and (projection is not None or own_projection is not None):
        raise InputError("Plain coordinates cannot be placed on a map; give the stations a CRS, or use plain axes.")
    if ax is None:
        from matplotlib import pyplot  # which chooses a backend, so a caller with axes of their own is spared it

        if grid.crs:
            own_projection = _suitable_projection(grid) if projection is None else _as_projection(projection, grid)
        ax = pyplot.figure(figsize=_FIGURE_INCHES, layout="compressed").add_subplot(projection=own_projection)
    return ax, grid.crs if own_projection is None else crs_name(own_projection)
