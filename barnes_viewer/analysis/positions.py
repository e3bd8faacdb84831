"""Stations that share a position."""

import numpy as np

from ..kernels.inputs import Sources
from ..model.errors import Array


def merged(sources: Sources, spherical: bool) -> tuple[Sources, Array]:
    """One station for each position, with the weighted mean; and which of them each of the old ones became."""
    x = np.where(np.abs(sources.y) == 90, 0.0, np.mod(sources.x, 360).round(10)) if spherical else sources.x
    _, first, group = np.unique(x + 1j * sources.y, return_index=True, return_inverse=True)
    weights, base = np.bincount(group, sources.weights), sources.values[first]
    values = base + np.bincount(group, sources.weights * (sources.values - base[group])) / weights
    return Sources(sources.x[first], sources.y[first], weights, values), group
