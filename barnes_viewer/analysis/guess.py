"""Sampling a first guess."""

import numpy as np

from ..geo.projection import wrap
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.crs import is_lonlat
from ..model.errors import Array, InputError
from ..model.first_guess import FirstGuess
from ..model.stations import Stations, altered
from ..model.units import convert_unit, convertible_units
from .targets import Coordinates, Points, Targets


def _node_numbers(coordinates: Array, nodes: Array, nearest: bool) -> Array:
    """Fractional between nodes, NaN beyond; a rounding error past the end is still on the grid."""
    slack = 1e-6 * (nodes[-1] - nodes[0]) / len(nodes)
    inside = (coordinates >= nodes[0] - slack) & (coordinates <= nodes[-1] + slack)
    numbers = np.where(inside, np.interp(coordinates, nodes, np.arange(len(nodes))), np.nan)
    return np.rint(numbers) if nearest else numbers


def guess_at(guess: FirstGuess, places: Targets, unit: str) -> Array:
    points = places.within(Coordinates(guess.crs), 1e-5 * float(np.diff(guess.x).min())).points()
    x = wrap(points.x, (guess.x[0] + guess.x[-1]) / 2) if is_lonlat(guess.crs) else points.x
    nearest, result = guess.sampling == "nearest", np.empty(points.shape)
    axes = Axis(0.0, 1.0, len(guess.x)), Axis(0.0, 1.0, len(guess.y))
    bilinear(guess.values, *axes, _node_numbers(x, guess.x, nearest), _node_numbers(points.y, guess.y, nearest), result)
    if unit and guess.unit and unit not in convertible_units(guess.unit):
        raise InputError(f"The first guess is in {guess.unit} and the stations in {unit}; choose another variable.")
    return convert_unit(result, guess.unit, unit) if unit and guess.unit else result


def departures(stations: Stations, guess: FirstGuess) -> tuple[Stations, Array]:
    """The stations less the guess, and which of them it covers."""
    values = stations.values - guess_at(guess, Points(stations.x, stations.y, stations.crs), stations.description.unit)
    covered = np.isfinite(values)
    if not covered.any():
        raise InputError("No station lies within the first guess's grid; choose a file that covers them.")
    return altered(stations, covered, values=values), covered
