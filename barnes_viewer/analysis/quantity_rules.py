"""Keeping an analysis to what its quantity allows: no amount below 0, and directions by their components."""

import dataclasses

import numpy as np

from ..model.arrays import Array
from ..model.directions import sine_and_cosine
from ..model.errors import InputError
from ..model.first_guess import FirstGuess
from ..model.quantities import UNKNOWN, quantity_named
from ..model.stations import Description, Stations, altered


def holds_directions(stations: Stations) -> bool:
    """Tell whether the values are directions, which cannot be averaged as they are."""
    return quantity_named(stations.description.quantity).is_direction


def components(stations: Stations, guess: FirstGuess | None) -> list[tuple[Stations, FirstGuess | None]]:
    """Return the stations and the first guess twice: with the sines of their directions, and with the cosines."""
    parts = [altered(stations, values=part, description=Description()) for part in sine_and_cosine(stations.values)]
    if guess is None:
        return [(part, None) for part in parts]
    _check_unit(guess, stations)
    guesses = [dataclasses.replace(guess, values=part, unit="") for part in sine_and_cosine(guess.values)]
    return list(zip(parts, guesses, strict=True))


def _check_unit(guess: FirstGuess, stations: Stations) -> None:
    """Refuse a first guess for directions that is not in degrees."""
    if guess.unit not in ("", "°"):
        raise InputError(
            f"The first guess is in {guess.unit} and the {stations.description.quantity} in degrees; "
            "choose another variable."
        )


def comes_in_showers(stations: Stations) -> bool:
    """Tell whether the values are precipitation. An unknown quantity is if it is mostly 0, and hardly ever less."""
    quantity = quantity_named(stations.description.quantity)
    if quantity is UNKNOWN:
        # Counting is much quicker than finding the quantiles, which are 0 only if far more than a quarter are.
        has_many_zeros = int(np.count_nonzero(stations.values == 0)) >= max(len(stations) / 4, 1)
        return has_many_zeros and not np.quantile(stations.values, [0.05, 0.5]).any()
    return quantity.name in ("precipitation", "precipitation rate", "snowfall")


def least_value(stations: Stations) -> float | None:
    """Return the value that an analysis must not go below, or None if there is none.

    Corrections overshoot beside the edge of a shower. If the reports themselves are negative, that is not hidden.
    """
    if not quantity_named(stations.description.quantity).is_amount:
        return None
    return min(0.0, float(stations.values.min()))


def not_below(values: Array, least: float | None) -> Array:
    """Return the values, raised in place to the `least_value`. NaN stays."""
    if least is None:
        return values
    return np.asarray(np.maximum(values, least, out=values))
