"""The isoline tracer against contourpy."""

import contourpy
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from barnes_viewer.kernels.contours import Tracer


def segments(points):
    """Return a sorted number for the middle of each segment, which does not depend on the line's direction."""
    middles = (points[:-1] + points[1:]) / 2
    return np.sort(middles[np.isfinite(middles[:, 0])] @ [1, np.pi])


@given(st.integers(0, 10**6), st.integers(2, 130), st.sampled_from([0, 0.1]))
def test_isolines_equal_contourpys(seed, size, holes):
    random = np.random.default_rng(seed)
    values = np.where(random.random((size, 150)) < holes, np.nan, random.normal(size=(size, 150)))
    theirs = contourpy.contour_generator(
        z=np.ma.masked_invalid(values), corner_mask=False, line_type="ChunkCombinedNan"
    )
    expected = theirs.lines(0.2)[0][0]
    ours = Tracer(values).lines(0.2)
    np.testing.assert_allclose(segments(ours), segments(expected), atol=1e-10)
    assert np.isnan(ours[:, 0]).sum() == np.isnan(expected[:, 0]).sum() + 1


def test_many_levels_at_once_equal_contourpys_on_uneven_coordinates():
    random = np.random.default_rng(0)
    values = random.normal(size=(120, 127))
    x, y = (np.cumsum(random.uniform(0.5, 2, count)) for count in (127, 120))
    levels = [-9, *np.linspace(-1, 1, 7).tolist(), 9]  # they fill the buffer several times
    theirs = contourpy.contour_generator(x, y, values, line_type="ChunkCombinedNan")
    lowest, *ours, highest = Tracer(values, x, y).lines_of_each(levels)
    assert len(lowest) == len(highest) == 0
    for level, lines in zip(levels[1:-1], ours, strict=True):
        np.testing.assert_allclose(segments(lines), segments(theirs.lines(level)[0][0]), atol=1e-9)


@given(st.integers(1, 20), st.integers(1, 20), st.integers(1, 5))
def test_a_stride_keeps_every_nth_node_and_the_last(height, width, stride):
    values = np.random.default_rng(0).normal(size=(height, width))
    rows, columns = (np.unique([*range(0, count, stride), count - 1]) for count in (height, width))
    expected = Tracer(values[np.ix_(rows, columns)], columns, rows).lines(0.1)
    np.testing.assert_array_equal(Tracer(values, stride=stride).lines(0.1), expected)
