"""The fixed grid that a comparison locks, so that zooming in shows the same nodes."""

import math

import numpy as np

from ..analysis.task import Task
from ..model.crs import is_lonlat
from ..state.settings import Settings
from .canvas import Canvas
from .levels import nearest_round
from .screen_field import ScreenField, visible_bounds

#: Zooming far out must not stall the map, so a locked grid is thinned to about this many nodes in view.
_MOST_LOCKED_NODES = 2_000_000


def step_to_lock(field: ScreenField) -> float:
    """Return a round step near that of the screen's nodes. In degrees it is a power of two."""
    layout = field.layout
    crs = field.task.stations.crs
    step = layout.size / layout.coarsening / layout.canvas.pixels_for(1.0, crs)
    return 2.0 ** round(math.log2(step)) if is_lonlat(crs) else nearest_round(step)


def step_in_use(settings: Settings, task: Task, canvas: Canvas) -> float | None:
    """Return the settings' step, or a multiple of it if it is a comparison's lock and too fine for the view."""
    step = settings.step
    if step is None or not settings.has_locked_grid:
        return step
    reach = math.inf if task.guess else task.method.reach
    low, high = visible_bounds(canvas, task.network or task.stations, reach)
    while np.prod((high - low) / step) > _MOST_LOCKED_NODES:
        step *= 2
    return step
