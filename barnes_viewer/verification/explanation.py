"""Explaining the value at one point by the stations that make it."""

from dataclasses import dataclass

import numpy as np

from ..analysis.engine import inputs_in, used_stations
from ..analysis.guess import guess_at
from ..analysis.heights import Heights, residuals_of
from ..analysis.method import Method, Request
from ..analysis.passes import NEGLIGIBLE_SHARE, distances_to
from ..analysis.quantity_rules import holds_directions
from ..analysis.space import Space
from ..analysis.stopwatch import Stopwatch
from ..analysis.targets import Points
from ..model.arrays import Array
from ..model.directions import direction_of, shortest_turn, sine_and_cosine
from ..model.errors import InputError
from ..model.first_guess import FirstGuess
from ..model.stations import Stations
from ..model.wind import WindStations


@dataclass(frozen=True, eq=False)
class Explanation:
    """The stations that contribute to one value, from the largest share down.

    The value is `guess + Σ shares · values`. For directions, whose sines and cosines are what is summed, that holds
    only nearly.
    """

    #: The index of each in the `Stations` that were analysed.
    stations: Array
    #: From the point, in the unit of the stations' coordinates.
    distances: Array
    #: The weights of the first pass, before they are normalised.
    weights: Array
    shares: Array
    #: The stations' values, or with a first guess their departures from it. With a correction for height, each is
    #: brought to the height of the point.
    values: Array
    #: The first guess at the point.
    guess: float = 0.0

    @property
    def total(self) -> float:
        """The value at the point."""
        return self.guess + float(self.shares @ self.values)


def _beside_their_mean(directions: Array, shares: Array) -> Array:
    """Return the directions within half a turn of their mean, so that 350° counts as −10° beside a mean of 5°."""
    sine, cosine = sine_and_cosine(directions)
    mean = direction_of(shares @ sine, shares @ cosine)
    return np.asarray(mean + shortest_turn(directions - mean))


def explain(
    stations: Stations,
    method: Method,
    space: Space,
    x: float,
    y: float,
    guess: FirstGuess | None = None,
    heights: Heights | None = None,
) -> Explanation:
    """Explain the value at a point, given in the stations' coordinates. An undefined value lists no station."""
    if isinstance(stations, WindStations):
        raise InputError(
            f"The {stations.description.quantity} is worked out from the analysed wind, so no station has a share of "
            "it; choose one of the file's own variables."
        )
    target = Points(np.array([x]), np.array([y]), stations.crs)
    residuals = residuals_of(stations, guess, heights)
    stations = residuals.stations
    guessed = 0.0
    if guess:
        guessed = float(guess_at(guess, target, stations.description.unit)[0])
    inputs = inputs_in(space, residuals, from_guess=guess is not None)
    sources = inputs.sources
    rows = residuals.rows[used_stations(space, stations)]

    point = space.convert_targets(target, tolerance=1.0).points()  # single points are converted exactly
    distances = distances_to(sources, point.x, point.y, space.spherical)[0]
    height = heights.of(target) if heights and residuals.lapse else None
    request = Request(point, Stopwatch(), at_points=True, heights=None if inputs.heights is None else height)
    weights, shares = method.shares_at(inputs, request, distances)

    contributing = np.flatnonzero(np.abs(np.nan_to_num(shares)) > NEGLIGIBLE_SHARE)
    order = contributing[np.argsort(-np.abs(shares[contributing]), kind="stable")]
    values = sources.values[order]
    if residuals.lapse and height is not None:
        values = values + residuals.lapse.effect(height)
    if holds_directions(stations):
        values = shortest_turn(values) if guess else _beside_their_mean(values, shares[order])
    return Explanation(
        stations=rows[order],
        distances=distances[order] / space.scale,
        weights=weights[order],
        shares=shares[order],
        values=values,
        guess=guessed,
    )
