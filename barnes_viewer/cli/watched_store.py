"""A store that reports the warnings of all that a command analyses."""

from collections.abc import Callable

from ..analysis.guess import guess_warnings
from ..analysis.height_rules import never_corrected_because
from ..analysis.heights import height_warnings
from ..analysis.methods.kriging import Kriging
from ..analysis.task import Task
from ..observations.outliers import stray_notes
from ..state.settings import Settings
from ..state.store import DataStore
from .gross_errors import gross_error_keys, gross_error_warning
from .warnings import Warner

#: Checking more stations would take longer than drawing them.
_MOST_CHECKED_FOR_A_NOTE = 20_000


def warn_of_task(warner: Warner, task: Task) -> None:
    """Report what is doubtful about a task's input."""
    description = task.stations.description
    warner.warn(description.warnings, description.source)
    if task.guess:
        warner.warn(guess_warnings(task.stations, task.guess))
    if task.heights:
        terrain = task.heights.terrain
        warner.warn(terrain.warnings if terrain else ())
        warner.warn(height_warnings(task.stations, task.guess, task.heights))


class WatchedStore(DataStore):
    """Every field, frame and level is analysed as a task of the store, so none of their warnings can be missed."""

    #: Set it once the settings are final. A project is first read as it was saved, before the flags change it.
    warner: Warner | None = None

    #: The keys of the stations whose gross errors have been reported. A broken sensor is wrong at every time.
    _reported_keys: frozenset[str] = frozenset()

    def __init__(self, effect_of_stray: str, notes_gross_errors: bool = False) -> None:
        """`effect_of_stray` ends the note on a stray station, with what it does to the command's result.

        With kriging, gross errors get a warning. `notes_gross_errors` gives them a note with any other method.
        """
        super().__init__()
        self._effect_of_stray = effect_of_stray
        self._notes_gross_errors = notes_gross_errors

    def task(self, settings: Settings, in_loop: bool = False) -> Task:
        task = super().task(settings, in_loop)
        if self.warner:
            warn_of_task(self.warner, task)
            self.warner.note(stray_notes(task.stations, self._effect_of_stray), task.stations.description.source)
            self.warner.warn(self.wind_warnings(settings), task.stations.description.source)
            if settings.field.heights.mode == "on" and not task.heights:
                self.warner.warn([f"{never_corrected_because(task.stations)} Leave out --terrain and --lapse-rate."])
            if isinstance(task.method, Kriging):
                self._tell_of_gross_errors(self.warner.warn, settings)
            elif self._notes_gross_errors and len(task.stations) <= _MOST_CHECKED_FOR_A_NOTE:
                self._tell_of_gross_errors(self.warner.note, settings)
        return task

    def _tell_of_gross_errors(self, tell: Callable[[list[str], str], None], settings: Settings) -> None:
        data = self.data_for(settings)
        keys = gross_error_keys(data, data.check(settings.field.geometry))
        new_keys = [key for key in keys if key not in self._reported_keys]
        if new_keys:
            self._reported_keys |= set(new_keys)
            description = data.stations.description
            tell([gross_error_warning(new_keys, description.time)], description.source)
