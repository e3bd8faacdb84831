"""Placing the grid of a NetCDF field on the Earth, by its coordinates and its own grid mapping."""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.crs import LONLAT
from ...model.errors import InputError
from ...model.file_errors import listing
from ...model.units import unit_symbol
from ..formats.cf import attribute, find_positions

#: The standard names, and then the usual names, of the axes of a rotated or a projected grid.
_X_NAMES = ("grid_longitude", "projection_x_coordinate", "rlon")
_Y_NAMES = ("grid_latitude", "projection_y_coordinate", "rlat")
_METRES_BY_UNIT = {"m": 1.0, "km": 1000.0, "100 km": 100_000.0, "ft": 0.3048, "US_survey_foot": 1200 / 3937}
_PROJ_ATTRIBUTES = ("proj4", "proj4_params", "proj4text", "proj4_string", "proj4string")
_WKT_ATTRIBUTES = ("crs_wkt", "spatial_ref")
#: In metres. A false origin that would lie farther off was written in metres, whatever the unit of the axes.
_LARGEST_FALSE_ORIGIN = 1e8


class Axes(NamedTuple):
    """The variables that hold the coordinates of the columns and of the rows."""

    x: Any
    y: Any
    #: Whether their names or units say that they are longitude and latitude.
    seem_geographic: bool


class PlacedGrid(NamedTuple):
    """The coordinates of the columns and of the rows, in the unit of their coordinate system."""

    x: Array
    y: Array
    crs: str | None
    warnings: tuple[str, ...] = ()


def numbers_of(values: Any) -> Array:
    """Return what was read from a variable as floats, with NaN where it is masked."""
    return np.asarray(np.ma.filled(np.ma.asarray(values, np.float64), np.nan))


def _is_longitude(variable: Any) -> bool:
    return _names_position(variable, ("longitude", "lon"), "degrees_east")


def _is_latitude(variable: Any) -> bool:
    return _names_position(variable, ("latitude", "lat"), "degrees_north")


def _names_position(variable: Any, names: tuple[str, ...], unit: str) -> bool:
    name = attribute(variable, "standard_name") or variable.name.lower()
    return name in names or attribute(variable, "units") == unit


def is_position(variable: Any) -> bool:
    """Tell whether a variable holds the longitudes or latitudes of the nodes, or of their cells' corners."""
    names_corners = variable.name.lower().endswith(("_bnds", "_bounds", "_vertices"))
    return names_corners or _is_longitude(variable) or _is_latitude(variable)


def _axis_named(coordinates: dict[str, Any], names: tuple[str, ...]) -> Any:
    for name, variable in coordinates.items():
        if attribute(variable, "standard_name") in names or name in names:
            return variable
    return None


def find_axes(variables: dict[str, Any], field_name: str | None) -> Axes:
    """Return the axes of the named field, or of the file if it has no such field."""
    coordinates = {name: variable for name, variable in variables.items() if variable.dimensions == (name,)}
    if field_name in variables:
        dimensions = variables[field_name].dimensions
        coordinates = {name: variable for name, variable in coordinates.items() if name in dimensions} or coordinates
    x = _axis_named(coordinates, _X_NAMES)
    y = _axis_named(coordinates, _Y_NAMES)
    if x is not None and y is not None:
        return Axes(x, y, seem_geographic=False)
    # Without the grid mappings, the CRS tells only whether the axes are longitude and latitude.
    arrays = {name: variable for name, variable in variables.items() if not _is_mapping(variable)}
    x_name, y_name, crs = find_positions(arrays, preferred=[name for name in coordinates if name in arrays])
    x = variables[x_name]
    y = variables[y_name]
    if x.ndim != 1 or y.ndim != 1 or x.dimensions == y.dimensions:
        raise InputError("It holds no grid with one-dimensional coordinates; regrid it to one.")
    return Axes(x, y, seem_geographic=crs == LONLAT)


def _is_mapping(variable: Any) -> bool:
    describes_crs = any(hasattr(variable, name) for name in ("grid_mapping_name", *_WKT_ATTRIBUTES, *_PROJ_ATTRIBUTES))
    return describes_crs and variable.ndim < 2 and variable.dimensions != (variable.name,)


def _named_mapping(field: Any, axes: Axes) -> str:
    """Return the name of the field's grid mapping. CF's long form lists several: "osgb: x y wgs84: lat lon"."""
    name = ""
    words = attribute(field, "grid_mapping").split()
    for word in words:
        if word.endswith(":"):
            name = word.removesuffix(":")
        elif word == axes.x.name:
            return name
    return words[0] if len(words) == 1 else ""


def _find_mapping(variables: dict[str, Any], field: Any, axes: Axes) -> dict[str, Any]:
    """Return the attributes of the grid mapping that the field names, or else of the only one."""
    mappings = {name: variable for name, variable in variables.items() if _is_mapping(variable)}
    name = _named_mapping(field, axes)
    if name in mappings:
        return dict(mappings[name].__dict__)
    if axes.seem_geographic or not mappings:
        return {}
    if len(mappings) > 1:
        raise InputError(
            f"It has several grid mappings ({listing(mappings)}), and {field.name} names none of them; "
            "give it the attribute grid_mapping."
        )
    return dict(mappings.popitem()[1].__dict__)


def _metres_per_unit(axis: Any) -> float | None:
    """Return the length of an axis's unit, or None if it names none."""
    unit = unit_symbol(attribute(axis, "units"))
    if unit and unit not in _METRES_BY_UNIT:
        raise InputError(f"Its axis {axis.name} is in {unit!r}, which is no known length; give it in m or km.")
    return _METRES_BY_UNIT.get(unit)


def _crs_of(mapping: dict[str, Any], axes: Axes) -> Any:
    """Return the `pyproj.CRS` that the attributes of a grid mapping describe."""
    import pyproj

    definitions = [mapping[name] for name in _WKT_ATTRIBUTES if name in mapping]
    if "grid_mapping_name" not in mapping:
        definitions += [mapping[name] for name in _PROJ_ATTRIBUTES if name in mapping]
    try:
        if definitions:
            return pyproj.CRS.from_user_input(definitions[0])
        # CF gives the false origin in the unit of the axes, and pyproj takes it for metres.
        for name, axis in (("false_easting", axes.x), ("false_northing", axes.y)):
            if mapping.get(name):
                metres = float(mapping[name]) * (_metres_per_unit(axis) or 1.0)
                if abs(metres) < _LARGEST_FALSE_ORIGIN:
                    mapping = {**mapping, name: metres}
        return pyproj.CRS.from_cf(mapping)
    except (pyproj.exceptions.CRSError, KeyError) as error:
        raise InputError(
            f"Its grid mapping is not understood ({error}); regrid it to longitude and latitude."
        ) from None


def _in_unit_of(crs: Any, axis: Any) -> Array:
    coordinates = numbers_of(axis[:])
    metres = _metres_per_unit(axis) if crs.is_projected else None
    if metres is None:
        return coordinates
    return np.asarray(coordinates * (metres / crs.axis_info[0].unit_conversion_factor))


def _misplacement_warnings(variables: dict[str, Any], axes: Axes, grid: PlacedGrid) -> tuple[str, ...]:
    """Return a warning if the file also lists its nodes' positions, and the grid mapping puts the first elsewhere."""
    import pyproj

    horizontal = {*axes.x.dimensions, *axes.y.dimensions}
    on_grid = [variable for variable in variables.values() if set(variable.dimensions) == horizontal]
    longitudes = [numbers_of(variable[0, 0]) for variable in on_grid if _is_longitude(variable)]
    latitudes = [numbers_of(variable[0, 0]) for variable in on_grid if _is_latitude(variable)]
    if not longitudes or not latitudes or len(grid.x) < 2:
        return ()
    transformer = pyproj.Transformer.from_crs(LONLAT, grid.crs, always_xy=True)
    x, y = transformer.transform(float(longitudes[0]), float(latitudes[0]))
    steps = np.hypot(x - grid.x[0], y - grid.y[0]) / abs(grid.x[1] - grid.x[0])
    if not steps > 1:
        return ()
    return (
        f"The first guess's grid mapping puts its corner {steps:.0f} grid steps from the longitude and latitude "
        "that the file lists; correct the grid mapping, or regrid it to longitude and latitude.",
    )


def _rotated_longitudes(longitudes: Array) -> Array:
    """Return rotated longitudes as PROJ counts them: without a jump, and around 0."""
    longitudes = np.unwrap(longitudes, period=360)
    return np.asarray(longitudes - 360 * np.round(longitudes.mean() / 360))


def place_grid(variables: dict[str, Any], field: Any, axes: Axes) -> PlacedGrid:
    """Return the coordinates of a field's columns and rows, and their coordinate system."""
    mapping = _find_mapping(variables, field, axes)
    is_rotated = mapping.get("grid_mapping_name") == "rotated_latitude_longitude"
    says_true_longitude = attribute(axes.x, "standard_name") == "longitude"
    if axes.seem_geographic and (says_true_longitude or not is_rotated):
        return PlacedGrid(numbers_of(axes.x[:]), numbers_of(axes.y[:]), LONLAT)
    if not mapping:
        if axes.x.name == "rlon" or attribute(axes.x, "standard_name") == "grid_longitude":
            raise InputError("Its grid is rotated, but it has no grid mapping to name the pole; add one.")
        metres = _METRES_BY_UNIT.get(unit_symbol(attribute(axes.x, "units")), 1.0)
        return PlacedGrid(numbers_of(axes.x[:]) * metres, numbers_of(axes.y[:]) * metres, crs=None)

    crs = _crs_of(mapping, axes)
    x = _in_unit_of(crs, axes.x)
    if crs.is_geographic:
        x = _rotated_longitudes(x)
    grid = PlacedGrid(x, _in_unit_of(crs, axes.y), crs.to_string())
    return grid._replace(warnings=_misplacement_warnings(variables, axes, grid))
