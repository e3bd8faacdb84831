"""Centring and scaling the values before they are summed."""

import math

from ..kernels.inputs import Sources
from ..kernels.normalisation import Normalisation

#: ε: it lets a correction fade out instead of ending in a step.
DAMPING = math.exp(-(3.5**2) / 2)
#: Below this a sum may lack terms that `exp` flushed to 0.
SMALLEST_SUM = 1e-100


def _power_of_two_above(size: float) -> float:
    """Dividing by it rounds nothing, so the round-off on show is the algorithm's own."""
    return math.ldexp(1.0, min(math.frexp(size)[1], 1023)) if size else 1.0


def centred(sources: Sources, centre: bool) -> tuple[Sources, Normalisation]:
    """Values within ±1, and the quotient that brings their means back."""
    low, high = float(sources.values.min()), float(sources.values.max())
    offset = low / 2 + high / 2 if centre else 0.0
    size = max(abs(high - offset), abs(low - offset))
    scale = _power_of_two_above(size)
    # The clamp leaves room for round-off, which users come to see.
    normalisation = Normalisation(offset, scale, size / scale * (1 + 1e-9), SMALLEST_SUM)
    return sources._replace(values=(sources.values - offset) * (1 / scale)), normalisation
