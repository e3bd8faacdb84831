"""The range of a field of the analysed wind. The stations' own values do not tell it, so the field is sampled."""

import dataclasses

import numpy as np

from ..analysis.methods.barnes import Barnes
from ..analysis.spacing import koch_sigma
from ..analysis.targets import Points
from ..analysis.task import Task
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.stations import Stations
from ..model.wind import holds_derivative
from ..observations.sampling import thinned

_MOST_PLACES = 600
#: The colours span this fraction of the samples, so that one bad report does not leave the rest pale.
_QUANTILE = 0.997
#: In the stations' usual spacing. Some methods are flat at every station, so the samples are taken beside them.
_OFFSET = 0.5
#: A field whose usual magnitude is below this, in any of its units, is flat but for round-off.
_NEGLIGIBLE = 1e-9


def _samples_of(task: Task) -> Array:
    stations = task.stations
    offset = _OFFSET * koch_sigma(stations)
    x = thinned(stations.x, _MOST_PLACES) + offset
    y = thinned(stations.y, _MOST_PLACES) + offset
    if is_lonlat(stations.crs):
        y = np.minimum(y, 90)
    values = task.run(Points(x, y, stations.crs)).values
    return np.asarray(values[np.isfinite(values)])


def _largest_value(task: Task) -> float:
    """Return about the largest magnitude in the field. Where the method shows none, a smooth analysis stands in."""
    for method in (task.method, Barnes(koch_sigma(task.stations))):
        samples = np.abs(_samples_of(dataclasses.replace(task, method=method)))
        if len(samples) and np.median(samples) > _NEGLIGIBLE:
            break
    return float(np.quantile(samples, _QUANTILE)) if len(samples) else 0.0


def range_of_wind_field(task: Task, times: list[Stations]) -> tuple[float, float]:
    """Return what the colours should span for a task with the stations of each of some times."""
    largest = max(_largest_value(dataclasses.replace(task, stations=stations)) for stations in times)
    return -largest if holds_derivative(task.stations) else 0.0, largest
