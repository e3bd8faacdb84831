"""The offer to exclude the gross errors among the stations on the map."""

from collections.abc import Iterator
from typing import NamedTuple

from PyQt6.QtCore import QObject

from ...chart.compose import Scene
from ...geo.formatting import latitude_text, longitude_text
from ...model.crs import is_lonlat
from ...model.number_text import number
from ...model.wind import as_reported
from ...observations.exclusion import station_keys
from ...state.dataset import Dataset
from ...verification.gross_errors import gross_errors
from ..signals import Owned, Signal
from .controller import Controller

_NONE_AT_THIS_TIME = "There is no gross error at this time."
#: A longer id would crowd out the rest of the sentence.
_LONGEST_NAME = 40
_POSITION_RESOLUTION = 0.01  # degrees


class _Findings(NamedTuple):
    """The keys of the stations to exclude, and the sentence about them. Both may be empty."""

    keys: list[str]
    text: str


_NOTHING = _Findings(keys=[], text="")


def _name(data: Dataset, index: int) -> str:
    """Return a station's id, or else its position."""
    stations = data.all_stations
    if stations.ids is not None and stations.ids[index]:
        return str(stations.ids[index])[:_LONGEST_NAME]
    x = float(stations.x[index])
    y = float(stations.y[index])
    if is_lonlat(stations.crs):
        return f"the station at {latitude_text(y, _POSITION_RESOLUTION)} {longitude_text(x, _POSITION_RESOLUTION)}"
    return f"the station at x {number(x, digits=6)}, y {number(y, digits=6)}"


def _find(scene: Scene) -> _Findings:
    """Run the buddy check, and describe the gross errors that the analysis still uses."""
    data = scene.data
    stations = data.all_stations
    check = data.check(scene.settings.field.geometry)
    indices = [index for index in gross_errors(stations, check).tolist() if not data.excluded[index]]
    if not indices:
        return _NOTHING
    worst = indices[0]
    unit = as_reported(stations).description.unit
    reported = f"{number(stations.values[worst], digits=5)} {unit}".strip()
    expected = f"{number(check.expected[worst])} {unit}".strip()
    evidence = f"{_name(data, worst)} reports {reported} where its neighbours suggest {expected}."
    keys = list(dict.fromkeys(station_keys(stations, indices)))  # a station that reports twice counts once
    if len(keys) == 1:
        text = f"One report looks like a gross error: {evidence}"
    else:
        text = f"{len(keys):,} reports look like gross errors. The worst: {evidence}"
    return _Findings(keys, text)


class ExclusionOffer(Owned):
    """Follows the chart, and looks for gross errors in the background. It is silent while a loop plays."""

    changed = Signal()

    def __init__(self, controller: Controller, parent: QObject) -> None:
        super().__init__(parent)
        self._controller = controller
        self.worker = controller.new_worker()
        self._findings = _NOTHING
        #: What is being checked, or was checked last.
        self._checked: object = None
        #: The files, the variable and the level. It stays the same from one time to the next.
        self._subject: object = None
        self._time: str | None = None
        self._dismissed_subjects: set[object] = set()
        controller.charted.connect(self._follow_chart)
        controller.document.opened.connect(self._dismissed_subjects.clear)

    @property
    def text(self) -> str:
        """What to tell the user, or "" if there is nothing to tell."""
        return self._findings.text

    @property
    def count(self) -> int:
        """How many stations `accept` would exclude."""
        return len(self._findings.keys)

    def accept(self) -> None:
        """Exclude the stations, as one step that can be undone."""
        settings = self._controller.settings
        if settings is None:
            return
        keys = tuple(dict.fromkeys([*settings.exclude, *self._findings.keys]))  # each once, in order
        self._show(_NOTHING)
        self._checked = None  # so that the offer returns even if this is undone before it is drawn
        self._controller.document.set("exclude", keys)

    def dismiss(self) -> None:
        """Make no more offers for this variable and level, at any time."""
        self._dismissed_subjects.add(self._subject)
        self._withdraw()

    def _withdraw(self) -> None:
        self.worker.cancel()
        self._checked = None
        self._show(_NOTHING)

    def _follow_chart(self) -> None:
        scene = self._controller.scene
        if scene is None:
            return
        settings = scene.settings
        variable = settings.field.variable
        subject = settings.read_options, variable.value, variable.level, variable.theta, variable.change
        if subject != self._subject:
            self._subject = subject
            self._withdraw()
        if scene.viewport.in_loop or subject in self._dismissed_subjects:
            self._withdraw()
            return
        inputs = scene.data, settings.field.geometry
        if inputs != self._checked:
            self._checked = inputs
            self._check(scene)

    def _check(self, scene: Scene) -> None:
        """Look for gross errors. The last sentence stays meanwhile, so that the map keeps its size."""
        time = scene.settings.selection.time
        self._show(self._findings._replace(keys=[]))
        is_in_drag = self._controller.document.drag is not None

        def job() -> Iterator[_Findings]:
            if is_in_drag:  # else the warning should come at once
                self.worker.give_way()
            yield _find(scene)

        def deliver(findings: _Findings) -> None:
            is_step_in_time = time != self._time
            self._time = time
            if self.text and is_step_in_time and not findings.text:
                findings = findings._replace(text=_NONE_AT_THIS_TIME)
            self._show(findings)

        self.worker.cancel()
        self.worker.submit(job, deliver)

    def _show(self, findings: _Findings) -> None:
        if findings != self._findings:
            self._findings = findings
            self.changed.emit()
