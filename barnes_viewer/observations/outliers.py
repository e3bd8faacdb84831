"""Telling the bulk of a network, and of its values, from outliers that would spoil the first view and its colours."""

import math

import numpy as np

from ..geo.distance import arc
from ..geo.projection import Pair
from ..kernels.point_sums import cartesian
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.file_errors import listing
from ..model.stations import Stations
from .placeholders import placeholder_mask
from .reports import id_texts
from .sampling import thinned

# Samples of these sizes give steady quantiles, and keep a large file quick.
_MOST_POSITIONS = 20_000
_MOST_VALUES = 200_000

#: A station is remote beyond twice the radius that holds this fraction of the network.
_CORE_FRACTION = 0.85
#: In a network of up to this many stations, one is remote only many more of those radii away, as if overseas.
SMALL_NETWORK = 50
_RADII_OF_SMALL_NETWORK = 25
#: Among up to this many stations, none is remote.
_HANDFUL = 10
#: But among at least this many, a single one is remote if it lies so many times as far out as all the others.
_FEWEST_WITH_STRAY = 5
_STRAY_RADII = 5
#: It must also be this many degrees out, or else as far as if overseas. A nearer one may well belong to the network.
_STRAY_DEGREES = 5
#: Gross errors are looked for only in this fraction of the values at either end.
_TAIL_FRACTION = 0.05
#: One value in so many is trimmed from each end of the range, even if no gap sets it apart.
_TRIM_ONE_IN = 500
_LEFT_OUT_OF_VIEW = (
    "the fitted view and the range of the colours leave it out; "
    "zoom out to see it, or correct its position in the file if that is wrong."
)


def sample_positions(stations: Stations) -> Pair:
    """Return x and y of an even sample of the stations."""
    return thinned(stations.x, _MOST_POSITIONS), thinned(stations.y, _MOST_POSITIONS)


def _distances_from_median(x: Array, y: Array, spherical: bool) -> Array:
    if not spherical:
        return np.asarray(np.hypot(x - np.median(x), y - np.median(y)))
    # The median of unit vectors, unlike that of longitudes, is not upset by the date line.
    median_x, median_y, median_z = np.median(cartesian(x, y, spherical), axis=1)
    longitude = math.degrees(math.atan2(median_y, median_x))
    latitude = math.degrees(math.atan2(median_z, math.hypot(median_x, median_y)))
    return arc(x, y, longitude, latitude)


def _has_stray(distances: Array, spherical: bool) -> bool:
    """Tell whether the farthest of a few stations is alone far out, as one with a mistyped position is."""
    if not _FEWEST_WITH_STRAY <= len(distances) <= SMALL_NETWORK:
        return False
    radius, farthest = np.sort(distances)[-2:]
    radii = _STRAY_RADII if spherical and farthest > _STRAY_DEGREES else _RADII_OF_SMALL_NETWORK
    return bool(0 < radii * radius < farthest)


def main_network(x: Array, y: Array, spherical: bool) -> tuple[Array, float]:
    """Return a mask of the points that are not remote, as far-off islands are, and the radius that holds them."""
    distances = _distances_from_median(x, y, spherical)
    if len(x) <= _HANDFUL:
        in_network = np.ones(len(x), bool)
    else:
        radii = _RADII_OF_SMALL_NETWORK if len(x) <= SMALL_NETWORK else 2
        in_network = distances <= radii * np.quantile(distances, _CORE_FRACTION)
    if _has_stray(distances, spherical):
        in_network[distances.argmax()] = False
    return in_network, float(distances[in_network].max())


def stray_station(stations: Stations) -> int | None:
    """Return the index of the only remote station of a small network, if there is one."""
    if not _FEWEST_WITH_STRAY <= len(stations) <= SMALL_NETWORK:
        return None
    in_network, _ = main_network(stations.x, stations.y, spherical=is_lonlat(stations.crs))
    remote = np.flatnonzero(~in_network)
    return int(remote[0]) if len(remote) == 1 else None


def stray_notes(stations: Stations, ending: str = _LEFT_OUT_OF_VIEW) -> list[str]:
    """Return a sentence that names a stray station. It is no warning, because the station may well be right.

    `ending` tells what follows from it, and the remedy.
    """
    index = stray_station(stations)
    if index is None or placeholder_mask(stations)[index]:  # one at 0,0 has a warning of its own
        return []
    name = "" if stations.ids is None else listing(id_texts(stations.ids[[index]]))
    subject = f"The station {name}".rstrip()
    position = f"{stations.x[index]:.10g},{stations.y[index]:.10g}"
    return [f"{subject} at {position} lies far from all the others, so {ending}"]


def main_values(stations: Stations) -> Array:
    """Return a sample of the values of the main network, which the first view shows."""
    x, y = sample_positions(stations)
    in_network, _ = main_network(x, y, spherical=is_lonlat(stations.crs))
    return np.asarray(thinned(stations.values, _MOST_POSITIONS)[in_network])


def _without_gross_errors(ordered: Array) -> Array:
    """Cut off the sorted values beyond any gap in the tails that is wider than half the range of the rest."""
    bulk_first = int(_TAIL_FRACTION * len(ordered))
    bulk_last = math.ceil((1 - _TAIL_FRACTION) * len(ordered)) - 1
    widest_gap = (ordered[bulk_last] - ordered[bulk_first]) / 2
    if not widest_gap > 0:
        return ordered
    after_gaps = np.flatnonzero(np.diff(ordered) > widest_gap) + 1
    start = after_gaps[after_gaps <= bulk_first].max(initial=0)
    stop = after_gaps[after_gaps > bulk_last].min(initial=len(ordered))
    return ordered[start:stop]


def robust_range(values: Array) -> tuple[float, float]:
    """Return the lowest and the highest value, leaving out gross errors and the most extreme few."""
    ordered = _without_gross_errors(np.sort(thinned(values, _MOST_VALUES)))
    trimmed = len(ordered) // _TRIM_ONE_IN
    return float(ordered[trimmed]), float(ordered[-1 - trimmed])
