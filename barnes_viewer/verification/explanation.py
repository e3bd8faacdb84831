"""The stations that make the value at one point."""

from dataclasses import dataclass

import numpy as np

from ..analysis.engine import sources_in, used_stations
from ..analysis.guess import departures, guess_at
from ..analysis.method import Inputs, Method
from ..analysis.passes import NEGLIGIBLE, distances_to
from ..analysis.space import Space
from ..analysis.targets import Points
from ..model.errors import Array
from ..model.first_guess import FirstGuess
from ..model.stations import Stations


@dataclass(frozen=True, eq=False)
class Explanation:
    """`guess + Σ shares · values` is the value. The arrays run from the largest share down."""

    stations: Array
    #: In the unit of the stations' coordinates.
    distances: Array
    #: The first pass's.
    weights: Array
    shares: Array
    #: With a first guess, the departures from it.
    values: Array
    guess: float = 0.0

    @property
    def total(self) -> float:
        return self.guess + float(self.shares @ self.values)


def explain(
    stations: Stations, method: Method, space: Space, x: float, y: float, guess: FirstGuess | None = None
) -> Explanation:
    """At a point in the stations' coordinates. It lists no station where the value is undefined."""
    place, rows, start = Points(np.array([x]), np.array([y]), stations.crs), np.arange(len(stations)), 0.0
    if guess:
        start = float(guess_at(guess, place, stations.description.unit)[0])
        stations, covered = departures(stations, guess)
        rows = rows[covered]
    sources, rows = sources_in(space, stations), rows[used_stations(space, stations)]
    point = space.targets(place, 1.0).points()
    distances = distances_to(sources, point.x, point.y, space.spherical)[0]
    weights, shares = method.shares_at(Inputs(sources, space.spherical, space.scale, bool(guess)), point, distances)
    order = np.flatnonzero(np.abs(np.nan_to_num(shares)) > NEGLIGIBLE)
    order = order[np.argsort(-np.abs(shares[order]), kind="stable")]
    return Explanation(
        rows[order], distances[order] / space.scale, weights[order], shares[order], sources.values[order], start
    )
