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
    above, below = (cut_lines(lines, nodes, 0.5, keep_above) for keep_above in (True, False))
    np.testing.assert_allclose(length(above) + length(below), length(lines))


def test_a_line_is_cut_at_the_crossing():
    nodes = PixelNodes(np.array([[0, 1]], np.float32), left=0.0, bottom=10.0, size=10.0)
    cut = cut_lines(np.array([[5.0, 3.0], [15.0, 3.0]]), nodes, 0.25, keep_above=False)
    np.testing.assert_array_equal(cut, [[5, 3], [7.5, 3], [np.nan, np.nan]])
