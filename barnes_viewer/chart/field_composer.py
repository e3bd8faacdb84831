"""Analyses one field of a chart, and keeps all that the next frame can use again."""

import dataclasses
from collections.abc import Hashable
from typing import NamedTuple

from ..analysis.task import Task
from ..geo.projection import convert
from ..model.memo import Memo
from ..state.settings import Settings
from ..state.store import DataStore
from .analyser import Analyser
from .canvas import Canvas
from .layers import layers_named
from .locked_grid import step_in_use
from .placed_stations import PlacedStations
from .scene import SceneField
from .screen_field import Layout, ScreenField
from .shown import PREDICTED_ERROR, predicted_on_screen, what_is_shown


def task_of_b(settings: Settings, task: Task, layout: Layout) -> Task:
    """Return the task that A is compared with: the pinned method, or else A's naive sum."""
    comparison = settings.comparison
    if comparison.mode == "predicted":  # the prediction is of the box filters alone, so B shares A's map
        return dataclasses.replace(task, method=task.method.exact(), geometry=task.space(layout.nodes).geometry)
    if comparison.method:
        return dataclasses.replace(task, method=comparison.method, geometry=comparison.geometry).fitted()
    return task.reference(task.space(layout.nodes).geometry)


class FieldRequest(NamedTuple):
    """One field that a frame needs."""

    #: Its place among the chart's fields.
    place: int
    #: Those of a chart that holds this field alone.
    settings: Settings
    canvas: Canvas
    in_loop: bool


class FieldComposer:
    """Makes one field of each scene. Each field has its own, so that a change of one costs the others nothing."""

    def __init__(self, store: DataStore, seconds_per_node: dict[Hashable, float]) -> None:
        self._store = store
        self.analyser = Analyser(seconds_per_node)
        self._planned_request: FieldRequest | None = None
        #: By coarsening.
        self._plans: dict[int, tuple[list[Task], Layout]] = {}
        self._projected = Memo()
        self._placed = Memo()
        #: One for A and one for B.
        self._parts = Memo(2)
        self._predictions = Memo()
        #: The layers' caches, by name.
        self.caches: dict[str, Memo] = {}

    def _plan(self, request: FieldRequest, coarsening: int) -> tuple[list[Task], Layout]:
        """Return the tasks to run (A, then B in a comparison) and the layout that both use."""
        # A frame asks several times with one request. The next frame has another, and sees what has changed.
        if request is not self._planned_request:
            self._planned_request = request
            self._plans = {}
        if coarsening not in self._plans:
            self._plans[coarsening] = self._new_plan(request, coarsening)
        return self._plans[coarsening]

    def _new_plan(self, request: FieldRequest, coarsening: int) -> tuple[list[Task], Layout]:
        settings = request.settings
        task = self._store.task(settings, request.in_loop)
        step = step_in_use(settings, task, request.canvas)
        layout = self.analyser.layout(task, step, request.canvas, coarsening)
        if settings.comparison.mode == "off":
            return [task], layout
        if request.in_loop:
            settings = self._with_loop_fit_of_b(settings)
        task_b = task_of_b(settings, task, layout)
        if step is not None and task_b.method.reach > task.method.reach:  # A's grid would cut off B's field
            step = step_in_use(settings, task_b, request.canvas)
            layout = self.analyser.layout(task, step, request.canvas, coarsening, widest=task_b)
        return [task, task_b], layout

    def _with_loop_fit_of_b(self, settings: Settings) -> Settings:
        """Return the settings with the pinned method fitted to all times, so that B holds as still as A."""
        comparison = settings.comparison
        if comparison.method is None or comparison.method.is_fitted:
            return settings
        settings_b = settings.with_field(method=comparison.method, geometry=comparison.geometry)
        method = self._store.task(settings_b, in_loop=True).method
        return dataclasses.replace(settings, comparison=dataclasses.replace(comparison, method=method))

    def _part(self, request: FieldRequest, field: ScreenField, other: ScreenField | None) -> SceneField:
        settings = request.settings
        canvas = request.canvas
        data = self._store.data_for(settings)

        def place_stations() -> PlacedStations:
            stations = data.all_stations
            projected = self._projected.get(
                (stations, canvas.crs), lambda: convert(stations.x, stations.y, stations.crs, canvas.crs)
            )
            return PlacedStations(stations, projected, data.excluded, canvas)

        def make() -> SceneField:
            placed = self._placed.get((data, canvas), place_stations)
            shown = what_is_shown(settings, data, field, other, request.in_loop)
            return SceneField(request.place, settings, data, placed, field, shown, other)

        return self._parts.get((request, data, field, other), make)

    def compose(self, request: FieldRequest, coarsening: int) -> SceneField:
        """Return the analysed field. A `coarsening` above 1 gives a draft, with nodes that many times farther apart."""
        tasks, layout = self._plan(request, coarsening)
        field = self.analyser.field(tasks[0], layout)
        other = self.analyser.field(tasks[1], layout) if len(tasks) > 1 else None
        return self._part(request, field, other)

    def compose_b(self, request: FieldRequest, field_b: ScreenField) -> SceneField:
        """Return B as the field of a map of its own."""
        settings_b = request.settings.with_field(method=field_b.task.method)
        return self._part(request._replace(settings=settings_b), field_b, other=None)

    def compose_prediction(self, measured: SceneField) -> SceneField:
        """Return the predicted error as the field of a map of its own, in the colours of the measured one."""

        def make() -> SceneField:
            values = self._predictions.get(measured.field, lambda: predicted_on_screen(measured.field))
            shown = dataclasses.replace(measured.shown, values=values, caption=PREDICTED_ERROR)
            return dataclasses.replace(measured, shown=shown)

        return self._parts.get(measured, make)

    def draft_coarsening(self, request: FieldRequest, is_active: bool) -> int:
        """Return how many times coarser a draft must be to suit the analyses and the layers; 1 if none is needed."""
        tasks, layout = self._plan(request, coarsening=1)
        wanted = [self.analyser.draft_coarsening(task, layout) for task in tasks]
        if request.in_loop:  # it would flicker between drafts and full frames
            return max(wanted)
        for layer in layers_named(request.settings.layers):
            applies = is_active or layer.about != "active"
            if applies and not layer.unavailable_because(request.settings, tasks[0].stations.crs):
                wanted.append(layer.draft_coarsening(tasks[0], layout, self.caches))
        return max(wanted)

    def loads_kernels(self, request: FieldRequest) -> bool:
        """Return whether no analysis of this kind has run yet."""
        tasks, layout = self._plan(request, coarsening=1)
        return self.analyser.is_new(tasks[0], layout)
