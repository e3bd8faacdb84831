"""The section with the first guess and the method's advanced parameters."""

import dataclasses
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QInputDialog, QWidget

from ...chart.compose import Scene
from ...model.file_errors import Ambiguous
from ...model.guess_source import GuessSource
from ...state.changes import Change
from ...state.settings import Settings
from ...state.store import DataStore
from ..control.controller import Controller
from ..lengths import LengthUnit
from ..widgets import Option
from .parameter_controls import ParameterControls
from .section import Section

#: The value of the drop-down's entry that opens a file dialog.
_CHOOSE_FILE = "ask"
_FILTERS = "NetCDF and GRIB (*.nc *.nc4 *.cdf *.grib *.grb *.grib2 *.grb2);;All files (*)"
_SAMPLINGS: list[Option] = [("bilinear", "Bilinear"), ("nearest", "Nearest node")]


class AdvancedSection(Section):
    """The controls that few users need. The section is folded at first."""

    def __init__(self, controller: Controller, length_unit: LengthUnit) -> None:
        super().__init__("advanced", "First guess and advanced options", controller, major=False)
        self.guess = self.add_choice(
            "First guess",
            "A gridded field that the stations correct. Where there are no stations, the map shows it unchanged.",
            self._choose_guess,
        )
        self.sampling = self.add_choice(
            "Sampling", "How the first guess is interpolated between its nodes.", "field.guess.sampling"
        )
        self.increment = self.add_switch(
            "Show only the increment", "Show only what the stations add to the first guess.", "field.increment"
        )
        self.parameters = self.add(ParameterControls(controller, length_unit, advanced=True))

    def has_control_for(self, gesture: str) -> bool:
        return gesture in self.parameters

    def _choose_guess(self, chosen: str | None) -> None:
        if chosen is None:
            self.controller.slow_edits["guess"].cancel()
            self.document.set("field.guess", None)
        elif chosen == _CHOOSE_FILE:
            with self.controller.opening.held():  # the guess is meant for the document on show
                path, _ = QFileDialog.getOpenFileName(self, "Choose a first guess", "", _FILTERS)
                if path:
                    self.use_guess(GuessSource(path))
            self.update_controls()

    def use_guess(self, source: GuessSource) -> None:
        """Read a first guess in the background and use it. If the file has several variables, ask which one."""

        def read(settings: Settings, store: DataStore) -> Change:
            store.read_guess_again(source, store.data_for(settings).stations)
            return lambda current: current.with_field(guess=source)

        def fail(error: Exception) -> None:
            if not isinstance(error, Ambiguous) or not error.choices:
                self.controller.report(error, "open")
                return
            with self.controller.opening.held():
                question = "Which variable is the first guess?"
                variable, accepted = QInputDialog.getItem(self, "First guess", question, error.choices, editable=False)
                if accepted:
                    self.use_guess(dataclasses.replace(source, variable=variable))

        self.controller.messages.withdraw("open")
        self.controller.read_later("guess", read, fail)

    def named_controls(self) -> list[tuple[str, QWidget]]:
        return [("first_guess", self.guess), ("increment", self.increment), *self.parameters.named_controls()]

    def refresh(self, settings: Settings, scene: Scene) -> None:
        guess = settings.field.guess
        options: list[Option] = [(None, "None")]
        unused = {}
        if guess:
            options.append((guess.path, Path(guess.path).name))
            unused["max_distance"] = "The first guess fills the voids instead."
        if scene.field.analysis.lapse_rate is None:
            unused["lapse_variation"] = "Heights are not corrected for."
        options.append((_CHOOSE_FILE, "NetCDF or GRIB file…"))
        self.guess.box.offer(options, guess.path if guess else None)
        self.sampling.setVisible(guess is not None)
        self.sampling.box.offer(_SAMPLINGS, guess.sampling if guess else "bilinear")
        self.increment.setVisible(guess is not None)
        self.increment.display(settings.field.increment)
        self.parameters.display(settings.method, scene.data, unused)
