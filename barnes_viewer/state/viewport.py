"""The size and look of the picture that a chart is made for."""

from dataclasses import dataclass
from typing import NamedTuple

from ..model.errors import InputError

#: The least width and height of a picture, in logical pixels.
LEAST_SIDE = 200


class Rectangle(NamedTuple):
    """A part of a picture, in logical pixels. y grows downwards."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.top + self.height / 2


@dataclass(frozen=True)
class Viewport:
    """The picture that a scene is made for. Lengths are in logical pixels."""

    width: int
    height: int
    #: Device pixels per logical pixel.
    ratio: float = 1.0
    dark: bool = False
    text_scale: float = 1.0
    #: Left, top, width and height of each place that a widget covers, where no label should go.
    covered: tuple[tuple[float, float, float, float], ...] = ()
    #: The exact size of a file's picture in device pixels. Whole logical pixels may make slightly more.
    trimmed_to: tuple[int, int] | None = None
    #: Whether the picture is a frame of a loop, whose colours must mean the same at every time.
    in_loop: bool = False
    #: Whether the picture is the window's map, whose advice names keys and not flags.
    in_window: bool = False

    def __post_init__(self) -> None:
        device_pixels = self.width * self.height * self.ratio**2
        if min(self.width, self.height) < LEAST_SIDE or device_pixels > 150e6:
            raise InputError("A picture needs at least 200 × 200 pixels, and at most 150 million; choose another size.")
