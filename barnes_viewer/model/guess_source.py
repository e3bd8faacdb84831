"""Which file the first guess comes from."""

from dataclasses import dataclass

from .errors import one_of

#: The ways to interpolate a first guess between the nodes of its own grid.
SAMPLINGS = ("bilinear", "nearest")


@dataclass(frozen=True)
class GuessSource:
    """The GRIB or NetCDF file, and the variable in it, that an analysis starts from."""

    path: str
    #: None if the file has only one field.
    variable: str | None = None
    sampling: str = "bilinear"

    def __post_init__(self) -> None:
        one_of("sampling", self.sampling, SAMPLINGS)
