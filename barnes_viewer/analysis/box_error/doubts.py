"""The settings with which the estimate of the box filters' error may miss by more than a fifth."""

import math

from ...kernels.boxes import Box
from ..methods.barnes import Barnes

#: With fewer boxes the terms of second order count.
_LEAST_N = 10
#: On a coarser grid it matters where each station lies in its cell.
_LEAST_SIGMA_IN_STEPS = 6
#: That part of the error does not fall with n, so σ also needs this many steps times √n.
_STEPS_PER_ROOT_OF_N = 1.7
#: The most that the boxes' width may differ from σ, as a fraction of σ.
_WIDTH_TOLERANCE = 0.15
#: In σ. Farther from the stations only the thin tails of the weights count.
_FARTHEST_MASK = 3.5


def doubts_about_prediction(method: Barnes, box: Box, sigma_in_steps: float) -> list[str]:
    """Return a sentence for each reason not to trust the estimate for a method, whose filter on the grid is `box`."""
    doubts = []
    if method.n < _LEAST_N:
        doubts.append(f"Below n = {_LEAST_N} the prediction is often too small.")
    width_error = abs(box.sigma_in_steps / sigma_in_steps - 1)
    least_steps = max(_LEAST_SIGMA_IN_STEPS, round(_STEPS_PER_ROOT_OF_N * math.sqrt(method.n)))
    if width_error > _WIDTH_TOLERANCE:
        doubts.append(
            f"The prediction may be unreliable, because the plain boxes miss σ by {100 * width_error:.0f} %; "
            "use a finer grid or the algorithm 'optimized'."
        )
    elif sigma_in_steps < least_steps:
        doubts.append(
            f"The prediction may be unreliable, because σ is under {least_steps} grid steps; use a finer grid."
        )
    if method.max_distance is None or method.max_distance > _FARTHEST_MASK:
        doubts.append(f"The prediction may be unreliable farther than {_FARTHEST_MASK}σ from the stations.")
    return doubts
