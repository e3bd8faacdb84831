"""What few need: a first guess, the mask, centring, and a list of widths."""

import dataclasses
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QInputDialog

from ...chart.compose import Scene
from ...model.file_errors import Ambiguous
from ...model.guess_source import GuessSource
from ...state.changes import Change
from ...state.settings import Settings
from ...state.store import DataStore
from ..control.controller import Controller
from .parameter_controls import ParameterControls
from .section import Section

_ASK = "ask"


class RefinementSection(Section):
    def __init__(self, controller: Controller) -> None:
        super().__init__("First guess and advanced options", controller)
        self.guess = self.add_choice(
            "First guess",
            "A gridded field that the stations correct, and that holds where there are none.",
            self._choose_guess,
        )
        self.sampling = self.add_choice(
            "Sampling", "How the first guess is read between its nodes.", "field.guess.sampling"
        )
        self.increment = self.add_switch(
            "Show the increment alone", "Show only what the stations add to the first guess.", "field.increment"
        )
        self.parameters = self.add(ParameterControls(controller, advanced=True))
        self.heading.setChecked(False)

    def _choose_guess(self, chosen: str | None) -> None:
        if chosen is None:
            self.controller.slow_edits["guess"].cancel()
            self.document.set("field.guess", None)
        elif chosen == _ASK:
            with self.controller.opening.held():  # the guess is meant for the document on show
                kinds = "NetCDF (*.nc *.nc4 *.cdf);;All files (*)"
                if path := QFileDialog.getOpenFileName(self, "Choose a first guess", "", kinds)[0]:
                    self.use_guess(GuessSource(path))
            self.update_controls()

    def use_guess(self, source: GuessSource) -> None:
        def read(settings: Settings, store: DataStore) -> Change:
            store.read_guess_again(source, store.data_for(settings).stations)
            return lambda current: current.with_field(guess=source)

        def ask_for_field(error: Exception) -> None:
            if not isinstance(error, Ambiguous) or not error.choices:
                self.controller.report(error, "open")
                return
            with self.controller.opening.held():
                field, accepted = QInputDialog.getItem(
                    self, "First guess", "Which field?", error.choices, editable=False
                )
                if accepted:
                    self.use_guess(dataclasses.replace(source, variable=field))

        self.controller.messages.withdraw("open")
        self.controller.read_later("guess", read, ask_for_field)

    def refresh(self, settings: Settings, scene: Scene) -> None:
        guess, method = settings.field.guess, settings.method
        current = [(guess.path, Path(guess.path).name)] if guess else []
        self.guess.box.offer([(None, "None"), *current, (_ASK, "NetCDF file…")], guess and guess.path)
        self.sampling.setVisible(bool(guess))
        self.sampling.box.offer(
            [("bilinear", "Bilinear"), ("nearest", "Nearest node")], guess.sampling if guess else "bilinear"
        )
        self.increment.setVisible(bool(guess))
        self.increment.display(settings.field.increment)
        unused = {"max_distance": "The first guess fills the voids."} if guess else {}
        self.parameters.display(method, scene.data, unused)
