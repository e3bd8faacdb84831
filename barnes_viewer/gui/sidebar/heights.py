"""The section that corrects the field for the height of the ground."""

from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QWidget

from ...analysis.height_rules import never_corrected_because
from ...chart.captions import lapse_text
from ...chart.compose import Scene
from ...model.number_text import number, parse_number
from ...state.changes import Change
from ...state.settings import HEIGHT_MODES, Settings
from ...state.store import DataStore
from ..control.controller import Controller
from ..rows import TextRow
from ..widgets import Option
from .section import Section, means_none

#: The value of the drop-down's entry that opens a file dialog.
_CHOOSE_FILE = "ask"
_FILTERS = "GeoTIFF and NetCDF (*.tif *.tiff *.nc *.nc4 *.cdf *.grd);;All files (*)"


def _verdict(scene: Scene) -> str:
    """Return what leaving out each station said about the correction. The scene's task has worked that out."""
    trial = scene.data.summary.height_trial
    if trial.untried_because:
        return f"Off. {trial.untried_because}"
    unit = scene.data.stations.description.unit
    errors = f"from {number(trial.error_without, 3)} to {number(trial.error_with, 3)} {unit}".strip()
    if trial.helps:
        return f"On: it cuts the error of a quick leave-one-out test {errors}."
    too_little = ", which is too little to rely on" if trial.error_with < trial.error_without else ""
    return f"Off: it takes the error of a quick leave-one-out test {errors}{too_little}."


def _note(settings: Settings, scene: Scene) -> str:
    """Return what the correction does, or why it is on or off if that is not simply the user's choice."""
    mode = settings.field.heights.mode
    if mode == "off":
        return "The reports are analysed as they are, whatever the height of the stations."
    if mode != scene.settings.field.heights.mode:
        return ""
    if reason := never_corrected_because(scene.data.stations):
        return f"Off. {reason}"
    return _verdict(scene) if mode == "auto" else "The values follow the height of the ground between the stations."


class HeightsSection(Section):
    """Turns the correction for height on and off, and holds its lapse rate and its terrain."""

    def __init__(self, controller: Controller) -> None:
        super().__init__("heights", "Heights", controller, major=False)
        self.mode = self.add_choice(
            "Correction",
            "Take the effect of height out of the reports, and put it back at the height of the ground.",
            "field.heights.mode",
        )
        self.lapse_rate = self.add(
            TextRow(
                "Lapse rate",
                "How much the values fall for each km of height. Leave it empty to have it fitted.",
                "fitted",
                self._type_lapse_rate,
            )
        )
        self.terrain = self.add_choice("Terrain", "Where the height of the ground comes from.", self._choose_terrain)
        self.mode.reserve_note(lines=2)
        self.lapse_rate.reserve_note(lines=1)
        self.heading.setChecked(True)

    def _type_lapse_rate(self, text: str) -> None:
        def with_rate(settings: Settings) -> Settings:
            if means_none(text) or text.strip().lower() == "fitted":
                return settings.with_heights(lapse_rate=None)
            return settings.with_heights(lapse_rate=parse_number(text, "The lapse rate"))

        self.document.edit(with_rate)
        self.update_controls()

    def _choose_terrain(self, chosen: str | None) -> None:
        if chosen is None:
            self.controller.slow_edits["terrain"].cancel()
            self.document.set("field.heights.terrain", None)
        elif chosen == _CHOOSE_FILE:
            with self.controller.opening.held():  # the terrain is meant for the document on show
                path, _ = QFileDialog.getOpenFileName(self, "Choose a terrain", "", _FILTERS)
                if path:
                    self.use_terrain(path)
            self.update_controls()

    def use_terrain(self, path: str) -> None:
        """Read a terrain in the background, and turn the correction on with it."""

        def read(settings: Settings, store: DataStore) -> Change:
            store.read_terrain_again(path)
            if store.heights(settings):  # "Where it helps" should still hold for the next variable
                return lambda current: current.with_heights(terrain=path)
            return lambda current: current.with_heights(mode="on", terrain=path)

        self.controller.messages.withdraw("open")
        self.controller.read_later("terrain", read, lambda error: self.controller.report(error, "open"))

    def named_controls(self) -> list[tuple[str, QWidget]]:
        return [("heights", self.mode), ("lapse_rate", self.lapse_rate)]

    def refresh(self, settings: Settings, scene: Scene) -> None:
        heights = settings.field.heights
        rate = scene.field.analysis.lapse_rate
        stations = scene.data.stations
        self.mode.box.offer(HEIGHT_MODES.items(), heights.mode)
        self.mode.explain(_note(settings, scene))

        self.lapse_rate.setVisible(rate is not None)
        self.lapse_rate.box.display("" if heights.lapse_rate is None else number(heights.lapse_rate, 6))
        if rate is not None:
            origin = "Fitted" if scene.settings.field.heights.lapse_rate is None else "Typed"
            self.lapse_rate.explain(f"{origin}: {lapse_text(rate, stations.description.unit)}.")

        options: list[Option] = [(None, "ETOPO5, 9 km")]
        if heights.terrain:
            options.append((heights.terrain, Path(heights.terrain).name))
        options.append((_CHOOSE_FILE, "GeoTIFF or NetCDF file…"))
        self.terrain.box.offer(options, heights.terrain)
        # Plain coordinates can be corrected only once they have a terrain of their own.
        self.terrain.setVisible(rate is not None or stations.crs is None)
