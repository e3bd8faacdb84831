"""Sheets of paper, and where a chart goes on one."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..model.errors import one_of

#: The resolution at which a logical pixel has its usual size on paper.
DOTS_PER_INCH = 96
_MILLIMETRES_PER_INCH = 25.4
#: Office printers cannot print nearer to the edge than about half of this.
MARGIN_MILLIMETRES = 10


class PaperSize(NamedTuple):
    title: str
    #: In millimetres.
    short_side: float
    long_side: float
    #: How much larger than usual lines and text are. A large sheet is read from farther away.
    magnification: float = 1.0


PAPER_SIZES = {
    "a4": PaperSize("A4", 210, 297),
    "a3": PaperSize("A3", 297, 420, magnification=1.2),
    "letter": PaperSize("Letter", 215.9, 279.4),
}
ORIENTATIONS = ("landscape", "portrait")


@dataclass(frozen=True)
class Paper:
    """A sheet of paper, turned one way."""

    size: str
    orientation: str = "landscape"

    def __post_init__(self) -> None:
        one_of("paper size", self.size, PAPER_SIZES)
        one_of("orientation", self.orientation, ORIENTATIONS)

    @property
    def millimetres(self) -> tuple[float, float]:
        """The sheet's width and height."""
        size = PAPER_SIZES[self.size]
        if self.orientation == "landscape":
            return size.long_side, size.short_side
        return size.short_side, size.long_side

    @property
    def magnification(self) -> float:
        return PAPER_SIZES[self.size].magnification

    @property
    def printable_pixels(self) -> tuple[int, int]:
        """The width and height within the margins, in logical pixels."""
        pixels_per_millimetre = DOTS_PER_INCH / _MILLIMETRES_PER_INCH / self.magnification
        width, height = (
            math.floor((side - 2 * MARGIN_MILLIMETRES) * pixels_per_millimetre) for side in self.millimetres
        )
        return width, height
