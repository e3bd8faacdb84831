"""The quick ways to read a lattice at many points, against interpolating each point in float64."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from barnes_viewer.analysis.targets import bounds_of
from barnes_viewer.kernels.double_lattice import Lattice, interpolated_at
from barnes_viewer.kernels.inputs import Axis
from barnes_viewer.kernels.single_lattice import interpolated_in_single, single_precision
from barnes_viewer.kernels.sublevel import Sublevel


def rough_lattice(width=33):
    """Return values from 0 to 1, between which the polynomials overshoot."""
    lattice = Lattice.of_zeros(Axis(-8.0, 0.5, width), Axis(2.0, 0.25, 40))
    lattice.unpadded[:] = np.random.default_rng(0).random((40, width))
    return lattice


def points_around(lattice, count):
    """Return points on the lattice and beyond it. Some lie on its lines, and some are NaN."""
    random = np.random.default_rng(count)
    x, y = (random.uniform(axis.start - 1, axis.end + 1, count) for axis in (lattice.columns, lattice.rows))
    x[::3] = np.round(x[::3] * 2) / 2
    y[::5] = np.round(y[::5] * 4) / 4
    x[7::50] = y[9::50] = np.nan
    x[-1], y[-1] = 0.1, 7.1
    return x, y


@pytest.mark.parametrize("width", [32, 33])
@pytest.mark.parametrize("count", [1, 15, 16, 17, 32_771])
def test_single_precision_has_the_values_of_double_precision(count, width):
    lattice = rough_lattice(width)
    x, y = points_around(lattice, count)
    values = interpolated_in_single(single_precision(lattice), x, y, offset=3.0)
    assert np.isfinite(values[-1])
    assert_allclose(values, interpolated_at(lattice, x, y, 12) + 3, rtol=0, atol=2e-6)


@pytest.mark.parametrize("level", [-1.0, 0.0, 0.2, 0.5, 1.0, 2.0])
def test_the_points_kept_below_a_level_are_those_whose_values_are(level):
    lattice = rough_lattice()
    x, y = points_around(lattice, 70_000)
    is_below = interpolated_at(lattice, x, y, 4) <= level
    assert is_below.any() == (level > -1)
    expected = np.where(is_below, [x, y], np.nan)
    kept = Sublevel(lattice, level).keep(x, y)
    assert_array_equal([kept.x, kept.y], expected)
    assert_array_equal(kept.bounds, bounds_of(*expected))
