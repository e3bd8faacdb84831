"""What a data format declares, and what it is given to write."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from ..model.arrays import Array
from ..model.cf import Attributes
from ..model.grid import Field
from .file_format import FileFormat


@dataclass(frozen=True)
class OuterAxes:
    """The axes along which several fields are stacked in one file."""

    has_time: bool
    #: Empty if there is no level axis.
    levels: list[float]
    level_unit: str


class Results(Protocol):
    """All that a format can write. Each result is computed only when the format asks for it."""

    axes: OuterAxes

    def field(self) -> Field:
        """Return the analysis on the grid, for a format that holds one time and level."""

    def fields(self) -> Iterator[Field]:
        """Yield the analysis at each time and level, for a format that holds several."""

    def overlays(self) -> Iterator["Results"]:
        """Yield the results of the chart's other fields, for a format that holds several."""

    def isolines(self, field: Field) -> dict[float, Array]:
        """Return the lines for each isoline value, in the grid's coordinates. A row of NaN separates two lines."""

    def station_table(self) -> dict[str, Array]:
        """Return each station's value, residual and flags, as columns by heading."""

    def attributes(self) -> Attributes:
        """Return how the data was read and selected, and any warning. Ask for them after the fields."""


@dataclass(frozen=True, kw_only=True)
class DataFormat(FileFormat):
    #: Writes the results to a path. It should do so through `writers.atomic`, so that a failure spoils no file.
    write: Callable[[str, Results], None]
    #: Whether the result depends on a grid. If so, the export dialog asks for one.
    needs_grid: bool = True
    #: Whether one file can hold several variables, times and levels.
    holds_several_fields: bool = False
