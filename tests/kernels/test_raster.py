"""Painting fields, veils, tints, lines and dots into pixels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import map_coordinates

from barnes_viewer.kernels.ink import NO_COLOURS, NO_INK, Sheet, Trail, apply_ink, ink_of
from barnes_viewer.kernels.pixel_blocks import FULL, SPAN
from barnes_viewer.kernels.raster import Fill, Tint, enlarged, hatching_for, in_single_precision, runs_where
from barnes_viewer.kernels.threads import round_up, run_ranges
from barnes_viewer.kernels.underlay import Coats, UnderlayPainting
from barnes_viewer.kernels.veil import HATCHING_LEAD

seeds = st.integers(0, 10**6)
sizes = st.integers(1, 40)
node_sizes = st.floats(0.3, 5)
FILL = Fill(low=0.0, per_unit=100.0, colours=np.arange(100, dtype=np.uint32))
BLACK = 0xFF000000
WHITE = 0xFFFFFFFF


def black(height, width):
    return np.full((height, round_up(width, SPAN)), BLACK, np.uint32)


def painted(height, width, ink=NO_INK, ink_colours=NO_COLOURS, **coats):
    """Return the blue of an image that several threads have painted. Unless the coats say otherwise, it is black."""
    pixels = ~black(height, width)
    all_black = Fill(0.0, 1.0, np.array([BLACK], np.uint32))
    plain = Coats(enlarged(np.zeros((1, 1)), 1, width), all_black, hatching_for(width, 1, 0, 0))
    painting = UnderlayPainting(pixels, plain._replace(**coats))
    run_ranges(3, 1, lambda *_: painting.join_in(ink, ink_colours))
    return (pixels[:, :width] & 0xFF).astype(int)


def inked(points, dots, pen_width, height, width, top=0, ratio=1.0):
    sheet = Sheet.blank(height, width)
    ink = ink_of([Trail(points, dots, pen_width)], sheet, top, ratio)
    assert not sheet.covers.any()
    assert not sheet.visited.any()
    return painted(height, width, ink, np.array([WHITE], np.uint32))


def interpolated(values, node_size, height, width):
    positions = (np.indices((height, width)) + 0.5) / node_size - 0.5
    return map_coordinates(values, positions, order=1, mode="nearest")[::-1]


@given(st.floats(0, 6.28), st.floats(1, 4))
def test_a_line_takes_as_much_ink_as_its_area(angle, width):
    ends = 100 + 60 * np.outer([-1, 0.1, 1], [np.cos(angle), np.sin(angle)])
    area = inked(ends, False, width, 200, 200).sum() / 255
    assert abs(area / (120 * width + np.pi * width**2 / 4) - 1) < 0.1


def test_a_few_points_can_ink_a_whole_wide_picture():
    assert (inked(np.array([[0.0, 5], [2000, 5]]), False, 30, 10, 2000) == 255).all()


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


@pytest.mark.parametrize("far", [1e3, 1e6, 1e9])
def test_a_slanted_line_with_distant_ends_is_as_exact_as_a_short_one(far):
    def through_the_picture(length):
        return inked(np.outer([-length, 0.7 * length], [0.8, 0.6]) + 10.3, False, 2, 20, 24)

    np.testing.assert_allclose(through_the_picture(far), through_the_picture(30), atol=1)


@given(seeds, sizes, sizes)
def test_strokes_that_are_inked_together_look_as_they_do_one_by_one(seed, height, width):
    random = np.random.default_rng(seed)
    trails = [Trail(random.uniform(-5, 45, (count, 2)), count == 5, 9.0) for count in (30, 0, 5, 30, 1)]
    colours = random.integers(0, 2**32, len(trails), np.uint32)
    sheet = Sheet.blank(height, width)
    together, singly = black(height, width), black(height, width)
    ink = ink_of(trails, sheet, 0, 1.0)
    for top, bottom in ((0, height // 2), (height // 2, height)):
        apply_ink(together, top, bottom, ink.of_strokes(0, 2), colours[:2])
        apply_ink(together, top, bottom, ink.of_strokes(2, 5), colours[2:])
    for number, trail in enumerate(trails):
        apply_ink(singly, 0, len(singly), ink_of([trail], sheet, 0, 1.0), colours[number : number + 1])
    np.testing.assert_array_equal(together, singly)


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
    colours = painted(height, width, field=enlarged(values, node_size, width), fill=fill)
    expected = np.clip(100 * interpolated(fractions, node_size, height, width), 0, 99)
    np.testing.assert_allclose(colours + 0.5, expected, atol=0.501)


@given(seeds, sizes, sizes)
def test_undefined_nodes_are_hatched(seed, rows, columns):
    values = np.random.default_rng(seed).choice([0.505, np.nan], (rows, columns))
    width = 2 * columns
    hatching = hatching_for(width, ratio=1.0, background=200, diagonal=201)
    colours = painted(2 * rows, width, field=enlarged(values, 2, width), fill=FILL, hatching=hatching)
    expected = np.where(np.isnan(values), 200, 50)[::-1].repeat(2, axis=0).repeat(2, axis=1)
    on_diagonal = np.indices(expected.shape).sum(axis=0) % 8 == 0
    expected[on_diagonal & (expected == 200)] = 201
    np.testing.assert_array_equal(colours, expected)


@given(seeds, sizes, sizes, node_sizes, st.sampled_from(["rim", "fading"]))
def test_a_veil_lets_the_diagonals_through_first(seed, height, width, node_size, veil):
    opacity = np.random.default_rng(seed).uniform(-0.5, 2, (12, 12))
    opacity[:3] = 0  # whole rows fade away
    hatching = hatching_for(width, ratio=2.0, background=WHITE, diagonal=WHITE)
    faded = painted(height, width, hatching=hatching, **{veil: enlarged(opacity, node_size, width)})
    lead = np.where(np.indices(faded.shape).sum(axis=0) % 16 < 2, HATCHING_LEAD, 1)
    expected = 255 * np.clip(lead * (1 - interpolated(opacity, node_size, height, width)), 0, 1)
    assert (np.abs(faded - expected) < 1.01 + lead / 2).all()


@given(seeds, sizes, sizes)
def test_the_runs_of_a_mask_tint_the_pixels_of_its_nodes(seed, rows, columns):
    mask = np.random.default_rng(seed).random((rows, columns)) < 0.7
    height, width = 3 * rows - 1, 3 * columns - 1
    starts, stops = runs_where(mask, enlarged(mask, 3, width), height, width)
    tinted = painted(height, width, water=Tint.of(starts, stops, (height, width), WHITE, FULL / 2))
    np.testing.assert_array_equal(tinted, 127 * mask.repeat(3, axis=0).repeat(3, axis=1)[:height, :width][::-1])
