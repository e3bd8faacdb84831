"""The edits that the Compare panel makes, from its opening to its closing. Each is one step to undo."""

import functools
from collections.abc import Callable, Iterator

from PyQt6.QtCore import QObject

from ...analysis.method import Method
from ...analysis.methods.barnes import Barnes
from ...chart.locked_grid import step_to_lock
from ...model.selection import VariableSelection
from ...projects.comparing import contrast_to, ended, first_mode, in_mode, locked, needs_b, unlocked, with_comparison
from ...projects.first_method import suggested_barnes
from ...state.fitted import is_same_field
from ...state.settings import Comparison, Settings
from ..signals import Owned, Signal
from .controller import Controller
from .worker import Failure


def _b_of(settings: Settings) -> tuple[Method | None, str | None]:
    return settings.comparison.method, settings.comparison.geometry


def _selects_other_field(before: Settings, after: Settings) -> bool:
    """Tell whether the selection has moved to a field of another variable or level."""
    has_moved = before.active_field != after.active_field or len(before.fields) != len(after.fields)
    return has_moved and not is_same_field(before.field.variable, after.field.variable)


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
        #: The settings before the latest change.
        self._previous = self._document.settings
        #: The method and the geometry of B for each field that was selected earlier.
        self._b_of_field: dict[VariableSelection, tuple[Method | None, str | None]] = {}
        self._document.opened.connect(self._forget)
        self._document.opened.connect(self.forget_stage)
        self._document.changed.connect(self._notice_undo)
        self._document.changed.connect(self._follow_selection)

    def _forget(self) -> None:
        self.worker.cancel()
        self._before = None
        self._undone_end = None
        self._previous = self._document.settings
        self._b_of_field = {}

    def forget_stage(self) -> None:
        """Let `end` give back the analysis itself, and not the stage that was on show."""
        self._stage_before = None

    def _notice_undo(self) -> None:
        if self._undone_end and self._document.settings is self._undone_end[0]:
            self._before = self._undone_end[1]
            self._undone_end = None
            self.resumed.emit()

    def _follow_selection(self) -> None:
        """Give a newly selected field the B that it had, or else its first. Another field's B would not suit it."""
        previous, settings = self._previous, self._document.settings
        self._previous = settings
        if previous is None or settings is None or not _selects_other_field(previous, settings):
            return
        self.worker.cancel()
        self._b_of_field[previous.field.variable] = _b_of(previous)
        if _b_of(settings) != _b_of(previous):  # it came with a B of its own, as after Undo
            return
        is_new = settings.field.variable not in self._b_of_field
        method, geometry = self._b_of_field.get(settings.field.variable, (None, None))
        self._amend_b(method, geometry)
        scene = self._controller.scene
        if scene is None or method or settings.comparison.mode in ("off", "predicted"):
            return
        station_count = len(scene.field.task.stations)
        if not isinstance(settings.method, Barnes):
            self._suggest(self._amend_b)
        elif is_new:
            step = settings.step or step_to_lock(scene.field)
            b = contrast_to(settings.method, settings.field.geometry, step, station_count)
            self._amend_b(b.method, b.geometry)

    def _amend_b(self, method: Method | None, geometry: str | None) -> None:
        """Choose B as a consequence of the last edit."""
        settings = self._document.settings
        if settings and _b_of(settings) != (method, geometry):
            self._document.amend(with_comparison(settings, method=method, geometry=geometry))
        self.chosen.emit()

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
            self._suggest(functools.partial(self._set_b, mode=mode))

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
            self._suggest(self._set_b)

    def _suggest(self, set_b: Callable[[Method, str | None], None]) -> None:
        """Search for the best Barnes analysis in the background, and then hand it and its geometry to `set_b`."""
        settings = self._controller.settings
        store = self._controller.store
        if settings is None:
            return

        def job() -> Iterator[Barnes]:
            yield suggested_barnes(settings, store)

        self.worker.submit(job, lambda method: set_b(method, settings.field.geometry))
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
