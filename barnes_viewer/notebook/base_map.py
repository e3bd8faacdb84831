"""The sea, lakes, coasts and borders on matplotlib's axes."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from ..chart.canvas import Canvas
from ..chart.layers.coasts import line_strokes, water_between
from ..chart.water import Water
from ..geo.map_lines import detail_for
from ..state.settings import View
from ..state.viewport import Rectangle
from .pens import line_style, pen_colour

#: The water's image has this many pixels to one of the figure, so that it stays sharp in a PDF.
_PIXEL_RATIO = 2
#: Beyond this many pixels along a side, the water is drawn no finer.
_MOST_PIXELS = 1500


class _FixedImage(AxesImage):
    """An image that leaves the axes' limits alone, which `set_extent` does not."""

    def __init__(self, axes: Any, extent: tuple[float, float, float, float]) -> None:
        super().__init__(axes, origin="upper", interpolation="nearest")
        self._fixed_extent = extent

    def get_extent(self) -> tuple[float, float, float, float]:
        return self._fixed_extent


class BaseMap(Artist):
    """Works out the base map whenever it is drawn, so that it follows a change of the axes' extent."""

    zorder = 1.5  # between matplotlib's filled contours and its lines

    def __init__(self, crs: str) -> None:
        super().__init__()
        self._crs = crs
        #: The pen that tints the water.
        self.water_pen = "water"
        self.set_in_layout(False)

    def _canvas(self, axes: Any) -> Canvas:
        left, right = axes.get_xbound()
        bottom, top = axes.get_ybound()
        view = View("axes", self._crs, (left + right) / 2, (bottom + top) / 2, right - left, top - bottom)
        scale = max(view.width, view.height) / np.clip(max(axes.bbox.size), 1, _MOST_PIXELS)
        return Canvas(view, Rectangle(0, 0, int(np.ceil(view.width / scale)), int(np.ceil(view.height / scale))))

    def _tint(self, axes: Any, water: Water) -> AxesImage:
        height, width = water.shape(_PIXEL_RATIO)
        starts, stops = water.runs(_PIXEL_RATIO)
        changes = np.zeros(height * width + 1, np.int8)
        changes[starts] += 1
        changes[stops] -= 1
        is_wet = np.cumsum(changes[:-1], dtype=np.int8).reshape(height, width)
        tint = np.round(np.multiply(pen_colour(self.water_pen), 255)).astype(np.uint8)
        pixels = np.tile(tint, (height, width, 1))
        pixels[..., 3] = np.where(is_wet, tint[3], 0)

        area = water.canvas.area
        left, top = water.canvas.to_map(area.left, area.top)
        right, bottom = water.canvas.to_map(area.right, area.bottom)
        extent = float(left), float(right), float(bottom), float(top)
        image = _FixedImage(axes, extent)
        image.set_data(pixels)
        return image

    def draw(self, renderer: Any) -> None:
        axes: Any = self.axes
        if not self.get_visible():
            return
        canvas = self._canvas(axes)
        detail = detail_for(canvas.degrees_per_pixel)
        strokes = line_strokes(canvas, detail)
        parts: list[Artist] = [self._tint(axes, water_between(strokes, canvas, detail, node_size=1))]
        for stroke in strokes:
            parts.append(Line2D(*canvas.to_map(*stroke.points.T), **line_style(stroke.pen)))
        for part in parts:
            part.set_figure(axes.figure)
            part.set_transform(axes.transData)
            part.set_clip_path(axes.patch)
            part.draw(renderer)
        self.stale = False
