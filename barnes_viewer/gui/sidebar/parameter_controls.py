"""The controls of the methods' parameters, made from their declarations."""

import re
from collections.abc import Sequence
from typing import Any

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from ...analysis.method import Method
from ...analysis.methods import METHODS
from ...analysis.parameters import Lengths, OneOf, OnOff, Parameter, parameters_of
from ...state.settings import Settings
from ...state.store import Dataset
from ..control.controller import Controller
from ..widgets import ChoiceRow, Row, SliderRow, Switch, TextRow

_WORDS_FOR_NONE = ("", "auto", "all", "off", "none")


def _parse(declared: Parameter, text: str, crs: str | None) -> Any:
    if declared.none_means and text.strip().lower() in (*_WORDS_FOR_NONE, declared.none_means):
        return None
    if not isinstance(declared.kind, Lengths):
        return declared.kind.parse(declared.label, text, crs)
    # A comma between digits is a decimal comma.
    parts = [part for part in re.split(r";|,\s", text) if part.strip()]
    lengths = [declared.kind.parse(declared.label, part, crs) for part in parts]
    return lengths[0] if len(lengths) == 1 else lengths


def _tip(declared: Parameter) -> str:
    tip = declared.help
    if isinstance(declared.kind, Lengths):
        tip += " Type a list as 4; 2; 1."
    if declared.none_means:
        tip += f" Type {declared.none_means} for none."
    return tip


def _display(control: QWidget, declared: Parameter, value: Any, data: Dataset) -> None:
    text = declared.none_means if value is None else declared.kind.text(value, data.stations.crs)
    ticks = list(declared.kind.ticks(data.summary.extent))
    if isinstance(control, Switch):
        control.display(value)
    elif isinstance(control, ChoiceRow):
        control.box.offer([(option, option) for option in ticks], value)
    elif isinstance(control, TextRow):
        control.box.display("" if value is None else text)
    elif isinstance(control, SliderRow):
        if declared.none_means:
            ticks.append(None)
        control.display(ticks, value[0] if isinstance(value, Sequence) else value, text)


class ParameterControls(QWidget):
    """Holds the ordinary or the advanced controls of every method, and shows those of the method in use."""

    def __init__(self, controller: Controller, advanced: bool) -> None:
        super().__init__()
        self._controller = controller
        #: By the method's name, then by the parameter's.
        self._controls: dict[str, dict[str, Any]] = {}
        self._shown = ""
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(5)
        for method in METHODS:
            wanted = {name: each for name, each in parameters_of(method).items() if each.advanced == advanced}
            # A choice, such as the algorithm, decides what the sliders mean, so it goes above them.
            names = sorted(wanted, key=lambda name: not isinstance(wanted[name].kind, OneOf))
            self._controls[method.name] = {name: self._make_control(name, wanted[name]) for name in names}
            for control in self._controls[method.name].values():
                column.addWidget(control)
                control.hide()

    def __getitem__(self, name: str) -> Any:
        """Return the control of one parameter of the method in use."""
        return self._controls[self._shown][name]

    def __contains__(self, name: str) -> bool:
        return name in self._controls.get(self._shown, {})

    def _make_control(self, name: str, declared: Parameter) -> QWidget:
        document = self._controller.document

        def changed(settings: Settings, value: Any) -> Settings:
            return settings.with_method(settings.method.with_parameter(name, value))

        def choose(value: Any, gesture: str | None = None) -> None:
            document.edit(lambda settings: changed(settings, value), gesture)

        def take_text(text: str) -> None:
            scene = self._controller.scene
            crs = scene.data.stations.crs if scene else None
            document.edit(lambda settings: changed(settings, _parse(declared, text, crs)))
            self._refresh()

        kind = declared.kind
        if isinstance(kind, OnOff):
            return Switch(declared.label, _tip(declared), choose)
        if isinstance(kind, OneOf):
            return ChoiceRow(declared.label, _tip(declared), choose)
        if isinstance(kind, Lengths) and not kind.has_slider:
            return TextRow(declared.label, _tip(declared), f"{declared.none_means}, or 1°; 50 km", take_text)
        row = SliderRow(declared.label, _tip(declared), document.hold)
        row.slid.connect(lambda value: choose(value, gesture=name))
        row.slider.sliderReleased.connect(self._refresh)  # its last value may have been refused
        row.box.typed.connect(take_text)
        return row

    def _refresh(self) -> None:
        if (settings := self._controller.settings) and (scene := self._controller.scene):
            self.display(settings.method, scene.data)

    def display(self, method: Method, data: Dataset, unused: dict[str, str] | None = None) -> None:
        """Show a method's parameters. `unused` names those that something else makes useless, with the reason."""
        if method.name != self._shown:
            for control in self._controls.get(self._shown, {}).values():
                control.hide()
            self._shown = method.name
        controls = self._controls[method.name]
        self.setVisible(bool(controls))
        declared = parameters_of(type(method))
        for name, control in controls.items():
            state = method.control_state(name, data.stations.crs)
            control.setVisible(state.visible)
            if not state.visible:
                continue
            _display(control, declared[name], getattr(method, name), data)
            if isinstance(control, Row):
                control.explain(state.note, (unused or {}).get(name, state.disabled_because))
