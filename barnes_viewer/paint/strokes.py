"""Rasterises a scene's lines and dots, and keeps the ink for as long as each stroke lives."""

import math
import threading
import weakref

from ..chart.marks import Stroke
from ..chart.scene import Scene
from ..chart.theme import PENS
from ..kernels.ink import Ink, Sheet, ink_of
from ..kernels.threads import run_ranges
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


def stroke_width(scene: Scene, stroke: Stroke) -> float:
    """Return a line's width or a dot's diameter in logical pixels. It grows with the text, but more slowly."""
    return PENS[stroke.pen].size * math.sqrt(scene.viewport.text_scale)


def inks_of(scene: Scene, shape: tuple[int, int], first_row: int) -> list[tuple[Ink, int]]:
    """Return the ink and the colour of each stroke that shows, in their order. New ones are rasterised in parallel.

    The map has this shape in device pixels, and begins at the chart's row `first_row`.
    """
    viewport = scene.viewport
    sizes = (shape, first_row, viewport.ratio, viewport.text_scale)
    inks: dict[Stroke, Ink] = {}
    new_strokes = []
    for stroke in scene.marks.strokes:
        cached_sizes, ink = _rasterised.get(stroke, (None, None))
        if ink is not None and cached_sizes == sizes:
            inks[stroke] = ink
        else:
            new_strokes.append(stroke)
    new_strokes.sort(key=lambda stroke: -len(stroke.points))  # so that the threads finish together

    def rasterise(index: int, _: int) -> None:
        stroke = new_strokes[index]
        sheet = _sheets.take(shape)
        inks[stroke] = ink_of(stroke.points, stroke.dots, stroke_width(scene, stroke), sheet, first_row, viewport.ratio)
        _sheets.put_back(shape, sheet)

    run_ranges(len(new_strokes), 1, rasterise)
    for stroke in new_strokes:
        _rasterised[stroke] = (sizes, inks[stroke])
    showing = [stroke for stroke in scene.marks.strokes if len(inks[stroke].blocks)]
    return [(inks[stroke], PENS[stroke.pen].colour(viewport.dark)) for stroke in showing]
