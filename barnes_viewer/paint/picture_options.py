"""The size, look and speed of a picture file, which `render` and the export dialog both ask for."""

import math
from dataclasses import dataclass

from ..model.errors import InputError
from ..state.viewport import Viewport
from .paper import Paper

DENSITY_RANGE = (0.5, 16)
#: In frames per second. Browsers slow down a GIF that is faster than 50.
SPEED_RANGE = (0.1, 50)
DEFAULT_SPEED = 4.0


def _check_range(name: str, value: float, limits: tuple[float, float]) -> None:
    lowest, highest = limits
    if not lowest <= value <= highest:
        raise InputError(f"{name} is {value:g}; give a number from {lowest:g} to {highest:g}.")


@dataclass(frozen=True, kw_only=True)
class PictureOptions:
    #: In the file's pixels.
    width: int
    height: int
    #: The file's pixels to one logical pixel. At 2, lines and text are twice as large.
    density: float = 1.0
    #: Only a loop uses it.
    frames_per_second: float = DEFAULT_SPEED
    dark: bool = False
    text_scale: float = 1.0
    #: The sheet that a PDF is printed on. The size then gives only the shape of the map, and so its region.
    paper: Paper | None = None

    def __post_init__(self) -> None:
        _check_range("The density", self.density, DENSITY_RANGE)
        _check_range("The speed in frames per second", self.frames_per_second, SPEED_RANGE)
        self.viewport()  # refuses a picture that is too small or too large

    def viewport(self) -> Viewport:
        """Return the smallest viewport that covers the picture. What it has too much is trimmed after painting."""
        return Viewport(
            width=math.ceil(self.width / self.density),
            height=math.ceil(self.height / self.density),
            ratio=self.density,
            dark=self.dark,
            text_scale=self.text_scale,
            trimmed_to=(self.width, self.height),
        )
