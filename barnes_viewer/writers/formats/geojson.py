"""Writes isolines as GeoJSON: in longitude and latitude, and cut at the date line, as RFC 7946 asks."""

import json
from collections.abc import Iterator

import numpy as np

from ...geo.projection import convert, wrap
from ...model.arrays import Array
from ...model.crs import LONLAT
from ..atomic import write_bytes
from ..data_format import DataFormat, Results
from ..polylines import split_lines

#: Seven decimals of a degree are about a centimetre.
_DECIMALS = 7


def _point_at_longitude(start: Array, end: Array, longitude: float) -> Array:
    """Return the point at which the segment from `start` to `end` crosses a meridian."""
    latitude = start[1] + (end[1] - start[1]) * (longitude - start[0]) / (end[0] - start[0])
    return np.array([longitude, latitude])


def _cut_at_date_line(line: Array) -> Iterator[Array]:
    """Yield the parts of a line between its crossings of the date line, with longitudes from −180° to 180°."""
    longitude = np.unwrap(line[:, 0], period=360)
    line = np.column_stack([longitude, line[:, 1]])
    turns = np.floor((longitude + 180) / 360)  # how often the line has gone round the Earth at each point
    first = 0
    entry_point: list[Array] = []
    for last in [*np.flatnonzero(np.diff(turns)).tolist(), len(line) - 1]:
        exit_point = []
        if last + 1 < len(line):
            date_line = 360 * max(turns[last], turns[last + 1]) - 180
            exit_point.append(_point_at_longitude(line[last], line[last + 1], date_line))
        part = np.vstack([*entry_point, line[first : last + 1], *exit_point])
        part[:, 0] -= 360 * turns[last]
        has_length = np.ptp(part, axis=0).any()
        if has_length:
            yield part
        first = last + 1
        entry_point = exit_point


def _line_strings(points: Array, crs: str | None) -> Iterator[Array]:
    """Yield the separate lines among the points, in degrees. Coordinates without a CRS stay as they are."""
    if not crs:
        yield from split_lines(points)
        return
    longitude, latitude = convert(points[:, 0], points[:, 1], crs, LONLAT)
    for line in split_lines(np.column_stack([wrap(longitude), latitude])):
        for part in _cut_at_date_line(line):
            yield part.round(_DECIMALS)


def write(path: str, results: Results) -> None:
    """Write a feature for each isoline."""
    field = results.field()
    description = field.description
    features = []
    for value, points in results.isolines(field).items():
        properties = {
            "value": value,
            "variable": description.variable,
            "unit": description.unit,
            "time": description.time,
            "level": description.level,
        }
        for line in _line_strings(points, field.grid.crs):
            geometry = {"type": "LineString", "coordinates": line.tolist()}
            features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    collection = {"type": "FeatureCollection", "features": features}
    write_bytes(path, json.dumps(collection, allow_nan=False).encode())


FORMAT = DataFormat(suffixes=(".geojson", ".json"), name="GeoJSON", content="Isolines", write=write)
