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
