"""A `Field` described by the CF conventions, for NetCDF and for xarray."""

import dataclasses
import math
import re
from typing import Any, NamedTuple

import numpy as np

from .crs import is_lonlat, parse_crs
from .errors import Array
from .grid_mapping import degrees_per_unit, grid_mapping
from .version import VERSION

Attributes = dict[str, Any]
TIME_UNITS = "seconds since 1970-01-01 00:00:00"
_UDUNITS = {
    **{unit: unit for unit in ("K", "Pa", "hPa", "kPa", "m", "km", "mm", "ft")},
    **{"°C": "degree_Celsius", "°F": "degree_Fahrenheit", "inHg": "inch_Hg", "gpm": "m", "%": "percent", "°": "degree"},
    **{"m/s": "m s-1", "km/h": "km h-1", "kt": "knot"},
}
_LENGTH_UNITS = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "US_survey_foot": 1200 / 3937}
_RESERVED = ("lon", "lat", "x", "y", "time", "level", "crs", "increment")


class Metadata(NamedTuple):
    name: str
    attributes: Attributes
    #: The names and attributes of the rows' and the columns' coordinate.
    axes: dict[str, Attributes]
    #: The rows' and the columns' coordinates, in the unit that `axes` state.
    coordinates: tuple[Array, Array]
    #: None if the grid is on no map.
    grid_mapping: Attributes | None
    overall: Attributes


def unit_attributes(unit: str) -> Attributes:
    """A unit that UDUNITS may not know would make the file invalid, so it gets another name."""
    return {"units": _UDUNITS[unit]} if unit in _UDUNITS else {"original_units": unit} if unit else {}


def _length_unit(metres: float) -> str:
    known = (name for name, size in _LENGTH_UNITS.items() if math.isclose(size, metres, rel_tol=1e-9))
    return next(known, f"{metres!r} m")


def _axes(crs: str | None) -> dict[str, Attributes]:
    if crs is None:
        return {name: {"long_name": name} for name in "yx"}
    latitude = {"standard_name": "latitude", "long_name": "latitude", "units": "degrees_north", "axis": "Y"}
    longitude = {"standard_name": "longitude", "long_name": "longitude", "units": "degrees_east", "axis": "X"}
    if is_lonlat(crs):
        return {"lat": latitude, "lon": longitude}
    if parse_crs(crs).is_projected:
        names = {name: f"projection_{name}_coordinate" for name in "yx"}
        units = _length_unit(parse_crs(crs).axis_info[0].unit_conversion_factor)
    elif parse_crs(crs).is_derived:  # a rotated pole
        names = {"y": "grid_latitude", "x": "grid_longitude"}
        units = "degrees"
    else:  # in grads, or from another meridian than Greenwich
        return {"y": latitude, "x": longitude}
    return {
        name: {"standard_name": standard, "long_name": name, "units": units, "axis": name.upper()}
        for name, standard in names.items()
    }


def parameters(prefix: str, settings: Any) -> Attributes:
    """A dataclass's fields as attributes, which can be only numbers and text."""

    def plain(value: Any) -> Any:
        if isinstance(value, tuple) and value and isinstance(value[0], float):
            return list(value)
        if isinstance(value, tuple):
            return "; ".join(value)
        return (
            str(value).lower()
            if value is None or isinstance(value, bool)
            else np.int32(value)
            if isinstance(value, int)
            else value
        )

    return {f"{prefix}_{name}": plain(value) for name, value in dataclasses.asdict(settings).items()}


def metadata(field: Any) -> Metadata:
    about, crs = field.description, field.grid.crs
    name = re.sub(r"[^A-Za-z0-9]+", "_", about.variable).strip("_")[:60] or "value"
    name = name if name[0].isalpha() and name not in _RESERVED else f"value_{name}"
    attributes = {
        "long_name": about.variable or "value",
        **unit_attributes(about.unit),
        **({"grid_mapping": "crs"} if crs else {}),
    }
    overall = {
        "Conventions": "CF-1.8",
        "title": " ".join(filter(None, [about.variable or "Analysis of station reports", about.level])),
        "source": f"Barnes Viewer {VERSION}",
        "history": f"Analysed from {about.source or 'station reports'} by Barnes Viewer {VERSION}",
        "input_file": about.source,
        "input_sha256": about.checksum,
        "method": field.method.name,
        **parameters("method", field.method),
        "method_length_unit": "that of the stations' coordinates; degrees of arc for longitude and latitude",
        "analysis_geometry": field.geometry,
        "grid_step": field.grid.step,
    }
    factor = degrees_per_unit(crs) if crs else 1.0  # CF knows no other unit of latitude
    return Metadata(
        name,
        attributes,
        _axes(crs),
        (factor * field.grid.y, factor * field.grid.x),
        grid_mapping(crs) if crs else None,
        {key: value for key, value in overall.items() if value != ""},
    )


def to_xarray(field: Any) -> Any:
    import xarray

    found = metadata(field)
    (rows, row_attributes), (columns, column_attributes) = found.axes.items()
    y, x = found.coordinates
    coordinates: Attributes = {
        rows: (rows, y, row_attributes),
        columns: (columns, x, column_attributes),
    }
    if found.grid_mapping:
        coordinates["crs"] = ((), np.int32(0), found.grid_mapping)
    if field.description.moment is not None:
        coordinates["time"] = ((), field.description.moment, {"standard_name": "time"})
    attributes = {key: value for key, value in found.overall.items() if key != "Conventions"} | found.attributes
    return xarray.DataArray(field.values, coordinates, (rows, columns), found.name, attributes)
