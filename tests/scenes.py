"""Settings and scenes for tests."""

import numpy as np
import xarray

from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.layers import LAYERS
from barnes_viewer.chart.views import fitted_view
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.samples import sample_settings
from barnes_viewer.state.changes import replaced
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport
from barnes_viewer.writers.polylines import split_lines

STORE = DataStore()
VIEWPORT = Viewport(900, 700)
ALL_LAYERS = frozenset(layer.name for layer in LAYERS)
#: The longitude and latitude of the high in `peak_table`.
PEAK = 12.0, 51.0


def peak_table():
    """Return a CSV table with a single high, well off the centre of a regular network."""
    lon, lat = np.meshgrid(np.arange(-4, 18.1, 0.5), np.arange(40, 55.1, 0.5))
    value = 1001 + 30 * np.exp(-((lon - PEAK[0]) ** 2 / 8 + (lat - PEAK[1]) ** 2 / 4))
    rows = zip(lon.flat, lat.flat, value.flat, strict=True)
    return "lon,lat,pressure [hPa]\n" + "".join(f"{x},{y},{pressure:.4f}\n" for x, y, pressure in rows)


def alpine_table():
    """Return a CSV table of stations in the Alps, with a temperature of 20 °C at sea level that falls 6.5 per km."""
    random = np.random.default_rng(0)
    lon, lat, metres = random.uniform([7, 45.5, 300], [10, 47.5, 3000], (60, 3)).T
    temperature = 20 - 0.0065 * metres + random.normal(0, 0.2, 60)
    rows = zip(lon, lat, metres, temperature, temperature + np.sin(3 * lon) - 5, 1000 + lon, strict=True)
    heading = "lon,lat,elevation [m],temperature [°C],dewpoint [°C],mslp [hPa]\n"
    return heading + "".join(",".join(f"{number:.3f}" for number in row) + "\n" for row in rows)


def write_terrain(path, metres):
    """Write a terrain that has one height all over central Europe, and return its path."""
    heights = ("lat", "lon"), np.full((2, 2), float(metres)), {"units": "m"}
    xarray.Dataset({"elevation": heights}, coords={"lat": [40, 55], "lon": [0, 20]}).to_netcdf(path)
    return str(path)


def changed(settings, **changes):
    """Return the settings with attributes of their own, of the active field or of its style replaced."""
    paths = {name: f"field.{name}" for name in ("method", "geometry", "guess", "increment")}
    paths |= {"palette": "field.style.palette", "interval": "field.style.isoline_interval"}
    for name, value in changes.items():
        settings = replaced(settings, paths.get(name, name), value)
    return settings


def settings_for(source, projection=None, selection=None, **changes):
    """Return the settings for a sample, given by name, or for a file, given by path."""
    if "." in source:
        settings = default_settings(STORE, ReadOptions((source,)), selection or Selection(), changes.get("method"))
    else:
        settings = sample_settings(STORE, source)
        settings = settings.with_selection(**vars(selection or settings.selection))
    if projection:
        changes["view"] = fitted_view(STORE.data_for(settings).stations, projection)
    return changed(settings, **changes)


def scene_of(source, projection=None, viewport=VIEWPORT, **changes):
    """Return the scene for `settings_for` the same arguments."""
    return Composer(STORE).compose(settings_for(source, projection, **changes), viewport)


def strokes(scene, pen):
    """Return all the points that a scene draws with one pen."""
    return np.concatenate([stroke.points for stroke in scene.marks.strokes if stroke.pen == pen] or [np.empty((0, 2))])


def line_lengths(points):
    """Return the length of each of some NaN-separated lines, such as dashes."""
    return np.array([np.hypot(*np.diff(line, axis=0).T).sum() for line in split_lines(points)])


def pixel_of(scene, x, y):
    """Return the pixel of a position in the stations' coordinates."""
    return scene.canvas.place_point(float(x), float(y), scene.data.stations.crs)
