"""`read_stations`."""

import os
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ..model.crs import crs_name
from ..model.errors import InputError
from ..model.read_options import NONE, ReadOptions
from ..model.selection import Selection, parse_level
from ..model.stations import Stations
from ..observations.select import select
from .formats.frames import read_frame
from .reports import read_reports, reports_of


def _paths(source: Any) -> tuple[str, ...]:
    given = source if isinstance(source, list | tuple) else [source]
    if not given or not all(isinstance(path, str | os.PathLike) for path in given):
        raise InputError(f"Stations cannot be read from a {type(source).__name__}; pass a path, paths or a DataFrame.")
    return tuple(map(os.fspath, given))


def _text(given: Any) -> str | None:
    return None if given is None else str(given)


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
) -> Stations:
    """Read one variable at one time and level from a file, a list of files or a pandas DataFrame.

    Each option is the command line's flag of the same name;
    spans of time are in minutes. What is left out is found from the
    file; the result's `description` tells what was chosen, and counts every row that was dropped.

    >>> import pandas
    >>> table = pandas.DataFrame({"lat": [47.4, 46.9], "lon": [8.5, 7.4], "temp [°C]": [3.1, None]})
    >>> read_stations(table).description.dropped
    {'missing value': 1}
    """
    is_frame = isinstance(source, pd.DataFrame)
    read_options = ReadOptions(
        paths=() if is_frame else _paths(source),
        stations=None if stations is None else _paths(stations)[0],
        crs=crs if crs == NONE else crs_name(crs),
        **{name: _text(given) for name, given in {"sheet": sheet, "x": x, "y": y, "id_column": id_column}.items()},
        time_column=_text(time_column),
        level_column=_text(level_column),
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
    )
    selection = Selection(
        value=_text(value),
        time=_text(time),
        window=window,
        level=parse_level(level),
        unit=unit,
        minimum=minimum,
        maximum=maximum,
        repeated=repeated,
        weights=_text(weights),
        exclude=(exclude,) if isinstance(exclude, str) else tuple(map(str, exclude)),
        theta=theta,
        fill=fill,
        sigma_time=sigma_time,
        change=change,
    )
    return select(
        reports_of(read_frame(source), "DataFrame", read_options) if is_frame else read_reports(read_options), selection
    )
