"""Interpolation between the nodes of a grid."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

from barnes_viewer.kernels.inputs import Axis
from barnes_viewer.kernels.resample import bilinear, refine


def test_bilinear_equals_scipys():
    random = np.random.default_rng(0)
    columns, rows = Axis(2.0, 0.5, 9), Axis(-1.0, 0.25, 7)
    values = random.normal(size=(7, 9))
    x = np.append(random.uniform(1, 7, 500), columns.end)
    y = np.append(random.uniform(-2, 1, 500), rows.end)
    result = np.empty(501)
    bilinear(values, columns, rows, x, y, result)
    scipys = RegularGridInterpolator((rows.nodes(), columns.nodes()), values, bounds_error=False)
    np.testing.assert_allclose(result, scipys((y, x)))


@given(st.integers(1, 40), st.integers(1, 40))
def test_refine_is_exact_for_a_cubic(height, width):
    def cubic(row, column):
        return row**3 - 2 * row * column**2 + column**3

    coarse_shape = ((height + 7) // 8 + 3, (width + 7) // 8 + 3)
    coarse = cubic(*np.indices(coarse_shape, float))
    expected = cubic(*np.indices((height, width)) / 8 + 1)
    np.testing.assert_allclose(refine(coarse, height, width), expected, atol=1e-10)
