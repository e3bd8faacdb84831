"""The naive answer through a lattice at the scale of σ.

In the plane a Gaussian is the convolution of two narrower ones: one spreads the stations onto the
lattice, the other carries it on. On the sphere the lattice holds the true sums, and Lagrange
polynomials carry them.
"""

import math

import numpy as np
from numpy.polynomial import hermite_e

from ....kernels import interpolate
from ....kernels.inputs import Axis
from ....kernels.lattice_sums import lattice_sums
from ....model.errors import Array
from ...stopwatch import Stopwatch
from ...targets import Bounds, Nodes, Points, Targets
from .means import Pass, direct

_PLANE_SPACING = 0.6  # in σ: aliasing is 2·exp(−π²σ²/2h²) = 2e-6
_WIDEST_ON_SPHERE = 30.0  # degrees: beyond, the cusp of a weight at its antipode spoils the interpolation
_COARSEST_ON_SPHERE = 4.0  # degrees
_SMALL_LATTICE = 4_000_000  # nodes
_SINGLE_PRECISION_SPAN = 11.0  # in σ: farther than this the sums span more than float32 holds

#: Targets, and the array for their values.
Order = tuple[Targets, Array]


def _lagrange_spacing(span: float, slack: float) -> float:
    """The spacing, in σ, at which a Gaussian is interpolated to 1.5e-4·slack of itself out to `span` σ."""
    order = interpolate.LAGRANGE_POINTS
    derivative = np.abs(hermite_e.hermeval(np.linspace(span - 0.6, span, 4), [0] * order + [1])).max()
    remainder = math.prod(k + 0.5 for k in range(order // 2)) ** 2 / math.factorial(order)
    return min(0.4, float(1.5e-4 / (remainder * derivative)) ** (1 / order)) * slack ** (1 / order)


class _Plan:
    def __init__(self, step: Pass) -> None:
        self.step, self.matters = step, max(step.normalisation.threshold, step.normalisation.damping)
        # Were all stations in one place, they would define the field out to `span` σ.
        self.span = math.sqrt(max(2 * math.log(step.sources.weights.sum() / self.matters), 3.5**2))
        self.reach = step.sigma * math.sqrt(self.span**2 + 2 * math.log(1e5 / step.slack))
        # The product of the two Gaussians peaks half-way to the station and is σ/2 wide.
        self.taps = (
            interpolate.LAGRANGE_POINTS if step.spherical else 2 * math.ceil((self.span + 4.2) / 2 / _PLANE_SPACING)
        )

    def bounds_for(self, targets: Targets) -> Bounds:
        left, right, bottom, top = targets.bounds
        if isinstance(targets, Points):  # no lattice is needed where no station reaches
            bottom = max(bottom, self.step.sources.y.min() - self.reach)
            top = max(bottom, min(top, self.step.sources.y.max() + self.reach))
        return left, right, bottom, top

    def axes(self, bounds: Bounds) -> tuple[Axis, Axis]:
        (left, right, bottom, top), step = bounds, self.step
        across = down = step.sigma * (_lagrange_spacing(self.span, step.slack) if step.spherical else _PLANE_SPACING)
        if step.spherical:
            shrink = min(1.0, math.cos(math.radians(max(bottom, -top, 0.0))) + 3 * math.radians(step.sigma))
            across, down = min(across / shrink, _COARSEST_ON_SPHERE), min(down, _COARSEST_ON_SPHERE)
        return Axis.covering(left, right, across, self.taps // 2), Axis.covering(bottom, top, down, self.taps // 2)

    def pays_for(self, targets: Targets) -> bool:
        step, count = self.step, math.prod(targets.shape)
        if self.span > _SINGLE_PRECISION_SPAN or (step.spherical and step.sigma > _WIDEST_ON_SPHERE):
            return False
        if isinstance(targets, Nodes) and not step.spherical:
            # A lattice nearly as fine as the grid pays only when there are many stations.
            steps = [axis.step for axis in (targets.columns, targets.rows) if axis.size > 1]
            coarseness = _PLANE_SPACING * step.sigma / max(steps, default=targets.columns.step)
            return coarseness >= (1.0 if 50 * len(step.sources.x) > count else 1.5)
        # A lattice node costs a fraction of a direct sum, but on a large sphere its memory counts too.
        most = max(1.5 * count, min(6 * count, _SMALL_LATTICE)) if step.spherical else 6 * count
        return _size(self.axes(self.bounds_for(targets))) <= most


def _size(axes: tuple[Axis, Axis]) -> int:
    return axes[0].size * axes[1].size


def _through_lattice(plan: _Plan, axes: tuple[Axis, Axis], orders: list[Order], stopwatch: Stopwatch) -> None:
    step, (columns, rows) = plan.step, axes
    narrow = step.sigma / math.sqrt(2)
    # Scaled so that 1 is the smallest sum that matters. In the plane the convolution halves the peak.
    sources = step.sources._replace(weights=step.sources.weights * ((1 if step.spherical else 2) / plan.matters))
    normalisation = step.normalisation.for_weights_times(1 / plan.matters)
    width, reach = (step.sigma, plan.reach) if step.spherical else (narrow, plan.taps / 2 * columns.step)
    sums = interpolate.single_precision(lattice_sums(sources, columns, rows, width, reach, step.spherical))
    stopwatch.lap("spread onto the lattice")
    for targets, result in orders:
        if isinstance(targets, Points):
            gaussian = (0.0 if step.spherical else narrow / columns.step), plan.taps
            interpolate.interpolate_to_points(
                sums, columns, rows, targets.x, targets.y, *gaussian, normalisation, result
            )
        else:
            along_x, along_y = (
                interpolate.lagrange_taps(*pair)
                if step.spherical
                else interpolate.gaussian_taps(*pair, narrow, plan.taps)
                for pair in ((columns, targets.columns), (rows, targets.rows))
            )
            interpolate.interpolate_to_grid(sums, along_x, along_y, normalisation, result)
    stopwatch.lap("carry to the grid")


def lattice(step: Pass, orders: list[Order], stopwatch: Stopwatch) -> None:
    """Later orders share the first one's lattice, if that need not grow much for them."""
    plan = _Plan(step)
    orders = [
        (each.compact if step.spherical and isinstance(each, Points) else each, result) for each, result in orders
    ]
    while orders:
        if not plan.pays_for(orders[0][0]):
            direct(step, orders[0][0], plan.reach, False, orders[0][1])
            stopwatch.lap("sum directly")
            orders = orders[1:]
            continue
        bounds = np.array([plan.bounds_for(targets) for targets, _ in orders])
        own = plan.axes(tuple(bounds[0]))
        shared = (
            plan.axes((bounds[:, 0].min(), bounds[:, 1].max(), bounds[:, 2].min(), bounds[:, 3].max()))
            if len(orders) > 1
            else own
        )
        served = len(orders) if _size(shared) <= 2 * _size(own) + 4 * len(step.sources.x) else 1
        _through_lattice(plan, shared if served > 1 else own, orders[:served], stopwatch)
        orders = orders[served:]
