"""Builds the table of stations, with their residuals and flags, for an export."""

import numpy as np

from ..analysis.heights import own_heights
from ..analysis.targets import Points
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.wind import WindStations, holds_derivative
from ..state.settings import Settings
from ..state.store import DataStore

#: Enough to hide the round-off of a subtraction.
_RESIDUAL_DECIMALS = 10


def _as_float64(values: Array) -> Array:
    """Convert by way of text, so that a float32 gains no false digits."""
    return values.astype(str).astype(float)


def station_table(settings: Settings, store: DataStore) -> dict[str, Array]:
    """Return the columns by heading, with a row for every station, even an excluded one."""
    data = store.data_for(settings)
    stations = data.all_stations
    scores = data.check(settings.field.geometry).scores
    task = store.task(settings)
    points = Points(stations.x.copy(), stations.y.copy(), stations.crs, elevation=own_heights(stations))
    analysed = _as_float64(task.run(points).values)
    errors = task.errors(points)

    x_heading, y_heading = ("longitude", "latitude") if is_lonlat(stations.crs) else ("x", "y")
    unit = f" [{stations.description.unit}]" if stations.description.unit else ""
    columns = {
        "station": stations.ids,
        x_heading: stations.x,
        y_heading: stations.y,
        f"value{unit}": stations.values,
        f"analysis{unit}": analysed,
        f"residual{unit}": (stations.values - analysed).round(_RESIDUAL_DECIMALS),
        "weight": stations.weights,
        "buddy score": scores.round(2),
        "suspect": scores > settings.threshold,
        "excluded": data.excluded,
        "filled": stations.filled,
        f"expected error{unit}": None if errors is None else _as_float64(errors.astype(np.float32)),
    }
    if holds_derivative(stations):  # no station measures one, so there is no residual either
        columns[f"value{unit}"] = None
        columns[f"residual{unit}"] = None
    if isinstance(stations, WindStations):
        columns["u [m/s]"] = stations.u.round(_RESIDUAL_DECIMALS)
        columns["v [m/s]"] = stations.v.round(_RESIDUAL_DECIMALS)
    return {heading: column for heading, column in columns.items() if column is not None}
