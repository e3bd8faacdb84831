"""BUFR surface reports, as a table with a column for each element, sensor height and period."""

import re

import numpy as np

from ...table import Table
from .decoder import PERIOD, PERIOD_END, Subset
from .messages import Message
from .stations import STATION_ELEMENTS, Report, bare_report, station_table, wind_direction

_SENSOR_HEIGHT = "heightOfSensorAboveLocalGroundOrDeckOfMarinePlatform"
_SCREEN_HEIGHTS = (1.2, 2.5)  # metres: WMO asks for 1.25 to 2
_GUST = "maximumWindGustSpeed"
_RAIN = "totalPrecipitation"

#: The unit and the CF standard name of each column, by its name without any height or period.
#: CF has no name of its own for an extreme, so those have plain words.
_COLUMNS = {
    "airTemperature": ("K", "air_temperature"),
    "dewpointTemperature": ("K", "dew_point_temperature"),
    "maximumTemperature": ("K", "maximum temperature"),
    "minimumTemperature": ("K", "minimum temperature"),
    "oceanographicWaterTemperature": ("K", "sea_water_temperature"),
    "pressureReducedToMeanSeaLevel": ("Pa", "air_pressure_at_mean_sea_level"),
    "nonCoordinatePressure": ("Pa", "surface_air_pressure"),
    "altimeterSettingQnh": ("Pa", ""),
    "3HourPressureChange": ("Pa", "tendency_of_air_pressure"),
    "24HourPressureChange": ("Pa", "tendency_of_air_pressure"),
    "windSpeed": ("m/s", "wind_speed"),
    "windDirection": ("°", "wind_from_direction"),
    _GUST: ("m/s", "wind_speed_of_gust"),
    "relativeHumidity": ("%", "relative_humidity"),
    "cloudCoverTotal": ("%", "cloud_area_fraction"),
    "horizontalVisibility": ("m", "visibility_in_air"),
    "totalSnowDepth": ("m", "surface_snow_thickness"),
    _RAIN: ("mm", "lwe_thickness_of_precipitation_amount"),
}
_HEIGHT_AND_PERIOD = re.compile(r"(At[-\d.]+M)?(Past\d.*)?$")
#: The elements that apply to the period before them, each with the start of its columns' names.
_OVER_PERIOD = {
    _GUST: _GUST,
    "totalPrecipitationOrTotalWaterEquivalent": _RAIN,
    "maximumTemperatureAtHeightAndOverPeriodSpecified": "maximumTemperature",
    "minimumTemperatureAtHeightAndOverPeriodSpecified": "minimumTemperature",
}
#: These belong to the sensor height that comes before them.
_AT_SENSOR_HEIGHT = ("airTemperature", "dewpointTemperature", "maximumTemperature", "minimumTemperature")
#: Older templates have the height and the period in the element's name.
_QUALIFIED_ELEMENTS = (
    "airTemperatureAt2M",
    "dewpointTemperatureAt2M",
    "windSpeedAt10M",
    "windDirectionAt10M",
    *(f"{_RAIN}Past{span}" for span in ("1Hour", "3Hours", "6Hours", "12Hours", "24Hours")),
    *(f"{extreme}TemperatureAt2MPast{hours}Hours" for extreme in ("maximum", "minimum") for hours in (12, 24)),
)
ELEMENTS = frozenset({*STATION_ELEMENTS, *_COLUMNS, *_OVER_PERIOD, *_QUALIFIED_ELEMENTS, _SENSOR_HEIGHT, PERIOD})

#: The codes for a trace of rain, in mm, and for a little snow and a patchy cover, in m.
_CODES_FOR_NEARLY_NONE = {_RAIN: (-0.1,), "totalSnowDepth": (-0.01, -0.02)}
_OVERCAST = 100  # percent
#: The code for a sky that fog or snow hides.
_HIDDEN_SKY = 113


def _name_at_height(name: str, height: float | None) -> str:
    """Name a temperature for its sensor's height. A screen's height, or an unknown one, counts as 2 m."""
    lowest, highest = _SCREEN_HEIGHTS
    if height is None or lowest <= height <= highest:
        return f"{name}At2M"
    return f"{name}At{height:g}M"


def _span(minutes: float) -> str:
    """Return a length of time as part of a name, such as "10Minutes" or "1Hour"."""
    count, unit = (minutes, "Minute") if minutes % 60 else (minutes / 60, "Hour")
    return f"{count:g}{unit}" if count == 1 else f"{count:g}{unit}s"


def _period_name(start: float | None, end: float | None) -> str:
    """Return the words for a period, which are empty if it is not stated. Not all encoders write the minus sign."""
    if start is None:
        return ""
    latest, earliest = sorted((abs(start), abs(end or 0)))
    if earliest == latest:
        return ""
    name = f"Past{_span(earliest - latest)}"
    return f"{name}Ending{_span(latest)}Earlier" if latest else name


def report_of(subset: Subset, message: Message) -> Report:
    """Return the report in a subset, with the first occurrence of each element at each height and over each period."""
    report = bare_report(subset, message)
    sensor_height = None
    start = None
    end = None
    for name, value in subset:
        if name == _SENSOR_HEIGHT:
            sensor_height = value
        elif name == PERIOD:
            start = value
            end = None
        elif name == PERIOD_END:
            end = value
        elif name not in STATION_ELEMENTS:
            column = _OVER_PERIOD.get(name, name)
            if column in _AT_SENSOR_HEIGHT:
                column = _name_at_height(column, sensor_height)
                if sensor_height is None and value is not None:
                    report.notes.add("A temperature whose sensor height is not stated is taken to be at 2 m.")
            if name in _OVER_PERIOD:
                column += _period_name(start, end)
            elif name.startswith("windDirection"):
                value = wind_direction(value)
            # Rain for one period may have two places in a report, of which only one is filled.
            if column not in report.values or (
                "Past" in column and value is not None and report.values[column] is None
            ):
                report.values[column] = value
    return report


def _bare_name(column: str) -> str:
    return _HEIGHT_AND_PERIOD.sub("", column)


def _decode_special_values(table: Table, name: str) -> None:
    """Replace the numbers in a column that are codes, and not amounts."""
    values = table.columns[name]
    is_nearly_none = np.isin(values, _CODES_FOR_NEARLY_NONE.get(_bare_name(name), ()))
    if is_nearly_none.any():
        table.columns[name] = np.where(is_nearly_none, 0.0, values)
        table.notes.append(f"In {name}, the code for a trace counts as 0.")
    if name == "cloudCoverTotal" and (values > _OVERCAST).any():
        table.columns[name] = np.where(values > _OVERCAST, np.nan, values)
        table.columns["sky_obscured"] = np.where(values == _HIDDEN_SKY, 1.0, np.nan)
        table.notes.append(f"In {name}, the code for a hidden sky counts as missing.")


def _filled_columns(table: Table, bare_name: str) -> list[str]:
    return [name for name, cells in table.columns.items() if _bare_name(name) == bare_name and np.isfinite(cells).any()]


def _add_plain_names(table: Table) -> None:
    """Let an element's own name, with no height or period, stand for one of its columns."""
    gusts = _filled_columns(table, _GUST)
    if gusts and _GUST not in gusts:
        table.columns[_GUST] = table.columns[gusts[0]]  # a column and no alias, so that exports keep the name
        table.notes.append(f"{_GUST} stands for {gusts[0]}.")
    for element, bare_name in _OVER_PERIOD.items():
        columns = _filled_columns(table, bare_name)
        if len(columns) == 1 and element != _GUST:
            table.aliases[element] = columns[0]
    table.aliases |= {name: f"{name}At2M" for name in ("airTemperature", "dewpointTemperature")}
    table.aliases |= {name: f"{name}At10M" for name in ("windSpeed", "windDirection") if name not in table.columns}


def table_of(reports: list[Report]) -> Table:
    """Return a row for each report."""
    table = station_table(reports, [report.values for report in reports])
    _add_plain_names(table)
    for name in list(table.columns):
        if _bare_name(name) not in _COLUMNS:
            continue
        unit, meaning = _COLUMNS[_bare_name(name)]
        table.units[name] = unit
        # The standard name would make a reading near the grass pass for the air temperature.
        if meaning and (meaning != "air_temperature" or name == "airTemperatureAt2M"):
            table.meanings[name] = meaning
        _decode_special_values(table, name)
    return table
