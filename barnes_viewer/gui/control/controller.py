"""What every part of the window shares: the settings, the data, the threads and the latest chart."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import NamedTuple

from PyQt6.QtCore import QObject

from ...chart.compose import Composer, Scene
from ...paint.raster_chart import Chart, paint_chart
from ...projects.defaults import simpler_settings
from ...state.changes import REFUSALS, Change, Refusal, changed_paths, merged, take_back_refused
from ...state.settings import Settings, Viewport
from ...state.store import DataStore
from ..signals import Owned, Signal
from .document import Document
from .messages import Messages
from .worker import Worker

#: How long a frame may go on once a newer one is wanted. Shorter ones are all finished and drawn.
_FRAME_TIMEOUT = 0.25
#: The kinds of edit that need background work. Each has a lane, so that one never cancels another.
SLOW_EDITS = ("view", "guess", "import")

Failure = Callable[[Exception], None]


class Loaded(NamedTuple):
    """A document that is ready to take the place of the one on show."""

    settings: Settings
    store: DataStore
    composer: Composer
    #: Its settings lack any that could not be drawn, and then `problem` says why.
    chart: Chart
    problem: Exception | None


def _first_chart(settings: Settings, store: DataStore, viewport: Viewport) -> Loaded:
    """Draw a document before it is shown, so that the window never has one document's map and another's controls."""
    composer = Composer(store)
    try:
        return Loaded(settings, store, composer, paint_chart(composer.first_scene(settings, viewport)), None)
    except REFUSALS as problem:
        for simpler in simpler_settings(settings, store):
            try:
                chart = paint_chart(composer.first_scene(simpler, viewport))
            except REFUSALS:
                continue
            return Loaded(settings, store, composer, chart, problem)
        raise


class Controller(Owned):
    """GUI thread only."""

    charted = Signal()
    #: Sent when files of the open document have been read again.
    reread = Signal()
    #: Sends settings that could not be drawn, once they have been taken back.
    taken_back = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.messages = Messages(self)
        #: The open document's data, as it was when it was read.
        self.store = DataStore()
        #: By path, the SHA-256 of the files as they were last read.
        self.checksums: dict[str, str] = {}
        self.viewport = Viewport(800, 600)
        self.chart: Chart | None = None
        self._workers: list[Worker] = []
        self.frames = Worker(self, self._report_refusal, _FRAME_TIMEOUT)
        self._workers.append(self.frames)
        self.opening = self.new_worker(lambda error: self.report(error, "open"), background=False)
        self.slow_edits = {kind: self.new_worker(self._report_refusal, background=False) for kind in SLOW_EDITS}
        self._composer = Composer(self.store)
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
        return any(worker.busy for worker in (self.frames, self.opening, *self.slow_edits.values()))

    def report(self, error: BaseException, topic: str = "other") -> None:
        self.messages.report(error, topic)

    def _report_refusal(self, error: Exception) -> None:
        self.report(error, "settings")

    def new_worker(self, fail: Failure | None = None, background: bool = True) -> Worker:
        """A background lane pauses whenever a frame is being made."""
        self._workers.append(Worker(self, fail or self.report, gives_way_to=self.frames if background else None))
        return self._workers[-1]

    def retire(self, worker: Worker) -> None:
        """Nothing that it has under way will be delivered."""
        if worker.close(0):
            self._workers.remove(worker)
            worker.deleteLater()

    def load(
        self,
        read: Callable[[DataStore], Settings],
        arrive: Callable[[Loaded], None],
        fail: Failure | None = None,
        store: DataStore | None = None,
    ) -> None:
        """Read another document in the background, into a new library unless one is given. Nothing changes yet."""
        store = store or DataStore()

        def job() -> Iterator[Loaded]:
            settings = read(store)
            yield _first_chart(settings, store, self.viewport)

        self.opening.cancel()
        self.opening.submit(job, arrive, fail)

    def _take_data_of(self, loaded: Loaded) -> None:
        self.frames.cancel()
        self.store = loaded.store
        self.checksums = loaded.store.checksums(loaded.chart.scene.settings)
        self._composer = loaded.composer
        self.chart = loaded.chart

    def show_document(self, loaded: Loaded) -> None:
        """Replace the document, and drop all work on the old one."""
        for worker in self.slow_edits.values():
            worker.cancel()
        self._take_data_of(loaded)
        self._states = []
        self.messages.withdraw("settings")
        self.messages.withdraw("open")
        self.document.open(loaded.chart.scene.settings)
        self.charted.emit()
        if loaded.problem:
            self.report(loaded.problem, "open")

    def edit_later(self, kind: str, prepare: Callable[[Settings, DataStore], Change]) -> None:
        """Work out an edit in the background, and apply it to the settings as they are by then."""
        asked_with = self.settings
        store = self.store
        if asked_with is None:
            return

        def job() -> Iterator[Change]:
            yield prepare(asked_with, store)

        def apply(change: Change) -> None:
            if self._has_other_data(asked_with, store):
                self.edit_later(kind, prepare)
            else:
                self.document.edit(change)

        self.slow_edits[kind].cancel()
        self.slow_edits[kind].submit(job, apply)

    def read_later(
        self, kind: str, prepare: Callable[[Settings, DataStore], Change], fail: Failure | None = None
    ) -> None:
        """Like `edit_later`, but the edit reads files again. Nothing changes unless the result can be drawn."""
        asked_with = self.settings
        store = self.store
        if asked_with is None:
            return

        def job() -> Iterator[tuple[Change, Loaded]]:
            copy = store.copy()
            change = prepare(asked_with, copy)
            yield change, _first_chart(change(asked_with), copy, self.viewport)

        def apply(result: tuple[Change, Loaded]) -> None:
            if self._has_other_data(asked_with, store):
                self.read_later(kind, prepare, fail)
                return
            self._apply_reread(*result)

        self.slow_edits[kind].cancel()
        self.slow_edits[kind].submit(job, apply, fail)

    def _apply_reread(self, change: Change, loaded: Loaded) -> None:
        drawn = loaded.chart.scene.settings

        def updated(settings: Settings) -> Settings:
            return merged(change(settings), loaded.settings, drawn)

        # The edits made in the meantime stay apart, so that one of them can still be taken back alone.
        self._states = [drawn, *map(updated, self._states[:-1])]
        self._take_data_of(loaded)
        self.document.edit(updated)
        self._on_change()  # the settings may have stayed the same
        self._request_frame()
        self.reread.emit()
        self.charted.emit()
        if loaded.problem:
            self._report_refusal(loaded.problem)
            self.taken_back.emit(loaded.settings)

    def _has_other_data(self, asked_with: Settings, store: DataStore) -> bool:
        """Tell whether files were read again since an edit was asked for, so that it must be worked out anew."""
        return store is not self.store or (self.settings or asked_with).read_options != asked_with.read_options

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
        if self._states and changed_paths(self._states[-1], settings) - {"time_selection.time"}:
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
        for worker in self._workers:
            worker.cancel()
        ended = [worker.close(seconds) for worker in self._workers]
        return all(ended)
