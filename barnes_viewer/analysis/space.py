"""How distance is measured: a geometry's name resolved for given stations and places."""

from dataclasses import dataclass

import numpy as np

from ..geo.conformal import CONFORMAL, Fit, fit_conformal
from ..geo.projection import Pair, convert, projection, units_per_degree
from ..geo.region import Region, region_of
from ..model.crs import LONLAT, crs_name, is_lonlat, parse_crs
from ..model.errors import Array, InputError
from ..model.stations import Stations
from .targets import Coordinates, Targets, bounds_of

GEOMETRIES = ("plane", "sphere", "conformal", *CONFORMAL)

# Limits on a conformal map's largest scale over its smallest.
_FITS_NETWORK = 1.1  # then one map serves every grid, and a window equals the cut of a larger one
_BEATS_PLANE = 2.2  # a hemisphere has 2
_COVERS = 4.0


@dataclass(frozen=True, eq=False)
class Space:
    #: "plane", "sphere", or a projection's PROJ string.
    geometry: str
    coordinates: Coordinates
    #: The stations in this space; NaN for one that the projection cannot show.
    x: Array
    y: Array
    #: The length here of one unit of the stations' coordinates.
    scale: float
    fit: Fit | None = None

    @property
    def spherical(self) -> bool:
        return self.geometry == "sphere"

    def targets(self, places: Targets, detail: float) -> Targets:
        """The places in this space, true to a small share of `detail`, a length in the stations' unit."""
        return places.within(self.coordinates, 2e-5 * detail * self.scale)


def _thinned(longitude: Array, latitude: Array) -> Pair:
    """The distinct positions to half a degree: the same whatever the order and the number."""
    known = np.isfinite(longitude + latitude)
    cells = np.unique(np.rint(longitude[known] * 2) % 720 * 361 + np.rint(latitude[known] * 2) + 180)
    return cells // 361 / 2, cells % 361 / 2 - 90


def _network_positions(network: Stations) -> Pair:
    longitude, latitude = _thinned(*projection(network.crs or LONLAT).inverse(network.x, network.y))
    if not len(longitude):
        raise InputError(f"No station lies on the map of {network.crs}; check the stations' CRS.")
    return longitude, latitude


def _overlap(network: Pair, places: Targets, margin: float) -> Pair:
    """Return the places within `margin` degrees of the network's region, and the stations among the places."""
    x, y = places.sample()
    left, right, bottom, top = bounds_of(x, y)
    longitude, latitude = _thinned(*projection(places.crs or LONLAT).inverse(x, y))
    reached = region_of(*network).holds(longitude, latitude, margin)
    at_x, at_y = convert(*network, LONLAT, places.crs)
    if period := projection(places.crs or LONLAT).period:
        at_x = left + np.mod(at_x - left, period)
    among = (at_x >= left) & (at_x <= right) & (at_y >= bottom) & (at_y <= top)
    return np.append(longitude[reached], network[0][among]), np.append(latitude[reached], network[1][among])


def region_to_fit(network: Stations, places: Targets) -> Region:
    """Return the region where the places and the network overlap, or the network's own if they do not."""
    positions = _network_positions(network)
    longitude, latitude = _overlap(positions, places, 0.0)
    return region_of(longitude, latitude) if len(longitude) else region_of(*positions)


def _fit_to(name: str, network: Stations, places: Targets, reach: float, region: Region | None) -> Fit:
    """Fit to the whole network if that does well, else to the region, else to where places and network overlap."""
    positions = _network_positions(network)
    reach_in_degrees = reach / units_per_degree(network.crs)
    fit = fit_conformal(name, *positions, min(reach_in_degrees / 8, 2.0))
    if fit.distortion <= _FITS_NETWORK:
        return fit._replace(whole_network=True)
    if region:
        return fit_conformal(name, *region.mesh())
    longitude, latitude = _overlap(positions, places, reach_in_degrees)
    return fit_conformal(name, longitude, latitude) if len(longitude) else fit._replace(distortion=1.0)


def _projected(crs: str, stations: Stations, fit: Fit | None) -> Space:
    x, y = convert(stations.x, stations.y, stations.crs, crs)
    return Space(crs, Coordinates(crs), x, y, units_per_degree(crs) / units_per_degree(stations.crs), fit)


def _custom_projection(geometry: object) -> str:
    try:
        crs = crs_name(geometry)
    except InputError:
        crs = None
    if crs is None or not parse_crs(crs).is_projected:
        raise InputError(f"There is no geometry {geometry!r}; choose one of {', '.join(GEOMETRIES)}, or a PROJ string.")
    return crs


def check_geometry(geometry: object) -> None:
    """Raise InputError unless this is None, a geometry's name, or a projection."""
    named = isinstance(geometry, str) and geometry in GEOMETRIES
    if geometry is not None and not named:
        _custom_projection(geometry)


def resolve_space(
    geometry: str | None,
    stations: Stations,
    places: Targets,
    reach: float,
    needs_plane: bool,
    network: Stations,
    fit_region: Region | None = None,
) -> Space:
    """With no geometry named, take the truest. `needs_plane` says that the method cannot do the sphere.

    A conformal map is fitted to `network`. If that is too wide, it is fitted to `fit_region`, or else to the places.
    """
    check_geometry(geometry)
    lonlat = is_lonlat(stations.crs)
    if geometry is None and lonlat and needs_plane:
        fit = _fit_to("conformal", network, places, reach, fit_region)
        if fit.distortion <= _BEATS_PLANE:
            return _projected(fit.crs, stations, fit)
    if geometry is None:
        geometry = "sphere" if lonlat and not needs_plane else "plane"
    if geometry == "plane":
        meridian = float(stations.x.min() + stations.x.max()) / 2 if lonlat else None
        return Space("plane", Coordinates(stations.crs, meridian), stations.x, stations.y, 1.0)
    custom = None if geometry in GEOMETRIES else _custom_projection(geometry)
    if stations.crs is None:
        raise InputError(f"The geometry {geometry!r} needs positions on the Earth; give a CRS, or use 'plane'.")
    if custom:
        return _projected(custom, stations, None)
    if geometry == "sphere":
        if needs_plane:
            raise InputError(
                "The box filters need a flat map; on the sphere use the algorithm 'lattice', "
                "or keep this one with the geometry 'conformal'."
            )
        x, y = convert(stations.x, stations.y, stations.crs, LONLAT)
        return Space("sphere", Coordinates(LONLAT), x, y, 1 / units_per_degree(stations.crs))
    fit = _fit_to(geometry, network, places, reach, fit_region)
    if fit.distortion > _COVERS:
        raise InputError(
            f"The {geometry} geometry cannot cover this region without gross distortion; "
            "use the geometry 'sphere' (with the algorithm 'lattice'), or a smaller region."
        )
    return _projected(fit.crs, stations, fit)
