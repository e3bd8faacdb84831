"""Which file the first guess comes from."""

from dataclasses import dataclass

from .errors import one_of

SAMPLINGS = ("bilinear", "nearest")


@dataclass(frozen=True)
class GuessSource:
    """A gridded NetCDF file to start from."""

    path: str
    variable: str | None = None
    sampling: str = "bilinear"

    def __post_init__(self) -> None:
        one_of("sampling", self.sampling, SAMPLINGS)
