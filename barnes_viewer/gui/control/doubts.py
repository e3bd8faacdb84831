"""Which warnings about the data on the map are on show, and which the user has dismissed."""

import re

import numpy as np
from PyQt6.QtCore import QObject

from ...analysis.guess import guess_warnings
from ...analysis.heights import terrain_warnings
from ...chart.compose import Scene
from ...model.stations import Stations
from ...observations.outliers import stray_notes
from ...observations.reports import Reports
from ...projects.first_method import StandIn
from ..signals import Owned, Signal
from .controller import Controller

_NUMBER = re.compile(r"[-−]?\d[\d.,:]*")
#: Older reports may well come from an archive, whose month the file's modification time does not tell.
_AGE_OF_CURRENT_REPORTS = np.timedelta64(2, "D")


def _wording(warning: str) -> str:
    """Return a warning without its numbers, which may differ from one time to the next."""
    return _NUMBER.sub("", warning)


def _month_warnings(reports: Reports) -> list[str]:
    """Return a warning if the reports' month is a guess, unless they are those of the last few days."""
    if not reports.assumed_month or reports.times is None:
        return []
    if (np.datetime64("now") - reports.times < _AGE_OF_CURRENT_REPORTS).any():
        return []
    return [f"The reports give no month or year, so {reports.assumed_month} was assumed; if it is wrong, give --month."]


def _subject_of(scene: Scene) -> object:
    """Return what the warnings are about. It stays the same through a loop."""
    settings = scene.settings
    selection = settings.field.variable, vars(settings.time_selection) | {"time": None}, settings.exclude
    wind_symbols = settings.wind != "off", "plots" in settings.layers
    return settings.read_options, selection, settings.field.guess, settings.field.heights, wind_symbols


class Doubts(Owned):
    """Follows the chart, and holds the warnings to show.

    A warning stays when a step in time ends it, so that a loop neither flickers nor hides it before it is read.
    """

    #: Sends True if only the time has changed since it was last sent.
    changed = Signal(bool)

    def __init__(self, controller: Controller, parent: QObject) -> None:
        super().__init__(parent)
        self._controller = controller
        self.warnings: list[str] = []
        #: Whether the reports have a warning, and not only the first guess.
        self.concern_reports = False
        self._store: object = None
        self._subject: object = None
        self._stations: Stations | None = None
        self._stand_in: StandIn | None = None
        #: The warnings of the last frame that had any, and that frame's time.
        self._latest: list[str] = []
        self._latest_time = ""
        self._dismissed: set[str] = set()
        self._dismissed_wordings: set[str] = set()
        controller.charted.connect(self._follow_chart)

    def dismiss(self) -> None:
        """Hide the warnings on show, until the files are read again."""
        self._dismissed.update(self._latest)
        self._dismissed_wordings.update(map(_wording, self._latest))
        self._latest = []
        self._show([], is_step_in_time=False)

    def _follow_chart(self) -> None:
        scene = self._controller.scene
        if scene is None:
            return
        stations = scene.data.stations
        subject = _subject_of(scene)
        is_same_data = self._controller.store is self._store
        is_same_subject = is_same_data and subject == self._subject
        stand_in = self._controller.stand_ins.find(scene.settings.method)
        is_same_time = is_same_subject and stations is self._stations
        if is_same_time and stand_in is self._stand_in:  # only the view or a parameter has changed
            return
        if self._stand_in and not stand_in:  # its sentence would be untrue of this chart
            self._latest = [warning for warning in self._latest if warning != self._stand_in.reason]
        self._stand_in = stand_in
        if not is_same_data:
            self._dismissed.clear()
        if not is_same_subject:
            self._dismissed_wordings.clear()
            self._latest = []
        self._store = self._controller.store
        self._subject = subject
        self._stations = stations
        self._show(self._warnings_for(scene), is_step_in_time=is_same_subject and not is_same_time)

    def _warnings_for(self, scene: Scene) -> list[str]:
        stations = scene.data.stations
        guess = scene.field.task.guess
        about_wind = self._controller.store.wind_warnings(scene.settings)
        about_month = _month_warnings(scene.data.reports)
        about_reports = self._not_dismissed([*stations.description.warnings, *about_month, *about_wind])
        about_grids = self._not_dismissed(guess_warnings(stations, guess)) if guess else []
        heights = scene.field.task.heights
        if heights and heights.terrain:
            about_grids += self._not_dismissed(
                [*heights.terrain.warnings, *terrain_warnings(stations, heights.terrain)]
            )
        about_method = self._not_dismissed([self._stand_in.reason]) if self._stand_in else []
        about_view = self._not_dismissed(stray_notes(stations))
        warnings = about_method + about_reports + about_grids + about_view
        if not warnings:
            return [f"At {self._latest_time}: {warning}" for warning in self._latest]
        self.concern_reports = bool(about_reports)
        self._latest = warnings
        self._latest_time = stations.description.time
        return self._latest

    def _not_dismissed(self, warnings: list[str]) -> list[str]:
        self._dismissed_wordings.update(_wording(warning) for warning in warnings if warning in self._dismissed)
        return [warning for warning in dict.fromkeys(warnings) if _wording(warning) not in self._dismissed_wordings]

    def _show(self, warnings: list[str], is_step_in_time: bool) -> None:
        if warnings != self.warnings:
            self.warnings = warnings
            self.changed.emit(is_step_in_time)
