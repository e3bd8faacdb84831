"""What is drawn over the colours, in the picture's logical pixels, and the room that labels take."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..kernels.placement import CELL, claim_boxes
from ..model.errors import Array
from ..state.settings import Rectangle, Viewport
from .theme import text_size


@dataclass(frozen=True, eq=False)
class Stroke:
    pen: str
    #: `[i, x or y]`; NaN separates lines.
    points: Array
    dots: bool = False


class Label(NamedTuple):
    pen: str
    text: str
    x: float
    y: float
    degrees: float = 0.0


#: (pen, text) for each kind of mark that needs explaining.
Legend = list[tuple[str, str]]


def joined(lines: list[Array]) -> Array:
    """Lines as one NaN-separated array."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([part for line in lines for part in (line, gap)] or [gap])


class Marks:
    """Collects a scene's marks. Labels get their place first come, first served."""

    def __init__(self, viewport: Viewport, area: Rectangle) -> None:
        self.strokes: list[Stroke] = []
        self.labels: list[Label] = []
        self.legend: Legend = []
        #: Whether the map is filled with the field's colours, and whether it is shaded where there are none.
        self.fills_colours = False
        self.shades_undefined = False
        self.text_scale = viewport.text_scale
        left, top, width, height = (int(side) // CELL for side in area)
        self.taken = np.ones((top + height, left + width), bool)
        self.taken[top + 1 :, left:] = False
        for x, y, across, down in viewport.covered:
            self.taken[
                max(int(y), 0) // CELL : int(y + down) // CELL + 1,
                max(int(x), 0) // CELL : max(int(x + across) // CELL + 1, 0),
            ] = True

    def claim(self, x: Array, y: Array, width: Array | float, height: Array | float) -> Array:
        """Which of these boxes, given by their centres, found room."""
        granted = np.empty(len(x), bool)
        claim_boxes(self.taken, np.column_stack(np.broadcast_arrays(x, y, width, height)).astype(np.float64), granted)
        return granted

    def add_if_room(self, label: Label) -> bool:
        granted = bool(
            self.claim(np.array([label.x]), np.array([label.y]), *text_size(label.text, label.pen, self.text_scale))[0]
        )
        if granted:
            self.labels.append(label)
        return granted
