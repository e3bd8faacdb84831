"""Centring and scaling the values before they are summed, and the limits on a sum of weights."""

import math
import sys

import numpy as np

from ..kernels.inputs import Sources
from ..kernels.normalisation import Normalisation

#: ε, the weight of a station 3.5σ away. A correction is Σw·r / (Σw + ε), so it fades out instead of ending abruptly.
DAMPING = math.exp(-(3.5**2) / 2)
#: Below this a sum may lack terms that `exp` flushed to 0.
SMALLEST_SUM = 1e-100
#: Just above 0. As a threshold it lets any weight through, and as a divisor it avoids dividing by 0.
TINY = 1e-300
#: The clamp is this much wider than the values' range, so that ordinary round-off stays visible for the lessons.
_CLAMP_MARGIN = 1e-9
_LARGEST_EXPONENT = sys.float_info.max_exp - 1
_LARGEST_FLOAT32 = float(np.finfo(np.float32).max)
#: In half the values' range. Moving the offset no farther costs the sums hardly any precision.
_LARGEST_SHIFT = 1 / 16


def _power_of_two_above(size: float) -> float:
    """Return the next power of two. Dividing by it rounds nothing, so all round-off is the algorithm's own."""
    if not size:
        return 1.0
    _, exponent = math.frexp(size)
    return math.ldexp(1.0, min(exponent, _LARGEST_EXPONENT))


def centred(sources: Sources, centre: bool) -> tuple[Sources, Normalisation]:
    """Return the sources with their values scaled to within ±1, and the normalisation that undoes it for a mean.

    With `centre`, the middle of the values' range is subtracted first.
    """
    low = float(sources.values.min())
    high = float(sources.values.max())
    offset = low / 2 + high / 2 if centre else 0.0  # halved first, so that the sum cannot overflow
    size = max(abs(high - offset), abs(low - offset))
    scale = _power_of_two_above(size)
    limit = size / scale * (1 + _CLAMP_MARGIN)
    normalisation = Normalisation(offset=offset, scale=scale, limit=limit, threshold=SMALLEST_SUM)
    values = sources.values - offset
    values *= 1 / scale
    return sources._replace(values=values), normalisation


def offset_in_float32(sources: Sources, normalisation: Normalisation) -> tuple[Sources, Normalisation]:
    """Return the result of `centred` with an offset that float32 holds exactly, if one lies near enough.

    A kernel in float32 then undoes the centring with a single rounding. The values are changed in place.
    """
    if not 0 < abs(normalisation.offset) < _LARGEST_FLOAT32:
        return sources, normalisation
    offset = float(np.float32(normalisation.offset))
    middle = (normalisation.offset - offset) / normalisation.scale
    if abs(middle) > _LARGEST_SHIFT * normalisation.limit:
        return sources, normalisation
    np.add(sources.values, middle, out=sources.values)
    return sources, normalisation._replace(offset=offset, middle=middle)
