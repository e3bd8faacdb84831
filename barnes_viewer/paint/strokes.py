"""Rasterises a scene's lines and dots, and keeps the ink for as long as each stroke lives."""

import math
import threading
import weakref

from ..chart.marks import Stroke
from ..chart.scene import Underlay
from ..chart.theme import PENS
from ..kernels.ink import Ink, Sheet, ink_of
from .images import MOST_KEPT_PIXELS

#: Each stroke as it was last rasterised, with the sizes that it was done for. So a stroke that outlives its scene,
#: such as a coast while σ is dragged, is rasterised only once.
_rasterised: weakref.WeakKeyDictionary[Stroke, tuple[object, Ink]] = weakref.WeakKeyDictionary()


class _Sheets:
    """The blank sheets of the size that was last used. Any thread may take one, and has it to itself."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._shape = (0, 0)
        self._blank: list[Sheet] = []

    def take(self, shape: tuple[int, int]) -> Sheet:
        with self._lock:
            if shape == self._shape and self._blank:
                return self._blank.pop()
        return Sheet.blank(*shape)

    def put_back(self, shape: tuple[int, int], sheet: Sheet) -> None:
        if math.prod(shape) > MOST_KEPT_PIXELS:
            return
        with self._lock:
            if shape != self._shape:
                self._shape = shape
                self._blank = []
            self._blank.append(sheet)


_sheets = _Sheets()


def stroke_width(scene: Underlay, stroke: Stroke) -> float:
    """Return a line's width or a dot's diameter in logical pixels. It grows with the text."""
    return PENS[stroke.pen].size * scene.viewport.text_scale


class Inks:
    """The ink of a scene's strokes, on a map of some shape in device pixels that begins at the chart's `first_row`."""

    def __init__(self, scene: Underlay, shape: tuple[int, int], first_row: int) -> None:
        self._scene = scene
        self._shape = shape
        self._first_row = first_row
        self._sizes = (shape, first_row, scene.viewport.ratio, scene.viewport.text_scale)

    def _kept(self, stroke: Stroke) -> Ink | None:
        sizes, ink = _rasterised.get(stroke, (None, None))
        return ink if sizes == self._sizes else None

    def new_among(self, strokes: list[Stroke]) -> list[Stroke]:
        """Return the strokes that have no ink yet. The longest come first, so that threads finish them together."""
        new = [stroke for stroke in strokes if self._kept(stroke) is None]
        return sorted(new, key=lambda stroke: -len(stroke.points))

    def of(self, stroke: Stroke) -> Ink:
        """Return a stroke's ink, and rasterise it if need be. Any thread may call."""
        ink = self._kept(stroke)
        if ink is None:
            sheet = _sheets.take(self._shape)
            width = stroke_width(self._scene, stroke)
            ink = ink_of(stroke.points, stroke.dots, width, sheet, self._first_row, self._scene.viewport.ratio)
            _sheets.put_back(self._shape, sheet)
            _rasterised[stroke] = (self._sizes, ink)
        return ink
