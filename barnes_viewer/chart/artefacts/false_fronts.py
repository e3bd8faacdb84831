"""Finding false fronts: steep steps between two terraces, where no station is near.

Around each place there is a circle that holds no station. The reports can tell how much the field changes across that
circle, but not where in it. So a field that makes most of the change in a narrow strip shows a front of its own making.
A real front in a dense network has stations on both its flanks, and so is as wide as its circles.
"""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...analysis.quantity_rules import holds_directions
from ...model.arrays import Array
from ...model.directions import shortest_turn
from ..canvas import Canvas
from ..placed_stations import PlacedStations, one_per_cell
from ..screen_field import ScreenField, follows_terrain
from ..shown import Shown
from .plateaus import colour_range

if TYPE_CHECKING:
    from scipy.spatial import cKDTree

#: The field is searched on a mesh of about this many cells, or of fewer if they would be smaller than this.
_MESH_CELLS = 10_000
_LEAST_MESH_PIXELS = 8
#: A false front is at least this many times as steep as an even slope across the circle. Between two stations,
#: Barnes is that steep once they are 3σ apart.
_LEAST_STEEPENING = 2.3
#: Its step is at least this fraction of the colours' range, which is nearly one usual interval between isolines.
_LEAST_STEP = 0.05
#: A terrace has at most this fraction of the front's slope.
_TERRACE_SLOPE = 0.25
#: Where the field is sampled along the circle's diameter, in radii from the centre.
_ACROSS = np.linspace(-1, 1, 9)
#: Of more stations than this, one in each square of this size is enough to tell how far away they are.
_MOST_STATIONS = 5000
_STATION_PIXELS = 4
#: Their tree is built anew for each view, and is quicker to build with large leaves.
_STATIONS_PER_LEAF = 64


class FrontPieces(NamedTuple):
    """Short pieces of false fronts, one for each cell of the mesh that a front crosses."""

    #: In pixels, as `[i, x or y]`.
    centres: Array
    #: From the centre to one end, likewise.
    halves: Array
    #: The difference between the two terraces, in the field's unit.
    steps: Array

    def lines(self) -> Array:
        """Return the pieces as NaN-separated lines."""
        gaps = np.full_like(self.centres, np.nan)
        return np.stack([self.centres - self.halves, self.centres + self.halves, gaps], axis=1).reshape(-1, 2)


class _Crests(NamedTuple):
    """The places where a field is steeper than just uphill and just downhill. Lengths are in nodes."""

    columns: Array
    rows: Array
    #: The unit vector that points uphill.
    uphill_x: Array
    uphill_y: Array
    slopes: Array

    def where(self, chosen: Array) -> "_Crests":
        return _Crests(*(part[chosen] for part in self))


_NO_PIECES = FrontPieces(np.empty((0, 2)), np.empty((0, 2)), np.empty(0))


def mesh_pixels(canvas: Canvas) -> float:
    """Return about how long a piece of a front is."""
    return max(_LEAST_MESH_PIXELS, math.sqrt(canvas.area.width * canvas.area.height / _MESH_CELLS))


def nearby_stations(placed: PlacedStations, field: ScreenField) -> "cKDTree":
    """Return the pixels of the analysed stations in and around the picture, ready to be searched."""
    from scipy.spatial import cKDTree  # it would slow the launch

    canvas = field.layout.canvas
    is_nearby = canvas.shows(placed.pixels, margin=canvas.area.height / 2)
    pixels = placed.pixels.compress(is_nearby & ~placed.excluded, axis=0)
    if len(pixels) > _MOST_STATIONS:
        pixels = pixels[one_per_cell(pixels, _STATION_PIXELS)]
    return cKDTree(pixels, leafsize=_STATIONS_PER_LEAF, balanced_tree=False, compact_nodes=False)


def _change(start: Array, end: Array, is_direction: bool) -> Array:
    return shortest_turn(end - start) if is_direction else end - start


def _crests(values: Array, stride: int, is_direction: bool) -> _Crests:
    """Return the crests of the slope, on a mesh of every `stride`-th node."""
    mesh = np.ascontiguousarray(values[::stride, ::stride])
    along_x = _change(mesh[:, :-1], mesh[:, 1:], is_direction)
    along_y = _change(mesh[:-1], mesh[1:], is_direction)
    slope_x = (along_x[:-1] + along_x[1:]) / (2 * stride)
    slope_y = (along_y[:, :-1] + along_y[:, 1:]) / (2 * stride)
    slopes = np.sqrt(slope_x**2 + slope_y**2)

    # Each cell is compared with its two neighbours along the axis that is nearer to uphill.
    rises_in_x = np.abs(slope_x) > np.abs(slope_y)
    inner = slopes[1:-1, 1:-1]
    peaks_in_x = (inner > slopes[1:-1, :-2]) & (inner >= slopes[1:-1, 2:])
    peaks_in_y = (inner > slopes[:-2, 1:-1]) & (inner >= slopes[2:, 1:-1])
    is_crest = np.zeros(slopes.shape, bool)
    is_crest[1:-1, 1:-1] = (peaks_in_x & rises_in_x[1:-1, 1:-1]) | (peaks_in_y & ~rises_in_x[1:-1, 1:-1])
    cells = np.flatnonzero(is_crest)

    # A parabola through the three slopes places the crest within its cell.
    in_x = rises_in_x.take(cells)
    to_neighbour = np.where(in_x, 1, slopes.shape[1])
    peak = slopes.take(cells)
    drop_before = peak - slopes.take(cells - to_neighbour)
    drop_after = peak - slopes.take(cells + to_neighbour)
    shift = (drop_before - drop_after) / (drop_before + drop_after) / 2
    rows, columns = np.divmod(cells, slopes.shape[1])
    return _Crests(
        columns=(columns + 0.5 + shift * in_x) * stride,
        rows=(rows + 0.5 + shift * ~in_x) * stride,
        uphill_x=slope_x.take(cells) / peak,
        uphill_y=slope_y.take(cells) / peak,
        slopes=peak,
    )


def _rises_across(values: Array, crests: _Crests, radii: Array, is_direction: bool) -> Array:
    """Return how much the field rises along each part of each crest's diameter, as `[part, crest]`; NaN if unknown."""
    height, width = values.shape
    distances = _ACROSS[:, None] * radii
    columns = np.rint(crests.columns + distances * crests.uphill_x).astype(int)
    rows = np.rint(crests.rows + distances * crests.uphill_y).astype(int)
    in_picture = (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
    samples = np.where(in_picture, values.take(rows * width + columns, mode="clip"), np.nan)
    # A diameter that runs over the rim lies beside the network, and not between its stations.
    samples[:, (in_picture & np.isnan(samples)).any(axis=0)] = np.nan
    return _change(samples[:-1], samples[1:], is_direction)


def _steps_between_terraces(rises: Array, slopes: Array, radii: Array) -> Array:
    """Return each crest's step if it is much steeper than its diameter and has a terrace on each side, and else 0."""
    rises = np.abs(rises)
    steepest_rise = slopes * radii * (_ACROSS[1] - _ACROSS[0])
    known_parts = np.isfinite(rises).sum(axis=0)
    is_steep = steepest_rise * known_parts >= _LEAST_STEEPENING * np.nansum(rises, axis=0)
    steps = np.zeros(len(slopes))
    has_terraces = np.ones(len(slopes), bool)
    below, above = np.split(rises, 2)
    for outwards in (below[::-1], above):
        reached_terrace = np.zeros(len(slopes), bool)
        for rise in outwards:
            steps += np.where(reached_terrace | np.isnan(rise), 0, rise)
            reached_terrace |= rise < _TERRACE_SLOPE * steepest_rise
        has_terraces &= reached_terrace
    return np.where(is_steep & has_terraces, steps, 0)


def false_front_pieces(field: ScreenField, shown: Shown, stations: "cKDTree") -> FrontPieces:
    """Return the false fronts in view. `stations` is what `nearby_stations` gives."""
    if follows_terrain(field) or not stations.n:  # the flank of a mountain is a real step
        return _NO_PIECES
    layout = field.layout
    is_direction = holds_directions(field.task.stations)
    increment = field.analysis.increment
    # A first guess may well know of a front between the stations, so only what they add to it is searched.
    values = field.values if increment is None else layout.on_screen(increment)
    stride = max(1, round(mesh_pixels(layout.canvas) / layout.size))
    least_step = _LEAST_STEP * colour_range(shown)

    crests = _crests(values, stride, is_direction)
    # The circle must be wide enough to hold the step, which for the gentlest slopes none in the picture is.
    least_radii = _LEAST_STEEPENING * least_step / (2 * crests.slopes)
    could_fit = np.flatnonzero(least_radii < max(values.shape) / 2)
    pixels = layout.canvas.node_pixels(layout.size, crests.columns[could_fit], crests.rows[could_fit])
    distances, _ = stations.query(np.column_stack(pixels))
    radii = distances / layout.size
    fits = radii >= least_radii[could_fit]
    crests = crests.where(could_fit[fits])
    radii = radii[fits]

    steps = _steps_between_terraces(_rises_across(values, crests, radii, is_direction), crests.slopes, radii)
    is_front = steps >= least_step
    crests = crests.where(is_front)
    centres = np.column_stack(layout.canvas.node_pixels(layout.size, crests.columns, crests.rows))
    # A piece runs across the slope from one side of its cell to the other. Pixels count downwards, and rows upwards.
    half_lengths = stride * layout.size / 2 / np.maximum(np.abs(crests.uphill_x), np.abs(crests.uphill_y))
    halves = np.column_stack([crests.uphill_y * half_lengths, crests.uphill_x * half_lengths])
    return FrontPieces(centres, halves, steps[is_front])
