"""The correction for height: its effect is taken out of the stations' values, and put back at the targets."""

import weakref
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..kernels.inputs import Sources
from ..model.arrays import Array
from ..model.errors import InputError, finite
from ..model.first_guess import FirstGuess
from ..model.stations import Stations, altered
from ..model.terrain import HIGHEST_GROUND, LOWEST_GROUND, Terrain
from ..readers.terrain.shipped import shipped_terrain
from .ground import count_uncovered, ground_at
from .guess import departures
from .lapse_rate import METRES_PER_KM, lapse_rate_of
from .quantity_rules import holds_directions
from .space import exact_space
from .targets import Points, Targets

#: If at least this fraction of the stations report their height, only those are fitted. The terrain's are rougher.
_ENOUGH_OWN_HEIGHTS = 0.5


@dataclass(frozen=True)
class Heights:
    """How an analysis corrects for height."""

    #: It gives a height to each station and target that has none. None stands for the one that ships.
    terrain: Terrain | None = None
    #: How much the values fall for each km of height. None has it fitted.
    lapse_rate: float | None = None

    def __post_init__(self) -> None:
        if self.lapse_rate is not None:
            finite("The lapse rate", self.lapse_rate)

    def of(self, targets: Targets) -> Array:
        """Return the targets' heights in metres: their own where they have one, and else the terrain's."""
        own = targets.elevation if isinstance(targets, Points) else None
        if own is None:
            return ground_at(self.terrain or shipped_terrain(), targets)
        lacking = np.isnan(own)
        has_terrain = self.terrain is not None or targets.crs is not None
        if lacking.any() and has_terrain:
            own = np.where(lacking, ground_at(self.terrain or shipped_terrain(), targets).reshape(-1), own)
        return own.reshape(targets.shape)


class Lapse(NamedTuple):
    """A straight line of value against height."""

    #: How much the values fall for each km of height.
    rate: float
    #: In metres: the height to which the stations' values are reduced.
    reference: float

    def effect(self, heights: Array) -> Array:
        """Return how much higher a value is at these heights than at the reference."""
        effect = heights - self.reference
        effect *= -self.rate / METRES_PER_KM
        return effect


class Residuals(NamedTuple):
    """What a method is given to analyse: the stations' values, less the first guess and the effect of height."""

    #: Those that the first guess covers. If there is a `lapse`, each has an elevation.
    stations: Stations
    #: The index of each among the stations that were given.
    rows: Array
    lapse: Lapse | None = None
    #: The stations' heights, if a method may let the lapse rate vary from place to place. A typed rate must not.
    free_heights: Array | None = None


#: The latest residuals of some stations, so that a drag of σ fits nothing again.
_latest: weakref.WeakKeyDictionary[Stations, tuple[FirstGuess | None, Heights, Residuals]] = weakref.WeakKeyDictionary()


def own_heights(stations: Stations) -> Array:
    """Return the heights that the stations report, with NaN for a missing one and for one that no ground has."""
    if stations.elevation is None:
        return np.full(len(stations), np.nan)
    is_possible = (stations.elevation >= LOWEST_GROUND) & (stations.elevation <= HIGHEST_GROUND)
    return np.where(is_possible, stations.elevation, np.nan)


def _heights_of_stations(stations: Stations, heights: Heights) -> Array:
    filled = heights.of(Points(stations.x, stations.y, stations.crs, elevation=own_heights(stations)))
    lacking = np.count_nonzero(np.isnan(filled))
    if lacking:
        raise InputError(
            f"{lacking} of the stations have no height, and no terrain covers them; "
            "give each an elevation in metres, or give the stations a CRS."
        )
    return filled


def _fitted_rate(stations: Stations, station_heights: Array) -> float:
    space = exact_space(stations, None)
    usable = np.isfinite(space.x + space.y)
    if stations.weights is not None:
        usable &= stations.weights > 0
    has_own_height = np.isfinite(own_heights(stations))
    if has_own_height.mean() >= _ENOUGH_OWN_HEIGHTS:
        usable &= has_own_height
    sources = Sources(space.x, space.y, np.ones(len(stations)), stations.values).take(usable)
    return lapse_rate_of(sources, station_heights[usable], space.spherical)


def _reduced(residuals: Residuals, heights: Heights) -> Residuals:
    stations = residuals.stations
    station_heights = _heights_of_stations(stations, heights)
    rate = heights.lapse_rate
    free_heights = None
    if rate is None:
        rate = _fitted_rate(stations, station_heights)
        free_heights = station_heights
    # About the mean height, departures from a first guess keep their own mean.
    lapse = Lapse(float(rate), reference=float(station_heights.mean()))
    reduced = altered(stations, values=stations.values - lapse.effect(station_heights), elevation=station_heights)
    return Residuals(reduced, residuals.rows, lapse, free_heights)


def _departures(stations: Stations, guess: FirstGuess | None) -> Residuals:
    if guess is None:
        return Residuals(stations, np.arange(len(stations)))
    stations, covered = departures(stations, guess)
    return Residuals(stations, np.flatnonzero(covered))


def residuals_of(stations: Stations, guess: FirstGuess | None, heights: Heights | None) -> Residuals:
    """Take the first guess and the effect of height out of the stations' values. Directions get no correction."""
    if heights is None or holds_directions(stations):
        return _departures(stations, guess)
    latest = _latest.get(stations)
    if latest is not None and latest[:2] == (guess, heights):
        return latest[2]
    residuals = _reduced(_departures(stations, guess), heights)
    _latest[stations] = guess, heights, residuals
    return residuals


def terrain_warnings(stations: Stations, terrain: Terrain | None) -> list[str]:
    """Return a warning if the terrain leaves some of the stations' area to the one that ships."""
    if terrain is None or terrain.crs is None or terrain is shipped_terrain():
        return []
    uncovered = count_uncovered(terrain, Points(stations.x, stations.y, stations.crs))
    if not uncovered:
        return []
    return [
        f"The terrain has no height at {uncovered:,} of the {len(stations):,} stations, so the coarser ETOPO5 "
        "stands in there; give a terrain that covers the whole map."
    ]


def height_warnings(stations: Stations, guess: FirstGuess | None, heights: Heights | None) -> list[str]:
    """Return the doubts about a correction for height."""
    if heights is None:
        return []
    lapse = residuals_of(stations, guess, heights).lapse
    if lapse is None:
        return ["Directions are not corrected for height; leave the terrain out."]
    warnings = terrain_warnings(stations, heights.terrain)
    if heights.lapse_rate is None and lapse.rate == 0:
        warnings.append(
            "The stations show no clear change with height, so the lapse rate is 0; give one if you know it."
        )
    return warnings
