"""Turning the name of a geometry into the plane, map or sphere on which distance is measured."""

from dataclasses import dataclass

import numpy as np

from ..geo.conformal import CONFORMAL, Fit, fit_conformal
from ..geo.projection import SPHERE, Pair, convert, projection, units_per_degree
from ..geo.region import Region, region_of
from ..model.arrays import Array
from ..model.crs import LONLAT, crs_name, is_lonlat, is_shifted_lonlat
from ..model.errors import InputError
from ..model.memo import Memo
from ..model.stations import Stations
from .targets import Coordinates, Points, Targets, bounds_of

GEOMETRIES = ("plane", "sphere", "conformal", *CONFORMAL)

# A conformal map's distortion is its largest scale over its smallest.
#: Up to this distortion one map serves the whole network, so that all grids agree where they overlap.
_MAX_NETWORK_DISTORTION = 1.1
#: Beyond this the default geometry is the plane. A hemisphere has 2.
_MAX_DEFAULT_DISTORTION = 2.2
#: Beyond this a map is refused even if the user names it.
_MAX_DISTORTION = 4.0

# The map is fitted with a margin around the network: a fraction of the method's reach, up to a limit in degrees.
_MARGIN_OF_REACH = 1 / 8
_MAX_MARGIN = 2.0

# Positions are rounded to half a degree for fitting a map.
_CELLS_PER_DEGREE = 2
_CELL_COLUMNS = 360 * _CELLS_PER_DEGREE
_CELL_ROWS = 180 * _CELLS_PER_DEGREE + 1
#: Enough for the steps of fitting a map to each of three fields and a wind.
_KEPT_STEPS = 32
#: With more stations the steps are not kept, because each would hold on to much memory.
_MAX_KEPT_STATIONS = 100_000


@dataclass(frozen=True, eq=False)
class Space:
    """The plane, map or sphere on which an analysis measures distance, with the stations' positions on it."""

    #: "plane", "sphere", or a projection's PROJ string.
    geometry: str
    coordinates: Coordinates
    #: The stations in this space; NaN for one that the projection cannot show.
    x: Array
    y: Array
    #: The length here of one unit of the stations' coordinates.
    scale: float
    #: How well the map suits the region, if it was fitted.
    fit: Fit | None = None

    @property
    def spherical(self) -> bool:
        return self.geometry == "sphere"

    def convert_targets(self, targets: Targets, tolerance: float) -> Targets:
        """Return the targets in this space, each within `tolerance` of its place, a length in the stations' unit."""
        return targets.within(self.coordinates, tolerance * self.scale)


def _coarse_positions(x: Array, y: Array, crs: str | None) -> Pair:
    """Return the distinct longitudes and latitudes, rounded so that the points' order and number do not matter."""
    longitude, latitude = projection(crs or LONLAT).inverse(x, y)
    on_map = np.isfinite(longitude + latitude)
    columns = np.rint(longitude[on_map] * _CELLS_PER_DEGREE) % _CELL_COLUMNS
    rows = np.rint(latitude[on_map] * _CELLS_PER_DEGREE) + 90 * _CELLS_PER_DEGREE
    cells = np.unique(columns * _CELL_ROWS + rows)
    columns, rows = np.divmod(cells, _CELL_ROWS)
    return columns / _CELLS_PER_DEGREE, rows / _CELLS_PER_DEGREE - 90


def _network_positions(network: Stations) -> Pair:
    longitude, latitude = _coarse_positions(network.x, network.y, network.crs)
    if not len(longitude):
        raise InputError(f"No station lies on the map of {network.crs}; check the stations' CRS.")
    return longitude, latitude


def _overlap(network: Pair, targets: Targets, margin: float) -> Pair:
    """Return the targets within `margin` degrees of the network's region, and the stations among the targets."""
    target_x, target_y = targets.sample()
    target_longitude, target_latitude = _coarse_positions(target_x, target_y, targets.crs)
    near_network = region_of(*network).holds(target_longitude, target_latitude, margin)

    station_longitude, station_latitude = network
    station_x, station_y = convert(station_longitude, station_latitude, LONLAT, targets.crs)
    left, right, bottom, top = bounds_of(target_x, target_y)
    if period := projection(targets.crs or LONLAT).period:
        station_x = left + np.mod(station_x - left, period)
    among_targets = (station_x >= left) & (station_x <= right) & (station_y >= bottom) & (station_y <= top)

    longitude = np.append(target_longitude[near_network], station_longitude[among_targets])
    latitude = np.append(target_latitude[near_network], station_latitude[among_targets])
    return longitude, latitude


def region_to_fit(network: Stations, targets: Targets) -> Region:
    """Return the region where the targets and the network overlap, or the network's own if they do not."""
    positions = _network_positions(network)
    longitude, latitude = _overlap(positions, targets, margin=0.0)
    return region_of(longitude, latitude) if len(longitude) else region_of(*positions)


def _fit_map(name: str, network: Stations, targets: Targets, reach: float, region: Region | None, memo: Memo) -> Fit:
    """Fit a conformal map to the whole network if that does well, else to the region, else to the overlap."""
    positions = memo.get(network, lambda: _network_positions(network))

    def fit_to_network(margin: float) -> Fit:
        return memo.get((name, network, margin), lambda: fit_conformal(name, *positions, margin))

    def fit_to(region: Region) -> Fit:
        return memo.get((name, region), lambda: fit_conformal(name, *region.mesh()))

    # A margin only adds to the distortion, and without it the fit lasts while the user drags σ.
    if region and fit_to_network(margin=0.0).distortion > _MAX_NETWORK_DISTORTION:
        return fit_to(region)
    reach_in_degrees = reach / units_per_degree(network.crs)
    fit = fit_to_network(margin=min(reach_in_degrees * _MARGIN_OF_REACH, _MAX_MARGIN))
    if fit.distortion <= _MAX_NETWORK_DISTORTION:
        return fit._replace(whole_network=True)
    if region:
        return fit_to(region)
    longitude, latitude = _overlap(positions, targets, reach_in_degrees)
    if not len(longitude):  # no station reaches a target, so the distortion does no harm
        return fit._replace(distortion=1.0)
    return fit_conformal(name, longitude, latitude)


def _plane_space(stations: Stations) -> Space:
    meridian = float(stations.x.min() + stations.x.max()) / 2 if is_lonlat(stations.crs) else None
    return Space("plane", Coordinates(stations.crs, meridian), stations.x, stations.y, scale=1.0)


def _sphere_space(stations: Stations) -> Space:
    longitude, latitude = convert(stations.x, stations.y, stations.crs, LONLAT)
    return Space("sphere", Coordinates(LONLAT), longitude, latitude, scale=1 / units_per_degree(stations.crs))


def _map_space(stations: Stations, crs: str, memo: Memo, fit: Fit | None = None) -> Space:
    x, y = memo.get((stations, crs), lambda: convert(stations.x, stations.y, stations.crs, crs))
    scale = units_per_degree(crs) / units_per_degree(stations.crs)
    return Space(crs, Coordinates(crs), x, y, scale, fit)


def _degree_space(stations: Stations, memo: Memo) -> Space:
    """Return the plane of longitude and latitude."""
    if is_lonlat(stations.crs):
        return _plane_space(stations)
    return _map_space(stations, f"+proj=eqc {SPHERE}", memo)


def _custom_projection(geometry: object) -> str:
    """Return the name of the CRS that the user gave as a geometry, or raise InputError."""
    try:
        crs = crs_name(geometry)
    except InputError:
        crs = None
    # Plain longitudes and latitudes are no projection, unless cartopy's PlateCarree or the like says so.
    if crs is None or (is_lonlat(crs) and not hasattr(geometry, "proj4_params")):
        raise InputError(f"There is no geometry {geometry!r}; choose one of {', '.join(GEOMETRIES)}, or a PROJ string.")
    return crs


def check_geometry(geometry: object) -> None:
    """Raise InputError unless this is None, a geometry's name, or a projection."""
    is_named = isinstance(geometry, str) and geometry in GEOMETRIES
    if geometry is not None and not is_named:
        _custom_projection(geometry)


def resolve_space(
    geometry: str | None,
    stations: Stations,
    targets: Targets,
    *,
    reach: float = 0.0,
    needs_plane: bool = False,
    network: Stations | None = None,
    fit_region: Region | None = None,
    memo: Memo | None = None,
) -> Space:
    """Return the space that a geometry names. With None, choose the most accurate that the method supports.

    `reach` is how far from the stations the field extends, and `needs_plane` rules out the sphere.
    A conformal map is fitted to `network`. If that is too wide, it is fitted to `fit_region`, or else to the targets.
    The `memo` keeps fitted maps, and the stations' positions on them.
    """
    check_geometry(geometry)
    network = network or stations
    # In a memo of their own, these small results push out no fit or solve of kriging.
    if memo is not None and max(len(network), len(stations)) <= _MAX_KEPT_STATIONS:
        memo = memo.get(Space, lambda: Memo(_KEPT_STEPS))
    else:
        memo = Memo(_KEPT_STEPS)
    if geometry is None:
        if not (is_lonlat(stations.crs) or is_shifted_lonlat(stations.crs)):
            return _plane_space(stations)
        if not needs_plane:
            return _sphere_space(stations)
        fit = _fit_map("conformal", network, targets, reach, fit_region, memo)
        if fit.distortion <= _MAX_DEFAULT_DISTORTION:
            return _map_space(stations, fit.crs, memo, fit)
        return _plane_space(stations)
    if geometry == "plane":
        return _plane_space(stations)
    if stations.crs is None:
        raise InputError(f"The geometry {geometry!r} needs positions on the Earth; give a CRS, or use 'plane'.")
    if geometry not in GEOMETRIES:
        crs = _custom_projection(geometry)
        return _degree_space(stations, memo) if is_lonlat(crs) else _map_space(stations, crs, memo)
    if geometry == "sphere":
        if needs_plane:
            raise InputError(
                "The box filters need a flat map; on the sphere use the algorithm 'lattice', "
                "or keep this one with the geometry 'conformal'."
            )
        return _sphere_space(stations)
    fit = _fit_map(geometry, network, targets, reach, fit_region, memo)
    if fit.distortion > _MAX_DISTORTION:
        raise InputError(
            f"The {geometry} geometry cannot cover this region without gross distortion; "
            "use the geometry 'sphere' (with the algorithm 'lattice'), or a smaller region."
        )
    return _map_space(stations, fit.crs, memo, fit)


def exact_geometry(geometry: str) -> str:
    """Return "plane" for the plane, and else "sphere", because any map only approximates the sphere's distances."""
    return "plane" if geometry == "plane" else "sphere"


def exact_space(stations: Stations, geometry: str | None) -> Space:
    """Return the stations' space with no map in between: the plane, or the sphere that the geometry approximates."""
    check_geometry(geometry)
    if geometry is not None:
        geometry = exact_geometry(geometry)
    return resolve_space(geometry, stations, Points(stations.x, stations.y, stations.crs))
