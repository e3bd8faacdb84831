"""Which files are read, and how."""

from dataclasses import dataclass

from .errors import one_of

NONE = "none"
YEAR_FIRST = "year-first"
UNIX = "unix"
DATE_ORDERS = ("day-first", "month-first", YEAR_FIRST, UNIX)


@dataclass(frozen=True)
class ReadOptions:
    """How files become reports. What is None is found out from the file."""

    paths: tuple[str, ...]
    #: A list of stations with their positions, to join on the id.
    stations: str | None = None
    #: A workbook's sheet, or an archive's member.
    sheet: str | None = None
    x: str | None = None
    y: str | None = None
    crs: str | None = None
    id_column: str | None = None
    time_column: str | None = None
    level_column: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.date_order is not None:
            one_of("date order", self.date_order, DATE_ORDERS)
        if self.decimal is not None:
            one_of("decimal mark", self.decimal, ("point", "comma"))
