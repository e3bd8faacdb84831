"""Which file is read, how, and which of its reports are chosen."""

from dataclasses import dataclass

from .errors import InputError, finite, one_of, positive

ALL = "all"
NONE = "none"
REPEATED = ("keep", "first", "mean")
SAMPLINGS = ("bilinear", "nearest")
YEAR_FIRST = "year-first"
UNIX = "unix"
DATE_ORDERS = ("day-first", "month-first", YEAR_FIRST, UNIX)


@dataclass(frozen=True)
class Reading:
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
class Choice:
    """Which reports become the stations of one map. What is None is chosen, and the choice is shown."""

    value: str | None = None
    time: str | None = None
    #: In minutes each way from the time.
    window: float | None = None
    level: float | str | None = None
    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    repeated: str = "keep"
    weights: str | None = None
    #: Stations to leave out, each by its id or as "x,y".
    exclude: tuple[str, ...] = ()
    #: The potential temperature, in kelvin, of an isentropic surface, instead of a level.
    theta: float | None = None
    #: In minutes: the longest gap in a station's series to fill; σ in time; the span to take the change over.
    fill: float | None = None
    sigma_time: float | None = None
    change: float | None = None

    def __post_init__(self) -> None:
        one_of("rule for repeated positions", self.repeated, REPEATED)
        if self.window is not None and self.window != 0:
            positive("The time window", self.window)
        for name in ("theta", "fill", "sigma_time", "change"):
            if getattr(self, name) is not None:
                positive(name.replace("_", " in ").capitalize(), getattr(self, name))
        if self.theta is not None and self.level is not None:
            raise InputError("A map cannot be on a level and on an isentropic surface; give one of the two.")
        if self.level not in (None, ALL):
            finite("The level", self.level)
        low, high = (
            finite("A threshold", limit) if limit is not None else None for limit in (self.minimum, self.maximum)
        )
        if low is not None and high is not None and low > high:
            raise InputError(f"The minimum {low:g} is above the maximum {high:g}; swap them.")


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
