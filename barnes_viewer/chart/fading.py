"""What a chart does where the data are thin: the colours fade, and the isolines turn to faint dashes and end."""

import dataclasses

import numpy as np

from ..kernels.dashes import dashed
from ..model.arrays import Array
from ..state.settings import Settings
from .confidence import THIN, NodeValues, every_nth_node
from .field_pens import holds_isolines
from .marks import Stroke
from .rim import rim_of, rim_stride
from .screen_field import ScreenField
from .shown import Shown
from .theme import PENS

#: The name of the layer.
FADE = "fade"
#: A first guess is information of its own, so this much of its colours is left where no station corrects it.
_OPACITY_OF_GUESS = 0.7
#: Below this confidence nothing is left to see.
_GONE = 0.1
#: Below this opacity, the steps of a rim cannot be seen.
_HIDES_STEPS = 0.2
#: In pixels at the usual text size. They are shorter than any pen's own dashes.
_DASH = 3.5
_DASH_GAP = 3.5
#: The faint twin of a pen has this fraction of its opacity, and is at most this many pixels wide.
_FAINT_OPACITY = 0.6
_FAINT_WIDTH = 1.0
#: Added to the name of a pen, it names the twin.
_FAINT = ", faint"


def fades(settings: Settings, shown: Shown) -> bool:
    """Return whether a quantity fades. A stage, a difference and an increment are there to be seen whole."""
    return FADE in settings.layers and shown.is_the_field


def colour_opacity(field: ScreenField) -> NodeValues:
    """Return how much of a field's colours is left by fading."""
    confidence = field.confidence
    if field.task.guess is None:
        return confidence
    opacity = _OPACITY_OF_GUESS + (1 - _OPACITY_OF_GUESS) * confidence.values
    return NodeValues(confidence.canvas, confidence.size, opacity)


def has_faded_away(field: ScreenField) -> bool:
    """Return whether fading leaves nothing of a field in view."""
    return bool(colour_opacity(field).values.max() < _GONE)


def _is_rim_hidden(field: ScreenField, values: Array) -> bool:
    """Return whether fading leaves next to nothing where some values of a field end."""
    opacity = colour_opacity(field)
    stride = opacity.size // field.layout.size
    shows_steps = np.isnan(every_nth_node(values, stride)) & (opacity.values > _HIDES_STEPS)
    return not (shows_steps.any() and (shows_steps & every_nth_node(field.layout.on_map, stride)).any())


def visible_rim(field: ScreenField, values: Array, fading: bool) -> NodeValues | None:
    """Return the opacity that ends some values of a field smoothly, or None if no rim is to be seen."""
    return None if fading and _is_rim_hidden(field, values) else rim_of(field, values)


def _lines_above(lines: dict[float, Array], opacity: NodeValues, least: float) -> dict[float, Array]:
    above, _ = opacity.cut(lines.values(), least)
    return {level: points for level, points in zip(lines, above, strict=True) if len(points)}


def visible_isolines(lines: dict[float, Array], field: ScreenField, values: Array, fading: bool) -> dict[float, Array]:
    """Return the isolines of some values, by level, as far as the colours reach."""
    if fading:
        lines = _lines_above(lines, colour_opacity(field), _GONE)
    has_coarse_rim = rim_stride(field) > 1  # a fine one cuts off less than a line's width
    if has_coarse_rim and (rim := visible_rim(field, values, fading)):
        lines = _lines_above(lines, rim, 0.5)
    return lines


def _faint_pen(base: str) -> str:
    """Return the name of a pen's pale, fine and dashed twin. It is added to `PENS`."""
    name = base + _FAINT
    if name not in PENS:
        pen = PENS[base]
        light, dark = (round((colour >> 24) * _FAINT_OPACITY) << 24 | colour & 0xFFFFFF for colour in pen[:2])
        PENS[name] = pen._replace(light=light, dark=dark, size=min(pen.size, _FAINT_WIDTH), dashed=True, dotted=False)
    return name


def _split_by_confidence(stroke: Stroke, field: ScreenField, text_scale: float) -> list[Stroke]:
    """Return a stroke of isolines where the data are ample, and its faint dashes where they are thin."""
    (ample_points,), (thin_points,) = field.confidence.cut([stroke.points], THIN)
    if not len(thin_points):
        return [stroke]
    thin_points = dashed(thin_points, _DASH * text_scale, _DASH_GAP * text_scale)
    return [
        dataclasses.replace(stroke, points=ample_points),
        dataclasses.replace(stroke, pen=_faint_pen(stroke.pen), points=thin_points),
    ]


def with_faint_dashes(strokes: list[Stroke], field: ScreenField, text_scale: float) -> list[Stroke]:
    """Return the strokes of one field, with its isolines turned to faint dashes where the data are thin."""
    result = []
    for stroke in strokes:
        result += _split_by_confidence(stroke, field, text_scale) if holds_isolines(stroke) else [stroke]
    return result


def is_faint(stroke: Stroke) -> bool:
    """Return whether a stroke holds the dashes of thin data."""
    return _FAINT in stroke.pen
