"""Telling gross errors from weather that is local by nature, such as a shower."""

import dataclasses

import numpy as np

from ..analysis.quantity_rules import comes_in_showers
from ..model.arrays import Array
from ..model.quantities import UNKNOWN, quantity_named
from ..model.stations import Stations
from .buddy import GROSS_SCORE, BuddyCheck

#: A shower or a patch of fog may hit one station and miss its neighbours, or the other way round.
_PATCHY = ("precipitation", "precipitation rate", "snowfall", "snow depth", "visibility", "cloud cover", "cloud base")
#: In mm, somewhat beyond the wettest day on record. The quantity's own limit is that of a year.
_WETTEST_SHOWER = 2000.0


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


def gross_errors(stations: Stations, check: BuddyCheck) -> Array:
    """Return the indices of the stations whose reports are almost surely wrong, the worst first."""
    is_gross = (check.scores > GROSS_SCORE) & ~_is_local_weather(stations)
    indices = np.flatnonzero(is_gross)
    return indices[np.argsort(-check.scores[indices], kind="stable")]
