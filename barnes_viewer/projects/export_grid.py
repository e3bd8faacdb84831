"""Chooses the grid of an export, and checks that the analysis is true to scale on it."""

import math

import numpy as np

from ..analysis.method import Method
from ..analysis.scale_error import ScaleCheck
from ..analysis.targets import Bounds, Nodes, bounds_of
from ..analysis.task import Task
from ..chart.levels import round_interval
from ..geo.projection import convert, projection, units_per_degree
from ..geo.region import region_of
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.errors import InputError, positive
from ..model.grid import Grid
from ..model.stations import Stations
from ..state.dataset import DatasetSummary
from ..state.settings import Settings
from ..state.store import DataStore

#: An automatic grid has about this many nodes to one σ, but not many more than the limit along a side.
_NODES_PER_WIDTH = 4
_MAX_NODES_PER_SIDE = 1500
#: A method that has no width, such as Nearest, is taken to show this many details across the network.
_DETAILS_ACROSS_NETWORK = 100


def _network_bounds(network: Stations, crs: str | None, geometry: str | None) -> Bounds:
    """Return the rectangle around the network, in the grid's coordinates."""
    x, y = convert(network.x, network.y, network.crs, crs)
    on_map = np.isfinite(x)
    if not on_map.any():
        raise InputError(f"No station lies on the map of {crs}; choose another --grid-crs.")
    if is_lonlat(crs) and geometry != "plane":  # the network may lie across the date line
        west, east, south, north = region_of(x[on_map], y[on_map])
        return west, east, south, north
    return bounds_of(x, y)


def _automatic_step(method: Method, summary: DatasetSummary, bounds: Bounds, crs: str | None) -> float:
    """Return a round grid step that resolves the method's finest detail."""
    west, east, south, north = bounds
    finest_width = method.finest_width or summary.extent / _DETAILS_ACROSS_NETWORK
    width_on_grid = finest_width * units_per_degree(crs) / units_per_degree(summary.network.crs)
    longer_side = max(east - west, north - south)
    return round_interval(max(width_on_grid / _NODES_PER_WIDTH, longer_side / _MAX_NODES_PER_SIDE), 1)


def _rounded_outwards(bounds: Bounds, step: float) -> Bounds:
    """Return the bounds widened to multiples of the step."""

    def round_down(value: float) -> float:
        return float(f"{math.floor(value / step) * step:.12g}")  # 0.3, not 0.30000000000000004

    def round_up(value: float) -> float:
        return math.ceil(value / step) * step

    west, east, south, north = bounds
    return round_down(west), round_up(east), round_down(south), round_up(north)


def export_grid(
    settings: Settings, store: DataStore, extent: Bounds | None, step: float | None, crs: str | None
) -> Grid:
    """Return the grid to export on. By default it covers the network in its own CRS, at about a quarter of σ.

    For kriging, the finest width of its fit takes the place of σ.
    """
    if step is not None:
        positive("The grid step", step)
    summary = store.data_for(settings).summary
    crs = crs or summary.network.crs
    bounds = extent or _network_bounds(summary.network, crs, settings.field.geometry)
    if step is None:
        method = settings.method if settings.method.is_fitted else store.task(settings).method
        step = _automatic_step(method, summary, bounds, crs)
    if extent is None:
        bounds = _rounded_outwards(bounds, step)
    return Grid.spanning(*bounds, step, crs)


def _rows_inside(stations: Stations, nodes: Nodes) -> Array:
    """Return the indices of the stations that lie within the grid."""
    west, east, south, north = nodes.bounds
    x, y = convert(stations.x, stations.y, stations.crs, nodes.crs)
    period = projection(nodes.crs).period if nodes.crs else None
    if period:  # a grid from 170° to 190° holds a station at −175°
        x = west + np.mod(x - west, period)
    return np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))


def grid_scale_warning(task: Task, grid: Grid) -> str:
    """Return a warning if the task's conformal map is badly out of scale at the stations in the grid, or else ""."""
    network = task.network or task.stations
    nodes = Nodes.of(grid, network.crs)
    try:
        space = task.space(nodes)
    except InputError:  # the analysis will meet the same error, and report it
        return ""
    if space.fit is None:
        return ""
    problem = ScaleCheck(space, network).warning(_rows_inside(network, nodes))
    if not problem:
        return ""
    if task.fit_region is None:  # the map was fitted to this very grid
        remedy = "choose a smaller extent"
    else:
        remedy = "show this region in the window, choose 'Fit to this view', and save the project"
    return f"The conformal map of the analysis does not fit this grid ({problem}); {remedy}."
