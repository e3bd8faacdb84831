"""Which files are read, and how."""

import re
from dataclasses import dataclass

from .errors import InputError, one_of, set_fields, whole

#: As the time column, the level column or the coordinate system: the file has none, so do not look for one.
NONE = "none"

DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"
YEAR_FIRST = "year-first"
UNIX = "unix"
DATE_ORDERS = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST, UNIX)

DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """The files to read, and how to turn them into reports. An option that is None is inferred from the file."""

    paths: tuple[str, ...]
    #: The path of a list of stations with their positions, to be joined on the id.
    stations: str | None = None
    #: A workbook's sheet, an archive's member, or a list in a JSON document.
    sheet: str | None = None
    #: The column with the longitude or the easting.
    x: str | None = None
    #: The column with the latitude or the northing.
    y: str | None = None
    crs: str | None = None
    id_column: str | None = None
    time_column: str | None = None
    level_column: str | None = None
    #: One of `DATE_ORDERS`.
    date_order: str | None = None
    #: "point" or "comma".
    decimal: str | None = None
    encoding: str | None = None
    #: Conditions such as "parameter=pm25". Only the rows that meet them are read.
    where: tuple[str, ...] = ()
    #: The values that mean "missing", with commas between them, or "none".
    missing: str | None = None
    #: How many lines stand before the header, or before the first row if there is no header.
    skip_rows: int | None = None
    #: The month, such as "2020-01", of coded reports that give only the day.
    month: str | None = None
    #: The columns of the wind: its speed and the direction that it blows from, or its two components.
    wind_speed: str | None = None
    wind_direction: str | None = None
    wind_u: str | None = None
    wind_v: str | None = None
    #: The unit of a wind whose columns state none.
    wind_unit: str | None = None

    def __post_init__(self) -> None:
        if self.date_order is not None:
            one_of("date order", self.date_order, DATE_ORDERS)
        if self.decimal is not None:
            one_of("decimal mark", self.decimal, DECIMAL_MARKS)
        if self.skip_rows is not None:
            set_fields(self, skip_rows=whole("The number of rows to skip", self.skip_rows, 0, 10**9))
        if self.month is not None and not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", self.month):
            raise InputError(f"{self.month!r} is not a month; give the year and the month, such as 2020-01.")
        if (self.wind_speed or self.wind_direction) and (self.wind_u or self.wind_v):
            raise InputError("The wind is named twice; give its speed and direction, or its u and v, but not both.")
        for condition in self.where:
            if not condition.partition("=")[0].strip() or "=" not in condition:
                raise InputError(f"{condition!r} is not a condition; give COLUMN=VALUE, such as parameter=pm25.")
