"""Turning settings into a scene: everything that a chart shows, ready to be painted."""

import dataclasses
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from ..analysis.box_error import why_no_prediction
from ..analysis.scale_error import ScaleCheck
from ..model.memo import Memo
from ..state.fields import fields_at_time
from ..state.settings import MOST_FIELDS, Comparison, Settings
from ..state.store import DataStore
from ..state.viewport import Viewport
from .canvas import Canvas, map_area
from .empty_view import explain_if_empty
from .fading import fades, with_faint_dashes
from .field_captions import chart_subtitle, chart_title, field_keys
from .field_composer import FieldComposer, FieldRequest, task_of_b
from .field_pens import labels_in, stroke_in
from .layers import layers_named
from .layers.always import ALWAYS_DRAWN
from .layers.layer import ABOVE_UNDERLAY, Drawing, Layer
from .marks import Label, Marks, Stroke
from .scene import Scene, SceneField, Underlay
from .theme import text_size

__all__ = ["Composer", "Scene", "task_of_b"]

#: In pixels: the gap between a badge and the left edge, and its middle from a swipe's divider and from the bottom.
_BADGE_FROM_LEFT = 14
_BADGE_FROM_DIVIDER = 26
_BADGE_FROM_BOTTOM = 48
_NO_PREDICTION = "No prediction"


class _Frame(NamedTuple):
    """What one scene is asked to show."""

    settings: Settings
    viewport: Viewport
    #: The fields to analyse, by index: those on the map, and the active one.
    requests: dict[int, FieldRequest]
    #: The variables without reports at this time, by index.
    absent: dict[int, str]
    on_underlay: Callable[[Underlay], None] | None = None


def _add_badge(marks: Marks, text: str, comparison: Comparison, canvas: Canvas) -> None:
    """Put a map's name near its bottom: beside the divider of a swipe, or else in the left corner."""
    pen = "badge" if len(text) == 1 else "worded badge"
    width, _ = text_size(text, pen, marks.text_scale)
    x = _BADGE_FROM_LEFT + width / 2
    if comparison.mode == "swipe":
        offset = -_BADGE_FROM_DIVIDER if text == "A" else _BADGE_FROM_DIVIDER
        x = canvas.area.width * comparison.divider + offset * marks.text_scale
    y = canvas.area.bottom - _BADGE_FROM_BOTTOM * marks.text_scale
    marks.add_if_free(Label(pen, text, x, y))


def _viewport_of_b(viewport: Viewport, comparison: Comparison, canvas: Canvas) -> Viewport:
    """Return the viewport with its covered places counted from the left edge of B's map."""
    shift = canvas.area.width if comparison.is_side_by_side else 0
    covered = tuple((left - shift, top, width, height) for left, top, width, height in viewport.covered)
    return dataclasses.replace(viewport, covered=covered)


def _draw_in_pen(layer: Layer, drawing: Drawing) -> None:
    """Draw a layer about one field, and give the isolines that it adds the field's pen."""
    marks = drawing.marks
    pen = drawing.settings.field.pen
    first_stroke = len(marks.strokes)
    first_label = len(marks.labels)
    layer.draw(drawing)
    strokes = marks.strokes[first_stroke:]
    labels = marks.labels[first_label:]
    fading = fades(drawing.settings, drawing.shown)

    def strokes_in_pen() -> list[Stroke]:
        parts = with_faint_dashes(strokes, drawing.field, marks.text_scale) if fading else strokes
        return [stroke_in(pen, stroke, marks.text_scale) for stroke in parts]

    # A stroke that is kept from the last frame is neither cut into dashes nor rasterised again.
    key = drawing.shown, tuple(labels), marks.text_scale, fading
    marks.strokes[first_stroke:] = drawing.remember(f"strokes of {layer.name}", key, strokes_in_pen)
    marks.labels[first_label:] = labels_in(pen, labels)


class Composer:
    """Makes scenes, and reuses whatever each has in common with the last. Only one thread at a time may call."""

    def __init__(self, store: DataStore) -> None:
        self._store = store
        seconds_per_node: dict[Hashable, float] = {}
        self._field_composers = [FieldComposer(store, seconds_per_node) for _ in range(MOST_FIELDS)]
        self._canvases = Memo()
        self._scale_checks = Memo(2 * MOST_FIELDS)
        self._loop_warnings = Memo(2 * MOST_FIELDS)

    def _frame(self, settings: Settings, viewport: Viewport) -> _Frame:
        area = map_area(viewport, settings)
        canvas = self._canvases.get((settings.view, area), lambda: Canvas(settings.view, area))
        present, absent = fields_at_time(settings, self._store, settings.fields_in_use)
        requests = {index: FieldRequest(index, alone, canvas, viewport.in_loop) for index, alone in present.items()}
        return _Frame(settings, viewport, requests, absent)

    def _warning(self, part: SceneField, in_loop: bool) -> str:
        """Return a field's warning about the scale. Through a loop it holds still."""
        space = part.field.analysis.space
        stations = part.data.all_stations

        def warning() -> str:
            check = self._scale_checks.get((stations, space.geometry, space.fit), lambda: ScaleCheck(space, stations))
            return check.warning(part.placed.shown)

        if not in_loop:
            return warning()
        return self._loop_warnings.get((part.data.summary, part.field.layout.canvas, space.geometry), warning)

    def _draw_layers(
        self, layers: list[Layer], marks: Marks, on_map: list[SceneField], active: SceneField, coloured: SceneField
    ) -> None:
        """Draw some layers in turn, each with the fields that it is about."""
        drawings = {}
        for part in (*on_map, active):
            caches = self._field_composers[part.index].caches
            drawings[part] = Drawing(
                marks, part.settings, part.data, part.placed, part.field, part.shown, part.other, caches, self._store
            )
        for layer in layers:
            if layer.about == "each":
                for part in on_map:
                    _draw_in_pen(layer, drawings[part])
            else:
                layer.draw(drawings[active if layer.about == "active" else coloured])

    def _scene(self, frame: _Frame, parts: dict[int, SceneField], badge: str = "") -> Scene:
        """Return the scene of some analysed fields, with the marks of every layer that is on."""
        settings = frame.settings
        on_map = [part for part in parts.values() if part.index in settings.visible_fields] or list(parts.values())
        in_colours = next((part for part in on_map if part.index == settings.coloured_field), None)
        active = parts.get(settings.active_field) or in_colours or on_map[0]
        if badge or active.other or (active.settings.stage is not None and not active.shown.is_the_field):
            # A comparison or a stage is a study of one field, which takes the colours for as long as it lasts.
            in_colours = active
            with_lines = [part for part in on_map if part.settings.field.isolines]
            on_map = [part for part in parts.values() if part in with_lines or part is active]
        coloured = in_colours or on_map[0]
        canvas = coloured.field.layout.canvas

        marks = Marks(frame.viewport, canvas.area)
        if badge:
            _add_badge(marks, badge, settings.comparison, canvas)
        if badge != _NO_PREDICTION:  # the subtitle says why that map is empty
            explain_if_empty(marks, on_map, frame.viewport.in_window)
        layers = sorted([*ALWAYS_DRAWN, *layers_named(active.settings.layers)], key=lambda layer: layer.order)
        lower_layers = [layer for layer in layers if layer.order < ABOVE_UNDERLAY]
        self._draw_layers(lower_layers, marks, on_map, active, coloured)
        if in_colours is None:
            marks.fills_colours = False
        if frame.on_underlay:
            frame.on_underlay(Underlay(frame.viewport, canvas, coloured, marks.so_far()))
        self._draw_layers(layers[len(lower_layers) :], marks, on_map, active, coloured)
        marks.strokes += marks.on_top
        warning = next(filter(None, (self._warning(part, frame.viewport.in_loop) for part in on_map)), "")
        left_out = [name for index, name in frame.absent.items() if index in settings.visible_fields]
        return Scene(
            settings=settings,
            viewport=frame.viewport,
            canvas=canvas,
            fields=tuple(on_map),
            active=active,
            coloured=coloured,
            marks=marks,
            title=chart_title(on_map),
            subtitle=chart_subtitle(on_map, active, left_out, warning),
            warning=warning,
            field_keys=field_keys(on_map, in_colours if marks.fills_colours else None),
            absent=tuple(frame.absent),
        )

    def _compose(self, frame: _Frame, coarsenings: dict[int, int]) -> Scene:
        """Return a frame's scene. `coarsenings` holds, by index, the fields of which a draft is enough."""
        settings = frame.settings
        parts = {
            index: self._field_composers[index].compose(request, coarsenings.get(index, 1))
            for index, request in frame.requests.items()
        }
        index = settings.active_field
        field_b = parts[index].other if index in parts else None
        comparison = settings.comparison
        if field_b is None or not (comparison.is_side_by_side or comparison.mode == "swipe"):
            return self._scene(frame, parts)
        request = frame.requests[index]
        composer = self._field_composers[index]
        frame_b = frame._replace(
            settings=settings.with_field(method=field_b.task.method, visible=True),
            viewport=_viewport_of_b(frame.viewport, comparison, request.canvas),
            on_underlay=None,
        )
        if parts[index].shown.is_difference:
            part_b = composer.compose_prediction(parts[index])
            badge_a = "Measured"
            badge_b = _NO_PREDICTION if why_no_prediction(part_b.field.task) else "Predicted"
        else:
            part_b = composer.compose_b(request, field_b)
            badge_a = "A"
            badge_b = "B"
        scene_b = self._scene(frame_b, parts | {index: part_b}, badge_b)
        return dataclasses.replace(self._scene(frame, parts, badge_a), scene_b=scene_b)

    def compose(self, settings: Settings, viewport: Viewport, coarsening: int = 1) -> Scene:
        """Return the scene. A `coarsening` above 1 gives a draft, with nodes that many times farther apart."""
        frame = self._frame(settings, viewport)
        return self._compose(frame, dict.fromkeys(frame.requests, coarsening))

    def first_scene(self, settings: Settings, viewport: Viewport) -> Scene:
        """Return the quickest scene of a new document. Its time may include loading kernels, so it is not kept."""
        scene = next(self.scenes(settings, viewport))
        self._field_composers[scene.active.index].analyser.forget_fields()
        return scene

    def scenes(
        self, settings: Settings, viewport: Viewport, on_underlay: Callable[[Underlay], None] | None = None
    ) -> Iterator[Scene]:
        """Yield the scene, after a draft if it will be slow, so that a drag never runs out of frames.

        `on_underlay` receives each scene's underlay as soon as that is known.
        """
        frame = self._frame(settings, viewport)._replace(on_underlay=on_underlay)
        coarsenings = {
            index: self._field_composers[index].draft_coarsening(request, is_active=index == settings.active_field)
            for index, request in frame.requests.items()
        }
        if max(coarsenings.values()) > 1:
            yield self._compose(frame, coarsenings)
        active = self._field_composers[settings.active_field]
        request = frame.requests.get(settings.active_field)
        loads_kernels = request is not None and active.loads_kernels(request)
        yield self._compose(frame, coarsenings={})
        if loads_kernels:  # the window shows the analysis time, so measure it again without the loading
            active.analyser.forget_fields()
            yield self._compose(frame, coarsenings={})
