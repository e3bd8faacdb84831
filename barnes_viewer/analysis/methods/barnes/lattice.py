"""The algorithm "lattice": sum on a coarse grid whose spacing follows σ, then interpolate to the targets.

In the plane, a Gaussian is the convolution of two that are narrower by √2. The first spreads the stations onto the
lattice, and the second interpolates from there. On the sphere the lattice holds the exact sums, and Lagrange's
polynomials interpolate them. `lattice_plan.py` chooses the lattice.
"""

import math

from ....kernels import interpolate
from ....kernels.lattice_sums import lattice_sums
from ....model.arrays import Array
from ...stopwatch import Stopwatch
from ...targets import Bounds, Nodes, Points
from .lattice_plan import LatticePlan
from .means import Destination, Pass, direct_pass

# One lattice for all destinations saves summing the stations twice. It may have this many times the nodes that the
# first destination needs, plus this many for each station. Both are tuned, and change only the time.
_MAX_GROWTH = 2
_EXTRA_NODES_PER_STATION = 4
#: As a width, this makes `interpolate_to_points` use Lagrange's polynomials instead of a Gaussian.
_LAGRANGE = 0.0


def _narrow_sigma(this_pass: Pass) -> float:
    """Return the σ of the two Gaussians whose convolution is the pass's own."""
    return this_pass.sigma / math.sqrt(2)


def _sum_on_lattice(plan: LatticePlan, lattice: Nodes) -> Array:
    """Return the sums at the lattice's nodes as float32, scaled so that the smallest relevant sum is 1."""
    this_pass = plan.this_pass
    if this_pass.spherical:
        sigma = this_pass.sigma
        reach = plan.reach
        scale = 1 / plan.smallest_sum
    else:
        sigma = _narrow_sigma(this_pass)
        reach = plan.taps / 2 * lattice.columns.step
        scale = 2 / plan.smallest_sum  # the convolution halves the peak
    sources = this_pass.sources._replace(weights=this_pass.sources.weights * scale)
    sums = lattice_sums(sources, lattice.columns, lattice.rows, sigma, reach, this_pass.spherical)
    return interpolate.single_precision(sums)


def _interpolate(plan: LatticePlan, lattice: Nodes, sums: Array, destination: Destination) -> None:
    """Interpolate the lattice's sums to one destination, and turn them into values."""
    targets, result = destination
    this_pass = plan.this_pass
    sigma = _narrow_sigma(this_pass)
    normalisation = this_pass.normalisation.for_weights_times(1 / plan.smallest_sum)
    if isinstance(targets, Points):
        width = _LAGRANGE if this_pass.spherical else sigma / lattice.columns.step
        interpolate.interpolate_to_points(
            sums, lattice.columns, lattice.rows, targets.x, targets.y, width, plan.taps, normalisation, result
        )
        return
    if this_pass.spherical:
        along_x = interpolate.lagrange_taps(lattice.columns, targets.columns)
        along_y = interpolate.lagrange_taps(lattice.rows, targets.rows)
    else:
        along_x = interpolate.gaussian_taps(lattice.columns, targets.columns, sigma, plan.taps)
        along_y = interpolate.gaussian_taps(lattice.rows, targets.rows, sigma, plan.taps)
    interpolate.interpolate_to_grid(sums, along_x, along_y, normalisation, result)


def _enclosing(regions: list[Bounds]) -> Bounds:
    lefts, rights, bottoms, tops = zip(*regions, strict=True)
    return min(lefts), max(rights), min(bottoms), max(tops)


def _next_lattice(plan: LatticePlan, destinations: list[Destination]) -> tuple[Nodes, list[Destination]]:
    """Return a lattice and the destinations that it serves: all of them if that costs little, or else the first."""
    regions = [plan.bounds_for(destination.targets) for destination in destinations]
    for_first = plan.lattice_over(regions[0])
    if len(destinations) > 1:
        for_all = plan.lattice_over(_enclosing(regions))
        station_count = len(plan.this_pass.sources.x)
        max_nodes = _MAX_GROWTH * math.prod(for_first.shape) + _EXTRA_NODES_PER_STATION * station_count
        if math.prod(for_all.shape) <= max_nodes:
            return for_all, destinations
    return for_first, destinations[:1]


def _compact(destination: Destination) -> Destination:
    """Return the destination with its longitudes in the narrowest range, which needs the smallest lattice."""
    if isinstance(destination.targets, Points):
        return destination._replace(targets=destination.targets.compact)
    return destination


def lattice_pass(this_pass: Pass, destinations: list[Destination], stopwatch: Stopwatch) -> None:
    """Fill each destination with one pass. Where a lattice does not suit, the stations are summed directly."""
    plan = LatticePlan(this_pass)
    if this_pass.spherical:
        destinations = [_compact(destination) for destination in destinations]
    while destinations:
        first = destinations[0]
        if plan.suits(first.targets):
            lattice, served = _next_lattice(plan, destinations)
            sums = _sum_on_lattice(plan, lattice)
            stopwatch.lap("spread onto the lattice")
            for destination in served:
                _interpolate(plan, lattice, sums, destination)
            del sums  # before the next lattice is made
            stopwatch.lap("interpolate to the grid")
        else:
            served = [first]
            direct_pass(this_pass, first.targets, first.result, reach=plan.reach)
            stopwatch.lap("sum directly")
        destinations = destinations[len(served) :]
