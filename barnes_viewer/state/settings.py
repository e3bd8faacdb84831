"""Everything that the user has chosen, as one immutable value."""

import math
from dataclasses import dataclass, field, replace

from ..analysis.method import Method
from ..model.errors import InputError, finite, one_of, positive, whole
from ..model.source import Choice, GuessSource, Reading
from ..verification.buddy import THRESHOLD

PALETTES = {
    "roma": "crameri:roma_r",
    "vik": "crameri:vik",
    "viridis": "bids:viridis",
    "batlow": "crameri:batlow",
    "cividis": "matplotlib:cividis",
}


#: Between these sizes no step of drawing overflows or underflows.
_SMALLEST_VIEW = 1e-30
_LARGEST_VIEW = 1e21


@dataclass(frozen=True)
class View:
    """How the map is drawn. The rectangle, in the map's units, is fitted into the picture."""

    #: One of `views.PROJECTIONS`, or the CRS that the user typed.
    name: str
    crs: str | None
    x: float
    y: float
    width: float
    height: float

    def __post_init__(self) -> None:
        finite("The view's centre", self.x + self.y)
        positive("The view's width", self.width)
        positive("The view's height", self.height)
        farthest = max(abs(self.x), abs(self.y))
        if max(farthest, self.width, self.height) > _LARGEST_VIEW:
            raise InputError(f"The view reaches beyond {_LARGEST_VIEW:g}; give its centre and size in the map's units.")
        least = max(_SMALLEST_VIEW, 1e-10 * farthest)  # or neighbouring pixels would be one number
        if min(self.width, self.height) < least:
            raise InputError(f"The view is too small; give a width and a height of at least {least:g}.")


COMPARISONS = {
    "off": "Off",
    "side": "Side by side",
    "swipe": "Swipe",
    "isolines": "Both sets of isolines",
    "difference": "Difference",
}


@dataclass(frozen=True)
class Comparison:
    """The settings themselves are A. B is what was pinned, or else the naive sum that A approximates."""

    mode: str = "off"
    method: Method | None = None
    geometry: str | None = None
    #: Where the swipe's divider stands, as a share of the width.
    divider: float = 0.5

    def __post_init__(self) -> None:
        one_of("comparison", self.mode, COMPARISONS)
        if not 0 <= finite("The divider's place", self.divider) <= 1:
            raise InputError(f"The divider's place is {self.divider}; give a number from 0 to 1.")


@dataclass(frozen=True)
class Settings:
    reading: Reading
    choice: Choice
    view: View
    method: Method
    #: How distance is measured; None for the truest that the method can do.
    geometry: str | None = None
    #: The grid step in the stations' unit; None to follow the screen.
    step: float | None = None
    #: Between isolines; None for a round value that suits the data.
    interval: float | None = None
    palette: str = "roma"
    layers: frozenset[str] = frozenset()
    guess: GuessSource | None = None
    #: Show only what the stations add to the first guess.
    increment: bool = False
    #: The buddy check's score above which a station is suspect.
    threshold: float = THRESHOLD
    comparison: Comparison = field(default_factory=Comparison)
    #: Show this one of `stages_of(method)` instead of the result.
    stage: int | None = None
    #: Left, right, bottom and top, in the stations' coordinates, of where convergence is measured.
    region: tuple[float, float, float, float] | None = None
    #: West, east, south and north, in degrees, of the region that a wide network's conformal map is fitted to.
    #: With None it is fitted to each grid.
    fit_region: tuple[float, float, float, float] | None = None

    def __post_init__(self) -> None:
        if self.fit_region is not None:
            west, east, south, north = (finite("A side of fit_region", side) for side in self.fit_region)
            if not (0 <= east - west <= 360 and -90 <= south <= north <= 90):
                raise InputError(f"fit_region is {self.fit_region}; give west, east, south and north, in degrees.")
        for name, value in (("The grid step", self.step), ("The isoline interval", self.interval)):
            if value is not None:
                positive(name, value)
        positive("The buddy check's threshold", self.threshold)
        if self.stage is not None:
            whole("The stage", self.stage, 0, 1000)
        one_of("colour map", self.palette, PALETTES)

    def with_method(self, method: Method) -> "Settings":
        """Return the settings with another method. One that needs a plane gives up the sphere."""
        geometry = None if method.needs_plane and self.geometry == "sphere" else self.geometry
        return replace(self, method=method, geometry=geometry)


Rectangle = tuple[float, float, float, float]  # left, top, width, height


@dataclass(frozen=True)
class Viewport:
    """The picture that a scene is made for. Lengths are in logical pixels."""

    width: int
    height: int
    ratio: float = 1.0
    dark: bool = False
    text_scale: float = 1.0
    #: Places that something else covers, where no label should go.
    covered: tuple[Rectangle, ...] = ()
    #: The size of a file's picture, where whole logical pixels make slightly more.
    trimmed_to: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if min(self.width, self.height) < 200 or self.width * self.height * self.ratio**2 > 150e6:
            raise InputError("A picture needs at least 200 × 200 pixels, and at most 150 million; choose another size.")

    def for_file(self, width: int, height: int, ratio: float) -> "Viewport":
        """With exactly so many device pixels, and nothing in the way."""
        logical = math.ceil(width / ratio), math.ceil(height / ratio)
        return replace(self, width=logical[0], height=logical[1], ratio=ratio, covered=(), trimmed_to=(width, height))
