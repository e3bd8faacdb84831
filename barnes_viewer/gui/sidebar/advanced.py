"""What few need: a first guess, the mask, centring, and a list of widths."""

import dataclasses
import re
from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import QFileDialog, QInputDialog

from ...chart.compose import Scene
from ...geo.formatting import number, parse_number
from ...model.methods import Barnes
from ...model.source import GuessSource
from ...readers.table import Ambiguous
from ...state.changes import Change
from ...state.settings import Settings
from ...state.store import DataStore
from ..control.controller import Controller
from ..widgets import TextRow
from .method import length_text, with_parameters
from .section import Section

_ASK = "ask"


class RefinementSection(Section):
    def __init__(self, controller: Controller) -> None:
        super().__init__("First guess and fine points", controller)
        self.guess = self.add_choice(
            "First guess",
            "A gridded field that the stations correct, and that holds where there are none.",
            self._choose_guess,
        )
        self.sampling = self.add_choice("Sampling", "How the first guess is read between its nodes.", "guess.sampling")
        self.increment = self.add_switch(
            "Show the increment alone", "Show only what the stations add to the first guess.", "increment"
        )
        tip = "The field ends where the weights are as thin as one station's at so many σ; type off for no mask."
        self.mask_distance = self.add_slider(
            "Mask at",
            tip,
            "method.max_distance",
            lambda text: self.optional(parse_number)(text.strip(" σ"), "The mask"),
        )
        self.centre = self.add_switch(
            "Centre the values",
            "Subtract the middle of the range before summing, which lessens round-off.",
            "method.centre",
        )
        self.widths = self.add(
            TextRow(
                "Corrections", "σ of each pass after the first, instead of γ.", "by γ, or 1°; 50 km", self._type_widths
            )
        )
        self.heading.setChecked(False)

    def _type_widths(self, text: str) -> None:
        def change(settings: Settings) -> Settings:
            sigmas: Any = [
                self.parse_length(part, "A correction's σ") for part in re.split(r";|,\s", text) if part.strip()
            ]
            return with_parameters(settings, passes=1, correction_sigmas=sigmas or None)

        self.document.edit(change)

    def _choose_guess(self, chosen: str | None) -> None:
        if chosen is None:
            self.controller.slow_edits["guess"].cancel()
            self.document.set("guess", None)
        elif chosen == _ASK:
            with self.controller.opening.held():  # the guess is meant for the document on show
                kinds = "NetCDF (*.nc *.nc4 *.cdf);;All files (*)"
                if path := QFileDialog.getOpenFileName(self, "Choose a first guess", "", kinds)[0]:
                    self.use_guess(GuessSource(path))
            self.update_controls()

    def use_guess(self, source: GuessSource) -> None:
        def read(settings: Settings, store: DataStore) -> Change:
            store.read_guess_again(source, store.data(settings.reading, settings.choice).stations)
            return lambda current: dataclasses.replace(current, guess=source)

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
        self.controller.edit_later("guess", read, ask_for_field)

    def refresh(self, settings: Settings, scene: Scene) -> None:
        guess, method = settings.guess, settings.method
        current = [(guess.path, Path(guess.path).name)] if guess else []
        self.guess.box.offer([(None, "None"), *current, (_ASK, "NetCDF file…")], guess and guess.path)
        self.sampling.setVisible(bool(guess))
        self.sampling.box.offer(
            [("bilinear", "Bilinear"), ("nearest", "Nearest node")], guess.sampling if guess else "bilinear"
        )
        self.increment.setVisible(bool(guess))
        self.increment.display(settings.increment)
        for widget in (self.mask_distance, self.centre, self.widths):
            widget.setVisible(isinstance(method, Barnes))
        if isinstance(method, Barnes):
            distance = method.max_distance
            self.mask_distance.display(
                [*(step / 4 for step in range(4, 33)), None], distance, f"{number(distance)} σ" if distance else "off"
            )
            self.mask_distance.explain(disabled_because="The first guess fills the voids." if guess else "")
            self.centre.display(method.centre)
            self.widths.box.display(
                "; ".join(length_text(sigma, scene.data.stations.crs) for sigma in method.correction_sigmas or ())
            )
