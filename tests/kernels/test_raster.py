"""Painting fields, lines and dots into pixels."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import map_coordinates

from barnes_viewer.kernels.raster import Fill, apply_ink, fill_field, ink_of

seeds = st.integers(0, 10**6)
sizes = st.integers(1, 40)
COLOURS = np.arange(100, dtype=np.uint32)
FILL = Fill(low=0.0, per_unit=100.0, colours=COLOURS, undefined=200, hatching=201, off_map=202)


@given(st.floats(0, 6.28), st.floats(1, 4))
def test_a_line_takes_as_much_ink_as_its_area(angle, width):
    ends = 100 + 60 * np.outer([-1, 0.1, 1], [np.cos(angle), np.sin(angle)])
    ink = ink_of(ends, dots=False, width=width, shape=(200, 200), top=0, ratio=1.0)
    assert abs(ink.covers.sum() / 255 / (120 * width + np.pi * width**2 / 4) - 1) < 0.1


def test_lines_far_outside_are_clipped():
    points = np.array([[-1e9, 5.5], [1e9, 5.5], [np.nan, np.nan], [1e30, 1e30], [2e30, -1e30]])
    ink = ink_of(points, dots=False, width=1, shape=(10, 20), top=0, ratio=1.0)
    assert sorted(ink.places) == list(range(100, 120))


@given(seeds, sizes, sizes, st.booleans(), st.floats(0.2, 30))
def test_ink_across_the_edges_blends_each_touched_pixel_once(seed, height, width, dots, pen_width):
    random = np.random.default_rng(seed)
    points = random.uniform(-20, 60, (30, 2))
    points[random.integers(0, 30, 3), 0] = np.nan, np.inf, -np.inf
    ink = ink_of(points, dots, pen_width, shape=(height, width), top=3, ratio=1.5)
    pixels = np.full((height, width), 0xFF000000, np.uint32)
    apply_ink(pixels, ink, 0xFFFFFFFF)
    expected = np.zeros(height * width)
    expected[ink.places] = ink.covers
    assert len(set(ink.places)) == len(ink.places)
    np.testing.assert_allclose(pixels.ravel() & 0xFF, expected, atol=1)


@given(seeds, sizes, sizes, sizes, sizes, st.floats(1, 5))
def test_a_field_is_filled_bilinearly_whatever_the_sizes(seed, height, width, rows, columns, node_size):
    values = np.random.default_rng(seed).uniform(-0.2, 1.2, (rows, columns))
    pixels = np.zeros((height, width), np.uint32)
    fill_field(pixels, values, np.ones(values.shape, bool), node_size, ratio=1.0, fill=FILL)
    positions = (np.indices((height, width)) + 0.5) / node_size - 0.5
    expected = np.clip(100 * map_coordinates(values, positions, order=1, mode="nearest"), 0, 99)
    np.testing.assert_allclose(pixels[::-1] + 0.5, expected, atol=0.501)


@given(seeds, sizes, sizes)
def test_undefined_nodes_are_hatched_on_the_map_and_blank_off_it(seed, rows, columns):
    random = np.random.default_rng(seed)
    values = random.choice([0.505, np.nan], (rows, columns))
    on_map = random.random(values.shape) < 0.5
    pixels = np.zeros((2 * rows, 2 * columns), np.uint32)
    fill_field(pixels, values, on_map, node_size=2.0, ratio=1.0, fill=FILL)
    nodes = np.where(np.isnan(values), np.where(on_map, FILL.undefined, FILL.off_map), 50)
    expected = nodes[::-1].repeat(2, axis=0).repeat(2, axis=1)
    on_diagonal = np.indices(pixels.shape).sum(axis=0) % 8 == 0
    expected[on_diagonal & (expected == FILL.undefined)] = FILL.hatching
    np.testing.assert_array_equal(pixels, expected)
