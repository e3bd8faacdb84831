"""Rasterises a scene's lines and dots, and keeps the ink for as long as each stroke lives."""

import itertools
import math
import threading
import weakref
from typing import NamedTuple

import numpy as np

from ..chart.marks import Stroke
from ..chart.scene import Underlay
from ..chart.theme import PENS
from ..kernels.ink import Ink, Sheet, Trail, ink_of
from ..model.arrays import Array
from .images import MOST_KEPT_PIXELS


class _Kept(NamedTuple):
    """Where a stroke's ink is."""

    #: All that it was rasterised for.
    sizes: object
    ink: Ink
    #: Its place among the strokes of that ink.
    number: int


#: Each stroke as it was last rasterised. So a stroke that outlives its scene, such as a coast while σ is dragged, is
#: rasterised only once.
_rasterised: weakref.WeakKeyDictionary[Stroke, _Kept] = weakref.WeakKeyDictionary()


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

    def _kept(self, stroke: Stroke) -> _Kept | None:
        kept = _rasterised.get(stroke)
        return kept if kept and kept.sizes == self._sizes else None

    def _rasterise(self, strokes: list[Stroke]) -> list[_Kept]:
        trails = [Trail(stroke.points, stroke.dots, stroke_width(self._scene, stroke)) for stroke in strokes]
        sheet = _sheets.take(self._shape)
        ink = ink_of(trails, sheet, self._first_row, self._scene.viewport.ratio)
        _sheets.put_back(self._shape, sheet)
        kept = [_Kept(self._sizes, ink, number) for number in range(len(strokes))]
        _rasterised.update(zip(strokes, kept, strict=True))
        return kept

    def _colours(self, strokes: list[Stroke]) -> Array:
        return np.array([PENS[stroke.pen].colour(self._scene.viewport.dark) for stroke in strokes], np.uint32)

    def have_all(self, strokes: list[Stroke]) -> bool:
        """Return whether none of some strokes needs to be rasterised."""
        return all(map(self._kept, strokes))

    def in_groups(self, strokes: list[Stroke]) -> list[tuple[Ink, Array]]:
        """Return the ink and the colours of some strokes, in their order. Only new strokes are rasterised."""
        kept = {stroke: found for stroke in strokes if (found := self._kept(stroke))}
        if new := [stroke for stroke in strokes if stroke not in kept]:
            kept.update(zip(new, self._rasterise(new), strict=True))

        def group_of(place: int) -> tuple[int, int]:
            """Return the same for neighbours in the list that are neighbours in one ink too."""
            _, ink, number = kept[strokes[place]]
            return id(ink), number - place

        groups = []
        for _, places in itertools.groupby(range(len(strokes)), group_of):
            members = [strokes[place] for place in places]
            _, ink, first = kept[members[0]]
            groups.append((ink.of_strokes(first, first + len(members)), self._colours(members)))
        return groups
