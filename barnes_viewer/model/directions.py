"""Arithmetic on directions in degrees, where 350 and 10 lie close together on either side of north."""

import numpy as np

from .arrays import Array

#: What files write in place of a wind's direction, in lower case.
CALM_WORDS = ("calm", "calme", "calma", "windstill")
VARIABLE_WORDS = ("vrb", "var", "variable")
#: Rounding to so many decimals undoes the error of taking a sine and then its inverse.
_DECIMALS = 10


def on_compass(angles: Array) -> Array:
    """Return the angles from 0 up to, but without, 360."""
    return np.asarray(np.round(angles, _DECIMALS) % 360)


def shortest_turn(differences: Array) -> Array:
    """Return differences of directions the short way round, from −180 to 180 and positive clockwise."""
    return np.asarray((differences + 180) % 360 - 180)


def sine_and_cosine(directions: Array) -> tuple[Array, Array]:
    """Return the two components of the directions, which unlike the directions themselves can be averaged."""
    radians = np.radians(directions)
    return np.sin(radians), np.cos(radians)


def direction_of(sine: Array, cosine: Array) -> Array:
    """Return the direction that has these components, or any multiple of them."""
    return on_compass(np.degrees(np.arctan2(sine, cosine, dtype=np.float64)))


def mean_directions(groups: Array, directions: Array, weights: Array | float = 1.0, group_count: int = 0) -> Array:
    """Return the mean direction of each group. `groups` numbers them from 0."""
    sine, cosine = sine_and_cosine(directions)
    sine_sums = np.bincount(groups, weights * sine, minlength=group_count)
    cosine_sums = np.bincount(groups, weights * cosine, minlength=group_count)
    return direction_of(sine_sums, cosine_sums)


def between(first: Array, second: Array, fraction: Array, is_direction: bool) -> Array:
    """Interpolate linearly from the first values to the second. A direction takes the short way round."""
    if is_direction:
        return on_compass(first + fraction * shortest_turn(second - first))
    return np.asarray(first + fraction * (second - first))
