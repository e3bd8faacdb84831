"""Which file is read, how, and which of its reports are chosen."""

from dataclasses import KW_ONLY, dataclass, fields

from .errors import InputError, finite, one_of, positive

ALL = "all"
REPEAT_RULES = ("keep", "first", "mean")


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
        one_of("rule for repeated positions", self.repeated, REPEAT_RULES)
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
