"""Placing labels, and finding highs and lows, up to the edges of the picture."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from barnes_viewer.kernels.placement import CELL, claim_boxes, find_extremes, label_groups

seeds = st.integers(0, 10**6)


@given(seeds)
def test_granted_boxes_lie_in_the_picture_and_apart(seed):
    random = np.random.default_rng(seed)
    boxes = np.column_stack([random.uniform(-10, 110, (200, 2)), random.uniform(1, 20, (200, 2))])
    boxes[0, 0] = np.nan
    granted = np.zeros(len(boxes), bool)
    claim_boxes(np.zeros((100 // CELL, 100 // CELL), bool), boxes, granted)
    assert granted.sum() > 5
    centres, sizes = boxes[granted, :2], boxes[granted, 2:]
    assert np.all((centres - sizes / 2 >= 0) & (centres + sizes / 2 <= 100))
    for one, other in itertools.combinations(range(len(centres)), 2):
        assert np.any(np.abs(centres[one] - centres[other]) > (sizes[one] + sizes[other]) / 2)


@given(st.floats(-1.5, 1.5), st.integers(1, 4))
def test_labels_lie_along_a_line_that_leaves_the_picture(angle, capacity):
    points = 200 + np.outer(np.arange(-400.0, 400, 2), [np.cos(angle), np.sin(angle)])
    all_labels, counts = np.empty((2, capacity, 3)), np.empty(2, np.int64)
    taken = np.zeros((400 // CELL, 400 // CELL), bool)
    label_groups(points, np.array([3, len(points)]), np.full((2, 2), [20.0, 8.0]), 40.0, taken, all_labels, counts)
    assert counts[0] == 0  # that line is too short
    labels, count = all_labels[1], counts[1]
    assert count == capacity
    np.testing.assert_allclose(labels[:, 2], np.degrees(angle), atol=1e-6)
    assert np.all((labels[:, :2] > 0) & (labels[:, :2] < 400))
    gaps = np.diff(np.flatnonzero(np.isfinite(points[:, 0]))) > 1
    assert gaps.sum() == count


@given(seeds, st.integers(2, 6), st.integers(1, 300))
def test_extremes_are_the_peaks_of_their_squares(seed, radius, capacity):
    values = np.random.default_rng(seed).normal(size=(37, 43))
    extremes = np.empty((capacity, 4))
    count = find_extremes(values, radius, 0.0, extremes)
    assert 0 < count <= capacity
    for row, column, sign, _ in extremes[:count].astype(int):
        square = values[max(row - radius, 0) : row + radius + 1, max(column - radius, 0) : column + radius + 1]
        assert sign * values[row, column] == (sign * square).max()
