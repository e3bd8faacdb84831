"""Laying a lattice over some targets, and reading it there."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..kernels.double_lattice import Interpolation, Lattice, in_bands
from ..kernels.inputs import Axis
from ..model.arrays import Array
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


def _first_multiple(axis: Axis) -> float:
    return float(np.rint(axis.start / axis.step))


def _overlap(axis: Axis, other: Axis) -> tuple[slice, slice]:
    """Return the nodes that two axes of one step share, as a slice of each."""
    shift = int(_first_multiple(other) - _first_multiple(axis))
    start = min(max(shift, 0), axis.size)
    stop = min(max(shift + other.size, 0), axis.size)
    if start == stop:
        return slice(0), slice(0)
    return slice(start, stop), slice(start - shift, stop - shift)


class PannedValues:
    """Values at the nodes of lattices that have the same steps. After a pan, only the new nodes are worked out."""

    def __init__(self) -> None:
        self._last: tuple[Nodes, list[Array]] | None = None

    def on(self, nodes: Nodes, values_at: Callable[[Array, Array], Sequence[Array]]) -> list[Array]:
        """Return some arrays `[..., row, column]`. `values_at(x, y)` gives them as `[..., point]`."""
        old_nodes, old_arrays = self._last or (nodes, [])
        rows, old_rows = _overlap(nodes.rows, old_nodes.rows)
        columns, old_columns = _overlap(nodes.columns, old_nodes.columns)
        is_new = np.ones(nodes.shape, bool)
        if old_arrays:
            is_new[rows, columns] = False
        row, column = np.nonzero(is_new)
        if not len(row):
            return [old[..., old_rows, old_columns] for old in old_arrays]
        # Counted from 0, a node has the very same position in every lattice.
        x = (_first_multiple(nodes.columns) + column) * nodes.columns.step
        y = (_first_multiple(nodes.rows) + row) * nodes.rows.step
        arrays = []
        for new in values_at(x, y):
            if not old_arrays:  # all nodes are new, and in order
                arrays.append(new.reshape(*new.shape[:-1], *nodes.shape))
                continue
            arrays.append(np.empty((*new.shape[:-1], *nodes.shape), new.dtype))
            arrays[-1][..., row, column] = new
        for array, old in zip(arrays, old_arrays, strict=False):
            array[..., rows, columns] = old[..., old_rows, old_columns]
        self._last = nodes, arrays
        return arrays
