"""Checking the name of a coordinate reference system (CRS)."""

import functools
import sys
from typing import Any

from .cone import cone_of
from .errors import InputError

#: Longitude and latitude on WGS 84.
LONLAT = "EPSG:4326"
#: The same, with longitudes counted from the meridian whose number follows.
_SHIFTED_LONLAT = "+proj=longlat +datum=WGS84 +pm="
#: These are known to be projections without asking pyproj.
_USUAL_MAPS = ("+proj=lcc ", "+proj=stere ", "+proj=ortho ")
#: One degree of arc on a sphere with the Earth's mean radius, 6,371 km.
METRES_PER_DEGREE = 111_195.0


def _cartopy_degrees(crs: Any) -> str | None:
    """Return the name of cartopy's PlateCarree or Geodetic, which mean degrees; None for anything else."""
    cartopy_crs = sys.modules.get("cartopy.crs")  # whoever has such a CRS has loaded it
    if cartopy_crs is None:
        return None
    if isinstance(crs, cartopy_crs.PlateCarree):  # in some releases, its own text describes a projection
        meridian = float(crs.proj4_params.get("pm", 0)) + float(crs.proj4_params.get("lon_0", 0))
        return f"{_SHIFTED_LONLAT}{meridian!r}" if meridian else LONLAT
    if isinstance(crs, cartopy_crs.Geodetic) and crs == cartopy_crs.Geodetic():
        return LONLAT
    return None


def crs_name(crs: Any) -> str | None:
    """Return the text form of a cartopy CRS or of anything that pyproj takes for one, or raise InputError."""
    if crs is None:
        return None
    if degrees := _cartopy_degrees(crs):
        return degrees
    name = crs.to_string() if hasattr(crs, "to_string") else str(crs).strip()
    if name.isdigit():
        name = f"EPSG:{name}"
    elif name.lower().startswith("epsg:"):
        name = name.upper()
    if name != LONLAT and not cone_of(name):  # the usual cases should not have to load pyproj
        parse_crs(name)
    return name


@functools.lru_cache(maxsize=64)
def parse_crs(name: str) -> Any:
    """Return the `pyproj.CRS` with this name. Raise InputError unless it is geographic or projected."""
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"{name!r} is not a known coordinate system; give an EPSG code such as EPSG:2056, or a PROJ string."
        ) from None
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(f"{name!r} is not a map's coordinate system; give a geographic or a projected one.")
    return crs


def is_lonlat(name: str | None) -> bool:
    """Return whether coordinates are plain degrees east of Greenwich and north of the equator."""
    if name is None:
        return False
    if name == LONLAT:
        return True
    if name.startswith(_USUAL_MAPS):  # a turning globe has a new name in each frame
        return False
    crs = parse_crs(name)
    return bool(
        crs.is_geographic
        and not crs.is_derived
        and crs.axis_info[0].unit_name.lower().startswith("degree")
        and crs.prime_meridian.longitude == 0
    )


def is_shifted_lonlat(name: str | None) -> bool:
    """Return whether this names cartopy's PlateCarree with a central longitude other than Greenwich's."""
    return name is not None and name.startswith(_SHIFTED_LONLAT)
