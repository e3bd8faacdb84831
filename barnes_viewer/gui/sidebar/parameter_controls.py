"""The controls of the methods' parameters, made from their declarations."""

import functools
import re
from collections.abc import Sequence
from typing import Any

from PyQt6.QtWidgets import QWidget

from ...analysis.method import Method
from ...analysis.methods import METHODS
from ...analysis.parameters import Length, Lengths, OneOf, OnOff, Parameter, length_ticks, parameters_of
from ...state.dataset import Dataset
from ...state.fitted import FITTED, pinned
from ...state.settings import Settings
from ..control.controller import Controller
from ..lengths import LengthUnit
from ..rows import ChoiceRow, FittableRow, Row, SliderRow, TextRow
from ..widgets import Switch
from .fold import column_of_rows
from .section import means_none

#: These parameters come before the others, so that they are in sight on a small screen.
_LEADING = ("sigma", "n", "quantize_bits")
#: A semicolon, or a comma with a space after it. A comma between digits is a decimal comma.
_LIST_SEPARATOR = re.compile(r";|,\s")
# The ends of two kinds of slider, as fractions of the network's extent.
#: A fit may find any length from below the stations' spacing to beyond the network.
_FITTED_LENGTHS = (1 / 1000, 4)
#: On a continent, the longest of these is the synoptic scale.
_OPTIONAL_LENGTHS = (1 / 300, 1 / 8)


def _parse(parameter: Parameter, text: str, crs: str | None, unit: LengthUnit) -> Any:
    """Return the value that the user typed for a parameter."""
    if parameter.none_means and (means_none(text) or text.strip().lower() == parameter.none_means):
        return None
    if not isinstance(parameter.kind, Length):
        return parameter.kind.parse(parameter.label, text, crs)
    entries = [text]
    if isinstance(parameter.kind, Lengths):
        entries = [entry for entry in _LIST_SEPARATOR.split(text) if entry.strip()]
    lengths = unit.read(entries, crs, parameter.label)
    return lengths[0] if len(lengths) == 1 else lengths


def _tooltip_text(parameter: Parameter) -> str:
    """Return a parameter's help, followed by what else its box accepts."""
    sentences = [parameter.help]
    if isinstance(parameter.kind, Length):
        sentences.append("Type a unit (km, m, mi, nm or °) to show all lengths in it.")
    if isinstance(parameter.kind, Lengths):
        sentences.append("Separate the entries of a list with semicolons, as in 400; 200; 100 km.")
    if parameter.none_means == FITTED:
        sentences.append("Setting it holds all fitted parameters at their values. Clear the box to fit it again.")
    elif parameter.none_means:
        sentences.append(f"Clear the box to set it to “{parameter.none_means}”.")
    return " ".join(sentences)


def _ticks(parameter: Parameter, extent: float) -> list[Any]:
    """Return the values along a parameter's slider, with None at the end where it belongs."""
    is_length = isinstance(parameter.kind, Length)
    if is_length and parameter.none_means == FITTED:
        return length_ticks(extent * _FITTED_LENGTHS[0], extent * _FITTED_LENGTHS[1])
    if is_length and parameter.none_means == "off":  # such a length does the least when it is shortest
        return [None, *length_ticks(extent * _OPTIONAL_LENGTHS[0], extent * _OPTIONAL_LENGTHS[1])]
    ticks = list(parameter.kind.ticks(extent))
    if parameter.none_means in ("", FITTED):
        return ticks
    return [*ticks, None]


@functools.lru_cache(maxsize=8)
def _scaled_ticks(parameter: Parameter, extent: float, scale: float) -> list[Any]:
    """Return the lengths along a slider, which are round once they are multiplied by `scale`."""
    return [None if tick is None else tick / scale for tick in _ticks(parameter, extent * scale)]


def _as_list(value: Any) -> Sequence[float]:
    return value if isinstance(value, Sequence) else [value]


def _length_note(value: Any, crs: str | None, unit: LengthUnit) -> str:
    """Return a length in a second unit. A list is too long for its box, so it is repeated whole instead."""
    lengths = _as_list(value)
    return unit.text(lengths, crs) if len(lengths) > 1 else unit.in_other_unit(lengths[0], crs)


def _display(control: QWidget, parameter: Parameter, value: Any, data: Dataset, unit: LengthUnit) -> None:
    """Show a parameter's value in its control."""
    crs = data.stations.crs
    if isinstance(parameter.kind, Length):
        text = parameter.none_means if value is None else unit.text(_as_list(value), crs)
        ticks = _scaled_ticks(parameter, data.summary.extent, unit.scale(crs))
    else:
        text = parameter.none_means if value is None else parameter.kind.text(value, crs)
        ticks = _ticks(parameter, data.summary.extent)
    if isinstance(control, Switch):
        control.display(value)
    elif isinstance(control, ChoiceRow):
        control.box.offer([(option, option) for option in ticks], value)
    elif isinstance(control, TextRow):
        control.box.display("" if value is None else text)
    elif isinstance(control, FittableRow):
        control.display(ticks, value, "…" if value is None else text)
    elif isinstance(control, SliderRow):
        control.display(ticks, _as_list(value)[0], text)  # the slider follows a list's first entry


def _in_sidebar_order(parameters: dict[str, Parameter]) -> dict[str, Parameter]:
    """Put the choices first, because one such as the algorithm decides what the sliders mean."""
    choices = {name: parameter for name, parameter in parameters.items() if isinstance(parameter.kind, OneOf)}
    leading = {name: parameters[name] for name in _LEADING if name in parameters}
    return choices | leading | parameters


class ParameterControls(QWidget):
    """Holds the ordinary or the advanced controls of every method, and shows those of the method in use."""

    def __init__(self, controller: Controller, length_unit: LengthUnit, advanced: bool) -> None:
        super().__init__()
        self._controller = controller
        self._length_unit = length_unit
        self._unused: dict[str, str] = {}
        #: By the method's name, then by the parameter's.
        self._controls: dict[str, dict[str, Any]] = {}
        self._shown_method = ""
        column = column_of_rows(self)
        for method in METHODS:
            self._controls[method.name] = {}
            for name, parameter in _in_sidebar_order(parameters_of(method)).items():
                if parameter.advanced == advanced:
                    control = self._make_control(name, parameter)
                    if isinstance(control, Row):
                        control.reserve_note(lines=1)
                    self._controls[method.name][name] = control
                    column.addWidget(control)
                    control.hide()
        length_unit.changed.connect(self._refresh)

    def __getitem__(self, name: str) -> Any:
        """Return the control of one parameter of the method in use."""
        return self._controls[self._shown_method][name]

    def __contains__(self, name: str | None) -> bool:
        return name in self._controls.get(self._shown_method, {})

    def named_controls(self) -> list[tuple[str, QWidget]]:
        """Return the controls of all methods, each with its parameter's name."""
        return [entry for controls in self._controls.values() for entry in controls.items()]

    def _make_control(self, name: str, parameter: Parameter) -> QWidget:
        """Return the control that suits a parameter's kind, connected to the document."""
        document = self._controller.document

        def with_value(settings: Settings, value: Any) -> Settings:
            method = settings.method
            if parameter.none_means == FITTED and value is not None:  # else each step of a drag would fit the others
                method = self._with_fitted_values(method)
            return settings.with_method(method.with_parameter(name, value))

        def choose(value: Any, gesture: str | None = None) -> None:
            document.edit(lambda settings: with_value(settings, value), gesture)

        def on_typed(text: str) -> None:
            scene = self._controller.scene
            crs = scene.data.stations.crs if scene else None
            document.edit(lambda settings: with_value(settings, _parse(parameter, text, crs, self._length_unit)))
            self._refresh()  # this tidies the text, even if the value is the same

        kind = parameter.kind
        tip = _tooltip_text(parameter)
        if isinstance(kind, OnOff):
            return Switch(parameter.label, tip, choose)
        if isinstance(kind, OneOf):
            return ChoiceRow(parameter.label, tip, choose)
        if isinstance(kind, Lengths) and not kind.has_slider:
            placeholder = f"{parameter.none_means}, or a list: 100; 50 km"
            return TextRow(parameter.label, tip, placeholder, on_typed)
        row_class = FittableRow if parameter.none_means == FITTED else SliderRow
        row = row_class(parameter.label, tip, document.hold)
        row.slid.connect(lambda value: choose(value, gesture=name))
        row.slider.sliderReleased.connect(self._refresh)  # its last value may have been refused
        row.box.typed.connect(on_typed)
        return row

    def _with_fitted_values(self, method: Method) -> Method:
        """Return the method with the values that the chart's fit gave to its free parameters, if it has any yet."""
        scene = self._controller.scene
        settings = self._controller.settings
        if scene is None or settings is None or scene.settings.active_field != settings.active_field:
            return method
        return pinned(method, scene.field.task.method)

    def _imposed_length_note(self, method: Method, name: str) -> str:
        """Return a note if the chart uses a length that is switched off, as it smooths for a derivative; else ""."""
        scene = self._controller.scene
        if scene is None or scene.settings.method != method:
            return ""
        length = getattr(scene.field.task.method, name, None)
        if length is None:
            return ""
        return f"A derivative needs some, so {self._length_unit.text([length], scene.data.stations.crs)} is used."

    def _refresh(self) -> None:
        settings = self._controller.settings
        scene = self._controller.scene
        if settings and scene:
            self.display(settings.method, scene.data, self._unused)

    def display(self, method: Method, data: Dataset, unused: dict[str, str] | None = None) -> None:
        """Show a method's parameters. `unused` names those that something else makes useless, with the reason."""
        self._unused = unused or {}
        if method.name != self._shown_method:
            for control in self._controls.get(self._shown_method, {}).values():
                control.hide()
            self._shown_method = method.name
        controls = self._controls[method.name]
        self.setVisible(bool(controls))
        parameters = parameters_of(type(method))
        shown = self._with_fitted_values(method)
        drag = self._controller.document.drag
        if drag in controls:  # the others can wait until the hand rests
            controls = {drag: controls[drag]}
        for name, control in controls.items():
            state = shown.control_state(name, data.stations.crs)
            control.setVisible(state.visible)
            if not state.visible:
                continue
            value = getattr(shown, name)
            _display(control, parameters[name], value, data, self._length_unit)
            if isinstance(control, FittableRow):
                control.mark.setVisible(getattr(method, name) is None)
            if isinstance(control, Row):
                notes = [state.note]
                if isinstance(parameters[name].kind, Length) and value is not None:
                    notes.insert(0, _length_note(value, data.stations.crs, self._length_unit))
                elif isinstance(parameters[name].kind, Length) and parameters[name].none_means == "off":
                    notes.insert(0, self._imposed_length_note(method, name))
                note = ",  ".join(filter(None, notes))
                control.explain(note, disabled_because=self._unused.get(name, state.disabled_because))
