"""Bad arguments of the library raise InputError, with a message that names the cause."""

import subprocess
import sys

import numpy as np
import pytest

import barnes_viewer as bv

STATIONS = bv.Stations([7, 8], [46, 47], [1, 2])
GRID = bv.Grid(6, 45, 0.1, 30, 30)
PLAIN = bv.Stations([7, 8], [46, 47], [1, 2], crs=None)


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        (lambda: bv.Stations([], [], []), "no stations"),
        (lambda: bv.Stations([1, 2], [1], [1, 2]), "lengths differ"),
        (lambda: bv.Stations([1, 2], [1, 2], [1, np.nan]), "first at index 1"),
        (lambda: bv.Stations([1, 2], [1, 2], np.ma.array([1, -999], mask=[0, 1])), "missing"),
        (lambda: bv.Stations(["a"], [1], [1]), "cannot be read as numbers"),
        (lambda: bv.Stations([[1, 2]], [[1, 2]], [[1, 2]]), "shape"),
        (lambda: bv.Stations([1], [95], [1]), "not a latitude"),
        (lambda: bv.Stations([1], [1], [1], weights=[-1]), "negative"),
        (lambda: bv.Stations([1], [1], [1], crs="EPSG:1"), "not a known coordinate system"),
        (lambda: bv.Barnes(0), "greater than 0"),
        (lambda: bv.Barnes(np.nan), "finite"),
        (lambda: bv.Barnes("1"), "finite number"),
        (lambda: bv.Barnes(1, "fast"), "choose one of naive"),
        (lambda: bv.Barnes(1, n=2.5), "whole number"),
        (lambda: bv.Barnes(1, passes=6), "1 to 5"),
        (lambda: bv.Barnes(1, gamma=2), "up to 1"),
        (lambda: bv.Barnes(1, quantize_bits=53), "0 to 52"),
        (lambda: bv.Grid(0, 0, 0, 5, 5), "step"),
        (lambda: bv.Grid(0, 0, 1, 0, 5), "width"),
        (lambda: bv.Grid(0, 0, 1, 10**6, 10**6), "past the limit of 200,000,000"),
        (lambda: bv.analyse(STATIONS, GRID, bv.Barnes(0.03, "convolution")), "finer grid"),
        (lambda: bv.analyse(STATIONS, GRID, bv.Barnes(0.03, "optimized")), "finer grid"),
        (lambda: bv.analyse(STATIONS, GRID, bv.Barnes(1, "optimized"), "sphere"), "'lattice'"),
        (lambda: bv.analyse(STATIONS, GRID, bv.Barnes(1), "flat"), "no geometry 'flat'"),
        (lambda: bv.analyse(PLAIN, GRID, bv.Barnes(1), "sphere"), "give a CRS"),
        (lambda: bv.analyse(PLAIN, bv.Grid(0, 0, 1, 2, 2, 3035), bv.Barnes(1)), "give the stations a CRS"),
        (lambda: bv.analyse(STATIONS, GRID, 1.0), "pass a method"),
        (lambda: bv.analyse_points(STATIONS, [1, 2], [1, 2, 3], bv.Barnes(1)), "one y for each x"),
    ],
)
def test_the_message_names_the_cause(act, cause):
    with pytest.raises(bv.InputError, match=cause):
        act()


def test_points_keep_their_shape_and_their_gaps():
    values = bv.analyse_points(PLAIN, [[7, np.nan], [8, 7]], [[46, 46], [47, 46]], bv.Barnes(0.1))
    np.testing.assert_array_equal(values, [[1, np.nan], [2, 1]])
    assert bv.analyse_points(PLAIN, [], [], bv.Barnes(1)).shape == (0,)


def test_the_library_loads_no_qt():
    code = "import sys, barnes_viewer as bv; bv.analyse, bv.read_stations; sys.exit('PyQt6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
