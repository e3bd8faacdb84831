"""Settings and scenes for tests."""

import numpy as np

from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.views import fitted_view
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import opening_settings, sample_settings
from barnes_viewer.state.changes import replaced
from barnes_viewer.state.settings import Viewport
from barnes_viewer.state.store import DataStore

STORE, VIEWPORT = DataStore(), Viewport(900, 700)
PEAK = 12.0, 51.0


def peak_table():
    """A single high, well off the centre of a regular network."""
    lon, lat = (axis.ravel() for axis in np.meshgrid(np.arange(-4, 18.1, 0.5), np.arange(40, 55.1, 0.5)))
    value = 1001 + 30 * np.exp(-((lon - PEAK[0]) ** 2 / 8 + (lat - PEAK[1]) ** 2 / 4))
    return "lon,lat,pressure [hPa]\n" + "".join(f"{x},{y},{v:.4f}\n" for x, y, v in zip(lon, lat, value, strict=True))


def changed(settings, **changes):
    """The settings with attributes of their own, of the active field or of its style replaced."""
    paths = {name: f"field.{name}" for name in ("method", "geometry", "guess", "increment")}
    paths |= {"palette": "field.style.palette", "interval": "field.style.isoline_interval"}
    for name, value in changes.items():
        settings = replaced(settings, paths.get(name, name), value)
    return settings


def settings_for(source, projection=None, selection=None, **changes):
    """`source` is a sample's name or a path."""
    if "." in source:
        settings = opening_settings(STORE, ReadOptions((source,)), selection or Selection(), changes.get("method"))
    else:
        settings = sample_settings(STORE, source)
        settings = settings.with_selection(**vars(selection or settings.selection))
    if projection:
        changes["view"] = fitted_view(STORE.data_for(settings).stations, projection)
    return changed(settings, **changes)


def scene_of(source, projection=None, viewport=VIEWPORT, **changes):
    return Composer(STORE).compose(settings_for(source, projection, **changes), viewport)


def strokes(scene, pen):
    return np.concatenate([stroke.points for stroke in scene.marks.strokes if stroke.pen == pen] or [np.empty((0, 2))])


def pixel_of(scene, x, y):
    return scene.canvas.place(np.array([x], float), np.array([y], float), scene.data.stations.crs)[0]
