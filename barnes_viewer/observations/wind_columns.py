"""Which columns of a file hold the wind."""

from typing import NamedTuple


class WindColumn(NamedTuple):
    """A column that holds a part of the wind."""

    name: str
    #: The unit that the file states, or that the name implies; "" if there is none.
    unit: str = ""
    #: For a direction, whether it is the one that the wind blows to.
    is_towards: bool = False


class WindColumns(NamedTuple):
    """A speed with its direction, two components, or both. A part that the file lacks is None."""

    speed: WindColumn | None = None
    direction: WindColumn | None = None
    u: WindColumn | None = None
    v: WindColumn | None = None
    #: It is never taken for the wind, but may tell its unit.
    gust: WindColumn | None = None
    #: The unit that the user gave for columns that state none.
    given_unit: str | None = None

    @property
    def has_speed_and_direction(self) -> bool:
        return self.speed is not None and self.direction is not None

    @property
    def has_components(self) -> bool:
        return self.u is not None and self.v is not None

    @property
    def has_wind(self) -> bool:
        return self.has_speed_and_direction or self.has_components
