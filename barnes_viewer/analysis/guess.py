"""Sampling a first guess at the targets and at the stations."""

import numpy as np

from ..geo.projection import wrap
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.errors import InputError
from ..model.first_guess import FirstGuess
from ..model.grid import NODE_TOLERANCE
from ..model.stations import Stations, altered
from ..model.units import convert_unit, convertible_units
from .targets import Coordinates, Points, Targets

#: How far a projected target may lie from its exact position, in the first guess's grid steps.
_POSITION_TOLERANCE = 1e-5


def _node_indices(coordinates: Array, nodes: Array, sampling: str) -> Array:
    """Return where the coordinates lie along one axis: a fractional index between nodes, and NaN beyond the ends."""
    tolerance = NODE_TOLERANCE * (nodes[-1] - nodes[0]) / len(nodes)
    inside = (coordinates >= nodes[0] - tolerance) & (coordinates <= nodes[-1] + tolerance)
    indices = np.where(inside, np.interp(coordinates, nodes, np.arange(len(nodes))), np.nan)
    return np.rint(indices) if sampling == "nearest" else indices


def _in_unit(values: Array, guess_unit: str, station_unit: str) -> Array:
    """Convert the first guess's values to the stations' unit, if both units are known."""
    if not guess_unit or not station_unit:
        return values
    if station_unit not in convertible_units(guess_unit):
        raise InputError(
            f"The first guess is in {guess_unit} and the stations in {station_unit}; choose another variable."
        )
    return convert_unit(values, guess_unit, station_unit)


def guess_at(guess: FirstGuess, targets: Targets, unit: str) -> Array:
    """Return the first guess at the targets, in this unit. It is NaN outside the guess's grid."""
    tolerance = _POSITION_TOLERANCE * float(np.diff(guess.x).min())
    points = targets.within(Coordinates(guess.crs), tolerance).points()
    x = points.x
    if is_lonlat(guess.crs):
        x = wrap(x, (guess.x[0] + guess.x[-1]) / 2)
    # The guess's nodes may be uneven, but their indices are even.
    columns = Axis(start=0.0, step=1.0, size=len(guess.x))
    rows = Axis(start=0.0, step=1.0, size=len(guess.y))
    column_indices = _node_indices(x, guess.x, guess.sampling)
    row_indices = _node_indices(points.y, guess.y, guess.sampling)
    values = np.empty(points.shape)
    bilinear(guess.values, columns, rows, column_indices, row_indices, values)
    return _in_unit(values, guess.unit, unit)


def departures(stations: Stations, guess: FirstGuess) -> tuple[Stations, Array]:
    """Subtract the first guess from the stations that it covers. Return those stations, and a mask of them."""
    positions = Points(stations.x, stations.y, stations.crs)
    values = stations.values - guess_at(guess, positions, stations.description.unit)
    covered = np.isfinite(values)
    if not covered.any():
        raise InputError("No station lies within the first guess's grid; choose a file that covers them.")
    return altered(stations, covered, values=values), covered


def guess_warnings(stations: Stations, guess: FirstGuess) -> list[str]:
    """Return the doubts about a first guess: its own, and those that arise beside these stations."""
    warnings = list(guess.warnings)
    unit = stations.description.unit
    if unit and not guess.unit:
        warnings.append(f"The first guess names no unit and is taken to be in {unit}; if it is not, convert its file.")
    return warnings
