"""The settings with which the estimate of the box filters' error is known to miss by more than a fifth."""

from ...kernels.boxes import Box
from ..methods.barnes import Barnes

#: With fewer boxes the terms of second order count.
_LEAST_N = 10
#: On a coarser grid it matters where each station lies in its cell.
_LEAST_SIGMA_IN_STEPS = 6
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
    if width_error > _WIDTH_TOLERANCE:
        doubts.append(
            f"The prediction is unreliable, because the plain boxes miss σ by {100 * width_error:.0f} %; "
            "use a finer grid or the algorithm 'optimized'."
        )
    elif sigma_in_steps < _LEAST_SIGMA_IN_STEPS:
        doubts.append(
            f"The prediction is unreliable, because σ is under {_LEAST_SIGMA_IN_STEPS} grid steps; use a finer grid."
        )
    if method.max_distance is None or method.max_distance > _FARTHEST_MASK:
        doubts.append(f"The prediction is unreliable farther than {_FARTHEST_MASK}σ from the stations.")
    return doubts
