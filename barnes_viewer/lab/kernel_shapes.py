"""The weight that a station really has along one axis, and what that does to a wave."""

import math
from typing import NamedTuple

import numpy as np

from ..analysis.methods.barnes import RADIUS_IN_SIGMAS, Barnes
from ..analysis.methods.barnes.box_grid import box_for
from ..kernels.boxes import Box
from ..model.errors import Array


class Shapes(NamedTuple):
    """Along offsets in units of σ, each with the area of the Gaussian, whose peak is 1."""

    offsets: Array
    gaussian: Array
    used: Array
    #: One box; None if the algorithm has none.
    box: Array | None
    footprint: Array


def _sampled(box: Box, offsets: Array, steps_per_sigma: float) -> Array:
    profile = np.pad(box.profile(), 1) * math.sqrt(2 * math.pi) * steps_per_sigma
    return np.asarray(np.interp(offsets * steps_per_sigma, np.arange(len(profile)) - len(profile) // 2, profile))


def shapes(method: Barnes, step: float) -> Shapes:
    offsets = np.linspace(-4, 4, 241)
    used = gaussian = np.exp(-(offsets**2) / 2)
    box = None
    if method.uses_boxes:
        repeated = box_for(method, method.sigma / step)
        used, box = (_sampled(each, offsets, method.sigma / step) for each in (repeated, repeated._replace(n=1)))
    footprint = np.outer(used[::2], used[::2])
    if method.algorithm == "radius":
        reach = method.radius / method.sigma if method.radius else RADIUS_IN_SIGMAS
        used, footprint = (
            used * (np.abs(offsets) <= reach),
            footprint * (np.hypot(offsets[::2], offsets[::2, None]) <= reach),
        )
    return Shapes(offsets, gaussian, used, box, footprint)


def responses(method: Barnes, step: float, wavelengths: Array) -> list[Array]:
    """After each pass, the share of a wave's height that remains when stations are dense (Koch et al. 1983)."""
    wavenumbers, lost, result = 2 * np.pi / wavelengths, np.ones(len(wavelengths)), []
    for sigma in method.pass_widths:
        kept = np.exp(-((wavenumbers * sigma) ** 2) / 2)
        if method.uses_boxes:
            box = box_for(method, sigma / step)
            window = box._replace(n=1).profile()
            kept = (np.cos(np.outer(wavenumbers * step, np.arange(len(window)) - len(window) // 2)) @ window) ** box.n
        lost = lost * (1 - kept)
        result.append(1 - lost)
    return result


def exact_step(method: Barnes, near: float) -> float:
    """The grid step close to `near` at which plain boxes have exactly σ (Zürcher 2023, section 5.4)."""
    half_width = max(1, Box.plain(method.sigma / near, method.n).half_width)
    return method.sigma * math.sqrt(3 / (method.n * half_width * (half_width + 1)))
