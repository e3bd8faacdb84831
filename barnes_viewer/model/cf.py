"""Describes a `Field` by the CF conventions, for NetCDF and for xarray.

A field is typed `Any` here, because the module that defines it imports this one.
"""

import dataclasses
import math
import re
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .crs import is_lonlat, parse_crs
from .grid_mapping import degrees_per_unit, grid_mapping
from .quantities import quantity_named
from .units import TEMPERATURES
from .version import VERSION

Attributes = dict[str, Any]

LATITUDE = {"standard_name": "latitude", "long_name": "latitude", "units": "degrees_north"}
LONGITUDE = {"standard_name": "longitude", "long_name": "longitude", "units": "degrees_east"}

#: Our spelling of a unit, and that of UDUNITS, which CF requires.
_UDUNITS = {
    "K": "K",
    "°C": "degree_Celsius",
    "°F": "degree_Fahrenheit",
    "Pa": "Pa",
    "hPa": "hPa",
    "kPa": "kPa",
    "inHg": "inch_Hg",
    "mm": "mm",
    "m": "m",
    "gpm": "m",
    "km": "km",
    "ft": "ft",
    "%": "percent",
    "°": "degree",
    "m/s": "m s-1",
    "km/h": "km h-1",
    "kt": "knot",
    "mph": "mile h-1",
    "mmHg": "mm_Hg",
    "cm": "cm",
    "in": "inch",
    "mi": "mile",
    "nmi": "nautical_mile",
    "dam": "dam",
    "m²/s²": "m2 s-2",
    "kg/m²": "kg m-2",
    "1/s": "s-1",
    "10⁻⁵/s": "1e-5 s-1",
}
#: CF's names for those of our quantities that mean one thing only, in whichever of their units.
_STANDARD_NAMES = {
    "air temperature": "air_temperature",
    "maximum temperature": "air_temperature",
    "minimum temperature": "air_temperature",
    "dew point": "dew_point_temperature",
    "dew-point depression": "dew_point_depression",
    "potential temperature": "air_potential_temperature",
    "sea-level pressure": "air_pressure_at_mean_sea_level",
    "station pressure": "surface_air_pressure",
    "pressure": "air_pressure",
    "wind speed": "wind_speed",
    "wind gust": "wind_speed_of_gust",
    "wind direction": "wind_from_direction",
    "eastward wind": "eastward_wind",
    "northward wind": "northward_wind",
    "divergence": "divergence_of_wind",
    "vorticity": "atmosphere_relative_vorticity",
    "relative humidity": "relative_humidity",
    "snow depth": "surface_snow_thickness",
}
#: The quantities whose standard name a file gets even without an expected error.
_ALWAYS_NAMED = ("eastward wind", "northward wind", "wind speed", "wind direction", "divergence", "vorticity")
#: For quantities that are given either as a length or in some other way: the names that suit a length.
_STANDARD_NAMES_OF_LENGTHS = {
    "precipitation": "lwe_thickness_of_precipitation_amount",
    "geopotential height": "geopotential_height",
}
_LENGTHS = ("mm", "cm", "in", "m", "gpm", "dam", "km", "ft")
_METRES_PER_UNIT = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "US_survey_foot": 1200 / 3937}
#: The names of a file's other variables, which the field's must not take.
_RESERVED_NAMES = ("lon", "lat", "x", "y", "time", "level", "crs", "increment")
#: A column's heading can be a whole sentence, which would make an unwieldy variable name.
_MAX_NAME_LENGTH = 60


class CoordinateVariable(NamedTuple):
    name: str
    #: In the unit that the attributes state.
    values: Array
    attributes: Attributes


class Metadata(NamedTuple):
    variable_name: str
    variable_attributes: Attributes
    rows: CoordinateVariable
    columns: CoordinateVariable
    #: None if the grid has no CRS.
    grid_mapping: Attributes | None
    global_attributes: Attributes


def unit_attributes(unit: str) -> Attributes:
    """Return the attribute that states a unit. One that UDUNITS may not know would be invalid as `units`."""
    if unit in _UDUNITS:
        return {"units": _UDUNITS[unit]}
    return {"original_units": unit} if unit else {}


def attribute_value(value: Any) -> Any:
    """Return a setting as text or numbers, which is all that a NetCDF attribute can hold."""
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        return np.int32(value)  # CF 1.8 has no 64-bit integers
    if isinstance(value, tuple):
        holds_text = all(isinstance(entry, str) for entry in value)
        return "; ".join(value) if holds_text else list(value)
    return value


def _length_unit(metres: float) -> str:
    """Return the UDUNITS name of a unit that is so many metres long."""
    for name, size in _METRES_PER_UNIT.items():
        if math.isclose(size, metres, rel_tol=1e-9):
            return name
    return f"{metres!r} m"


def _axis_attributes(name: str, standard_name: str, units: str) -> Attributes:
    return {"standard_name": standard_name, "long_name": name, "units": units, "axis": name.upper()}


def _coordinate_variables(grid: Any) -> tuple[CoordinateVariable, CoordinateVariable]:
    """Return the coordinate of the rows and that of the columns."""
    if grid.crs is None:
        return CoordinateVariable("y", grid.y, {"long_name": "y"}), CoordinateVariable("x", grid.x, {"long_name": "x"})

    y_name, x_name = "y", "x"
    y_attributes = LATITUDE | {"axis": "Y"}
    x_attributes = LONGITUDE | {"axis": "X"}
    crs = parse_crs(grid.crs)
    if is_lonlat(grid.crs):
        y_name, x_name = "lat", "lon"
    elif crs.is_projected:
        units = _length_unit(crs.axis_info[0].unit_conversion_factor)
        y_attributes = _axis_attributes("y", "projection_y_coordinate", units)
        x_attributes = _axis_attributes("x", "projection_x_coordinate", units)
    elif crs.is_derived:  # a rotated pole
        y_attributes = _axis_attributes("y", "grid_latitude", "degrees")
        x_attributes = _axis_attributes("x", "grid_longitude", "degrees")

    factor = degrees_per_unit(grid.crs)  # some systems count in grads, but CF knows only degrees
    rows = CoordinateVariable(y_name, factor * grid.y, y_attributes)
    columns = CoordinateVariable(x_name, factor * grid.x, x_attributes)
    return rows, columns


def _variable_name(variable: str) -> str:
    """Return a name that CF allows: letters, digits and underscores, beginning with a letter."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", variable).strip("_")[:_MAX_NAME_LENGTH] or "value"
    if name[0].isalpha() and name not in _RESERVED_NAMES:
        return name
    return f"value_{name}"


def _method_attributes(method: Any) -> Attributes:
    """Return the `method_*` attributes. Each has a parameter's public name, which its keyword and flag have too."""
    attributes = {"method": method.name}
    for parameter in dataclasses.fields(method):
        attributes[f"method_{parameter.name}"] = attribute_value(getattr(method, parameter.name))
    attributes["method_length_unit"] = "that of the stations' coordinates; degrees of arc for longitude and latitude"
    return attributes


def _global_attributes(field: Any) -> Attributes:
    description = field.description
    title = description.variable or "Analysis of station reports"
    attributes = {
        "Conventions": "CF-1.8",
        "title": f"{title} {description.level}" if description.level else title,
        "source": f"Barnes Viewer {VERSION}",
        "history": f"Analysed from {description.source or 'station reports'} by Barnes Viewer {VERSION}",
        "input_file": description.source,
        "input_sha256": description.checksum,
        **_method_attributes(field.method),
        "analysis_geometry": field.geometry,
        "grid_step": field.grid.step,
    }
    return {name: value for name, value in attributes.items() if value != ""}


def metadata(field: Any) -> Metadata:
    """Return the names, coordinates and attributes that describe a field."""
    description = field.description
    crs = field.grid.crs
    variable_attributes = {"long_name": description.variable or "value", **unit_attributes(description.unit)}
    if description.unit in TEMPERATURES and quantity_named(description.quantity).is_difference:
        variable_attributes["units_metadata"] = "temperature: difference"
    if description.quantity in _ALWAYS_NAMED and (standard_name := _standard_name(description)):
        variable_attributes["standard_name"] = standard_name
    if crs:
        variable_attributes["grid_mapping"] = "crs"
    rows, columns = _coordinate_variables(field.grid)
    return Metadata(
        variable_name=_variable_name(description.variable),
        variable_attributes=variable_attributes,
        rows=rows,
        columns=columns,
        grid_mapping=grid_mapping(crs) if crs else None,
        global_attributes=_global_attributes(field),
    )


def _standard_name(description: Any) -> str:
    """Return CF's name for a field's quantity, or "" if it is not certain."""
    quantity = quantity_named(description.quantity)
    if description.unit not in quantity.units or description.unit not in _UDUNITS:
        return ""
    if description.unit in _LENGTHS and quantity.name in _STANDARD_NAMES_OF_LENGTHS:
        return _STANDARD_NAMES_OF_LENGTHS[quantity.name]
    return _STANDARD_NAMES.get(quantity.name, "")


def error_long_name(description: Any) -> str:
    """Return what a file calls the expected error of a variable."""
    return f"standard error of {description.variable or 'value'}"


class ErrorMetadata(NamedTuple):
    """The ancillary variable that holds a field's expected error."""

    attributes: Attributes
    #: What the field's own variable gains, to link the two.
    field_attributes: Attributes


def error_metadata(field: Any, cf: Metadata, name: str) -> ErrorMetadata:
    """Return the attributes of a field's expected error, whose variable has this name. `cf` describes the field."""
    description = field.description
    attributes = cf.variable_attributes | {"long_name": error_long_name(description)}
    field_attributes = {"ancillary_variables": name}
    if description.unit in TEMPERATURES:
        attributes["units_metadata"] = "temperature: difference"
    if standard_name := _standard_name(description):  # CF allows the modifier only after a name of its own
        attributes["standard_name"] = f"{standard_name} standard_error"
        field_attributes["standard_name"] = standard_name
    return ErrorMetadata(attributes, field_attributes)


def to_xarray(field: Any) -> Any:
    """Return a field as an `xarray.DataArray` that shares its values."""
    import xarray

    cf = metadata(field)
    coordinates: dict[str, Any] = {}
    for axis in (cf.rows, cf.columns):
        coordinates[axis.name] = (axis.name, axis.values, axis.attributes)
    if cf.grid_mapping:
        coordinates["crs"] = ((), np.int32(0), cf.grid_mapping)
    if field.description.moment is not None:
        coordinates["time"] = ((), field.description.moment, {"standard_name": "time"})
    attributes = cf.global_attributes | cf.variable_attributes
    del attributes["Conventions"]  # it belongs to a whole file, not to one variable
    return xarray.DataArray(
        field.values, coords=coordinates, dims=(cf.rows.name, cf.columns.name), name=cf.variable_name, attrs=attributes
    )
