"""Painting fields, veils, tints, lines and dots into pixels."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import map_coordinates

from barnes_viewer.kernels.ink import Sheet, apply_ink, ink_of
from barnes_viewer.kernels.pixel_blocks import BLOCK, FULL
from barnes_viewer.kernels.raster import (
    Fill,
    Tint,
    enlarged,
    fill_rows,
    hatching_for,
    in_single_precision,
    runs_where,
    tint_rows,
)
from barnes_viewer.kernels.threads import round_up
from barnes_viewer.kernels.veil import HATCHING_LEAD, veil_rows

seeds = st.integers(0, 10**6)
sizes = st.integers(1, 40)
node_sizes = st.floats(0.3, 5)
FILL = Fill(low=0.0, per_unit=100.0, colours=np.arange(100, dtype=np.uint32))
BLACK = 0xFF000000
WHITE = 0xFFFFFFFF


def painted(height, width, paint, *arguments):
    """Return the blue of a black image that has been painted in two strips."""
    pixels = np.full((height, round_up(width, BLOCK)), BLACK, np.uint32)
    paint(pixels, height // 2, height, *arguments)
    assert (pixels[: height // 2] == BLACK).all()
    paint(pixels, 0, height // 2, *arguments)
    return (pixels[:, :width] & 0xFF).astype(int)


def inked(points, dots, pen_width, height, width, top=0, ratio=1.0):
    sheet = Sheet.blank(height, width)
    ink = ink_of(points, dots, pen_width, sheet, top, ratio)
    assert not sheet.covers.any()
    assert not sheet.visited.any()
    return painted(height, width, apply_ink, ink, WHITE)


def interpolated(values, node_size, height, width):
    positions = (np.indices((height, width)) + 0.5) / node_size - 0.5
    return map_coordinates(values, positions, order=1, mode="nearest")[::-1]


@given(st.floats(0, 6.28), st.floats(1, 4))
def test_a_line_takes_as_much_ink_as_its_area(angle, width):
    ends = 100 + 60 * np.outer([-1, 0.1, 1], [np.cos(angle), np.sin(angle)])
    area = inked(ends, False, width, 200, 200).sum() / 255
    assert abs(area / (120 * width + np.pi * width**2 / 4) - 1) < 0.1


def test_lines_far_outside_are_clipped():
    points = np.array([[-1e9, 5.5], [1e9, 5.5], [np.nan, np.nan], [1e30, 1e30], [2e30, -1e30]])
    assert list(np.flatnonzero(inked(points, False, 1, 10, 20))) == list(range(100, 120))


@given(seeds, sizes, sizes, st.booleans(), st.floats(1, 30))
def test_a_pixel_is_inked_once_by_its_distance_from_the_stroke(seed, height, width, dots, pen_width):
    random = np.random.default_rng(seed)
    points = random.integers(-10, 30, (30, 2)) * 2 + random.random(2)
    points[random.integers(0, 30, 3), 0] = np.nan
    ends = points[:, 0] * 1.5 + (points[:, 1] * 1.5 - 3) * 1j
    starts, steps = (ends, np.zeros(30)) if dots else (ends[:-1], np.diff(ends))
    y, x = np.indices((height, width, 1))[:2] + 0.5
    offsets = x + y * 1j - starts
    along = np.clip((offsets * steps.conj()).real / (np.abs(steps) ** 2 + 1e-12), 0, 1)
    distance = np.nanmin(np.abs(offsets - along * steps), axis=-1)
    expected = 255 * np.clip(pen_width * 1.5 / 2 + 0.5 - distance, 0, 1)
    np.testing.assert_allclose(inked(points, dots, pen_width, height, width, top=3, ratio=1.5), expected, atol=2)


@given(seeds, st.booleans())
def test_points_at_infinity_stay_within_the_sheet(seed, dots):
    random = np.random.default_rng(seed)
    points = random.choice([-np.inf, np.inf, np.nan, -1e300, 1e300, 5.0, 12.0], (30, 2))
    points[-3:] = [np.nan, np.nan], [2.5, 2.5], [9.5, 2.5]
    assert inked(points, dots, 2, 20, 20)[2, 2] == 255


@given(seeds, sizes, sizes, sizes, sizes, node_sizes)
def test_a_field_is_filled_bilinearly_whatever_the_sizes(seed, height, width, rows, columns, node_size):
    fractions = np.random.default_rng(seed).uniform(-0.2, 1.2, (rows, columns))
    values, fill = in_single_precision(1e6 + fractions, FILL._replace(low=1e6))
    colours = painted(height, width, fill_rows, enlarged(values, node_size, width), fill, hatching_for(width, 1, 0, 0))
    expected = np.clip(100 * interpolated(fractions, node_size, height, width), 0, 99)
    np.testing.assert_allclose(colours + 0.5, expected, atol=0.501)


@given(seeds, sizes, sizes)
def test_undefined_nodes_are_hatched(seed, rows, columns):
    values = np.random.default_rng(seed).choice([0.505, np.nan], (rows, columns))
    width = 2 * columns
    hatching = hatching_for(width, ratio=1.0, background=200, diagonal=201)
    colours = painted(2 * rows, width, fill_rows, enlarged(values, 2, width), FILL, hatching)
    expected = np.where(np.isnan(values), 200, 50)[::-1].repeat(2, axis=0).repeat(2, axis=1)
    on_diagonal = np.indices(expected.shape).sum(axis=0) % 8 == 0
    expected[on_diagonal & (expected == 200)] = 201
    np.testing.assert_array_equal(colours, expected)


@given(seeds, sizes, sizes, node_sizes)
def test_a_veil_lets_the_diagonals_through_first(seed, height, width, node_size):
    opacity = np.random.default_rng(seed).uniform(-0.5, 2, (12, 12))
    hatching = hatching_for(width, ratio=2.0, background=WHITE, diagonal=WHITE)
    faded = painted(height, width, veil_rows, enlarged(opacity, node_size, width), hatching)
    lead = np.where(np.indices(faded.shape).sum(axis=0) % 16 < 2, HATCHING_LEAD, 1)
    expected = 255 * np.clip(lead * (1 - interpolated(opacity, node_size, height, width)), 0, 1)
    assert (np.abs(faded - expected) < 1.01 + lead / 2).all()


@given(seeds, sizes, sizes)
def test_the_runs_of_a_mask_tint_the_pixels_of_its_nodes(seed, rows, columns):
    mask = np.random.default_rng(seed).random((rows, columns)) < 0.7
    height, width = 3 * rows - 1, 3 * columns - 1
    starts, stops = runs_where(mask, enlarged(mask, 3, width), height, width)
    tinted = painted(height, width, tint_rows, Tint(starts, stops, width, WHITE, FULL / 2))
    np.testing.assert_array_equal(tinted, 127 * mask.repeat(3, axis=0).repeat(3, axis=1)[:height, :width][::-1])
