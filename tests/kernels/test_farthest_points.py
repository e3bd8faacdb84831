"""The farthest-point order and the search below a rank, against brute force."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

from barnes_viewer.kernels.farthest_points import nearest_below_rank, rank_points
from barnes_viewer.kernels.spatial_index import build_tree


def ranked_points(count):
    tree, _ = build_tree(np.random.default_rng(count).normal(size=(3, count)) ** 3)
    return rank_points(tree), cdist(tree.points.T, tree.points.T, "sqeuclidean")


@pytest.mark.parametrize("count", [1, 2, 17, 300])
def test_each_point_is_the_farthest_from_those_before_it(count):
    ranked, distances = ranked_points(count)
    order = np.argsort(ranked.ranks)
    assert_array_equal(ranked.ranks[order], np.arange(count))
    for rank in range(1, count):
        assert distances[order[:rank]].min(axis=0).argmax() == order[rank]


def test_the_search_keeps_to_the_rank_and_the_distance():
    ranked, distances = ranked_points(300)
    beyond = np.random.default_rng(0).uniform(-1, 1, 300)
    neighbours, found = nearest_below_rank(ranked, ranked.tree.points, 7, ranked.ranks, beyond)
    allowed = (ranked.ranks < ranked.ranks[:, None]) & (distances > beyond[:, None])
    expected = np.where(allowed, distances, np.inf)
    assert_allclose(found, np.sort(expected)[:, :7])
    assert_array_equal(neighbours, np.where(np.isinf(found), -1, np.argsort(expected)[:, :7]))
