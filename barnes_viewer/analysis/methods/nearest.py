"""Nearest-station interpolation."""

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array
from ..method import Estimate, Inputs, Method, Request, Shares
from ..positions import merge_by_position
from .inverse_distance import InverseDistance

#: Inverse distance over a single neighbour gives that neighbour's value, so it does the search.
_MEAN_OF_THE_NEAREST = InverseDistance(min_neighbours=1, neighbours=1)


@dataclass(frozen=True)
class Nearest(Method):
    """Nearest-station interpolation: each point takes the value of the station nearest to it.

    Stations at one position count as their mean. The method has no parameters.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    >>> bv.analyse_points(stations, [0.9, 1.1], [0.0, 0.0], bv.Nearest()).tolist()
    [10.0, 20.0]
    """

    name = "nearest"
    title = "Nearest station"
    note = "Each place takes its nearest station's value."

    def values_at(self, inputs: Inputs, request: Request) -> Estimate:
        distinct, _ = merge_by_position(inputs.sources, inputs.spherical)
        return _MEAN_OF_THE_NEAREST.values_at(inputs._replace(sources=distinct), request)

    def leave_one_out(self, inputs: Inputs) -> Array:
        distinct, position_of = merge_by_position(inputs.sources, inputs.spherical)
        return np.asarray(_MEAN_OF_THE_NEAREST.leave_one_out(inputs._replace(sources=distinct))[position_of])

    def shares_at(self, inputs: Inputs, request: Request, distances: Array) -> Shares:
        distinct, position_of = merge_by_position(inputs.sources, inputs.spherical)
        nearest = position_of[distances.argmin()]
        weights = np.where(position_of == nearest, inputs.sources.weights / distinct.weights[nearest], 0.0)
        return Shares.in_proportion_to(weights)
