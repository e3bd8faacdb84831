"""Merging the stations that stand at one position."""

import numpy as np

from ..kernels.inputs import Sources
from ..model.arrays import Array

#: Longitudes are compared to this many decimals, because taking them modulo 360° leaves round-off.
_LONGITUDE_DECIMALS = 10


def merge_by_position(sources: Sources, spherical: bool) -> tuple[Sources, Array]:
    """Return one station for each distinct position, and the index of each original station among these.

    A merged station has the sum of the weights and the weighted mean of the values.
    """
    x = sources.x
    if spherical:
        at_pole = np.abs(sources.y) == 90
        x = np.where(at_pole, 0.0, np.mod(x, 360).round(_LONGITUDE_DECIMALS))
    positions = x + 1j * sources.y  # complex numbers sort much faster than rows
    _, first, position_of = np.unique(positions, return_index=True, return_inverse=True)
    weights = np.bincount(position_of, sources.weights)
    # Averaging the differences from the first value keeps a lone station's value exact.
    first_values = sources.values[first]
    differences = sources.values - first_values[position_of]
    values = first_values + np.bincount(position_of, sources.weights * differences) / weights
    return Sources(sources.x[first], sources.y[first], weights, values), position_of
