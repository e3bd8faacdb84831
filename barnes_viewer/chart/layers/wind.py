"""The analysed wind, as barbs, arrows or streamlines. `Settings.wind` chooses, so this layer has no check box."""

from collections.abc import Callable

import numpy as np

from ...analysis.task import Task
from ...kernels.streamlines import streamlines
from ...model.arrays import Array
from ...model.errors import InputError
from ..marks import Label, Stroke, joined
from ..screen_wind import ScreenWind, wind_on
from ..theme import text_size
from ..wind_symbols import FEATHER, SHAFT, arrowheads, arrows, as_complex, as_points, barbs, rounded_knots
from .layer import Drawing, Layer

# In pixels at the usual text size.
_BARB_SPACING = 42
_ARROW_SPACING = 34
_STREAMLINE_SEPARATION = 30
_STREAMLINE_NODE_SPACING = 15
_HEAD_SPACING = 170
_HEAD_LENGTH = 7.0
_KEY_ARROW = 28.0
_LONGEST_ARROW = 60.0
#: From the map's lower right corner to the first place that is tried for the arrows' key, and on to the next.
_KEY_MARGIN = 30
_KEY_STEP = 24
_KEY_HEIGHT = 20

#: In m/s. The key's speed is the first of these that most stations stay below.
_KEY_SPEEDS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 20, 30, 40, 50, 75, 100)
_KEY_QUANTILE = 0.75


def _wind(drawing: Drawing, task: Task, spacing: float) -> ScreenWind:
    canvas = drawing.canvas
    spacing *= drawing.marks.text_scale
    return drawing.remember("wind", (task, canvas, spacing), lambda: wind_on(canvas, task, spacing))


def _add_stroke(drawing: Drawing, pen: str, key: object, is_shown: Array, lines: Callable[[], Array]) -> None:
    """Add some lines. While they stay the same so does their stroke, which is then not rasterised again."""
    stroke = drawing.remember(f"{pen} stroke", (key, is_shown.tobytes()), lambda: Stroke(pen, lines()))
    drawing.marks.strokes.append(stroke)


def _claim_between(drawing: Drawing, corners: list[Array], is_wanted: Array) -> Array:
    """Reserve the box around each symbol's corners if it is free, and return which were."""
    points = np.array(corners)[:, is_wanted]
    x = points.real
    y = points.imag
    box = (x.min(axis=0) + x.max(axis=0)) / 2, (y.min(axis=0) + y.max(axis=0)) / 2, np.ptp(x, axis=0), np.ptp(y, axis=0)
    is_shown = np.zeros(is_wanted.shape, bool)
    is_shown[is_wanted] = drawing.marks.is_free(*box)
    drawing.marks.close(*(side[is_shown[is_wanted]] for side in box))
    return is_shown


def _draw_barbs(drawing: Drawing, task: Task) -> None:
    scale = drawing.marks.text_scale
    wind = _wind(drawing, task, _BARB_SPACING)
    knots = rounded_knots(np.nan_to_num(wind.speeds))
    upwind = np.where(knots > 0, -wind.downwind, 0)
    heads = wind.places - upwind * SHAFT * scale / 2  # the middle of the shaft is the place of the wind
    feathers = np.where(wind.is_southern, FEATHER.conjugate(), FEATHER)
    corners = [heads, heads + upwind * SHAFT * scale, heads + upwind * (SHAFT + feathers) * scale]
    shown = _claim_between(drawing, corners, np.isfinite(wind.speeds * upwind))

    def lines() -> Array:
        return barbs(heads[shown], upwind[shown], knots[shown], wind.is_southern[shown], scale)

    _add_stroke(drawing, "wind", wind, shown, lines)
    drawing.marks.legend.append(("wind", "Wind barbs, kt"))


def _key_speed(drawing: Drawing, task: Task) -> float:
    """Return the speed of the key's arrow. A loop keeps that of its first frame, so that the lengths compare."""

    def choose() -> float:
        strong = np.quantile(task.stations.values, _KEY_QUANTILE)
        return next((speed for speed in _KEY_SPEEDS if speed >= strong), _KEY_SPEEDS[-1])

    if not drawing.marks.in_loop:
        return choose()
    return drawing.remember("wind key", (drawing.data.reports, task.stations.description.level), choose)


def _add_key(drawing: Drawing, speed: float) -> None:
    """Add an arrow with its speed, on a strip of paper in the lowest free place at the right edge."""
    marks = drawing.marks
    scale = marks.text_scale
    area = drawing.canvas.area
    text = f"{speed:g} m/s"
    text_width, _ = text_size(text, "wind key", scale)
    arrow_length = _KEY_ARROW * scale
    width = arrow_length + text_width
    left = area.right - _KEY_MARGIN * scale - width
    height = _KEY_HEIGHT * scale
    for y in np.arange(area.bottom - _KEY_MARGIN * scale, area.top, -_KEY_STEP * scale).tolist():
        if marks.claim_one(left + width / 2, y, width + height, height):
            arrow = arrows(np.array([complex(left + arrow_length / 2, y)]), np.ones(1), np.array([arrow_length]), scale)
            marks.strokes.append(Stroke("key paper", np.array([[left, y], [left + width, y]])))
            marks.strokes.append(Stroke("wind", arrow))
            marks.labels.append(Label("wind key", text, left + width - text_width / 2 + 2 * scale, y))
            return


def _draw_arrows(drawing: Drawing, task: Task) -> None:
    scale = drawing.marks.text_scale
    wind = _wind(drawing, task, _ARROW_SPACING)
    key_speed = _key_speed(drawing, task)
    _add_key(drawing, key_speed)
    lengths = np.minimum(wind.speeds / key_speed * _KEY_ARROW, _LONGEST_ARROW) * scale
    half = wind.downwind * lengths / 2
    shown = _claim_between(drawing, [wind.places - half, wind.places + half], np.isfinite(half))

    def lines() -> Array:
        return arrows(wind.places[shown], wind.downwind[shown], lengths[shown], scale)

    _add_stroke(drawing, "wind", (wind, key_speed), shown, lines)
    drawing.marks.legend.append(("wind", "Wind arrows, m/s"))


def _streamlines_of(wind: ScreenWind, scale: float) -> Array:
    """Return the streamlines and their arrowheads, as NaN-separated lines in pixels."""
    flow = wind.speeds * wind.downwind
    traced = streamlines(np.dstack([flow.real, flow.imag]), _STREAMLINE_SEPARATION / _STREAMLINE_NODE_SPACING)
    lines = [as_points(wind.places[0, 0] + as_complex(line) * _STREAMLINE_NODE_SPACING * scale) for line in traced]
    tips = []
    steps = []
    for line in map(as_complex, lines):
        count = max(1, round(len(line) * abs(line[1] - line[0]) / (_HEAD_SPACING * scale)))
        for index in range(len(line) // (2 * count), len(line) - 1, len(line) // count):
            tips.append(line[index + 1])
            steps.append(line[index + 1] - line[index])
    heads = arrowheads(np.array(tips), np.array(steps) / np.abs(steps), _HEAD_LENGTH * scale)
    return np.concatenate([joined(lines), heads])


def _draw_streamlines(drawing: Drawing, task: Task) -> None:
    marks = drawing.marks
    wind = _wind(drawing, task, _STREAMLINE_NODE_SPACING)
    points = drawing.remember("streamlines", wind, lambda: _streamlines_of(wind, marks.text_scale))
    shown = marks.is_free(points[:, 0], points[:, 1], 0.0, 0.0)
    _add_stroke(drawing, "streamlines", wind, shown, lambda: np.where(shown[:, None], points, np.nan))
    marks.legend.append(("streamlines", "Streamlines of the wind"))


def _drawer(styles: dict[str, Callable[[Drawing, Task], None]]) -> Callable[[Drawing], None]:
    """Return a layer's function that draws the wind if the settings ask for one of these styles."""

    def draw(drawing: Drawing) -> None:
        if drawing.settings.wind not in styles:
            return
        try:
            task = drawing.store.wind_task(drawing.settings, drawing.marks.in_loop)
            styles[drawing.settings.wind](drawing, task)
        except InputError:  # there is none at this time, or too little for the method; the fields are still of use
            drawing.marks.legend.append(("paper", "No wind to analyse"))

    return draw


#: Symbols make way for the isolines' labels, and the stations' values for them. Streamlines make way for all.
LAYERS = [
    Layer(name="wind", title="", help="", draw=_drawer({"barbs": _draw_barbs, "arrows": _draw_arrows}), order=85),
    Layer(name="streamlines", title="", help="", draw=_drawer({"streamlines": _draw_streamlines}), order=110),
]
