"""The elementary functions on vectors against NumPy."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from barnes_viewer.kernels import vector_math
from barnes_viewer.kernels.jit import kernel
from barnes_viewer.kernels.simd import LANES, SINGLE_LANES, load, store


@kernel
def exp(values):
    for at in range(0, values.size, LANES):
        store(values, at, vector_math.exp(load(values, at)))


@kernel
def quick_exp2(values):
    for at in range(0, values.size, LANES):
        store(values, at, vector_math.quick_exp2(load(values, at)))


@kernel
def single_exp2(values):
    for at in range(0, values.size, SINGLE_LANES):
        store(values, at, vector_math.single_exp2(load(values, at)))


@kernel
def arc_squared(values, lanes):
    for at in range(0, values.size, lanes):
        store(values, at, vector_math.arc_squared(load(values, at)))


@kernel
def short_arc_squared(values, lanes):
    for at in range(0, values.size, lanes):
        store(values, at, vector_math.short_arc_squared(load(values, at)))


def applied(function, values, *arguments):
    result = values.copy()
    function(result, *arguments)
    return result


def true_arc_squared(chord_squared):
    return (2 * np.arcsin(np.sqrt(chord_squared.astype(np.float64)) / 2)) ** 2


def test_exp_is_accurate_from_its_floor_to_700():
    values = np.linspace(vector_math.EXP_FLOOR + 1e-9, 700, 8000)
    assert_allclose(applied(exp, values), np.exp(values), rtol=1e-13)


def test_quick_exp2_is_good_to_1e_10():
    values = np.linspace(-100, 50, 8000)
    assert_allclose(applied(quick_exp2, values), np.exp2(values), rtol=1e-10)


def test_exp_is_zero_below_its_floor_and_for_nan_in_any_lane():
    values = np.tile([np.nan, -np.inf, -1e300, vector_math.EXP_FLOOR, 0.0], LANES)
    assert_array_equal(applied(exp, values), np.tile([0, 0, 0, 0, 1], LANES))


def test_single_exp2_is_accurate_to_single_precision():
    values = np.linspace(-110, 127, 16_000, dtype=np.float32)
    assert_allclose(applied(single_exp2, values), np.exp2(values.astype(np.float64)), rtol=2.5e-7)


def test_single_exp2_is_tiny_but_not_subnormal_far_below_and_for_nan_in_any_lane():
    values = np.tile(np.float32([np.nan, -np.inf, -1e30, -111, 0]), SINGLE_LANES)
    assert_allclose(applied(single_exp2, values), np.tile(4 * [2.0**-110] + [1], SINGLE_LANES), rtol=2.5e-7)


def test_arcs_of_any_length_side_by_side():
    chords = np.random.default_rng(0).permutation(np.linspace(0, 4, 1600))
    assert_allclose(applied(arc_squared, chords, LANES), true_arc_squared(chords), rtol=1e-13)
    single = chords.astype(np.float32)
    assert_allclose(applied(arc_squared, single, SINGLE_LANES), true_arc_squared(single), rtol=1e-6)


def test_nan_spoils_only_its_own_lane_and_round_off_past_the_antipode_does_no_harm():
    chords = np.tile([np.nan, 4 + 1e-15, 1e-20, 0.0, 2.0], LANES)
    expected = np.tile([np.nan, np.pi**2, 1e-20, 0.0, np.pi**2 / 4], LANES)
    assert_allclose(applied(arc_squared, chords, LANES), expected, rtol=1e-13)


def test_short_arcs():
    chords = np.linspace(0, vector_math.SHORT_CHORD_SQUARED, 1600)
    assert_allclose(applied(short_arc_squared, chords, LANES), true_arc_squared(chords), rtol=1e-7)
    single = chords.astype(np.float32)
    assert_allclose(applied(short_arc_squared, single, SINGLE_LANES), true_arc_squared(single), rtol=3e-7)


@kernel
def arctan2(y, x):
    for at in range(0, y.size, LANES):
        store(y, at, vector_math.arctan2(load(y, at), load(x, at)))


def test_arctan2_in_every_direction():
    y, x = np.random.default_rng(0).normal(size=(2, 4000))
    y[:8], x[:8] = [0, 0, 0, 1, -1, 1, -1, 1], [0, 1, -1, 0, 0, 1, -1, np.nan]
    assert_allclose(applied(arctan2, y, x), np.arctan2(y, x), rtol=0, atol=1e-12)
