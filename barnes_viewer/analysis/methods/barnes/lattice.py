"""The algorithm "lattice": sum on a coarse grid whose spacing follows σ, then interpolate to the targets.

In the plane, a Gaussian is the convolution of two that are narrower by √2. The first spreads the stations onto the
lattice, and the second interpolates from there. On the sphere the lattice holds the exact sums, and Lagrange's
polynomials interpolate them. If σ is small, those sums are made along the meridians as in the plane.
`lattice_plan.py` chooses the lattice.

Interpolating to a grid one axis at a time is much quicker than point by point. So for the nodes of a map, the sums go
point by point only to a coarse mesh on that map, and from there to the nodes as to a grid.
"""

import math
from typing import NamedTuple

from ....kernels.cell_moments import crowded_lattice, is_crowded
from ....kernels.inputs import Axis
from ....kernels.interpolate import (
    GridTaps,
    grid_taps,
    interpolate_to_grid,
    interpolate_to_mesh,
    interpolate_to_points,
    interpolate_to_rows,
)
from ....kernels.lattice_sums import plane_lattice
from ....kernels.products import positions_of
from ....kernels.sphere_lattice import meridian_lattice, sphere_lattice
from ....kernels.taps import LAGRANGE
from ....kernels.threads import begin_jobs
from ....model.arrays import Array
from ....model.memo import Memo
from ...stopwatch import Stopwatch
from ...targets import Bounds, MappedNodes, Nodes, Points, Targets, is_on_a_map
from .lattice_plan import LatticePlan
from .means import Destination, Pass, direct_pass
from .panning import SameStations

# One lattice for all destinations saves summing the stations twice. It may have this many times the nodes that the
# first destination needs, plus this many for each station. Both are tuned, and change only the time.
_MAX_GROWTH = 2
_EXTRA_NODES_PER_STATION = 4
#: Enough for a pan of three fields and a wind. A lattice with more nodes than this, 4 MB, is not kept.
_KEPT_LATTICES = 8
_MAX_KEPT_NODES = 500_000
#: For so many nodes, it pays to find the taps on another thread while the stations are summed.
_MIN_NODES_FOR_TAPS_ASIDE = 1_000_000


class _Mesh(NamedTuple):
    """Some points on a map, from which its nodes are interpolated."""

    #: Their axes count the map's nodes.
    nodes: Nodes
    points: Points


def _sum_on_lattice(plan: LatticePlan, lattice: Nodes) -> Array:
    """Return the sums at the lattice's nodes as float32, scaled so that the smallest relevant sum is 1."""
    this_pass = plan.this_pass
    scale = 1 / plan.smallest_sum
    sources, sigma = this_pass.sources, this_pass.sigma
    if not this_pass.spherical:
        make = crowded_lattice if is_crowded(sources, *lattice.axes) else plane_lattice
        return make(sources, 2 * scale, *lattice.axes, plan.gaussian)  # the convolution halves the peak
    coarse_rows = plan.coarse_rows_for(lattice.rows)
    if coarse_rows is None:
        return sphere_lattice(sources, scale, *lattice.axes, sigma, plan.reach)
    coarse = meridian_lattice(sources, scale, lattice.columns, coarse_rows, sigma, plan.reach, plan.gaussian)
    return interpolate_to_rows(coarse, coarse_rows, lattice.rows, plan.gaussian)


def _kept_sums(plan: LatticePlan, lattice: Nodes, memo: Memo) -> Array:
    """Return the sums on the lattice, which the frame before may have made."""
    this_pass = plan.this_pass
    if max(math.prod(lattice.shape), len(this_pass.sources.x)) > _MAX_KEPT_NODES:
        return _sum_on_lattice(plan, lattice)
    lattices = memo.get(LatticePlan, lambda: Memo(_KEPT_LATTICES))  # so that they push out no fit or solve
    key = lattice.axes, this_pass.sigma, this_pass.spherical, plan.smallest_sum, plan.reach
    return lattices.get((key, SameStations(this_pass.sources)), lambda: _sum_on_lattice(plan, lattice))


def _mesh_for(plan: LatticePlan, destination: Destination) -> _Mesh | None:
    """Return the mesh by way of which a destination is best reached, if there is one."""
    targets = destination.targets
    if isinstance(targets, MappedNodes) and (nodes := plan.mesh_over(targets)):
        x, y = positions_of(targets.mapping.factors(*nodes.axes))
        return _Mesh(nodes, Points(x, y, ordered=True))
    return None


def _taps_to(plan: LatticePlan, lattice: Nodes, targets: Targets, mesh: _Mesh | None) -> GridTaps | None:
    """Return the taps that reach the targets from the mesh or else the lattice. Scattered points have none."""
    if isinstance(targets, Nodes):
        return grid_taps(lattice.axes, targets.axes, plan.stencil, plan.longest_tile)
    if mesh and isinstance(targets, MappedNodes):
        mapping = targets.mapping
        axes = Axis(0.0, 1.0, mapping.width), Axis(0.0, 1.0, mapping.height)
        return grid_taps(mesh.nodes.axes, axes, LAGRANGE, plan.longest_tile / mapping.longest_step)
    return None


def _enclosing(regions: list[Bounds]) -> Bounds:
    lefts, rights, bottoms, tops = zip(*regions, strict=True)
    return min(lefts), max(rights), min(bottoms), max(tops)


def _next_lattice(plan: LatticePlan, regions: list[Bounds]) -> tuple[Nodes, int]:
    """Return a lattice and how many of the regions it covers: all of them if that costs little, or else the first."""
    for_first = plan.lattice_over(regions[0])
    if len(regions) > 1:
        for_all = plan.lattice_over(_enclosing(regions))
        station_count = len(plan.this_pass.sources.x)
        max_nodes = _MAX_GROWTH * math.prod(for_first.shape) + _EXTRA_NODES_PER_STATION * station_count
        if math.prod(for_all.shape) <= max_nodes:
            return for_all, len(regions)
    return for_first, 1


def _compact(destination: Destination) -> Destination:
    """Return the destination with its longitudes in the narrowest range, which needs the smallest lattice."""
    if isinstance(destination.targets, Points):
        return destination._replace(targets=destination.targets.compact)
    return destination


def _serve(plan: LatticePlan, destinations: list[Destination], stopwatch: Stopwatch, memo: Memo | None) -> int:
    """Make a lattice, and fill the first destination from it, or all of them. Return how many that was."""
    meshes = [_mesh_for(plan, destination) for destination in destinations]
    reached = [mesh.points if mesh else one.targets for mesh, one in zip(meshes, destinations, strict=True)]
    lattice, served = _next_lattice(plan, [plan.bounds_for(targets) for targets in reached])
    all_taps: list[GridTaps | None] = []

    def find_taps() -> None:
        for (targets, _), mesh in zip(destinations[:served], meshes, strict=False):
            all_taps.append(_taps_to(plan, lattice, targets, mesh))

    is_large = destinations[0].result.size >= _MIN_NODES_FOR_TAPS_ASIDE
    finish_taps = begin_jobs([find_taps]) if is_large else find_taps
    sums = (
        _kept_sums(plan, lattice, memo)
        if memo and is_on_a_map(destinations[0].targets)
        else _sum_on_lattice(plan, lattice)
    )
    stopwatch.lap("spread onto the lattice")

    normalisation = plan.this_pass.normalisation.for_weights_times(1 / plan.smallest_sum)
    finish_taps()
    for (targets, result), mesh, taps in zip(destinations, meshes, all_taps, strict=False):
        if taps is None:
            points = targets.points()
            interpolate_to_points(sums, lattice.axes, points.x, points.y, plan.stencil, normalisation, result)
        elif mesh is None:
            interpolate_to_grid(sums, taps, normalisation, result)
        else:
            x, y = (along.reshape(mesh.nodes.shape) for along in (mesh.points.x, mesh.points.y))
            on_mesh = interpolate_to_mesh(sums, lattice.axes, x, y, plan.stencil)
            interpolate_to_grid(on_mesh, taps, normalisation, result)
    stopwatch.lap("interpolate to the grid")
    return served


def lattice_pass(
    this_pass: Pass, destinations: list[Destination], stopwatch: Stopwatch, memo: Memo | None = None
) -> None:
    """Fill each destination with one pass. Where a lattice does not suit, the stations are summed directly.

    The lattice under a map is kept in the `memo`.
    """
    plan = LatticePlan(this_pass)
    if this_pass.spherical:
        destinations = [_compact(destination) for destination in destinations]
    while destinations:
        first = destinations[0]
        served = 1
        if plan.suits(first.targets):
            served = _serve(plan, destinations, stopwatch, memo)
        else:
            direct_pass(this_pass, first.targets, first.result, reach=plan.reach)
            stopwatch.lap("sum directly")
        destinations = destinations[served:]
