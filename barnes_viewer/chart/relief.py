"""The light and shade of the ground on a map, from the terrain that ships."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ..analysis.targets import Coordinates, Nodes
from ..geo.projection import wrap
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.arrays import Array
from ..model.crs import LONLAT, METRES_PER_DEGREE
from ..readers.terrain.shipped import shipped_terrain
from .canvas import Canvas

_LEAST_NODE_PIXELS = 3
#: Closer in, one cell of the terrain would be a blur across much of the map.
_WIDEST_CELL_PIXELS = 250
#: A slope of this many metres per metre, between nodes 10 km apart, gets three quarters of the deepest shade.
_STEEP_SLOPE = 0.05
#: Slopes measured over a longer way are gentler, by about this power of its length.
_SLOPE_EXPONENT = 0.7


@dataclass(frozen=True, eq=False)
class Relief:
    """The shading on nodes that lie as a canvas's do: at the centres of squares, from the bottom left."""

    #: From −1 on a steep slope that faces away from the light, through 0 on level ground, to 1.
    light: Array
    #: The distance between the nodes, in pixels.
    size: int


@functools.lru_cache(maxsize=8)
def _heights(halvings: int) -> tuple[Array, Axis, Axis]:
    """Return the terrain with its columns and rows, averaged so that a distant view does not sparkle."""
    if halvings == 0:
        terrain = shipped_terrain()
        step = float(terrain.y[1] - terrain.y[0])
        columns = Axis(float(terrain.x[0]), step, len(terrain.x))
        return terrain.values, columns, Axis(float(terrain.y[0]), step, len(terrain.y))
    fine, columns, rows = _heights(halvings - 1)
    # The terrain's rim is repeated, so that the coarser nodes still reach the date line and the poles.
    fine = np.pad(fine, [(1, 1 + rows.size % 2), (1, 1 + columns.size % 2)], mode="edge")
    coarse = (fine[::2, ::2] + fine[::2, 1::2] + fine[1::2, ::2] + fine[1::2, 1::2]) / np.float32(4)
    step = 2 * rows.step
    columns = Axis(columns.start - step / 4, step, coarse.shape[1])
    return coarse, columns, Axis(rows.start - step / 4, step, coarse.shape[0])


def relief_of(canvas: Canvas) -> Relief | None:
    """Return the ground as lit from the top left of the picture; None if the view is too close for the terrain."""
    _, _, terrain_rows = _heights(0)
    cell_pixels = terrain_rows.step / canvas.degrees_per_pixel
    if cell_pixels > _WIDEST_CELL_PIXELS:
        return None
    size = max(_LEAST_NODE_PIXELS, round(cell_pixels / 2))
    halvings = max(0, round(math.log2(size / cell_pixels)))

    # There is one more node on each side, for the slopes.
    area = canvas.area
    left, bottom = canvas.to_map(area.left - size / 2, area.bottom + size / 2)
    step = size * canvas.scale
    columns = Axis(float(left), step, math.ceil(area.width / size) + 2)
    nodes = Nodes(columns, Axis(float(bottom), step, math.ceil(area.height / size) + 2), canvas.crs)
    places = nodes.within(Coordinates(LONLAT), tolerance=canvas.degrees_per_pixel).points()
    height = np.empty(nodes.shape, np.float32)
    bilinear(*_heights(halvings), wrap(places.x), places.y, height)
    if canvas.period:
        height[:, np.abs(columns.nodes() - canvas.view.x) > canvas.period / 2] = np.nan

    rise_to_right = height[1:-1, 2:] - height[1:-1, :-2]
    rise_to_bottom = height[:-2, 1:-1] - height[2:, 1:-1]
    metres = size * canvas.degrees_per_pixel * METRES_PER_DEGREE
    steep_rise = _STEEP_SLOPE * (10_000 / max(metres, 5_000)) ** _SLOPE_EXPONENT * 2 * metres
    light = np.tanh((rise_to_right + rise_to_bottom) / np.float32(math.sqrt(2) * steep_rise))
    return Relief(np.nan_to_num(light), size)
