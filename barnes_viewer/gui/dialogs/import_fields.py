"""The fields of the import dialog: their captions, their places, and the entries of their drop-downs.

Each field is named after the attribute of `ReadOptions` or `Selection` that it sets.
"""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...model.number_text import parse_number
from ...model.quantities import quantity_named, suitable_units
from ...model.read_options import DATE_ORDERS, NONE
from ...model.selection import ALL
from ...model.units import DEPTHS, HEIGHTS, PRESSURES, SPEEDS, TEMPERATURES, TENTHS, can_convert
from ...observations.levels import level_label
from ...observations.schedule import schedule_of
from ...observations.time_labels import time_label
from ...projects.preview import Preview
from ..widgets import Option

#: Only the latest times are listed, because a longer drop-down is of no use.
_MAX_LISTED_TIMES = 500


class FieldText(NamedTuple):
    """The words of one field. Only a text box has a placeholder."""

    caption: str
    tip: str
    placeholder: str = ""


DROP_DOWNS = {
    "sheet": FieldText("Sheet", "The workbook's sheet, the GeoPackage's layer, or the file in the archive."),
    "x": FieldText("Longitude, x", "The column with the longitude or easting."),
    "y": FieldText("Latitude, y", "The column with the latitude or northing."),
    "id_column": FieldText("Station id", "The column that names the station."),
    "time_column": FieldText("Time column", "The column with the time of each report."),
    "level_column": FieldText("Level column", "The column with the pressure or height of each report."),
    "date_order": FieldText(
        "Dates", "Whether 01/02 has the day or the month first, and whether 1801011600 is a date or Unix time."
    ),
    "decimal": FieldText("Decimal mark", "Whether 1,013 is about one or about a thousand."),
    "value": FieldText("Variable", "The column to map."),
    "unit": FieldText("Unit", "The unit to show the values in. If the file names none, choose the unit they are in."),
    "time": FieldText("Time", "The time to map."),
    "level": FieldText("Level", "The level to map."),
    "weights": FieldText("Weights", "A column with each station's weight. A larger weight counts for more."),
    "repeated": FieldText("Repeated positions", "What to do with several reports at one position."),
    "wind_speed": FieldText("Wind speed", "The column with the mean speed of the wind."),
    "wind_direction": FieldText("Wind direction", "The column with the direction that the wind blows from."),
    "wind_u": FieldText("Wind u", "The column with the eastward wind, instead of a speed and a direction."),
    "wind_v": FieldText("Wind v", "The column with the northward wind, instead of a speed and a direction."),
    "wind_unit": FieldText("Wind unit", "The unit that the wind is in, if the file names none."),
}
TEXT_BOXES = {
    "crs": FieldText(
        "Coordinates",
        "The coordinate system of the positions. Type “none” for x and y on a plane.",
        placeholder="Automatic, or EPSG:2056",
    ),
    "encoding": FieldText("Encoding", "The character encoding of the text.", placeholder="Automatic, or cp1250"),
    "skip_rows": FieldText(
        "Skip rows",
        "How many lines stand before the header. The tab “Lines of the file” numbers them.",
        placeholder="Automatic",
    ),
    "month": FieldText(
        "Month", "The month of METAR and SYNOP reports, which give only the day.", placeholder="Automatic, or 2020-01"
    ),
    "where": FieldText(
        "Only rows where",
        "Read only the rows that have this value in this column. Put a semicolon between several conditions.",
        placeholder="All, or column=value",
    ),
    "missing": FieldText(
        "Missing values",
        "The values that mean missing, with commas between them. Type “none” to keep every number.",
        placeholder="Automatic, or -9.9,999",
    ),
    "window": FieldText(
        "Window (minutes)", "How far a station's report may be from the chosen time.", placeholder="Automatic"
    ),
    "minimum": FieldText("Drop below", "Values below this are left out.", placeholder="No limit"),
    "maximum": FieldText("Drop above", "Values above this are left out.", placeholder="No limit"),
}
#: The dialog's three columns of fields. "stations" is the pair of buttons for a list of stations.
COLUMNS = (
    ("sheet", "skip_rows", "x", "y", "crs", "id_column", "stations", "encoding", "wind_speed", "wind_direction"),
    ("time_column", "date_order", "month", "time", "window", "level_column", "level", "decimal", "wind_u", "wind_v"),
    ("value", "where", "unit", "weights", "missing", "minimum", "maximum", "repeated", "wind_unit"),
)
#: Changing the first field resets the second, whose value may no longer exist.
RESETS = {"time_column": "time", "date_order": "time", "month": "time", "level_column": "level", "value": "unit"}
#: The wind is named in one way or the other, so choosing the first field clears those after it.
CLEARS = {
    **dict.fromkeys(("wind_speed", "wind_direction"), ("wind_u", "wind_v")),
    **dict.fromkeys(("wind_u", "wind_v"), ("wind_speed", "wind_direction")),
}
#: The boxes that hold a number. The others hold text.
_NUMBER_BOXES = ("skip_rows", "window", "minimum", "maximum")
#: A semicolon ends a condition only if another one follows, since a value may hold one too.
_BETWEEN_CONDITIONS = re.compile(r";(?=[^;=]+=)")


def _unquoted(text: str) -> str:
    """Return text without the quotes that a message puts around it."""
    text = text.strip()
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text[1:-1] if is_quoted else text


def value_from_text(name: str, text: str) -> Any:
    """Return the value that a box's text stands for, or raise InputError."""
    if name == "where":
        conditions = [_unquoted(condition) for condition in _BETWEEN_CONDITIONS.split(text.strip("; "))]
        return tuple(condition for condition in conditions if condition)
    text = _unquoted(text)
    if not text:
        return None
    return parse_number(text, TEXT_BOXES[name].caption) if name in _NUMBER_BOXES else text


def text_from_value(name: str, value: Any) -> str:
    """Return what a box shows for a value."""
    if value is None:
        return ""
    if name == "where":
        return "; ".join(value)
    return f"{value:.10g}" if name in _NUMBER_BOXES else str(value)


def _named(names: Iterable[str]) -> list[Option]:
    return [(name, name) for name in names]


def _unit_options(preview: Preview) -> list[Option]:
    """Return the units that the file's own converts to. If it names none, return those that it may be in."""
    quantity = preview.scene.data.stations.description.quantity if preview.scene else ""
    if preview.file_names_unit:
        return _named(suitable_units(preview.scene.unit if preview.scene else "", quantity))
    likely = quantity_named(quantity).units
    common = (*TEMPERATURES, *PRESSURES, *SPEEDS, *DEPTHS, *HEIGHTS)
    tenths = [TENTHS + unit for unit in likely or common if can_convert(TENTHS + unit, unit)]
    return _named(dict.fromkeys([*likely, *common, *tenths]))


def _time_options(preview: Preview) -> list[Option]:
    if preview.reports is None:
        return []
    times = schedule_of(preview.reports).times[-_MAX_LISTED_TIMES:]
    options: list[Option] = [(str(time), time_label(time)) for time in times]
    if options:
        options.append((ALL, "All times together"))
    return options


def _level_options(preview: Preview) -> list[Option]:
    if preview.reports is None or preview.reports.levels is None:
        return []
    levels = preview.reports.levels
    options: list[Option] = [(level, level_label(levels, level)) for level in preview.levels]
    return [*options, (ALL, "All levels together")]


def options_by_field(preview: Preview) -> dict[str, list[Option]]:
    """Return what each drop-down offers for this file, apart from its default."""
    columns = _named(preview.columns)
    captions = preview.reports.variable_captions if preview.reports else {}
    variables: list[Option] = list(captions.items()) if preview.reports else columns
    variables_and_columns = [*captions.items(), *_named(name for name in preview.columns if name not in captions)]
    return {
        "sheet": _named(preview.sheets),
        "x": _named(preview.position_columns),
        "y": _named(preview.position_columns),
        "id_column": columns,
        "time_column": [(NONE, "None"), *columns],
        "level_column": [(NONE, "None"), *columns],
        "date_order": [(order, order.replace("-", " ").capitalize()) for order in DATE_ORDERS],
        "decimal": [("point", "Point: 1.5"), ("comma", "Comma: 1,5")],
        "value": [*variables, *_named(preview.reports.wind_variables if preview.reports else ())],
        "unit": _unit_options(preview),
        "time": _time_options(preview),
        "level": _level_options(preview),
        "weights": variables,
        **dict.fromkeys(("wind_speed", "wind_direction", "wind_u", "wind_v"), variables_and_columns),
        "wind_unit": _named((*SPEEDS, TENTHS + "m/s")),
        "repeated": [("first", "Keep the first"), ("mean", "Take the mean")],
    }


def default_option(name: str, current: Any, preview: Preview) -> Option:
    """Return a drop-down's first entry. While a field is automatic, the entry says what the reader chose."""
    inferred = preview.detected.get(name)
    if inferred and current is None:
        return None, f"Automatic: {inferred}"
    if name == "repeated":
        return "keep", "Keep all"
    if name == "weights":
        return None, "None"
    return None, "Automatic"
