"""Which of a file's reports are chosen for a map."""

from dataclasses import KW_ONLY, dataclass, fields

from .errors import InputError, finite, one_of, positive

#: As the time or the level: take the reports of every one.
ALL = "all"
#: What becomes of reports at one position: keep them all, keep the first, or take their mean.
REPEAT_RULES = ("keep", "first", "mean")


@dataclass(frozen=True)
class VariableSelection:
    """Which quantity is mapped, and how its values are cleaned. A column or level left as None gets a default."""

    #: The column with the values.
    value: str | None = None
    _: KW_ONLY
    #: A number, in hPa if the levels are pressures, or `ALL`.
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
        if self.level is not None and not _means_all(self.level):
            finite("The level", self.level)
        for limit in (self.minimum, self.maximum):
            if limit is not None:
                finite("The minimum or maximum", limit)
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise InputError(f"The minimum {self.minimum:g} is above the maximum {self.maximum:g}; swap them.")


@dataclass(frozen=True)
class TimeSelection:
    """Which time is mapped, and which reports count for it. Spans are in minutes."""

    time: str | None = None
    _: KW_ONLY
    #: The time window: how long before or after the time a report may be.
    window: float | None = None
    #: The longest gap in a station's series to fill.
    fill: float | None = None
    #: The width of a Gaussian in time that weights the reports.
    sigma_time: float | None = None

    def __post_init__(self) -> None:
        if self.window is not None:
            window = finite("The time window", self.window)
            if window != 0:  # 0 asks for reports at exactly the time
                positive("The time window", self.window)
        _check_positive({"Fill": self.fill, "Sigma in time": self.sigma_time})


@dataclass(frozen=True)
class Selection(TimeSelection, VariableSelection):
    """Everything that decides which reports become the stations of one map.

    The fields of a chart each have their own `variable`, and share the time and `exclude`.
    """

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


def _means_all(level: object) -> bool:
    # Comparing an array with text would give an array of answers.
    return isinstance(level, str) and level == ALL


def parse_level(level: object) -> float | str | None:
    """Return the level that the user gave, such as 500 or "500 hPa", as a number. None and `ALL` stay as they are."""
    if level is None:
        return None
    if _means_all(level):
        return ALL
    try:
        return float(str(level).lower().removesuffix("hpa"))
    except ValueError:
        raise InputError(f"{level!r} is not a level; give one number such as 500, or 'all'.") from None
