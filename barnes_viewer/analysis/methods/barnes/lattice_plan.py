"""Planning the algorithm "lattice": how fine and how large the lattice must be, and whether it saves time."""

import math

from ....kernels.inputs import Axis
from ....kernels.interpolate import TILE_TERMS
from ....kernels.taps import LAGRANGE, LAGRANGE_POINTS, Stencil
from ....model.lazy import cached_property
from ...lattices import rounded_out
from ...targets import Bounds, MappedNodes, Nodes, Points, Targets, is_on_a_map
from .means import Pass

# What the accuracy needs

#: In σ. With this spacing h, the aliasing is 2·exp(−π²σ²/2h²) = 2e-6.
_PLANE_SPACING = 0.6
#: In σ. The lattice on the sphere is no coarser than this at the usual tolerance, whatever the error bound allows.
_MAX_SPHERE_SPACING = 0.4
#: In degrees. Nor is it coarser than this, however wide σ is.
_COARSEST_ON_SPHERE = 4.0
#: The relative error that is allowed in interpolating one Gaussian on the sphere.
_LAGRANGE_TOLERANCE = 1.5e-4
#: The same for the polynomial over a tile of a grid's rows. At a tile's end the error is up to four times this.
_TILE_TOLERANCE = 4e-5
#: In σ. No tile is longer than this, whatever the error bound allows.
_LONGEST_TILE = 0.48
#: The relative error that is allowed in taking a weight along a meridian for a Gaussian.
_MERIDIAN_TOLERANCE = 2e-4
#: In σ. The error bound is the largest over this last stretch of the span, because at one point it may be 0.
_ERROR_BOUND_STRETCH = 0.6
#: In σ. The lattice is accurate at least as far from a station as the default mask reaches.
_MIN_SPAN = 3.5
#: The stations that a node ignores weigh less than the smallest relevant sum divided by this.
_IGNORED_WEIGHT_RATIO = 1e5
#: In widths of the Gaussian that interpolates in the plane, which is cut off at 1.5e-4 of its peak.
_INTERPOLATION_TAIL = 4.2
#: In σ. A target depends on the stations this much nearer to the equator, where a degree of longitude is longer.
_EQUATORWARD_REACH = 3
#: In degrees. With a wider σ, the cusp of a weight at its antipode spoils the interpolation.
_WIDEST_ON_SPHERE = 30.0
#: In σ. Farther than this, the sums span more than float32 holds.
_SINGLE_PRECISION_SPAN = 11.0

# When the lattice is faster than the direct sum. These are tuned, and change only the time and the memory.

#: A network is dense if it has a station for fewer targets than this.
_TARGETS_PER_STATION_IF_DENSE = 50
#: In the plane, the least spacing of the lattice in grid steps, for a dense network and for a sparse one.
_MIN_COARSENESS_IF_DENSE = 1.0
_MIN_COARSENESS_IF_SPARSE = 1.5
#: A lattice node costs a fraction of a direct sum, so there may be this many for each target.
_NODES_PER_TARGET = 6
#: On the sphere the memory counts too, so a lattice with more nodes than _LARGE_LATTICE gets fewer for each target.
_NODES_PER_TARGET_IF_LARGE = 1.5
_LARGE_LATTICE = 4_000_000
#: A mesh over mapped nodes pays if its points lie at least this many nodes apart.
_MIN_MESH_SPACING = 1.5
#: A mesh's spacing is rounded down to one of so many to the octave, so that the same mesh serves while the map pans.
_MESH_SPACINGS_PER_OCTAVE = 8
#: In σ. The lattice under a map is rounded out to such blocks, so that it lasts through some frames of a pan.
_BLOCK_OF_A_PAN = 4


def _largest_derivative(degree: int, span: float) -> float:
    """Return a Gaussian's largest derivative of this degree near `span` σ, relative to the Gaussian itself.

    That ratio is a Hermite polynomial, which follows from its recurrence.
    """
    largest = 0.0
    for third in range(4):
        distance = span - _ERROR_BOUND_STRETCH * third / 3
        lower, hermite = 0.0, 1.0
        for k in range(degree):
            lower, hermite = hermite, distance * hermite - k * lower
        largest = max(largest, abs(hermite))
    return largest


def _lagrange_spacing(span: float, tolerance_factor: float) -> float:
    """Return the spacing, in σ, at which Lagrange's polynomials interpolate a Gaussian well out to `span` σ.

    With k points h apart, the error is at most the k-th derivative times h^k times a constant.
    """
    degree = LAGRANGE_POINTS
    derivative = _largest_derivative(degree, span)
    constant = math.prod(k + 0.5 for k in range(degree // 2)) ** 2 / math.factorial(degree)
    spacing = float(_LAGRANGE_TOLERANCE / (constant * derivative)) ** (1 / degree)
    return min(_MAX_SPHERE_SPACING, spacing) * tolerance_factor ** (1 / degree)


class LatticePlan:
    """The dimensions of the lattice for one pass."""

    def __init__(self, this_pass: Pass) -> None:
        self.this_pass = this_pass
        #: A sum of weights below this is masked or damped away, so it need not be accurate.
        self.smallest_sum = max(this_pass.normalisation.threshold, this_pass.normalisation.damping)
        squared_span = 2 * math.log(this_pass.sources.weights.sum() / self.smallest_sum)
        #: In σ: how far the stations would define the field if they all stood in one place.
        self.span = math.sqrt(max(squared_span, _MIN_SPAN**2))
        squared_margin = 2 * math.log(_IGNORED_WEIGHT_RATIO / this_pass.tolerance_factor)
        #: The distance beyond which a station is ignored.
        self.reach = this_pass.sigma * math.sqrt(self.span**2 + squared_margin)
        # The product of the two narrow Gaussians peaks half-way to the station and is σ/2 wide.
        taps = 2 * math.ceil((self.span + _INTERPOLATION_TAIL) / 2 / _PLANE_SPACING)
        #: The second of the two narrow Gaussians, which interpolates from nodes that are `_PLANE_SPACING` apart.
        self.gaussian = Stencil(taps, width=1 / math.sqrt(2) / _PLANE_SPACING)
        #: The taps that interpolate from the lattice.
        self.stencil = LAGRANGE if this_pass.spherical else self.gaussian

    def coarse_rows_for(self, rows: Axis) -> Axis | None:
        """Return rows from which `gaussian` interpolates those of a lattice on the sphere, or None if σ is too wide.

        Along a meridian that passes a station at the distance a, the weight's exponent differs from a Gaussian's by
        a²·b⁴/90σ² at b from the nearest point. Where a² + b² = d², a²·b⁴ is at most 4·d⁶/27.
        """
        sigma = self.this_pass.sigma
        error = math.radians(sigma) ** 4 * self.span**6 * 4 / 27 / 90
        if error > _MERIDIAN_TOLERANCE * self.this_pass.tolerance_factor:
            return None
        return Axis.covering(rows.start, rows.end, sigma * _PLANE_SPACING, self.gaussian.size // 2)

    @cached_property
    def _lagrange_spacing(self) -> float:
        """The distance between nodes from which Lagrange's polynomials interpolate the sums well."""
        return self.this_pass.sigma * _lagrange_spacing(self.span, self.this_pass.tolerance_factor)

    @property
    def longest_tile(self) -> float:
        """The length over which one polynomial follows the sums well, if it is fitted at Chebyshev's points.

        With k of them over a length L, the error is at most the k-th derivative times 2·(L/4)^k / k!.
        """
        derivative = _largest_derivative(TILE_TERMS, self.span)
        length = 4 * float(_TILE_TOLERANCE * math.factorial(TILE_TERMS) / 2 / derivative) ** (1 / TILE_TERMS)
        return self.this_pass.sigma * min(length, _LONGEST_TILE)

    def mesh_over(self, nodes: MappedNodes) -> Nodes | None:
        """Return a coarse mesh from which all these nodes can be interpolated, or None if that would save no time.

        Its axes count the nodes.
        """
        mapping = nodes.mapping
        border = LAGRANGE_POINTS // 2
        widest = min(self._lagrange_spacing / mapping.longest_step, mapping.margin / border)
        if nodes.is_cut or widest < _MIN_MESH_SPACING:
            return None
        spacing = 2 ** (math.floor(math.log2(widest) * _MESH_SPACINGS_PER_OCTAVE) / _MESH_SPACINGS_PER_OCTAVE)
        columns, rows = (Axis.covering(0, size - 1, spacing, border - 1) for size in (mapping.width, mapping.height))
        return Nodes(columns, rows)

    def bounds_for(self, targets: Targets) -> Bounds:
        """Return the region that the lattice must cover for these targets."""
        left, right, bottom, top = targets.bounds
        if is_on_a_map(targets):
            block = _BLOCK_OF_A_PAN * self.this_pass.sigma
            left, right, bottom, top = rounded_out(targets.bounds, block, block)
            if self.this_pass.spherical:
                bottom, top = max(bottom, min(-90, targets.bounds[2])), min(top, max(90, targets.bounds[3]))
        if isinstance(targets, Points):  # no lattice is needed where no station reaches
            station_y = self.this_pass.sources.y
            bottom = max(bottom, float(station_y.min()) - self.reach)
            top = max(bottom, min(top, float(station_y.max()) + self.reach))
        return left, right, bottom, top

    def _spacing_on_sphere(self, south: float, north: float) -> tuple[float, float]:
        """Return the lattice's spacing in degrees of longitude and of latitude."""
        sigma = self.this_pass.sigma
        arc = self._lagrange_spacing
        lowest_latitude = max(south, -north, 0.0)
        longest_degree = min(1.0, math.cos(math.radians(lowest_latitude)) + _EQUATORWARD_REACH * math.radians(sigma))
        return min(arc / longest_degree, _COARSEST_ON_SPHERE), min(arc, _COARSEST_ON_SPHERE)

    def lattice_over(self, bounds: Bounds) -> Nodes:
        """Return the lattice for a region, with the border that the interpolation needs."""
        left, right, bottom, top = bounds
        if self.this_pass.spherical:
            spacing_x, spacing_y = self._spacing_on_sphere(bottom, top)
        else:
            spacing_x = spacing_y = self.this_pass.sigma * _PLANE_SPACING
        border = self.stencil.size // 2
        return Nodes(Axis.covering(left, right, spacing_x, border), Axis.covering(bottom, top, spacing_y, border))

    def suits(self, targets: Targets) -> bool:
        """Return whether a lattice is accurate for this pass, and faster than the direct sum at these targets."""
        spherical = self.this_pass.spherical
        if self.span > _SINGLE_PRECISION_SPAN or (spherical and self.this_pass.sigma > _WIDEST_ON_SPHERE):
            return False
        if isinstance(targets, Nodes) and not spherical:
            return self._is_coarser_than(targets)
        target_count = math.prod(targets.shape)
        max_nodes: float = _NODES_PER_TARGET * target_count
        if spherical and max_nodes > _LARGE_LATTICE:
            max_nodes = max(_LARGE_LATTICE, _NODES_PER_TARGET_IF_LARGE * target_count)
        lattice = self.lattice_over(self.bounds_for(targets))
        return math.prod(lattice.shape) <= max_nodes

    def _is_coarser_than(self, grid: Nodes) -> bool:
        """Return whether the lattice is coarse enough, against a grid in the plane, to save time."""
        steps = [axis.step for axis in (grid.columns, grid.rows) if axis.size > 1]
        coarseness = _PLANE_SPACING * self.this_pass.sigma / max(steps, default=grid.columns.step)
        is_dense = _TARGETS_PER_STATION_IF_DENSE * len(self.this_pass.sources.x) > math.prod(grid.shape)
        return coarseness >= (_MIN_COARSENESS_IF_DENSE if is_dense else _MIN_COARSENESS_IF_SPARSE)
