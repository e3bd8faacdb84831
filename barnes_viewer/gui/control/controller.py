"""What every part of the window shares: the settings, the data, the workers and the latest chart.

A widget edits the document. The controller then has a frame drawn in the background, and sends `charted` when it
arrives. Settings that cannot be drawn are taken back, so the map and the controls always end up in agreement.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

from PyQt6.QtCore import QObject

from ...chart.compose import Composer, Scene
from ...model.style_book import styles_held
from ...paint.raster_chart import Chart, painted_charts
from ...state.changes import REFUSALS, Change, Refusal, merged, on_same_field, take_back_refused
from ...state.settings import Settings
from ...state.store import DataStore
from ...state.viewport import Viewport
from ..signals import Owned, Signal
from .document import Document
from .loading import Loaded, draw_first_chart
from .messages import Messages
from .stand_ins import StandIns, Substitution
from .worker import Failure, Worker

#: How long a frame may go on once a newer one is wanted. Shorter ones are all finished and drawn.
_FRAME_TIMEOUT_SECONDS = 0.25
#: The kinds of edit that need background work. Each has its own worker, so that one never cancels another.
_SLOW_EDIT_KINDS = ("view", "guess", "terrain", "import", "method", "field")
#: Those that change one field.
_EDITS_OF_A_FIELD = ("guess", "terrain", "method")

#: Does the slow part of an edit in the background, and returns the change that is left to apply.
PrepareEdit = Callable[[Settings, DataStore], Change]


def _apart_from_time(settings: Settings) -> dict[str, Any]:
    """Return all of some settings but the time, in a form that is quick to make and to compare."""
    return vars(settings) | {"time_selection": vars(settings.time_selection) | {"time": None}}


class Controller(Owned):
    """Keeps the chart up to date with the document. Use it on the GUI thread only."""

    #: Sent when `chart` is a new one.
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
        #: The map's size and theme. This size stands in until the map has been laid out.
        self.viewport = Viewport(width=800, height=600, in_window=True)
        self.chart: Chart | None = None
        self.stand_ins = StandIns()
        self._composer = Composer(self.store)
        #: The settings that were drawn last, then each state since. A refusal is traced to one of them.
        self._states_since_drawn: list[Settings] = []

        #: The worker that draws the frames.
        self.frames = Worker(self, self._report_refusal, timeout=_FRAME_TIMEOUT_SECONDS)
        self._workers = [self.frames]
        #: The worker that reads the next document.
        self.opening = self.new_worker(lambda error: self.report(error, "open"), background=False)
        #: A worker for each kind of slow edit.
        self.slow_edits = {kind: self.new_worker(self._report_refusal, background=False) for kind in _SLOW_EDIT_KINDS}

        self.document.changed.connect(self._on_change)
        self.document.refused.connect(self._report_refusal)

    @property
    def settings(self) -> Settings | None:
        """The current settings, which the chart may not show yet."""
        return self.document.settings

    @property
    def scene(self) -> Scene | None:
        """The scene of the latest chart."""
        return self.chart.scene if self.chart else None

    @property
    def up_to_date(self) -> bool:
        """Whether the chart shows the settings as they are now, and is no draft."""
        scene = self.scene
        if scene is None or scene.draft:
            return False
        return (scene.settings, scene.viewport) == (self.settings, self.viewport)  # quick if they are the same objects

    @property
    def busy(self) -> bool:
        """Whether work is under way that will change the map."""
        return any(worker.busy for worker in (self.frames, self.opening, *self.slow_edits.values()))

    # Messages

    def report(self, error: BaseException, topic: str = "other") -> None:
        """Show an error to the user, in place of the last one on this topic."""
        self.messages.report(error, topic)

    def _report_refusal(self, error: Exception) -> None:
        self.report(error, "settings")

    # Workers

    def new_worker(self, fail: Failure | None = None, background: bool = True) -> Worker:
        """Return a worker that ends with the window. A `background` one pauses whenever a frame is being drawn."""
        gives_way_to = self.frames if background else None
        worker = Worker(self, fail or self.report, gives_way_to=gives_way_to)
        self._workers.append(worker)
        return worker

    def retire(self, worker: Worker) -> None:
        """Close a worker without waiting. Nothing that it has under way will be delivered."""
        has_ended = worker.close(seconds=0)
        if has_ended:  # else it stays in the list, for `close` to wait for
            self._workers.remove(worker)
            worker.deleteLater()

    def close(self, seconds: float = 0.5) -> bool:
        """Close every worker, wait up to `seconds` for each, and tell whether all their threads have ended."""
        for worker in self._workers:
            worker.cancel()
        have_ended = [worker.close(seconds) for worker in self._workers]
        return all(have_ended)

    # Opening another document

    def load(
        self,
        read: Callable[[DataStore], Settings],
        arrive: Callable[[Loaded], None],
        fail: Failure | None = None,
        store: DataStore | None = None,
    ) -> None:
        """Read another document in the background, into a new store unless one is given.

        Nothing changes until `arrive` passes the result to `show_document`.
        """
        store = store or DataStore()

        def job() -> Iterator[Loaded]:
            settings = read(store)
            yield draw_first_chart(settings, store, self.viewport)

        self.opening.cancel()
        self.opening.submit(job, arrive, fail)

    def show_document(self, loaded: Loaded) -> None:
        """Replace the document, and drop all work on the old one."""
        self.cancel_slow_edits()
        self.stand_ins = StandIns()
        self._adopt_data_and_chart(loaded)
        scene = loaded.chart.scene
        is_finished = not scene.draft and scene.viewport == self.viewport
        self._states_since_drawn = [scene.settings] if is_finished else []  # else the opening asks for a frame
        self.messages.withdraw("settings")
        self.messages.withdraw("open")
        self.frames.claim_priority()  # as after any frame, the window is painted before the background work
        self.document.open(scene.settings)
        self.charted.emit()
        if loaded.problem:
            self.report(loaded.problem, "open")

    def _adopt_data_and_chart(self, loaded: Loaded) -> None:
        self.frames.cancel()  # a frame under way would show the old data
        self.store = loaded.store
        self.checksums = loaded.store.checksums(loaded.chart.scene.settings)
        self.stand_ins = self.stand_ins.including(loaded.stand_ins)
        self._composer = loaded.composer
        self.chart = loaded.chart

    # Slow edits

    def edit_later(self, kind: str, prepare: PrepareEdit) -> None:
        """Work out an edit in the background, and apply it to the settings as they are by then."""
        asked_with = self.settings
        store = self.store
        if asked_with is None:
            return

        def job() -> Iterator[Change]:
            yield prepare(asked_with, store)

        def apply(change: Change) -> None:
            if self._data_was_replaced(asked_with, store):
                self.edit_later(kind, prepare)
            elif kind in _EDITS_OF_A_FIELD:
                self.document.edit(on_same_field(change, asked_with))
            else:
                self.document.edit(change)

        self.slow_edits[kind].cancel()
        self.slow_edits[kind].submit(job, apply)

    def read_later(self, kind: str, prepare: PrepareEdit, fail: Failure | None = None) -> None:
        """Work out an edit that reads files again, as `edit_later` does.

        The files go into a copy of the store, so nothing changes unless the result can be drawn.
        """
        asked_with = self.settings
        store = self.store
        if asked_with is None:
            return

        def job() -> Iterator[tuple[Change, Loaded]]:
            new_store = store.copy()
            change = prepare(asked_with, new_store)
            loaded = draw_first_chart(change(asked_with), new_store, self.viewport)
            yield change, loaded

        def apply(result: tuple[Change, Loaded]) -> None:
            change, loaded = result
            if self._data_was_replaced(asked_with, store):
                self.read_later(kind, prepare, fail)
            else:
                self._apply_reread(on_same_field(change, asked_with), loaded)

        self.slow_edits[kind].cancel()
        self.slow_edits[kind].submit(job, apply, fail)

    def cancel_slow_edits(self) -> None:
        for worker in self.slow_edits.values():
            worker.cancel()

    def _data_was_replaced(self, asked_with: Settings, store: DataStore) -> bool:
        """Tell whether files were read again since an edit was asked for, so that it must be worked out anew."""
        current = self.settings or asked_with
        return store is not self.store or current.read_options != asked_with.read_options

    def show_arrival(self, change: Change, loaded: Loaded) -> None:
        """Switch to reports that have arrived by themselves. That is no step to undo."""
        self._apply_reread(change, loaded, is_edit=False)

    def _apply_reread(self, change: Change, loaded: Loaded, is_edit: bool = True) -> None:
        """Switch to the files that were read again, and keep the edits that the user made in the meantime."""
        drawn = loaded.chart.scene.settings

        def updated(settings: Settings) -> Settings:
            """Apply the change, and whatever had to be simplified to draw it."""
            return merged(change(settings), loaded.settings, drawn)

        # The edits made in the meantime stay apart, so that one of them can still be taken back alone.
        earlier_states = self._states_since_drawn[:-1]
        self._states_since_drawn = [drawn, *map(updated, earlier_states)]
        self._adopt_data_and_chart(loaded)
        if is_edit:
            self.document.edit(updated)
        elif self.settings:
            self.document.carry_forward(change, updated(self.settings))
        # The data is new even if the settings are the same, in which case the document has sent no signal.
        self._on_change()
        self._request_frame()
        self.reread.emit()
        self.charted.emit()
        if loaded.problem:
            self._report_refusal(loaded.problem)
            self.taken_back.emit(loaded.settings)

    # Frames

    def set_viewport(self, **changes: Any) -> None:
        """Change attributes of the viewport, and draw a new frame if that makes a difference."""
        viewport = dataclasses.replace(self.viewport, **changes)
        if viewport != self.viewport:
            self.viewport = viewport
            self._request_frame()

    def _on_change(self) -> None:
        """Record the document's new state, and have it drawn."""
        settings = self.settings
        previous = self._states_since_drawn[-1] if self._states_since_drawn else None
        if settings is None or settings is previous:
            return
        # A new edit ends the message about the last one. A playing loop does not, or nobody could read it.
        if previous is not None and _apart_from_time(previous) != _apart_from_time(settings):
            self.messages.withdraw("settings")
        self._states_since_drawn.append(settings)
        self._request_frame()

    def _request_frame(self) -> None:
        """Have the newest state drawn in the background. If it is refused, take back the edit that is to blame."""
        states = list(self._states_since_drawn)
        if not states:
            return
        newest = states[-1]
        viewport = self.viewport
        composer = self._composer
        store = self.store
        stand_ins = self.stand_ins

        def try_to_compose(settings: Settings) -> Scene:
            if substitution := stand_ins.substitution(states[0], settings, store, viewport.in_loop):
                settings = substitution.settings
            return next(composer.scenes(settings, viewport))

        def job() -> Iterator[Chart | Refusal | Substitution]:
            try:
                with styles_held():
                    if substitution := stand_ins.substitution(states[0], newest, store, viewport.in_loop):
                        yield substitution
                        return
                    yield from painted_charts(composer, newest, viewport)  # a draft may come before the full chart
            except REFUSALS as error:
                yield take_back_refused(states, try_to_compose, error)

        def deliver(result: Chart | Refusal | Substitution) -> None:
            if isinstance(result, Chart):
                self._show_chart(result)
            elif self.settings is not newest:
                return  # the frame of the newer settings will decide
            elif isinstance(result, Substitution):
                self._substitute(newest, result)
            else:
                self._take_back(result)

        self.frames.submit(job, deliver)

    def _substitute(self, settings: Settings, substitution: Substitution) -> None:
        """Make the settings drawable as part of the last edit, as with Barnes for a method that cannot be fitted."""
        self.stand_ins = self.stand_ins.including(substitution.stand_ins)
        amended = substitution.settings
        # These settings replace the newest, so that a refusal takes back the edit and its consequence together.
        self._states_since_drawn = [*(self._states_since_drawn[:-1] or [settings]), amended]
        self.document.amend(amended)
        self._request_frame()

    def _show_chart(self, chart: Chart) -> None:
        """Make a chart the latest, and forget the states before the one that it shows."""
        states = self._states_since_drawn
        for index in reversed(range(len(states))):  # undo can put the same state in the list twice
            if states[index] is chart.scene.settings:
                self._states_since_drawn = states[index:]
                break
        self.chart = chart
        self.charted.emit()

    def _take_back(self, refusal: Refusal) -> None:
        """Remove a refused edit from the document, and tell the user why."""
        wanted = self.settings
        self._states_since_drawn = []
        self.document.take_back(refusal.refused, refusal.remaining)
        self._report_refusal(refusal.error)
        self.taken_back.emit(wanted)
