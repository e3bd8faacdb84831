"""The library's way to read stations: `read_stations` and `read_wind`, which share their options."""

import os
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Any

from ..model.crs import crs_name
from ..model.errors import InputError
from ..model.file_errors import naming_file, warn_caller
from ..model.lazy_pandas import pd
from ..model.read_options import NONE, ReadOptions
from ..model.selection import Selection, parse_level
from ..model.stations import Stations
from ..model.wind import components_of
from ..observations.reports import Reports, wind_variable_name
from ..observations.select import select, wind_at, wind_series
from .formats.dataframe import read_dataframe
from .reports import read_reports, reports_of


def read_stations(
    source: Any,
    value: str | None = None,
    *,
    stations: Any = None,
    time: Any = None,
    window: float | None = None,
    level: float | str | None = None,
    theta: float | None = None,
    fill: float | None = None,
    sigma_time: float | None = None,
    change: float | None = None,
    unit: str | None = None,
    weights: str | None = None,
    minimum: float | None = None,
    maximum: float | None = None,
    repeated: str = "keep",
    exclude: Iterable[str] = (),
    crs: Any = None,
    x: str | None = None,
    y: str | None = None,
    sheet: str | None = None,
    id_column: str | None = None,
    time_column: str | None = None,
    level_column: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    where: Any = None,
    missing: Any = None,
    skip_rows: int | None = None,
    month: str | None = None,
    strict: bool = False,
) -> Stations:
    """Read one variable at one time and level from a file, several files or a pandas DataFrame.

    The format is told from the file's content, and every option that is left out is inferred from it. A column
    may be given by its name, with or without its unit and in any case, or by its number counted from 1.

    Parameters
    ----------
    source : path, list of paths or pandas.DataFrame
        The station reports. Several files are read as one, and each of them must have times.
    value : str, optional
        The column to map. By default a column named "value", the sea-level pressure or the temperature if
        there is one, and else the first column of measurements. In a long table, which has a column of
        variable names and a column of values, it is one of those names.
    stations : path, optional
        A list of stations with their positions, for reports that have only ids. The two are joined on the id.
    time : str, datetime or numpy.datetime64, optional
        The time of the map, in UTC unless it names a zone, or "all" to mix every time. By default the latest
        time at which nearly the most stations report.
    window : float, optional
        How many minutes before or after `time` a report may be; each station gives its nearest. By default
        half the reporting interval.
    level : float or str, optional
        The level, in hPa if the levels are pressures and else in the unit of their column, or "all" to mix
        every level. Soundings that skip it are interpolated. By default the well-reported level that is
        nearest to 500 hPa, or else the lowest.
    theta : float, optional
        The potential temperature, in K, of an isentropic surface to map instead of a level.
    fill : float, optional
        The longest gap, in minutes, across which a station without a report is interpolated in time.
    sigma_time : float, optional
        The standard deviation, in minutes, of a Gaussian in time. Each station then gives the weighted mean of
        its reports instead of the nearest one.
    change : float, optional
        Subtract the value that each station reported so many minutes earlier.
    unit : str, optional
        The unit to convert to: "°C", "K" or "°F" for a temperature, and "hPa", "Pa", "kPa" or "inHg" for a
        pressure. If the file gives no unit, the values are taken to be in this one.
    weights : str, optional
        The column with each station's weight, a number of 0 or more.
    minimum, maximum : float, optional
        Drop the reports below or above these values, which are in the unit of the result.
    repeated : {"keep", "first", "mean"}, default "keep"
        Whether several reports at one position are all kept, or give way to the first or to their mean.
    exclude : iterable of str, optional
        Stations to leave out, each by its id or by its position as "x,y".
    crs : str, int or pyproj.CRS, optional
        The coordinate system of the positions, such as "EPSG:2056", or "none" for a plane without one. By
        default the file's own, or longitude and latitude in degrees if the columns are named so.
    x, y : str, optional
        The columns with the longitude and the latitude in degrees, or the easting and the northing in the unit
        of `crs`.
    sheet : str, optional
        The sheet of a workbook, the member of a zip archive, or the list in a JSON document.
    id_column : str, optional
        The column with the stations' ids.
    time_column, level_column : str, optional
        The columns with the times and the levels, or "none" to read the file as having none.
    date_order : {"day-first", "month-first", "year-first", "unix"}, optional
        How to read dates that are ambiguous, such as 01/02/2020 or 1801011600.
    decimal : {"point", "comma"}, optional
        The decimal mark, for numbers that are ambiguous, such as 1,013.
    encoding : str, optional
        The character encoding of a text file, such as "cp1250".
    where : str, list of str or dict, optional
        Read only the rows that meet these conditions, such as "parameter=pm25" or ``{"parameter": "pm25"}``.
        Several values for one column, as in ``{"network": ["A", "B"]}``, mean any of them.
    missing : float, list of float or "none", optional
        The values that mean "missing", instead of those that are detected.
    skip_rows : int, optional
        How many lines stand before the header.
    month : str, optional
        The month, such as "2020-01", of METAR and SYNOP reports, which give only the day.
    strict : bool, default False
        Raise InputError instead of giving a warning.

    Returns
    -------
    Stations
        The positions and values. Their `description` tells which variable, unit, time and level were chosen,
        and counts the dropped rows by their cause.

    Raises
    ------
    InputError
        If the file cannot be read or is ambiguous, or an option does not fit it. The message names a remedy.

    Warns
    -----
    InputWarning
        If the file may have been misread. The sentences are also in `description.warnings`.

    Examples
    --------
    >>> import pandas
    >>> table = pandas.DataFrame({"lat": [47.4, 46.9, 46.2], "lon": [8.5, 7.4, 6.1], "temp [°C]": [5, None, 10]})
    >>> stations = read_stations(table, "temp", unit="°F")
    >>> stations.values
    array([41., 50.])
    >>> stations.description.dropped
    {'missing value': 1}
    """
    request = _Request(**locals())
    reports = request.reports()
    selection = request.selection()
    if name := wind_variable_name(reports, selection.value):
        raise InputError(f"No station reports {name}; take it from analyse_wind(*read_wind(...), grid, method).")
    selected = select(reports, selection)
    request.tell(selected.description.warnings, reports.name)
    return selected


def read_wind(
    source: Any,
    *,
    speed: str | None = None,
    direction: str | None = None,
    u: str | None = None,
    v: str | None = None,
    unit: str | None = None,
    **options: Any,
) -> tuple[Stations, Stations]:
    """Read the wind at one time and level, from its speed and direction or from its components.

    The columns are found by their names. Each report becomes a vector before anything is interpolated or averaged.
    A calm is (0, 0), and a report with a variable direction is left out.

    Parameters
    ----------
    source : path, list of paths or pandas.DataFrame
        The station reports.
    speed, direction : str, optional
        The columns with the mean speed and with the direction that the wind blows from, in degrees or as points
        of the compass.
    u, v : str, optional
        The columns with the eastward and the northward component, instead of those two.
    unit : {"m/s", "kt", "km/h", "mph"}, optional
        The unit that the file's wind is in, if it states none. The result is always in m/s.
    options : keywords, optional
        Those of `read_stations`, such as `time`, `level` and `strict`. `minimum` and `maximum` apply to the
        speed in m/s.

    Returns
    -------
    u, v : Stations
        The components towards true east and true north in m/s, at the same stations.

    Raises
    ------
    InputError
        If the file cannot be read or has no wind, or an option does not fit it. The message names a remedy.

    Warns
    -----
    InputWarning
        If the file may have been misread, as when nothing tells the wind's unit.

    Examples
    --------
    >>> import pandas
    >>> table = pandas.DataFrame({"lat": [47.4, 46.9], "lon": [8.5, 7.4], "wind_dir": ["W", "S"], "wind_speed": 36})
    >>> u, v = read_wind(table, unit="km/h")
    >>> u.values.tolist(), v.values.tolist()
    ([10.0, 0.0], [0.0, 10.0])
    """
    defaults = read_stations.__kwdefaults__ or {}
    if unknown := options.keys() - defaults.keys():
        raise TypeError(f"read_wind() got an unexpected keyword argument {min(unknown)!r}")
    request = _Request(source=source, value=None, **(defaults | options))
    named = {"wind_speed": speed, "wind_direction": direction, "wind_u": u, "wind_v": v, "wind_unit": unit}
    reports = request.reports(**{name: _text(name.removeprefix("wind_"), text) for name, text in named.items()})
    selection = request.selection()
    with naming_file(reports.name):
        wind = wind_at(wind_series(reports, selection), selection)
    request.tell(wind.description.warnings, reports.name)
    return components_of(wind)


class _Request(SimpleNamespace):
    """The arguments of `read_stations`, each as an attribute."""

    def reports(self, **wind_options: str | None) -> Reports:
        """Read the source."""
        if not isinstance(self.strict, bool):
            raise InputError(f"strict is a {type(self.strict).__name__}; pass True or False.")
        is_dataframe = isinstance(self.source, pd.DataFrame)
        read_options = ReadOptions(
            paths=() if is_dataframe else _paths(self.source),
            stations=None if self.stations is None else _paths(self.stations)[0],
            sheet=_text("sheet", self.sheet),
            x=_text("x", self.x),
            y=_text("y", self.y),
            crs=NONE if isinstance(self.crs, str) and self.crs == NONE else crs_name(self.crs),
            id_column=_text("id_column", self.id_column),
            time_column=_text("time_column", self.time_column),
            level_column=_text("level_column", self.level_column),
            date_order=self.date_order,
            decimal=self.decimal,
            encoding=_text("encoding", self.encoding),
            where=_conditions(self.where),
            missing=",".join(_texts(self.missing)) or (None if self.missing is None else NONE),
            skip_rows=self.skip_rows,
            month=_text("month", self.month),
            **wind_options,
        )
        if is_dataframe:
            return reports_of(read_dataframe(self.source), "DataFrame", read_options)
        return read_reports(read_options)

    def selection(self) -> Selection:
        """Return which of the reports are wanted."""
        return Selection(
            value=_text("value", self.value),
            time=_text("time", self.time),
            window=self.window,
            level=parse_level(self.level),
            theta=self.theta,
            fill=self.fill,
            sigma_time=self.sigma_time,
            change=self.change,
            unit=_text("unit", self.unit),
            weights=_text("weights", self.weights),
            minimum=self.minimum,
            maximum=self.maximum,
            repeated=self.repeated,
            exclude=_texts(self.exclude),
        )

    def tell(self, warnings: tuple[str, ...], source_name: str) -> None:
        """Give the warnings, or raise them if the caller is strict."""
        if self.strict and warnings:
            raise InputError(f"{source_name}: {' '.join(warnings)}")
        warn_caller(warnings, source_name, helpers=1)


def _paths(source: Any) -> tuple[str, ...]:
    """Return one path, or a list of them, as a tuple of text."""
    paths = source if isinstance(source, list | tuple) else [source]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"Stations cannot be read from a {type(source).__name__}; pass a path, paths or a DataFrame.")
    return tuple(map(os.fspath, paths))


def _text(option: str, argument: Any) -> str | None:
    """Return an argument as text, since a column may be given as a number and a time as a datetime."""
    if argument is None:
        return None
    # A tuple is the name of one column in a DataFrame with several rows of names.
    if pd.api.types.is_list_like(argument) and not isinstance(argument, tuple):
        raise InputError(f"{option} takes one name or value, not a whole {type(argument).__name__}; pass just one.")
    return str(argument)


def _texts(entries: Any) -> tuple[str, ...]:
    """Return an argument as a tuple of text, whether it is one entry or several."""
    if entries is None:
        return ()
    if pd.api.types.is_list_like(entries):
        return tuple(map(str, entries))
    return (str(entries),)


def _conditions(where: Any) -> tuple[str, ...]:
    if isinstance(where, Mapping):
        return tuple(f"{column}={value}" for column, values in where.items() for value in _texts(values) or [""])
    return _texts(where)
