"""The section that chooses the method of analysis and its parameters."""

import dataclasses
from typing import NamedTuple

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QWidget

from ...analysis.method import Method
from ...analysis.methods import METHODS, method_named
from ...analysis.methods.barnes import Barnes
from ...analysis.methods.kriging import Kriging
from ...chart.compose import Scene
from ...model.selection import VariableSelection
from ...projects.first_method import is_about_barnes, suggested_barnes
from ...state.changes import Change
from ...state.fitted import fittable_names, freed, is_same_field
from ...state.settings import Settings
from ...state.store import DataStore
from ..control.controller import Controller
from ..lengths import LengthUnit
from ..preferences import remember_method
from ..signals import Signal
from ..widgets import button, link, plain_label
from .parameter_controls import ParameterControls
from .section import Section

#: After a change of method, a search radius starts at this many times the last method's width.
_RADIUS_IN_WIDTHS = 3
#: If the user set no width for that method, the width starts at this fraction of the network's extent.
_WIDTH_IN_EXTENTS = 1 / 50
#: How often to look whether the search for Barnes's parameters has ended, as it may without any result.
_POLL_MILLISECONDS = 100


class _Left(NamedTuple):
    """A method as the user left it, and the variable that it was used for."""

    method: Method
    variable: VariableSelection


def _started_after(previous: Method, name: str, extent: float) -> Method:
    """Return a method with about the width of the one before it."""
    width = _WIDTH_IN_EXTENTS * extent
    if previous.finest_width and not fittable_names(type(previous)):
        width = previous.finest_width
    # Two digits give a round number to start from.
    sigma = float(f"{width:.2g}")
    radius = float(f"{_RADIUS_IN_WIDTHS * width:.2g}")
    return method_named(name).starting_from(sigma, radius, {})


def _short_title(method: type[Method]) -> str:
    """Return a method's title without its other name in brackets, for which the drop-down has no room."""
    return method.title.partition(" (")[0]


class MethodSection(Section):
    """The choice of method, the ordinary parameters of the one in use, and the buttons that find them."""

    suggestion_wanted = Signal()

    def __init__(self, controller: Controller, length_unit: LengthUnit) -> None:
        super().__init__("method", "How it is computed", controller)
        #: By the field's index and the method's name.
        self._last_used: dict[tuple[int, str], _Left] = {}
        tip = "Change between kriging and Barnes. Your next file opens with the one that you choose."
        # There it stays under the pointer, whatever controls the method has.
        self.switch = self.add_beside_heading(link("Switch to Barnes", tip, self._switch_method))
        tip = "How the stations' values are spread over the map. Kriging is also called optimal interpolation."
        self.kind = self.add_choice("Method", tip, self._choose_method)
        self._method_note = self.add(plain_label(muted=True, wrap=True))
        self.parameters = self.add(ParameterControls(controller, length_unit, advanced=False))
        tip = "Fit the parameters that you have set to the stations again."
        self.fit_again = self.add(button("Fit again", tip, self._fit_again))
        tip = "Use Barnes with the σ, passes and γ that best predict each station from the others."
        self.suggest = self.add(button("Suggest Barnes parameters", tip, self.suggestion_wanted.emit))
        self._search_poll = QTimer(self)
        self._search_poll.timeout.connect(self.update_controls)
        self.document.opened.connect(self._last_used.clear)

    def has_control_for(self, gesture: str) -> bool:
        return gesture in self.parameters

    def nudge(self, name: str, ticks: int) -> None:
        """Move the slider of a parameter, if the method has it."""
        if name in self.parameters:
            slider = self.parameters[name].slider
            slider.setValue(slider.value() + ticks)

    def _fit_again(self) -> None:
        self.document.edit(lambda settings: settings.with_method(freed(settings.method)))

    def _switch_method(self) -> None:
        settings = self.controller.settings
        if settings and not self._awaits_barnes(settings):
            self._choose_method(Kriging.name if isinstance(settings.method, Barnes) else Barnes.name)

    def _choose_method(self, name: str) -> None:
        """Switch to a method as the user left it, or else with parameters that suit the data."""
        settings = self.controller.settings
        scene = self.controller.scene
        if settings is None or scene is None:
            return
        self.controller.slow_edits["method"].cancel()
        # Trying the methods on a sample says nothing about what the user's own files should open with.
        if not is_about_barnes(settings.read_options, scene.data):
            remember_method(name)
        if not self.controller.stand_ins.find(settings.method):
            self._last_used[settings.active_field, settings.method.name] = _Left(
                settings.method, settings.field.variable
            )

        if left := self._last_used.get((settings.active_field, name)):
            fits_still = is_same_field(left.variable, settings.field.variable)
            method = left.method if fits_still else freed(left.method)
        elif name == Barnes.name:
            self._start_barnes(settings.method)
            return
        else:
            method = _started_after(settings.method, name, scene.data.summary.extent)
        self.document.apply(settings.with_method(method))

    def _start_barnes(self, previous: Method) -> None:
        """Switch to Barnes once its parameters have been found in the background."""

        def prepare(settings: Settings, store: DataStore) -> Change:
            barnes = suggested_barnes(settings, store)

            def change(current: Settings) -> Settings:
                index = settings.active_field  # the user may have selected another field meanwhile
                if len(current.fields) < len(settings.fields) or current.fields[index].method.name != previous.name:
                    return current
                asked_for = dataclasses.replace(current, active_field=index).with_method(barnes)
                return dataclasses.replace(asked_for, active_field=current.active_field)

            return change

        self.controller.edit_later("method", prepare)
        self._search_poll.start(_POLL_MILLISECONDS)
        self.update_controls()

    def _awaits_barnes(self, settings: Settings) -> bool:
        return self.controller.slow_edits["method"].busy and not isinstance(settings.method, Barnes)

    def named_controls(self) -> list[tuple[str, QWidget]]:
        return [("method", self.kind), *self.parameters.named_controls()]

    def refresh(self, settings: Settings, scene: Scene) -> None:
        method = settings.method
        if self.document.drag in self.parameters:  # the rest can wait until the hand rests
            self.parameters.display(method, scene.data)
            return
        options = [(option.name, _short_title(option)) for option in METHODS]
        if self._awaits_barnes(settings):
            self.switch.setText("Finding the best σ…")
            self.kind.box.offer(options, Barnes.name)
        else:
            self._search_poll.stop()
            self.switch.setText("Switch to kriging" if isinstance(method, Barnes) else "Switch to Barnes")
            self.kind.box.offer(options, method.name)
        stand_in = self.controller.stand_ins.find(method)
        self.switch.setEnabled(stand_in is None)
        self.kind.explain(stand_in.reason if stand_in else "")
        self._method_note.setText(method.note)
        self._method_note.setVisible(bool(method.note))
        self.parameters.display(method, scene.data)
        can_fit = bool(fittable_names(type(method)))
        self.fit_again.setVisible(can_fit)
        self.fit_again.setEnabled(method != freed(method))
        self.suggest.setVisible(not can_fit)
