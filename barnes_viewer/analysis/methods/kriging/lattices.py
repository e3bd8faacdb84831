"""Laying a lattice over some targets, and reading it there."""

import math

import numpy as np

from ....kernels.double_lattice import Lattice, add_interpolated, interpolated_at
from ....kernels.inputs import Axis
from ....model.arrays import Array
from ...targets import Bounds, Nodes, Points, Targets

#: In degrees. However wide a Gaussian is, a lattice must resolve the sphere itself.
_COARSEST_ON_SPHERE = 15.0
#: In lattice spacings. A node depends on the stations this much nearer to the equator, where a degree is longer.
_EQUATORWARD_REACH = 8


def compact(targets: Targets, spherical: bool) -> Targets:
    """Return the targets with their longitudes in the narrowest range, which needs the smallest lattice."""
    return targets.compact if spherical and isinstance(targets, Points) else targets


def steps_for(spacing: float, south: float, north: float, spherical: bool) -> tuple[float, float]:
    """Return the steps along x and y of a lattice whose nodes are at most `spacing` apart between two latitudes."""
    if not spherical:
        return spacing, spacing
    lowest_latitude = min(max(south, -north, 0.0), 90.0)
    longest_degree = min(1.0, math.cos(math.radians(lowest_latitude)) + _EQUATORWARD_REACH * math.radians(spacing))
    return min(spacing / longest_degree, _COARSEST_ON_SPHERE), min(spacing, _COARSEST_ON_SPHERE)


def nodes_over(bounds: Bounds, steps: tuple[float, float], points: int) -> Nodes:
    """Return the nodes from which polynomials through `points` of them reach all of a region."""
    left, right, bottom, top = bounds
    step_x, step_y = steps
    return Nodes(Axis.covering(left, right, step_x, points // 2), Axis.covering(bottom, top, step_y, points // 2))


def values_at(lattice: Lattice, targets: Targets, points: int) -> Array:
    """Interpolate a lattice to the targets, by polynomials through `points` nodes."""
    if isinstance(targets, Points):
        return interpolated_at(lattice, targets.x, targets.y, points).reshape(targets.shape)
    result = Lattice.of_zeros(targets.columns, targets.rows)
    add_interpolated(lattice, result, points)
    return np.asarray(result.unpadded)
