"""Cutting lines where a gridded quantity passes a level."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from barnes_viewer.kernels.cut_lines import PixelNodes, cut_lines


def length(lines):
    return np.nansum(np.hypot(*np.diff(lines, axis=0).T))


@given(st.integers(0, 10**6), st.integers(0, 40))
def test_the_parts_above_and_below_a_level_make_up_the_lines(seed, count):
    random = np.random.default_rng(seed)
    nodes = PixelNodes(random.random((4, 5), np.float32), left=0.0, bottom=40.0, size=10.0)
    lines = random.uniform(-20, 70, (count, 2))
    lines[random.random(count) < 0.2] = np.nan
    groups = np.array_split(lines, 3)
    for group, above, below in zip(groups, *cut_lines(groups, nodes, 0.5), strict=True):
        np.testing.assert_allclose(length(above) + length(below), length(group))


def test_a_line_is_cut_at_the_crossing():
    nodes = PixelNodes(np.array([[0, 1]], np.float32), left=0.0, bottom=10.0, size=10.0)
    (above,), (below,) = cut_lines([np.array([[5.0, 3.0], [15.0, 3.0]])], nodes, 0.25)
    np.testing.assert_array_equal(below, [[5, 3], [7.5, 3], [np.nan, np.nan]])
    np.testing.assert_array_equal(above, [[7.5, 3], [15, 3]])
