"""Streamlines follow the flow, keep their distance, and leave no holes."""

import numpy as np
from scipy.spatial import cKDTree

from barnes_viewer.kernels.streamlines import streamlines

Y, X = np.mgrid[:41, :61].astype(float)


def test_a_vortex_gives_circles_that_run_downstream():
    lines = streamlines(np.dstack([20 - Y, X - 30]), separation=2)
    assert len(lines) > 10
    for line in lines:
        places = (line[:, 0] - 30) + 1j * (line[:, 1] - 20)
        assert np.ptp(np.abs(places)) < 0.02
        assert (np.diff(np.unwrap(np.angle(places))) > 0).all()


def test_lines_keep_apart_and_fill_every_island_of_flow():
    flow = np.dstack([np.ones_like(X), np.sin(X / 6) + (20 - Y) / 30])
    flow[:, 28:33] = np.nan
    lines = streamlines(flow, separation=2)
    points = np.concatenate(lines)
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    tree = cKDTree(points)
    pairs = tree.query_pairs(0.999, output_type="ndarray")
    assert (owners[pairs[:, 0]] == owners[pairs[:, 1]]).all()
    assert not ((points[:, 0] > 27) & (points[:, 0] < 33)).any()
    inside = (np.abs(np.abs(X - 30) - 16) < 10) & (np.abs(Y - 20) < 17)
    assert tree.query(np.column_stack([X[inside], Y[inside]]))[0].max() < 2.5


def test_a_calm_has_no_lines():
    assert streamlines(np.zeros((9, 9, 2)), separation=2) == []
