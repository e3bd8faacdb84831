"""Sampling a first guess at the targets and at the stations."""

import dataclasses
import re

import numpy as np

from ..geo.projection import wrap
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.errors import InputError
from ..model.first_guess import FirstGuess
from ..model.grid import NODE_TOLERANCE
from ..model.quantities import quantity_named
from ..model.stations import Stations, altered
from ..model.units import TEMPERATURES, can_convert, convert_unit, convertible_units
from ..observations.guess_match import level_warnings, time_warnings
from .targets import Coordinates, Points, Targets

#: How far a projected target may lie from its exact position, in the first guess's grid steps.
_POSITION_TOLERANCE = 1e-5
#: Stations without a unit are given another than the first guess's only if it fits so many times better.
_MUCH_BETTER_FIT = 10
#: Of the size of the values. Knots taken for m/s miss by half of it, and a fair forecast by less.
_POOR_FIT = 0.4
# A first guess is far off if it misses the stations by both of these.
_FAR_IN_RANGES = 3  # times the range of the values
_FAR_IN_SIZE = 0.5  # of the size of the values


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
    if not can_convert(guess_unit, station_unit):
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


def _at_stations(guess: FirstGuess, stations: Stations, unit: str) -> Array:
    return guess_at(guess, Points(stations.x, stations.y, stations.crs), unit)


def _likely_unit(guess: FirstGuess, stations: Stations) -> str:
    """Return the stations' unit. If they name none, return another than the guess's only if it fits far better."""
    if stations.description.unit or len(convertible_units(guess.unit)) == 1:
        return stations.description.unit
    guessed = _at_stations(guess, stations, guess.unit)
    covered = np.isfinite(guessed)
    if not covered.any():
        return ""

    def misfit(unit: str) -> float:
        return float(np.median(np.abs(stations.values - convert_unit(guessed, guess.unit, unit))[covered]))

    own_misfit = misfit(guess.unit)
    if own_misfit <= np.ptp(stations.values[covered]):
        return ""
    best = min(convertible_units(guess.unit), key=misfit)
    return best if _MUCH_BETTER_FIT * misfit(best) < own_misfit else ""


def in_likely_unit(guess: FirstGuess, stations: Stations) -> FirstGuess:
    """Return the first guess, converted with a warning if the stations name no unit and clearly have another."""
    unit = _likely_unit(guess, stations)
    if stations.description.unit or not unit:
        return guess
    warning = (
        f"The stations name no unit. Their values fit {unit}, so the first guess is converted from {guess.unit}; "
        f"to settle it, write the unit after the column's name, as in '{stations.description.variable or 'value'} "
        f"[{unit}]'."
    )
    values = convert_unit(guess.values, guess.unit, unit)
    return dataclasses.replace(guess, values=values, unit=unit, warnings=(*guess.warnings, warning))


def _check_no_offset(stations: Stations, guess_unit: str, unit: str) -> None:
    """Refuse to convert a guess for differences of temperature, to which that would add the scales' offset."""
    changes_scale = guess_unit != unit and guess_unit in TEMPERATURES and can_convert(guess_unit, unit)
    if changes_scale and quantity_named(stations.description.quantity).is_difference:
        raise InputError(
            f"The stations report differences in {unit}, and the first guess is in {guess_unit}; "
            f"if it holds differences too, give --unit {guess_unit.removeprefix('°')}."
        )


def departures(stations: Stations, guess: FirstGuess) -> tuple[Stations, Array]:
    """Subtract the first guess from the stations that it covers. Return those stations, and a mask of them.

    Their description names the unit in which the guess is to be added again.
    """
    unit = _likely_unit(guess, stations)
    _check_no_offset(stations, guess.unit, unit)
    values = stations.values - _at_stations(guess, stations, unit)
    covered = np.isfinite(values)
    if not covered.any():
        raise InputError("No station lies within the first guess's grid; choose a file that covers them.")
    description = dataclasses.replace(stations.description, unit=unit)
    return altered(stations, covered, values=values, description=description), covered


def _far_off_warnings(stations: Stations, guess: FirstGuess) -> list[str]:
    """Return a warning if a unit is not known, and the guess is nowhere near the stations' values."""
    if stations.description.unit and guess.unit:
        return []
    guessed = _at_stations(guess, stations, stations.description.unit)
    covered = np.isfinite(guessed)
    guessed = guessed[covered]
    reported = stations.values[covered]
    if not guessed.any():
        return []  # a guess of zero has no unit to mistake
    misfit = np.abs(reported - guessed).mean()
    if len(convertible_units(guess.unit)) > 1 and misfit > _POOR_FIT * np.abs(reported).mean():
        return [
            f"The stations name no unit, and are taken to be in the first guess's, {guess.unit}, though they fit it "
            "poorly; write their unit in brackets after the column's name."
        ]
    typical_guess = float(np.median(guessed))
    typical_report = float(np.median(reported))
    widest_range = max(np.ptp(guessed), np.ptp(reported))
    largest_size = max(abs(typical_guess), abs(typical_report))
    if abs(typical_guess - typical_report) <= max(_FAR_IN_RANGES * widest_range, _FAR_IN_SIZE * largest_size):
        return []
    return [
        f"The first guess is about {typical_guess:.4g} where the stations report about {typical_report:.4g}; "
        "check that it is the same variable, and name the unit in both files."
    ]


def _surface_warnings(stations: Stations, guess: FirstGuess) -> list[str]:
    """Return a warning if the guess is on a pressure level, and nothing says that the stations are."""
    description = stations.description
    is_from_file_without_levels = description.source and not description.level
    if not guess.level.endswith(" hPa") or not is_from_file_without_levels:
        return []
    if guess.level.removesuffix(" hPa") in re.findall(r"\d+", f"{description.variable} {description.source}"):
        return []  # as in "z500"
    return [
        f"The first guess's level is {guess.level}, but the stations name no level; "
        "give a first guess for the surface, or give the stations a column named level."
    ]


def guess_warnings(stations: Stations, guess: FirstGuess) -> list[str]:
    """Return the doubts about a first guess: its own, and those that arise beside these stations."""
    guess = in_likely_unit(guess, stations)
    warnings = [
        *guess.warnings,
        *time_warnings(guess.time, stations.description.moment),
        *level_warnings(guess.level, stations.description.level_value),
        *_surface_warnings(stations, guess),
        *_far_off_warnings(stations, guess),
    ]
    return list(dict.fromkeys(warnings))  # the reader may have been told the same time and level
