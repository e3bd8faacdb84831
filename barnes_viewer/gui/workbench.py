"""What every part of the window shares: the settings, the data, the threads and the latest chart."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import NamedTuple

from PyQt6.QtCore import QObject

from ..scene.changes import REFUSALS, Change, Refusal, changed_paths, take_back_refused
from ..scene.compose import Composer, Scene
from ..scene.library import Library
from ..scene.opening import simpler_settings
from ..scene.settings import Settings, Viewport
from .chart import Chart, paint_chart
from .document import Document
from .lanes import Lane
from .messages import Messages
from .signals import Owned, Signal

#: How long a frame may go on once a newer one is wanted. Shorter ones are all finished and drawn.
_FRAME_PATIENCE = 0.25
#: The kinds of edit that need background work. Each has a lane, so that one never cancels another.
SLOW_EDITS = ("view", "guess", "import")

Failure = Callable[[Exception], None]


class Loaded(NamedTuple):
    """A document that is ready to take the place of the one on show."""

    settings: Settings
    library: Library
    composer: Composer
    #: Its settings lack any that could not be drawn, and then `problem` says why.
    chart: Chart
    problem: Exception | None


def _first_chart(settings: Settings, library: Library, viewport: Viewport) -> Loaded:
    """Draw a document before it is shown, so that the window never has one document's map and another's controls."""
    composer = Composer(library)
    try:
        return Loaded(settings, library, composer, paint_chart(composer.first_scene(settings, viewport)), None)
    except REFUSALS as problem:
        for simpler in simpler_settings(settings, library):
            try:
                chart = paint_chart(composer.first_scene(simpler, viewport))
            except REFUSALS:
                continue
            return Loaded(settings, library, composer, chart, problem)
        raise


class Workbench(Owned):
    """GUI thread only."""

    charted = Signal()
    #: Sends settings that could not be drawn, once they have been taken back.
    taken_back = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.messages = Messages(self)
        #: The open document's data, as it was when it was read.
        self.library = Library()
        self.viewport = Viewport(800, 600)
        self.chart: Chart | None = None
        self._lanes: list[Lane] = []
        self.frames = Lane(self, self._report_refusal, _FRAME_PATIENCE)
        self._lanes.append(self.frames)
        self.opening = self.new_lane(lambda error: self.report(error, "open"), background=False)
        self.slow_edits = {kind: self.new_lane(self._report_refusal, background=False) for kind in SLOW_EDITS}
        self._composer = Composer(self.library)
        #: The settings that were drawn last, then each state since.
        self._states: list[Settings] = []
        self.document.changed.connect(self._on_change)
        self.document.refused.connect(self._report_refusal)

    @property
    def settings(self) -> Settings | None:
        return self.document.settings

    @property
    def scene(self) -> Scene | None:
        return self.chart.scene if self.chart else None

    @property
    def up_to_date(self) -> bool:
        """Whether the chart shows the settings as they are now."""
        scene = self.scene
        return bool(scene and not scene.draft and (scene.settings, scene.viewport) == (self.settings, self.viewport))

    @property
    def busy(self) -> bool:
        """Whether work is under way that will change the map."""
        return any(lane.busy for lane in (self.frames, self.opening, *self.slow_edits.values()))

    def report(self, error: BaseException, topic: str = "other") -> None:
        self.messages.report(error, topic)

    def _report_refusal(self, error: Exception) -> None:
        self.report(error, "settings")

    def new_lane(self, fail: Failure | None = None, background: bool = True) -> Lane:
        """A background lane pauses whenever a frame is being made."""
        self._lanes.append(Lane(self, fail or self.report, gives_way_to=self.frames if background else None))
        return self._lanes[-1]

    def retire(self, lane: Lane) -> None:
        """Nothing that it has under way will be delivered."""
        if lane.close(0):
            self._lanes.remove(lane)
            lane.deleteLater()

    def load(
        self,
        read: Callable[[Library], Settings],
        arrive: Callable[[Loaded], None],
        fail: Failure | None = None,
        library: Library | None = None,
    ) -> None:
        """Read another document in the background, into a new library unless one is given. Nothing changes yet."""
        store = library or Library()

        def job() -> Iterator[Loaded]:
            settings = read(store)
            yield _first_chart(settings, store, self.viewport)

        self.opening.cancel()
        self.opening.submit(job, arrive, fail)

    def show_document(self, loaded: Loaded) -> None:
        """Replace the document, and drop all work on the old one."""
        for lane in (self.frames, *self.slow_edits.values()):
            lane.cancel()
        self.library = loaded.library
        self._composer = loaded.composer
        self.chart = loaded.chart
        self._states = []
        self.messages.withdraw("settings")
        self.messages.withdraw("open")
        self.document.open(loaded.chart.scene.settings)
        self.charted.emit()
        if loaded.problem:
            self.report(loaded.problem, "open")

    def edit_later(
        self, kind: str, prepare: Callable[[Settings, Library], Change], fail: Failure | None = None
    ) -> None:
        """Work out an edit in the background, and apply it to the settings as they are by then."""
        asked_with = self.settings
        library = self.library
        if asked_with is None:
            return

        def job() -> Iterator[Change]:
            yield prepare(asked_with, library)

        def apply(change: Change) -> None:
            if self.settings and self.settings.reading != asked_with.reading:  # it was worked out for other stations
                self.edit_later(kind, prepare, fail)
                return
            self.document.edit(change)
            self._request_frame()  # a file may have been read again while the settings stayed the same

        self.slow_edits[kind].cancel()
        self.slow_edits[kind].submit(job, apply, fail)

    def set_viewport(self, **changes: object) -> None:
        viewport = dataclasses.replace(self.viewport, **changes)  # type: ignore[arg-type]
        if viewport != self.viewport:
            self.viewport = viewport
            self._request_frame()

    def _on_change(self) -> None:
        settings = self.settings
        if settings is None or (self._states and settings is self._states[-1]):
            return
        # A playing loop must not wipe a message before it has been read.
        if self._states and changed_paths(self._states[-1], settings) - {"choice.time"}:
            self.messages.withdraw("settings")
        self._states.append(settings)
        self._request_frame()

    def _request_frame(self) -> None:
        states = list(self._states)
        viewport = self.viewport
        composer = self._composer
        if not states:
            return

        def job() -> Iterator[Chart | Refusal]:
            try:
                yield from map(paint_chart, composer.scenes(states[-1], viewport))
            except REFUSALS as error:
                yield take_back_refused(states, lambda each: next(composer.scenes(each, viewport)), error)

        def deliver(result: Chart | Refusal) -> None:
            if isinstance(result, Chart):
                self._show(result)
            elif self.settings is states[-1]:  # else a newer frame will judge
                self._take_back(result)

        self.frames.submit(job, deliver)

    def _show(self, chart: Chart) -> None:
        drawn = [index for index, state in enumerate(self._states) if state is chart.scene.settings]
        if drawn:
            self._states = self._states[drawn[-1] :]
        self.chart = chart
        self.charted.emit()

    def _take_back(self, refusal: Refusal) -> None:
        wanted = self.settings
        self._states = []
        self.document.take_back(refusal.refused, refusal.remaining)
        self._report_refusal(refusal.error)
        self.taken_back.emit(wanted)

    def close(self, seconds: float = 0.5) -> bool:
        """Whether every thread has ended."""
        for lane in self._lanes:
            lane.cancel()
        ended = [lane.close(seconds) for lane in self._lanes]
        return all(ended)
