"""A store that reports the warnings of all that a command analyses."""

from ..analysis.guess import guess_warnings
from ..analysis.height_rules import never_corrected_because
from ..analysis.heights import height_warnings
from ..analysis.task import Task
from ..state.settings import Settings
from ..state.store import DataStore
from .warnings import Warner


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

    def task(self, settings: Settings, in_loop: bool = False) -> Task:
        task = super().task(settings, in_loop)
        if self.warner:
            warn_of_task(self.warner, task)
            if settings.field.heights.mode == "on" and not task.heights:
                self.warner.warn([f"{never_corrected_because(task.stations)} Leave out --terrain and --lapse-rate."])
        return task
