"""Choosing among crowded points, so that the symbols on those that remain do not overlap."""

import numpy as np

from ..model.arrays import Array
from ..model.lazy_pandas import pd


def _first_in_each_cell(points: Array, size: float) -> Array:
    """Return the index of the first point in each square or cube, in ascending order."""
    cells = pd.DataFrame(np.floor(points / size))
    return np.flatnonzero(~cells.duplicated().to_numpy())


def spread_out(points: Array, distance: float) -> Array:
    """Return the indices of points that are at least a distance apart. Of two that are nearer, the earlier wins.

    The points are `[i, coordinate]`, in the plane or in space. One with a NaN is left out.
    """
    from scipy.spatial import cKDTree

    candidates = np.flatnonzero(np.isfinite(points).all(axis=1))
    # This bounds the number of pairs, however dense the network is.
    candidates = candidates[_first_in_each_cell(points[candidates], distance / 3)]
    earlier, later = cKDTree(points[candidates]).query_pairs(distance, output_type="ndarray").T
    is_kept = np.ones(len(candidates), bool)
    while len(earlier):
        has_rival = np.zeros(len(candidates), bool)
        has_rival[later] = True
        is_kept[later[~has_rival[earlier]]] = False
        undecided = is_kept[earlier] & is_kept[later]
        earlier = earlier[undecided]
        later = later[undecided]
    return np.asarray(candidates[is_kept])
