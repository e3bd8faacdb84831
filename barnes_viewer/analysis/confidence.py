"""How far an analysis can be trusted: 1 among the stations, and 0 where it is only a guess.

The measure is the sum of the largest few Gaussian weights that the stations have at a place. A crowd of them on a coast
says no more about the open sea than a few do. A gap with stations all round it is interpolated, not extrapolated, so it
keeps more confidence than a place as far outside the network. A method that knows its own error loses confidence where
that is large, too.

The sum is taken on a lattice that is fixed to the ground, so it holds still while the map is panned.
"""

import math
import weakref
from typing import NamedTuple

import numpy as np

from ..geo.projection import units_per_degree
from ..kernels.double_lattice import Lattice, interpolated_at
from ..kernels.nearest import Search, nearest_stations
from ..kernels.support import NEIGHBOURS, least_squared_distances, running_means
from ..model.arrays import Array
from ..model.memo import Memo
from ..model.stations import Stations
from . import lattices
from .engine import inputs_in, used_stations
from .space import Space
from .spacing import nearest_distances
from .targets import Nodes, Targets, bounds_of
from .task import Task

#: Confidence falls from 1 to 0 between the weights that one station has at these distances, in widths.
_TRUSTED_DISTANCE = 0.85
_GUESSED_DISTANCE = 2.9
#: In widths. A station that is farther off would change the confidence by less than 0.001.
_FARTHEST = 4.5
_LEAST_WEIGHT = math.exp(-0.5 * _FARTHEST**2)
#: A width is rounded to the lattice's step by less than this factor.
_MOST_ROUNDING = 1.2
#: Confidence also falls from 1 to 0 between these values of a method's own ignorance, which is 1 on its rim.
_TRUSTED_IGNORANCE = 0.5
_GUESSED_IGNORANCE = 0.95
#: The same for the mean confidence round a place, which is a half on the straight edge of a network.
_SURROUNDED = 0.8
_OUTSIDE = 0.54
#: In widths: how far round a place that mean reaches.
_SURROUNDINGS = 5.0
#: Along x the mean is a plain one. Over this fraction of the reach, it is as wide as the tapered one along y.
_BOX_OF_REACH = 0.7
#: For a method with no width of its own, a station's width is this fraction of the distance to its third neighbour,
#: and lies between the network's mean spacing and this many times that.
_WIDTH_OF_LOCAL_SPACING = 0.55
_MOST_WIDENING = 3.0
#: In degrees of arc. However lonely a station is, it is not widened past this: weather differs 700 km away.
_WIDEST_ON_EARTH = 3.0
#: In the mean spacing, a gap counts up to this many times the median, or a few remote stations would inflate it.
_MOST_MEDIANS = 4
#: The network's width is at least this fraction of its extent, or the country between some towns would fade.
_LEAST_WIDTH_OF_EXTENT = 1 / 120
#: The spacing is measured on at most this many stations. With more, the extent sets the width anyway.
_MOST_MEASURED = 20_000
#: In steps of the lattice. Stations in one square of this size count as one.
_MERGING_CELL = 0.25
#: The lattice grows in blocks of this many nodes, and is read by cubic polynomials.
_BLOCK = 8
_POINTS = 4
#: Where the blocks of a large lattice are doubled, so that it lasts longer in a pan, the view still spans this many.
_LEAST_BLOCKS_ACROSS = 8
#: Nearer to a pole, a degree of longitude counts as this long, so that the surroundings stay within the lattice.
_SHORTEST_DEGREE = 0.25
_KEPT_SPACES = 2
_RESULTS_PER_SPACE = 12
#: A wider σ reaches everywhere, and its square could overflow.
_WIDEST = 1e30
#: Only a view that is many times wider than the globe needs more, and shows nothing that could fade.
_MOST_NODES_ACROSS = 4000

#: What has been worked out for some stations. It lasts as long as they do.
_memos: weakref.WeakKeyDictionary[Stations, Memo] = weakref.WeakKeyDictionary()


class _Network(NamedTuple):
    """The stations' positions, with those that are very close together merged."""

    x: Array
    y: Array
    spherical: bool

    def local_spacings(self) -> Array:
        """Return the distance from each station to its third neighbour; inf if it has none."""
        search = Search(self.spherical, max_neighbours=NEIGHBOURS, leave_out=True)
        _, distances = nearest_stations(self.x, self.y, self.x, self.y, search)
        return distances[:, -1]


def _ramp(values: Array, zero_at: float, one_at: float) -> Array:
    return np.asarray(((values - zero_at) / (one_at - zero_at)).clip(0, 1))


def _network_width(x: Array, y: Array, spherical: bool) -> float:
    """Return the width that suits a network as a whole; 0 for a lone station."""
    left, right, bottom, top = bounds_of(x, y)
    across = right - left
    if spherical:
        across = min(across, float(np.ptp(x % 360))) * math.cos(math.radians((bottom + top) / 2))
    least = _LEAST_WIDTH_OF_EXTENT * min(max(across, top - bottom), 180 if spherical else math.inf)
    if len(x) > _MOST_MEASURED:
        return least
    gaps = nearest_distances(x, y, spherical)
    if not len(gaps):
        return 0.0
    return max(float(np.minimum(gaps, _MOST_MEDIANS * np.median(gaps)).mean()), least)


def _merged(x: Array, y: Array, cell: float, spherical: bool) -> _Network:
    """Return the centres of the squares that hold a station."""
    columns = np.rint(x / cell)
    rows = np.rint(y / cell)
    first_row = rows.min()
    row_count = rows.max() - first_row + 1
    columns, rows = np.divmod(np.unique(columns * row_count + (rows - first_row)), row_count)
    return _Network(columns * cell, (rows + first_row) * cell, spherical)


def _mean_around(values: Array, nodes: Nodes, reach: float, spherical: bool) -> Array:
    """Return the mean of the values within about `reach` of each node, which is a length in the unit of its rows."""
    rows = nodes.rows.nodes()
    degree = np.maximum(np.abs(np.cos(np.radians(rows))), _SHORTEST_DEGREE) if spherical else np.ones(len(rows))
    along_x = running_means(values, radii=_BOX_OF_REACH * reach / nodes.columns.step / degree)
    weights = np.maximum(reach - np.abs(rows[:, None] - rows), 0)
    return np.asarray(weights @ along_x / weights.sum(axis=1, keepdims=True))


class _Support:
    """The confidence that the positions of the stations give."""

    def __init__(self, task: Task, space: Space, least_width: float) -> None:
        memos = _memos.setdefault(task.stations, Memo(_KEPT_SPACES))
        self._memo: Memo = memos.get((space.geometry, task.guess), lambda: Memo(_RESULTS_PER_SPACE))
        self._space = space
        self._x, self._y = self._memo.get("positions", lambda: self._positions_of(task.residuals().stations))
        own_width = task.method.weight_width
        self._widens = own_width is None
        if own_width is not None:
            width = own_width * space.scale
        elif len(self._x):
            width = self._memo.get("width", lambda: _network_width(self._x, self._y, space.spherical))
        else:
            width = 0.0
        self._is_known = 0 < width < _WIDEST and len(self._x) > 0
        widest = _MOST_WIDENING * width
        if self._widens and task.method.reach:  # the field must have faded before its search radius ends it
            within_reach = task.method.reach * space.scale / _GUESSED_DISTANCE
            width = min(width, within_reach)
            widest = min(widest, within_reach)
        self._width = max(width, least_width)
        if task.stations.crs:
            widest = min(widest, _WIDEST_ON_EARTH * units_per_degree(task.stations.crs) * space.scale)
        self._widest = max(widest, self._width)
        # A power of √2, so that the lattice and its distances last through a drag of σ.
        self._step = float(2 ** (round(2 * math.log2(self._width)) / 2))
        self._rounded_up_width = _MOST_ROUNDING * self._step
        if space.spherical:  # the lattice must be the same after a turn round the globe
            self._step = 360 / math.ceil(360 / self._step)

    def _positions_of(self, stations: Stations) -> tuple[Array, Array]:
        used = used_stations(self._space, stations)
        return self._space.x[used], self._space.y[used]

    def _nodes_for(self, targets: Targets) -> Nodes:
        left, right, bottom, top = targets.bounds
        spherical = self._space.spherical
        margin = _SURROUNDINGS * self._step
        margin_x = margin
        if spherical:
            margin_x /= max(math.cos(math.radians(max(-bottom, top))), _SHORTEST_DEGREE)
        bounds = left - margin_x, right + margin_x, bottom - margin, top + margin
        block = _BLOCK * self._step
        if self._widens:  # there is no σ to drag, so only a change of view makes a new lattice
            while 2 * block * _LEAST_BLOCKS_ACROSS < right - left:
                block *= 2
        return lattices.nodes_over(lattices.rounded_out(bounds, block, block), (self._step, self._step), _POINTS)

    def _squared_distances(self, nodes: Nodes) -> Array:
        """Return `[rank, row, column]`: the least squared distances to the stations, each in that station's widths."""
        spherical = self._space.spherical
        cell = _MERGING_CELL * self._step
        network = self._memo.get(("network", cell), lambda: _merged(self._x, self._y, cell, spherical))

        def in_units_of(widths: Array) -> Array:
            return least_squared_distances(*nodes.axes, network.x, network.y, widths, _FARTHEST, spherical)

        if self._widens:
            spacings = self._memo.get(("spacings", cell), network.local_spacings)
            return in_units_of((_WIDTH_OF_LOCAL_SPACING * spacings).clip(self._width, self._widest))
        unit = self._rounded_up_width
        squared = self._memo.get((nodes.axes, unit), lambda: in_units_of(np.full(len(network.x), unit)))
        return np.asarray(squared * (unit / self._width) ** 2)

    def _lattice_on(self, nodes: Nodes) -> Lattice:
        weight_sums = np.exp(-0.5 * self._squared_distances(nodes)).sum(axis=0)
        lone_distances = np.sqrt(-2 * np.log(weight_sums.clip(_LEAST_WEIGHT, 1)))
        near = _ramp(lone_distances, zero_at=_GUESSED_DISTANCE, one_at=_TRUSTED_DISTANCE)
        around = _mean_around(near, nodes, _SURROUNDINGS * self._width, self._space.spherical)
        lattice = Lattice.of_zeros(nodes.columns, nodes.rows)
        lattice.unpadded[:] = near + (1 - near) * _ramp(around, zero_at=_OUTSIDE, one_at=_SURROUNDED)
        return lattice

    def at(self, targets: Targets) -> Array:
        if not self._is_known:
            return np.ones(targets.shape)
        points = lattices.compact(targets.points(), self._space.spherical).points()
        nodes = self._nodes_for(points)
        if max(nodes.shape) > _MOST_NODES_ACROSS:
            return np.ones(targets.shape)
        key = nodes.axes, self._widens, self._width, self._widest
        lattice = self._memo.get(key, lambda: self._lattice_on(nodes))
        values = interpolated_at(lattice, points.x, points.y, _POINTS)
        return np.asarray(values.clip(0, 1).reshape(targets.shape))


def _ignorance_at(task: Task, space: Space, targets: Targets) -> Array:
    """Return the method's own ignorance. That of vectors is the ignorance of their first component."""
    scalar_task = task.components()[0] if task.has_components else task
    residuals = scalar_task.residuals()
    inputs = inputs_in(space, residuals, task.guess is not None, task.memo)
    if not len(inputs.sources.x):
        return np.zeros(targets.shape)
    return task.fitted().method.ignorance_at(inputs, targets)


def confidence_at(task: Task, space: Space, targets: Targets, resolution: float) -> Array:
    """Return the confidence in a task's analysis at the targets; NaN off the map.

    `space` is the one that the analysis used. `resolution` is the finest detail wanted, in the stations' unit.
    """
    targets_in_space = space.convert_targets(targets, tolerance=resolution / 10)
    if math.isnan(targets_in_space.bounds[0]):
        return np.full(targets.shape, np.nan)
    confidence = _Support(task, space, resolution * space.scale).at(targets_in_space)
    if task.method.has_error:
        ignorance = _ignorance_at(task, space, targets_in_space)
        confidence = np.minimum(confidence, _ramp(ignorance, zero_at=_GUESSED_IGNORANCE, one_at=_TRUSTED_IGNORANCE))
    return confidence
