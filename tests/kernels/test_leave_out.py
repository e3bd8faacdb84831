"""The closed form for the second pass without a station."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from barnes_viewer.kernels.inputs import Sources
from barnes_viewer.kernels.leave_out import corrections_without


@given(st.integers(0, 10**6), st.integers(3, 40))
def test_the_closed_form_equals_a_new_analysis_for_any_number_of_stations(seed, count):
    x, y, weights, values = np.random.default_rng(seed).uniform(0.5, 2, (4, count))
    squared_distances = (x - x[:, None]) ** 2 + (y - y[:, None]) ** 2
    wide = np.exp(-squared_distances / 2) * weights
    narrow = np.exp(-squared_distances / (2 * 0.5**2)) * weights
    expected = []
    for left_out in range(count):
        kept = np.arange(count) != left_out
        residuals = values - wide[:, kept] @ values[kept] / wide[:, kept].sum(axis=1)
        expected.append(np.average(residuals[kept], weights=narrow[left_out, kept]))

    totals = wide.sum(axis=1)
    first_pass = wide @ values / totals
    sources = Sources(x, y, weights, values)
    result = corrections_without(sources, first_pass, totals, (1.0, 0.5), spherical=False, damping=0.0)
    np.testing.assert_allclose(result, expected, atol=1e-10)
