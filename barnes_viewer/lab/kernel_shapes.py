"""The weight that each Barnes algorithm really gives a station, and how much of a wave that keeps."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from ..analysis.methods.barnes import RADIUS_IN_SIGMAS, Barnes
from ..analysis.methods.barnes.box_grid import box_for
from ..kernels.boxes import Box
from ..model.arrays import Array

#: The weights are drawn out to this many σ, where the Gaussian is 0.0003.
_DRAWN_REACH = 4
#: An odd number, so that the peak is one of the points.
_CURVE_POINTS = 241
#: The n with which a larger one is compared. More would hide each other.
_EARLIER_N = (1, 2, 3, 5, 10, 20)


class Shapes(NamedTuple):
    """A station's weight against the distance from it. The Gaussian's peak is 1, and `used` has its area."""

    #: The distances along one axis, in σ.
    offsets: Array
    gaussian: Array
    #: The weight that the algorithm uses in place of the Gaussian.
    used: Array
    #: A single box filter, with a height of 1; None if the algorithm has none.
    box: Array | None
    #: The weight that the algorithm uses in two dimensions, at every second offset.
    footprint: Array


def _centred_indices(count: int) -> Array:
    return np.arange(count) - count // 2


def _box_weights(box: Box, offsets: Array, sigma_in_steps: float) -> Array:
    """Return the filter's weight at offsets in σ, scaled to the Gaussian's area."""
    profile = np.pad(box.profile(), 1) * math.sqrt(2 * math.pi) * sigma_in_steps
    return np.asarray(np.interp(offsets * sigma_in_steps, _centred_indices(len(profile)), profile))


def shapes(method: Barnes, step: float) -> Shapes:
    """Return the weights of the method's first pass on a grid with this step."""
    offsets = np.linspace(-_DRAWN_REACH, _DRAWN_REACH, _CURVE_POINTS)
    gaussian = np.exp(-(offsets**2) / 2)
    used = gaussian
    single_box = None
    if method.uses_boxes:
        sigma_in_steps = method.sigma / step
        box = box_for(method, sigma_in_steps)
        used = _box_weights(box, offsets, sigma_in_steps)
        single_box = _box_weights(box._replace(n=1), offsets, sigma_in_steps)
        single_box /= single_box.max()
    footprint = np.outer(used[::2], used[::2])
    if method.algorithm == "radius":
        reach = method.radius / method.sigma if method.radius else RADIUS_IN_SIGMAS
        used = np.where(np.abs(offsets) <= reach, used, 0.0)
        distances = np.hypot(offsets[::2], offsets[::2, None])
        footprint = np.where(distances <= reach, footprint, 0.0)
    return Shapes(offsets, gaussian, used, single_box, footprint)


def earlier_weights(method: Barnes, step: float) -> dict[int, Array]:
    """Return the weight in use for some n below the method's, by n. There are none without boxes."""
    smaller = [n for n in _EARLIER_N if n < method.n and method.uses_boxes]
    return {n: shapes(dataclasses.replace(method, n=n), step).used for n in smaller}


def _pass_response(method: Barnes, sigma: float, step: float, wavenumbers: Array) -> Array:
    """Return the fraction of each wave's amplitude that one pass keeps: the Fourier transform of its weight."""
    if not method.uses_boxes:
        return np.asarray(np.exp(-((wavenumbers * sigma) ** 2) / 2))
    box = box_for(method, sigma / step)
    profile = box._replace(n=1).profile()
    phases = np.outer(wavenumbers * step, _centred_indices(len(profile)))
    return np.asarray((np.cos(phases) @ profile) ** box.n)


def responses(method: Barnes, step: float, wavelengths: Array) -> list[Array]:
    """Return the fraction of each wave's amplitude that the analysis has after each pass (Koch et al. 1983).

    This holds where the stations are dense.
    """
    wavenumbers = 2 * np.pi / wavelengths
    missing = np.ones(len(wavelengths))
    after_each_pass = []
    for sigma in method.pass_widths:
        missing = missing * (1 - _pass_response(method, sigma, step, wavenumbers))
        after_each_pass.append(1 - missing)
    return after_each_pass


def exact_step(method: Barnes, near: float) -> float:
    """Return the grid step close to `near` at which plain boxes have exactly σ (Zürcher 2023, section 5.4)."""
    half_width = max(1, Box.plain(method.sigma / near, method.n).half_width)
    return method.sigma * math.sqrt(3 / (method.n * half_width * (half_width + 1)))
