"""Exponentials, angles and great-circle distances on SIMD vectors.

An exponential is split into a whole power of two, which is built from bits, and a small remainder, for which a
polynomial is enough.
"""

import math

import numpy as np

from .jit import inlined
from .simd import Vector, absolute, any_lane, low_bits_as_exponent, sqrt, where

#: exp gives 0 below this, so that a product of two results is never subnormal, which is slow.
EXP_FLOOR = -340.0
_EXP2_FLOOR = -110.0  # keeps `single_exp2` clear of float32's subnormals, which begin at 2⁻¹²⁶
#: Up to this squared chord (an arc of 20°) `short_arc_squared` is good to 1e-7.
SHORT_CHORD_SQUARED = 0.12
_SERIES_CHORD_SQUARED = 0.6  # an arc of 46°; up to there the 16 terms of `_ARC_SERIES` are enough
_TINY = 1e-37  # added to a divisor that may be 0

LOG2_E = 1 / math.log(2)
_LN2 = math.log(2)
# Adding these rounds to a whole number and leaves it, with the exponent's bias, in the lowest bits.
_ROUNDER = 1.5 * 2.0**52 + 1023
_SINGLE_ROUNDER = 1.5 * 2.0**23 + 127
# All coefficients are listed from the highest power down. This is Taylor's series.
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(12, -1, -1))
# A fit to 2ˣ between −½ and ½.
_CHEBYSHEV_NODES = np.cos(np.pi * (np.arange(6) + 0.5) / 6) / 2
_EXP2_FIT = tuple(float(c) for c in np.polyfit(_CHEBYSHEV_NODES, 2**_CHEBYSHEV_NODES, 5).round(12))
# The same to 1e-10, split into its even and its odd powers.
_FINE_NODES = np.cos(np.pi * (np.arange(8) + 0.5) / 8) / 2
_FINE_EXP2_FIT = tuple(float(c) for c in np.polyfit(_FINE_NODES, 2**_FINE_NODES, 7).round(14))
_FINE_EXP2_ODD = _FINE_EXP2_FIT[0::2]
_FINE_EXP2_EVEN = _FINE_EXP2_FIT[1::2]
# arc² = Σ 2·chord^2k / (k²·C(2k, k)), from the series of arcsin².
_ARC_SERIES = tuple(2 / (k * k * math.comb(2 * k, k)) for k in range(16, 0, -1))
_SHORT_ARC_SERIES = _ARC_SERIES[-4:]
# A fit to arctan(t)/t as a polynomial in t², for angles up to π/8. It is good to 1e-13.
_TAN_EIGHTH = math.tan(math.pi / 8)
_TANGENTS = _TAN_EIGHTH * np.cos(np.pi * (np.arange(9) + 0.5) / 18)
_ARCTAN_FIT = tuple(float(c) for c in np.polyfit(_TANGENTS**2, np.arctan(_TANGENTS) / _TANGENTS, 8))


@inlined
def _polynomial(x: Vector, coefficients: tuple[float, ...]) -> Vector:
    """Evaluate a polynomial by Horner's rule."""
    result = x * coefficients[0] + coefficients[1]
    for k in range(2, len(coefficients)):
        result = result * x + coefficients[k]
    return result


@inlined
def exp(x: Vector) -> Vector:
    """Return eˣ for float64 below 700. NaN gives 0."""
    rounded = x * LOG2_E + _ROUNDER
    remainder = x - (rounded - _ROUNDER) * _LN2
    return where(x > EXP_FLOOR, _polynomial(remainder, _EXP_SERIES) * low_bits_as_exponent(rounded), 0.0)


@inlined
def quick_exp2(x: Vector) -> Vector:
    """Return 2ˣ for float64 below 1000, to about 1e-10. Very negative values give 2⁻¹¹⁰."""
    x = where(x > _EXP2_FLOOR, x, _EXP2_FLOOR)
    rounded = x + _ROUNDER
    remainder = x - (rounded - _ROUNDER)
    squared = remainder * remainder
    power = _polynomial(squared, _FINE_EXP2_ODD) * remainder + _polynomial(squared, _FINE_EXP2_EVEN)
    return power * low_bits_as_exponent(rounded)


@inlined
def single_exp2(x: Vector) -> Vector:
    """Return 2ˣ for float32 below 127, to about 2e-7. NaN counts as very negative."""
    x = where(x > _EXP2_FLOOR, x, _EXP2_FLOOR)
    rounded = x + _SINGLE_ROUNDER
    return _polynomial(x - (rounded - _SINGLE_ROUNDER), _EXP2_FIT) * low_bits_as_exponent(rounded)


@inlined
def short_arc_squared(chord_squared: Vector) -> Vector:
    """Return `arc_squared` more quickly, for squared chords up to `SHORT_CHORD_SQUARED`."""
    return chord_squared * _polynomial(chord_squared, _SHORT_ARC_SERIES)


@inlined
def arc_squared(chord_squared: Vector) -> Vector:
    """Return the squared great-circle distance on the unit sphere, from the squared chord."""
    factor = 1.0
    while any_lane(chord_squared > _SERIES_CHORD_SQUARED):  # halve the arc until the series converges fast
        to_antipode = 4.0 - chord_squared  # also a squared chord
        chord_squared = chord_squared / (2.0 + sqrt(where(to_antipode > 0.0, to_antipode, 0.0)))
        factor *= 4.0
    return factor * chord_squared * _polynomial(chord_squared, _ARC_SERIES)


@inlined
def arctan2(y: Vector, x: Vector) -> Vector:
    """Return the angle of each point from the x axis, in radians. NaN in `x` gives NaN."""
    is_steep = absolute(y) > absolute(x)
    short = where(is_steep, absolute(x), absolute(y))
    long = where(is_steep, absolute(y), absolute(x))
    # The angle lies between 0 and π/4. Past π/8, it is measured from π/4.
    is_wide = short > long * _TAN_EIGHTH
    tangent = where(is_wide, short - long, short) / where(is_wide, short + long, long + _TINY)
    angle = tangent * _polynomial(tangent * tangent, _ARCTAN_FIT) + where(is_wide, math.pi / 4, 0.0)
    angle = where(is_steep, math.pi / 2 - angle, angle)
    angle = where(x < 0.0, math.pi - angle, angle)
    return where(y < 0.0, 0.0 - angle, angle)
