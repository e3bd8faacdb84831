"""Bringing a field onto nodes that are evenly spaced on the axes' map.

Contours of such nodes need no cutting, so they are quick and right in any projection.
"""

from typing import Any

import numpy as np

from ..analysis.targets import Bounds, bounds_of
from ..geo.mesh import mesh
from ..geo.projection import convert, projection, same_coordinates, wrap
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.arrays import Array
from ..model.crs import parse_crs
from ..model.directions import direction_of, sine_and_cosine
from ..model.errors import InputError
from ..model.grid import Grid
from ..model.rising_grid import has_open_seam

#: Along the longer side. It is about one node for each pixel of a figure.
_LEAST_NODES = 800
_MOST_NODES = 2000
#: A grid is sampled at this many points along each side to find its place on a map.
_SAMPLES = 181
#: A field that fills this much of the map's width or height is given all of it.
_NEARLY_ALL = 0.97


def _limits(ax: Any) -> Bounds:
    """Return the largest extent that the axes can show."""
    if not hasattr(ax, "projection"):
        return -np.inf, np.inf, -np.inf, np.inf
    return (*ax.projection.x_limits, *ax.projection.y_limits)


def _within(low: float, high: float, lowest: float, highest: float) -> tuple[float, float]:
    low = max(low, lowest)
    high = min(high, highest)
    return (lowest, highest) if high - low > _NEARLY_ALL * (highest - lowest) else (low, high)


def footprint(grid: Grid, ax: Any, crs: str | None) -> Bounds:
    """Return the rectangle that holds a grid on the axes' map, or raise InputError."""
    x, y = np.meshgrid(np.linspace(grid.x[0], grid.x[-1], _SAMPLES), np.linspace(grid.y[0], grid.y[-1], _SAMPLES))
    x, y = convert(x, y, grid.crs, crs)
    leftmost, rightmost, lowest, highest = _limits(ax)
    if crs and hasattr(ax, "projection") and (period := projection(crs).period):
        x = wrap(x, (leftmost + rightmost) / 2, period)
    left, right, bottom, top = bounds_of(x, y)
    left, right = _within(left, right, leftmost, rightmost)
    bottom, top = _within(bottom, top, lowest, highest)
    if not (left < right and bottom < top):
        raise InputError("No part of the field lies on this map; choose another projection.")
    return left, right, bottom, top


def _interpolated(values: Array, grid: Grid, x: Array, y: Array) -> Array:
    """Return the values at points in the grid's coordinates, whose longitudes may be whole turns off."""
    if parse_crs(grid.crs).is_geographic:
        if has_open_seam(grid.x):
            values = np.hstack([values, values[:, :1]])
        x = wrap(x, grid.x0 + grid.step * (values.shape[1] - 1) / 2)
    result = np.empty(len(x))
    bilinear(values, Axis(grid.x0, grid.step, values.shape[1]), Axis(grid.y0, grid.step, grid.height), x, y, result)
    return result


def on_map(
    values: Array, grid: Grid, crs: str | None, bounds: Bounds, is_direction: bool
) -> tuple[Array, Array, Array]:
    """Return the columns' x, the rows' y and the values of nodes that fill the bounds."""
    left, right, bottom, top = bounds
    if crs is None or (same_coordinates(grid.crs, crs) and parse_crs(crs).is_projected):
        return grid.x, grid.y, values
    count = np.clip(2 * max(values.shape), _LEAST_NODES, _MOST_NODES)
    step = max(right - left, top - bottom) / count
    width = max(round((right - left) / step), 1)
    height = max(round((top - bottom) / step), 1)
    columns = Axis(left, (right - left) / width, width + 1)
    rows = Axis(bottom, (top - bottom) / height, height + 1)
    x, y = mesh(columns, rows)
    x, y = convert(x.ravel(), y.ravel(), crs, grid.crs)
    if is_direction:
        sine, cosine = (_interpolated(part, grid, x, y) for part in sine_and_cosine(values))
        resampled = direction_of(sine, cosine)
    else:
        resampled = _interpolated(values, grid, x, y)
    return columns.nodes(), rows.nodes(), resampled.reshape(rows.size, columns.size)
