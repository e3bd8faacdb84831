"""The status bar's text about what is under the pointer."""

import math

import numpy as np

from ..chart.compose import Scene
from ..chart.expected_error import error_at
from ..chart.field_captions import field_names
from ..chart.scene import SceneField
from ..chart.titles import variable_title
from ..geo.formatting import latitude_text, longitude_text
from ..model.crs import LONLAT
from ..model.number_text import number, to_resolution
from ..model.stations import id_at
from ..model.wind import as_reported
from ..paint.margins import division
from .node_readout import node_text

#: The readout names a station that is at most this far from the pointer.
HOVER_RADIUS_PIXELS = 7
#: The field's value is rounded to this fraction of the interval between colours.
_VALUE_RESOLUTION = 0.01
#: An expected error, and the value before it, are rounded to this fraction of it, which leaves one or two digits.
_ERROR_RESOLUTION = 0.2
_GAP = "     "


def position_text(scene: Scene, x: float, y: float) -> str:
    """Return the coordinates of a pixel as text, or "" if it is off the map."""
    canvas = scene.canvas
    eastings, northings = canvas.locate([x], [y], LONLAT if canvas.crs else None)
    east = float(eastings[0])
    north = float(northings[0])
    if math.isnan(east) or not canvas.shows(np.array([[x, y]]))[0]:
        return ""
    if canvas.crs is None:
        return f"x {to_resolution(east, canvas.scale)}, y {to_resolution(north, canvas.scale)}"
    return f"{latitude_text(north, canvas.degrees_per_pixel)} {longitude_text(east, canvas.degrees_per_pixel)}"


def _has_error(part: SceneField) -> bool:
    return part.field.task.has_error and part.shown.is_the_field


def shows_field_with_error(scene: Scene) -> bool:
    """Tell whether any of the values on the map has an expected error."""
    return any(_has_error(part) for part in scene.fields)


def _value_text(part: SceneField, x: float, y: float, with_error: bool) -> str:
    value = part.value_at(x, y)
    if math.isnan(value):
        return "undefined"
    resolution = _VALUE_RESOLUTION * part.shown.colours.edges.interval
    error = error_at(part.field, x, y) if with_error and _has_error(part) else math.nan
    if math.isnan(error):
        return f"{to_resolution(value, resolution)} {part.shown.unit}"
    resolution = max(_ERROR_RESOLUTION * error, _VALUE_RESOLUTION * resolution)
    return f"{to_resolution(value, resolution)} ± {to_resolution(error, resolution)} {part.shown.unit}"


def _value_texts(scene: Scene, x: float, y: float, with_error: bool) -> list[str]:
    """Return the value of each field on the map, after its name if there are several."""
    values = [_value_text(part, x, y, with_error) for part in scene.fields]
    if len(values) == 1:
        return values
    return [f"{name} {value}" for name, value in zip(field_names(scene.fields), values, strict=True)]


def _station_text(scene: Scene, station: int) -> str:
    stations = as_reported(scene.data.all_stations)
    station_id = id_at(stations, station)
    name = "station" if station_id is None else f"station {station_id}"
    value = number(float(stations.values[station]), digits=6)
    if len(scene.fields) > 1:  # else it is not clear which field the report belongs to
        name += f", {variable_title(stations.description, scene.active.settings.field.style.customary)}"
    return f"{name}: {value} {stations.description.unit}"


def _node_texts(scene: Scene, x: float, y: float) -> list[str]:
    """Return the nearest analysed node of each field on the map, after the field's name if there are several."""
    texts = [node_text(part, x, y) for part in scene.fields]
    if len(texts) > 1:
        texts = [f"{name} {text}" for name, text in zip(field_names(scene.fields), texts, strict=True)]
    if not (scene.shown.is_the_field or scene.shown.is_difference):  # the nodes do not hold what the map shows
        texts.insert(0, f"{scene.shown.caption} {_value_text(scene.active, x, y, with_error=False)}")
    return texts


def readout(scene: Scene, x: float, y: float, with_error: bool = False, full_precision: bool = False) -> str:
    """Return the position, the values and the station under a pixel, or "" if it is off the map.

    `with_error` adds the value's expected error if it has one, which is too slow for the GUI thread.
    `full_precision` gives the nearest node of the analysed grid instead, with all its digits.
    """
    if scene.scene_b:  # two analyses, A and B, are being compared
        b_start, b_shift = division(scene)
        if x >= b_start:
            name = "Predicted" if scene.shown.is_difference else "B"
            return name + _GAP + readout(scene.scene_b, x - b_shift, y, with_error, full_precision)
    position = position_text(scene, x, y)
    if not position:
        return ""
    values = _node_texts(scene, x, y) if full_precision else _value_texts(scene, x, y, with_error)
    parts = [position, *values]
    station = scene.placed.nearest(x, y, HOVER_RADIUS_PIXELS)
    if station is not None:
        parts.append(_station_text(scene, station))
    return _GAP.join(part.strip() for part in parts)
