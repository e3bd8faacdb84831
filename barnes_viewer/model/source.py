"""Which file is read, how, and which of its reports are chosen."""

from dataclasses import KW_ONLY, dataclass, fields

from .errors import InputError, finite, one_of, positive

ALL = "all"
NONE = "none"
REPEATED = ("keep", "first", "mean")
SAMPLINGS = ("bilinear", "nearest")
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


@dataclass(frozen=True)
class VariableSelection:
    """Which quantity is mapped, and how its values are cleaned. What is None is chosen, and the choice is shown."""

    #: The column.
    value: str | None = None
    _: KW_ONLY
    level: float | str | None = None
    #: The potential temperature, in kelvin, of an isentropic surface, instead of a level.
    theta: float | None = None
    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    repeated: str = "keep"
    #: The column with each station's weight.
    weights: str | None = None
    #: Map the change over this many minutes instead of the value.
    change: float | None = None

    def __post_init__(self) -> None:
        one_of("rule for repeated positions", self.repeated, REPEATED)
        _check_positive({"Theta": self.theta, "Change": self.change})
        if self.theta is not None and self.level is not None:
            raise InputError("A map cannot be on a level and on an isentropic surface; give one of the two.")
        if self.level not in (None, ALL):
            finite("The level", self.level)
        for limit in (self.minimum, self.maximum):
            if limit is not None:
                finite("A threshold", limit)
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise InputError(f"The minimum {self.minimum:g} is above the maximum {self.maximum:g}; swap them.")


@dataclass(frozen=True)
class TimeSelection:
    """Which time is mapped, and which reports count for it. Spans are in minutes."""

    time: str | None = None
    _: KW_ONLY
    #: How far from the time a report may be, each way.
    window: float | None = None
    #: The longest gap in a station's series to fill.
    fill: float | None = None
    #: The width of a Gaussian in time that weights the reports.
    sigma_time: float | None = None

    def __post_init__(self) -> None:
        if self.window is not None and finite("The time window", self.window) != 0:
            positive("The time window", self.window)
        _check_positive({"Fill": self.fill, "Sigma in time": self.sigma_time})


@dataclass(frozen=True)
class Selection(TimeSelection, VariableSelection):
    """All that decides which reports become the stations of one map. A chart's fields share the time and `exclude`."""

    _: KW_ONLY
    #: Stations to leave out, each by its id or as "x,y".
    exclude: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        VariableSelection.__post_init__(self)
        TimeSelection.__post_init__(self)

    @property
    def variable(self) -> VariableSelection:
        return VariableSelection(**{field.name: getattr(self, field.name) for field in fields(VariableSelection)})

    @property
    def time_selection(self) -> TimeSelection:
        return TimeSelection(**{field.name: getattr(self, field.name) for field in fields(TimeSelection)})


def _check_positive(values: dict[str, float | None]) -> None:
    for name, value in values.items():
        if value is not None:
            positive(name, value)


def parse_level(level: object) -> float | str | None:
    if level is None or level == ALL:
        return None if level is None else ALL
    try:
        return float(str(level).lower().removesuffix("hpa"))
    except ValueError:
        raise InputError(f"{level!r} is not a level; give a number such as 500, or 'all'.") from None


@dataclass(frozen=True)
class GuessSource:
    """A gridded NetCDF file to start from."""

    path: str
    variable: str | None = None
    sampling: str = "bilinear"

    def __post_init__(self) -> None:
        one_of("sampling", self.sampling, SAMPLINGS)
