"""Laying a lattice over some targets, and reading it there."""

import math
from collections.abc import Callable

from ..kernels.double_lattice import Interpolation, Lattice, in_bands
from ..kernels.inputs import Axis
from .targets import Bounds, Nodes, Points, Targets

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


def for_each_band(source: Lattice | None, nodes: Nodes, points: int, use: Callable[[slice, Lattice], object]) -> None:
    """Interpolate a lattice, or zeros, to a grid band by band. That spares a large grid a copy in float64."""
    interpolation = Interpolation(source, nodes.columns, points) if source else None

    def make_band(top: int, bottom: int) -> None:
        band = Lattice.of_zeros(nodes.columns, nodes.rows.part(top, bottom))
        if interpolation:
            interpolation.add_to(band)
        use(slice(top, bottom), band)

    in_bands(nodes.columns, nodes.rows, make_band)


def rounded_out(bounds: Bounds, block_x: float, block_y: float) -> Bounds:
    """Return a region widened to whole blocks. A lattice over it lasts through many frames of a pan."""
    left, right, bottom, top = bounds
    return (
        math.floor(left / block_x) * block_x,
        math.ceil(right / block_x) * block_x,
        math.floor(bottom / block_y) * block_y,
        math.ceil(top / block_y) * block_y,
    )
