"""Describes a coordinate reference system as a CF grid mapping.

CF wants angles in degrees, and the false origin in the unit of the axes. pyproj copies each parameter
in whatever unit its definition has, so the definition is converted first.
"""

import math
import warnings
from typing import Any

from .crs import parse_crs

#: The size, in radians or metres, of the units that PROJJSON gives by name alone.
_UNIT_SIZES = {"degree": math.radians(1), "metre": 1.0}
#: The search for a standard parallel stops short of the poles, where a cone's scale is infinite.
_HIGHEST_LATITUDE = 89.999


def _unit_size(unit: Any) -> float:
    """Return a PROJJSON unit in radians or metres."""
    return _UNIT_SIZES[unit] if isinstance(unit, str) else unit["conversion_factor"]


def _is_angle(unit: Any) -> bool:
    return unit == "degree" or (isinstance(unit, dict) and unit["type"] == "AngularUnit")


def _is_length(unit: Any) -> bool:
    return unit == "metre" or (isinstance(unit, dict) and unit["type"] == "LinearUnit")


def _in_cf_units(node: Any, metres_per_axis_unit: float) -> Any:
    """Return a PROJJSON definition that means the same, in the units of CF."""
    if isinstance(node, list):
        return [_in_cf_units(entry, metres_per_axis_unit) for entry in node]
    if not isinstance(node, dict):
        return node
    node = {key: _in_cf_units(entry, metres_per_axis_unit) for key, entry in node.items()}
    if node.get("type", "").endswith("CRS"):
        node.pop("id", None)  # it would name the definition in its old units
    unit = node.get("unit")
    if _is_angle(unit):
        node["unit"] = "degree"
        if "value" in node:
            node["value"] *= _unit_size(unit) / _UNIT_SIZES["degree"]
    elif _is_length(unit) and "value" in node:
        is_false_origin = any(word in node.get("name", "").lower() for word in ("easting", "northing"))
        metres = metres_per_axis_unit if is_false_origin else 1.0
        node["unit"] = {"type": "LinearUnit", "name": "unit of CF", "conversion_factor": metres}
        node["value"] *= _unit_size(unit) / metres
    return node


def degrees_per_unit(name: str) -> float:
    """Return the factor that turns a geographic CRS's coordinates into degrees, or 1 for a projected CRS."""
    crs = parse_crs(name)
    if crs.is_projected:
        return 1.0
    return round(math.degrees(crs.axis_info[0].unit_conversion_factor), 12)


def _standard_parallels(origin: float, scale: float, mapping: dict[str, Any]) -> tuple[float, float]:
    """Return the two latitudes at which a Lambert cone is true to scale. Its scale at the origin is below 1."""
    from scipy.optimize import brentq

    eccentricity = math.sqrt(1 - (mapping["semi_minor_axis"] / mapping["semi_major_axis"]) ** 2)
    cone_constant = math.sin(math.radians(origin))

    def log_scale(latitude: float) -> float:
        """Return the logarithm of the cone's scale, up to a constant."""
        sine = math.sin(math.radians(latitude))
        isometric_latitude = math.atanh(sine) - eccentricity * math.atanh(eccentricity * sine)
        return -cone_constant * isometric_latitude - 0.5 * math.log((1 - sine**2) / (1 - (eccentricity * sine) ** 2))

    def log_scale_error(latitude: float) -> float:
        return math.log(scale) + log_scale(latitude) - log_scale(origin)

    south = brentq(log_scale_error, -_HIGHEST_LATITUDE, origin)
    north = brentq(log_scale_error, origin, _HIGHEST_LATITUDE)
    # CF lists the one nearer the pole first.
    return (north, south) if origin > 0 else (south, north)


def _complete_lambert(mapping: dict[str, Any], crs: Any) -> dict[str, Any]:
    """Restate a cone that is given by its origin and a scale, for which CF has no attribute."""
    while crs.is_bound or crs.is_compound:
        crs = crs.source_crs if crs.is_bound else crs.sub_crs_list[0]
    parameters = crs.coordinate_operation.params
    scale = next(parameter.value for parameter in parameters if parameter.name.lower().startswith("scale"))
    origin = mapping["standard_parallel"]
    if scale > 1:  # no parallel is true to scale, so CF cannot describe the cone
        return {}
    parallels = origin if scale == 1 else _standard_parallels(origin, scale, mapping)
    return mapping | {"latitude_of_projection_origin": origin, "standard_parallel": parallels}


def grid_mapping(name: str) -> dict[str, Any]:
    """Return the attributes of the grid mapping variable: the WKT alone, if CF cannot describe the CRS."""
    crs = parse_crs(name)
    metres_per_axis_unit = crs.axis_info[0].unit_conversion_factor if crs.is_projected else 1.0
    converted = type(crs).from_json_dict(_in_cf_units(crs.to_json_dict(), metres_per_axis_unit))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about parameters that only the WKT can hold
        mapping = dict(converted.to_cf())
    projection = mapping.get("grid_mapping_name")
    if projection == "polar_stereographic":  # CF requires the pole, which PROJ leaves implied
        mapping.setdefault("latitude_of_projection_origin", math.copysign(90, mapping.get("standard_parallel", 1)))
    if projection == "lambert_conformal_conic" and "latitude_of_projection_origin" not in mapping:
        mapping = _complete_lambert(mapping, converted)
    # The WKT must be in the unit that the axes are written in.
    described = crs if degrees_per_unit(name) == 1 else converted
    return mapping | {"crs_wkt": described.to_wkt()}
