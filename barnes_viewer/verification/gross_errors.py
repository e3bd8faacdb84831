"""Telling gross errors from weather that is local by nature, such as a shower."""

import dataclasses

import numpy as np

from ..analysis.quantity_rules import comes_in_showers, holds_directions
from ..model.arrays import Array
from ..model.quantities import UNKNOWN, quantity_named
from ..model.stations import Stations
from .buddy import GROSS_SCORE, SUSPECT_SCORE, BuddyCheck

#: A shower or a patch of fog may hit one station and miss its neighbours, or the other way round.
_PATCHY = ("precipitation", "precipitation rate", "snowfall", "snow depth", "visibility", "cloud cover", "cloud base")
#: In mm, somewhat beyond the wettest day on record. The quantity's own limit is that of a year.
_WETTEST_SHOWER = 2000.0
#: A remote station's score is low for its error. So this score is enough, if the value lies beyond the range of all
#: sound stations by so many times that range.
_SCORE_IF_FAR_BEYOND = GROSS_SCORE / 2
_FAR_BEYOND_IN_RANGES = 3.0


def _is_local_weather(stations: Stations) -> Array:
    """Return a mask of the stations whose departure from their neighbours may well be real."""
    values = stations.values
    quantity = quantity_named(stations.description.quantity)
    if quantity is UNKNOWN and comes_in_showers(stations):
        return np.asarray(values > 0)
    if quantity.name not in _PATCHY:
        return np.zeros(len(values), bool)
    if quantity.name == "precipitation":
        quantity = dataclasses.replace(quantity, limits=(0, _WETTEST_SHOWER))
    low, high = quantity.possible_range(stations.description.unit or quantity.unit)
    return np.asarray((values >= low) & (values <= high))


def _beyond(numbers: Array, is_sound: Array) -> Array:
    """Return how far each number lies outside the range of the sound ones."""
    return np.asarray(np.abs(numbers - numbers.clip(numbers[is_sound].min(), numbers[is_sound].max())))


def _is_far_beyond(stations: Stations, check: BuddyCheck) -> Array:
    """Return a mask of the stations whose values lie far outside the range of those that are not suspect."""
    is_sound = check.scores <= SUSPECT_SCORE
    if not is_sound.any() or holds_directions(stations):
        return np.zeros(len(stations), bool)
    extent = max(np.ptp(stations.x[is_sound]), np.ptp(stations.y[is_sound]))
    # An island overseas may well have other weather.
    is_nearby = np.hypot(_beyond(stations.x, is_sound), _beyond(stations.y, is_sound)) <= extent
    margin = _FAR_BEYOND_IN_RANGES * np.ptp(stations.values[is_sound])
    return np.asarray(is_nearby & (_beyond(stations.values, is_sound) > margin))


def departs_grossly(stations: Stations, check: BuddyCheck) -> Array:
    """Return a mask of the stations that must not bend a fit, be they wrong or struck by local weather."""
    is_far_beyond = (check.scores > _SCORE_IF_FAR_BEYOND) & _is_far_beyond(stations, check)
    return np.asarray((check.scores > GROSS_SCORE) | is_far_beyond)


def gross_errors(stations: Stations, check: BuddyCheck) -> Array:
    """Return the indices of the stations whose reports are almost surely wrong, the worst first."""
    indices = np.flatnonzero(departs_grossly(stations, check) & ~_is_local_weather(stations))
    return indices[np.argsort(-check.scores[indices], kind="stable")]
