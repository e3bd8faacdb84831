"""Paints a scene as pixels, for the window and for picture files. It uses no widget, so it is safe on any thread."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from PyQt6.QtGui import QImage, QPainter

from ..chart.compose import Composer
from ..chart.scene import Scene, Underlay
from ..chart.theme import PENS
from ..model.arrays import Array
from ..model.memo import Memo
from ..state.settings import Settings
from ..state.viewport import Viewport
from .footer import footer_of, paint_footer
from .images import as_image, new_pixels
from .margins import SUBTITLE_TOP, division, paint_frame, paint_subtitle, paint_title
from .raster_map import MapPainting, band_colours, map_shape

__all__ = ["Chart", "as_image", "band_colours", "paint_chart", "painted_charts"]

#: The pixels of each `_Margin` of the last two charts. They seldom change during a drag.
_margins = Memo(6)


class _Margin(NamedTuple):
    """The rows of the title, the subtitle or the footer."""

    top: int
    bottom: int
    #: All that their pixels depend on.
    content: Hashable


@dataclass(frozen=True, eq=False)
class Chart:
    """A painted scene."""

    scene: Scene
    image: QImage
    #: The image's memory, which must live as long as the image does.
    pixels: Array
    margins: tuple[_Margin, _Margin, _Margin]

    def rows_changed_from(self, other: "Chart") -> range:
        """Return some rows outside which the two charts are the same. The map's are always among them."""
        title, subtitle, footer = self.margins
        other_title, other_subtitle, other_footer = other.margins
        top = 0
        if title == other_title:
            top = subtitle.bottom if subtitle == other_subtitle else subtitle.top
        return range(top, footer.top if footer == other_footer else footer.bottom)


def _paint_margins(scene: Scene, pixels: Array, image: QImage, map_rows: slice) -> tuple[_Margin, _Margin, _Margin]:
    """Paint the chart's rows above and below the map. Each part is copied from an earlier chart if it can be."""
    viewport = scene.viewport
    look = viewport.dark, viewport.ratio, viewport.text_scale, viewport.width, pixels.shape

    def painted(top: int, bottom: int, content: Hashable, paint: Callable[[QPainter], None]) -> _Margin:
        margin = _Margin(top, bottom, (content, look))
        rows = pixels[top:bottom]

        def painted_anew() -> Array:
            rows[:] = PENS["paper"].colour(viewport.dark)
            with QPainter(image) as painter:
                paint(painter)
            return rows.copy()

        rows[:] = _margins.get(margin, painted_anew)
        return margin

    footer = footer_of(scene)
    split = round(SUBTITLE_TOP * viewport.text_scale * viewport.ratio)
    return (
        painted(0, split, scene.title, lambda painter: paint_title(painter, scene)),
        painted(split, map_rows.start, scene.subtitle, lambda painter: paint_subtitle(painter, scene)),
        painted(map_rows.stop, len(pixels), footer, lambda painter: paint_footer(painter, footer)),
    )


class _ChartPainting:
    """A chart that is being painted. It begins with the underlay, which may come before the rest of the scene."""

    def __init__(self, underlay: Underlay) -> None:
        viewport = underlay.viewport
        width = round(viewport.width * viewport.ratio)
        padded = new_pixels(round(viewport.height * viewport.ratio), width)
        self._pixels = padded[:, :width]
        first_row = round(underlay.canvas.area.top * viewport.ratio)
        map_height, _ = map_shape(underlay)
        self._map_rows = slice(first_row, first_row + map_height)
        self._map = MapPainting(underlay, padded[self._map_rows], first_row)

    def _paint_second_map(self, scene: Scene, scene_b: Scene) -> None:
        divider, shift = (round(length * scene.viewport.ratio) for length in division(scene))
        height, width = map_shape(scene)
        map_b = new_pixels(height, width)
        MapPainting(scene_b, map_b, self._map_rows.start).finish(scene_b)
        in_sight = map_b[:, divider - shift : min(self._pixels.shape[1] - shift, width)]
        self._pixels[self._map_rows, divider : divider + in_sight.shape[1]] = in_sight

    def finish(self, scene: Scene) -> Chart:
        """Paint the rest of the map, the second map of a comparison, and the margins."""
        pixels = self._pixels
        image = as_image(pixels)
        image.setDevicePixelRatio(scene.viewport.ratio)
        margins = _paint_margins(scene, pixels, image, self._map_rows)  # while the other cores are still busy
        self._map.finish(scene)
        _, map_width = map_shape(scene)
        pixels[self._map_rows, map_width:] = PENS["paper"].colour(scene.viewport.dark)
        if scene.scene_b:
            self._paint_second_map(scene, scene.scene_b)
        with QPainter(image) as painter:
            paint_frame(painter, scene)
        return Chart(scene, image, pixels, margins)


def paint_chart(scene: Scene) -> Chart:
    """Paint a whole scene."""
    return _ChartPainting(scene).finish(scene)


def painted_charts(composer: Composer, settings: Settings, viewport: Viewport) -> Iterator[Chart]:
    """Yield a chart for each of `Composer.scenes`. Other cores paint its underlay while its layers are worked out."""
    paintings: list[_ChartPainting] = []
    for scene in composer.scenes(settings, viewport, lambda underlay: paintings.append(_ChartPainting(underlay))):
        yield paintings.pop().finish(scene)
