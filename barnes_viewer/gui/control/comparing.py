"""The edits that the Compare panel makes, from its opening to its closing. Each is one step to undo."""

from collections.abc import Iterator

from PyQt6.QtCore import QObject

from ...analysis.method import Method
from ...analysis.methods.barnes import Barnes
from ...chart.locked_grid import step_to_lock
from ...projects.comparing import contrast_to, ended, first_mode, in_mode, locked, needs_b, unlocked, with_comparison
from ...projects.first_method import suggested_barnes
from ...state.settings import Comparison, Settings
from ..signals import Owned, Signal
from .controller import Controller
from .worker import Failure


class Comparing(Owned):
    """Chooses B, locks the grid, and remembers what closing the panel must give back."""

    #: Sent when the search for a Barnes analysis as B begins.
    searching = Signal()
    #: Sent when B has been chosen. It may be as it was, and then no new chart follows.
    chosen = Signal()
    #: Sent when Undo has brought back the comparison that was ended.
    resumed = Signal()

    def __init__(self, controller: Controller, fail: Failure, parent: QObject) -> None:
        super().__init__(parent)
        self._controller = controller
        self._document = controller.document
        #: Searches for the Barnes analysis that is to be B.
        self.worker = controller.new_worker(fail)
        #: The comparison that `end` gives back; None for none.
        self._before: Comparison | None = None
        #: The stage that the comparison took the place of.
        self._stage_before: int | None = None
        #: The settings as they were just before the last `end`, and what that gave back.
        self._undone_end: tuple[Settings, Comparison | None] | None = None
        self._document.opened.connect(self._forget)
        self._document.opened.connect(self.forget_stage)
        self._document.changed.connect(self._notice_undo)

    def _forget(self) -> None:
        self.worker.cancel()
        self._before = None
        self._undone_end = None

    def forget_stage(self) -> None:
        """Let `end` give back the analysis itself, and not the stage that was on show."""
        self._stage_before = None

    def _notice_undo(self) -> None:
        if self._undone_end and self._document.settings is self._undone_end[0]:
            self._before = self._undone_end[1]
            self._undone_end = None
            self.resumed.emit()

    def begin(self) -> None:
        """Put a comparison on the map, on a locked grid. If there is one already, only lock its grid."""
        settings = self._controller.settings
        if settings is None:
            return
        comparison = settings.comparison
        # One that holds a lock was begun here, perhaps before the project was saved, and so it ends here too.
        if self._before is None and comparison.locked_step is None:
            self._before = comparison
        if comparison.mode == "off":
            self._stage_before = settings.stage
            self.set_mode(first_mode(settings))
        else:
            self.set_lock(True)

    def end(self) -> None:
        """Give the map back as it was before `begin`."""
        settings = self._controller.settings
        before = self._before
        self._forget()
        self._document.edit(lambda current: ended(current, before, self._stage_before))
        if settings and settings is not self._controller.settings and settings.comparison.mode != "off":
            self._undone_end = settings, before

    def set_lock(self, on: bool) -> None:
        if scene := self._controller.scene:
            step = step_to_lock(scene.field)
            self._document.edit(lambda settings: locked(settings, step) if on else unlocked(settings))

    def set_mode(self, mode: str) -> None:
        """Show A and B in another way. A comparison that begins gets a B that differs from A."""
        self.worker.cancel()
        settings = self._controller.settings
        scene = self._controller.scene
        if settings is None or scene is None:
            return
        step = step_to_lock(scene.field)
        station_count = len(scene.field.task.stations)
        method = settings.method
        has_no_b = settings.comparison.method is None and not isinstance(method, Barnes)
        begins_without_b = settings.comparison.mode == "off" and needs_b(settings, station_count)
        if mode in ("off", "predicted") or not (has_no_b or begins_without_b):
            self._document.edit(lambda current: in_mode(current, mode, step))
        elif isinstance(method, Barnes):
            b = contrast_to(method, settings.field.geometry, settings.step or step, station_count)
            self._set_b(b.method, b.geometry, mode)
        else:
            self._pin_suggestion(mode)

    def pin(self) -> None:
        """Keep A's method and geometry as B."""
        self.worker.cancel()
        if settings := self._controller.settings:
            self._set_b(settings.method, settings.field.geometry)

    def use_usual_b(self) -> None:
        """Make B the naive sum if A has one, and else Barnes as suggested."""
        self.worker.cancel()
        settings = self._controller.settings
        if settings and isinstance(settings.method, Barnes):
            self._set_b(method=None, geometry=None)
        else:
            self._pin_suggestion()

    def _pin_suggestion(self, mode: str | None = None) -> None:
        """Search for the best Barnes analysis in the background, and then make it B."""
        settings = self._controller.settings
        store = self._controller.store
        if settings is None:
            return

        def job() -> Iterator[Barnes]:
            yield suggested_barnes(settings, store)

        self.worker.submit(job, lambda method: self._set_b(method, settings.field.geometry, mode))
        self.searching.emit()

    def _set_b(self, method: Method | None, geometry: str | None, mode: str | None = None) -> None:
        """Choose B. Without a `mode`, the present one stays if it shows B."""
        settings = self._controller.settings
        scene = self._controller.scene
        if settings is None or scene is None:
            return
        present = settings.comparison.mode
        wanted = mode or {"off": "side", "predicted": "difference"}.get(present, present)
        step = step_to_lock(scene.field)
        self._document.edit(
            lambda current: with_comparison(in_mode(current, wanted, step), method=method, geometry=geometry)
        )
        self.chosen.emit()
