"""Inverse distance weighting."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np

from ...geo.formatting import ground_length
from ...kernels.nearest import Search, inverse_distance_means
from ...model.arrays import Array
from ...model.errors import InputError
from ..method import MAX_NEIGHBOURS, Estimate, Inputs, Method, Request, Shares
from ..parameters import Count, Length, Number, parameter
from ..targets import Points


@dataclass(frozen=True)
class InverseDistance(Method):
    """Inverse distance weighting: the mean of the nearby stations, each counting less the farther it is (Shepard 1968).

    A station with the weight c at the distance d counts with ``c / d^power``. On a station the field has
    that station's value. Give `radius` or `neighbours`, or both for the nearest within the radius.

    Parameters
    ----------
    radius : float, optional
        Only the stations within this length count. It is in degrees of arc for longitude and latitude, and else
        in the unit of the coordinates.
    power : float
        The exponent of the distance. The higher it is, the more the nearest station counts.
    min_neighbours : int
        How many stations a point needs in order to be defined.
    neighbours : int, optional
        Only this many of the nearest stations count.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 3], [0, 0], [10.0, 20.0], crs=None)
    >>> method = bv.InverseDistance(neighbours=2, min_neighbours=1)
    >>> bv.analyse_points(stations, [0.0, 1.0], [0.0, 0.0], method).round(6).tolist()
    [10.0, 12.0]
    """

    name = "inverse-distance"
    title = "Inverse distance"

    radius: float | None = parameter(
        "Radius",
        Length(),
        "Only the stations within this distance count.",
        default=None,
        called="The radius",
        none_means="all",
    )
    power: float = parameter(
        "Power",
        Number([tick / 4 for tick in range(2, 25)]),
        "How fast a weight falls with distance. The higher the power, the more the nearest station counts.",
        default=2,
        called="The power",
    )
    min_neighbours: int = parameter(
        "At least",
        Count(1, MAX_NEIGHBOURS, slider_end=20),
        "A point with fewer stations within the radius is undefined.",
        default=3,
    )
    _: KW_ONLY
    neighbours: int | None = parameter(
        "Nearest",
        Count(1, MAX_NEIGHBOURS, slider_end=42),
        "Only this many of the nearest stations count.",
        default=None,
        none_means="all",
    )

    def __post_init__(self) -> None:
        if self.radius is None and self.neighbours is None:
            raise InputError("Inverse distance does not know which stations to take; give a radius, or neighbours.")
        super().__post_init__()
        if self.neighbours is not None and self.neighbours < self.min_neighbours:
            raise InputError(
                f"{self.neighbours} neighbours are fewer than min_neighbours; lower that to {self.neighbours}."
            )

    def _means(self, inputs: Inputs, points: Points, leave_out: bool) -> Array:
        """Return the weighted means at the points. `leave_out` ignores the stations on the point itself."""
        search = Search(
            inputs.spherical, reach=self.reach * inputs.scale, max_neighbours=self.neighbours or 0, leave_out=leave_out
        )
        means = np.empty(points.shape)
        inverse_distance_means(
            inputs.sources, points.x, points.y, points.ordered, search, self.power, self.min_neighbours, means
        )
        return np.nan_to_num(means, copy=False) if inputs.from_guess else means

    def values_at(self, inputs: Inputs, request: Request) -> Estimate:
        values = self._means(inputs, request.targets.points(), leave_out=False)
        request.stopwatch.lap("search and sum")
        return Estimate(values)

    def leave_one_out(self, inputs: Inputs) -> Array:
        sources = inputs.sources
        return self._means(inputs, Points(sources.x, sources.y), leave_out=True)

    def shares_at(self, inputs: Inputs, request: Request, distances: Array) -> Shares:
        if distances.min() == 0:
            return Shares.in_proportion_to(np.where(distances == 0, inputs.sources.weights, 0.0))
        within = np.flatnonzero(distances <= self.reach * inputs.scale)
        chosen = within[np.argsort(distances[within])[: self.neighbours]]
        weights = np.zeros(len(distances))
        if len(chosen) >= self.min_neighbours:
            weights[chosen] = inputs.sources.weights[chosen] * (distances[chosen] / inputs.scale) ** -self.power
        return Shares.in_proportion_to(weights)

    @property
    def reach(self) -> float:
        return self.radius or math.inf

    def describe(self, crs: str | None) -> str:
        parts = [self.title, f"power {self.power:g}"]
        if self.neighbours:
            parts.append(f"{self.neighbours} nearest")
        if self.radius:
            parts.append(f"R = {ground_length(self.radius, crs)}")
        return ", ".join(parts)

    @classmethod
    def starting_from(cls, sigma: float, radius: float, chosen: dict[str, Any]) -> Self:
        if "neighbours" in chosen:
            return cls(**chosen)
        return cls(**{"radius": radius, **chosen})

    @classmethod
    def candidates(cls, spacing: float) -> list[Self]:
        return [cls(power=power, min_neighbours=1, neighbours=count) for power in (1, 2, 3) for count in (5, 12)]

    def with_parameter(self, name: str, value: Any) -> Self:
        if name == "neighbours" and value is not None and 1 <= value < self.min_neighbours:
            return super().with_parameter("min_neighbours", value).with_parameter(name, value)
        return super().with_parameter(name, value)
