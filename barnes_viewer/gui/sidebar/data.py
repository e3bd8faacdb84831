"""The section that chooses the variable, its unit and its level, and tells what was left out."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PyQt6.QtWidgets import QWidget

from ...chart.compose import Scene
from ...model.number_text import number, parse_number
from ...model.quantities import suitable_units
from ...model.selection import ALL, Selection
from ...observations.levels import level_label
from ...observations.reports import variable_name
from ...observations.select import is_reported_at
from ...state.settings import Settings
from ..control.advice import in_window_words
from ..control.controller import Controller
from ..control.document import TIME_GESTURE
from ..long_entries import shorten_long_entries
from ..station_summary import station_count, station_summary
from ..widgets import Option, plain_label, tooltip
from .fields import FieldList
from .fold import Fold
from .section import Section

# The kinds of surface, besides ALL.
_LEVEL = "level"
_THETA = "theta"
#: The isentropic surface that is shown first, and those on the slider, in kelvin.
_FIRST_THETA = 300.0
_THETA_TICKS = [float(theta) for theta in range(260, 381)]
#: The level slider stops at the reported levels, and at up to this many round values between them.
_LEVEL_TICKS_BETWEEN = 80


def with_other_values(settings: Settings, **selection_changes: Any) -> Settings:
    """Change the selection, and drop the isoline interval, which was chosen for the old values."""
    return settings.with_selection(**selection_changes).with_style(isoline_interval=None)


def _parse_level(text: str) -> float:
    """Return the number in a text such as "500 hPa"."""
    words = text.split()
    return parse_number(words[0] if words else text, "The level")


def _parse_theta(text: str) -> float:
    return parse_number(text.strip(" K"), "θ")


def _surface_kind(selection: Selection) -> str:
    if selection.theta is not None:
        return _THETA
    if selection.level == ALL:
        return ALL
    return _LEVEL


def _level_ticks(reported: Sequence[float], is_pressure: bool) -> list[float]:
    """Return the levels on the slider, from the ground upwards."""
    evenly_spaced = np.linspace(reported[0], reported[-1], _LEVEL_TICKS_BETWEEN)
    rounded = [float(f"{level:.2g}") for level in evenly_spaced]
    lowest = min(reported)
    highest = max(reported)
    between = [level for level in rounded if lowest < level < highest]
    return sorted({*reported, *between}, reverse=is_pressure)


class DataSection(Section):
    """The controls that choose which of the file's values are on the map."""

    def __init__(self, controller: Controller) -> None:
        super().__init__("data", "What to map", controller)
        self.fields = self.add(FieldList(controller))
        self.add_beside_heading(self.fields.pen)
        self.add_beside_heading(self.fields.add)
        self.variable = self.add_choice("Variable", "The column of the file that is mapped.", self._choose_variable)
        shorten_long_entries(self.variable.box)
        self.unit = self.add_choice("Unit", "The unit that the values are shown in.", self._choose_unit)
        self.surface = self.add_choice(
            "Surface", "Map one level, or a surface of constant potential temperature.", self._choose_surface
        )
        self.level = self.add_slider(
            "Level",
            "The level to map. Each sounding is interpolated to it, and never extrapolated.",
            lambda settings, level: with_other_values(settings, level=level),
            _parse_level,
        )
        self.theta = self.add_slider(
            "Theta θ",
            "The potential temperature of the surface. If a sounding crosses it twice, the lower crossing is used.",
            lambda settings, theta: with_other_values(settings, theta=theta),
            _parse_theta,
        )
        self.station_count = self.add(Fold("Stations"))
        self.station_count.heading.setMinimumWidth(1)  # a long count must not widen the sidebar
        self.summary = self.station_count.add(plain_label(muted=True, wrap=True))
        controller.charted.connect(self._follow_run_of_times)

    def _follow_run_of_times(self) -> None:
        """Count each time's stations at once, though the controls wait."""
        if self.document.drag == TIME_GESTURE and self.controller.scene:
            self._show_stations(self.controller.scene)

    def _select(self, **changes: Any) -> None:
        self.document.edit(lambda settings: with_other_values(settings, **changes))

    def _choose_variable(self, name: str) -> None:
        """Switch to a variable, at another time if no station reports it at this one."""

        def change(settings: Settings) -> Settings:
            settings = with_other_values(settings, value=name, unit=None, minimum=None, maximum=None)
            scene = self.controller.scene
            if scene and not is_reported_at(scene.data.reports, name, settings.selection):
                return with_other_values(settings, time=None)
            return settings

        self.document.edit(change)

    def _choose_unit(self, unit: str) -> None:
        self._select(unit=unit, minimum=None, maximum=None)  # the limits were in the old unit

    def _choose_surface(self, kind: str) -> None:
        """Switch between one level, an isentropic surface and all levels."""
        scene = self.controller.scene
        if scene is None or scene.data.reports.levels is None:
            return
        pressure_name = scene.data.reports.levels.name
        if kind == _THETA:  # an isentropic chart usually shows the surface's pressure
            self._select(level=None, theta=_FIRST_THETA, value=pressure_name, unit=None, minimum=None, maximum=None)
            return
        level = ALL if kind == ALL else None
        if scene.settings.selection.value == pressure_name:  # it is a variable only on an isentropic surface
            self._select(level=level, theta=None, value=None, unit=None)
        else:
            self._select(level=level, theta=None)

    def named_controls(self) -> list[tuple[str, QWidget]]:
        return [("variable", self.variable), ("unit", self.unit), ("level", self.level), ("theta", self.theta)]

    def refresh(self, settings: Settings, scene: Scene) -> None:
        if scene.settings.read_options != settings.read_options:  # the scene's columns may be out of date
            return
        self.fields.display(settings, scene)
        self._show_variable(settings.selection, scene)
        self._show_unit(settings.selection, scene)
        self._show_surface(settings.selection, scene)
        self._show_stations(scene)

    def _show_stations(self, scene: Scene) -> None:
        stations = scene.data.stations
        notes = stations.description.notes
        self.station_count.set_title(station_count(stations))
        self.summary.setText(in_window_words(station_summary(stations)))
        self.summary.setToolTip(tooltip(in_window_words(" ".join(notes))) if notes else "")

    def _show_variable(self, selection: Selection, scene: Scene) -> None:
        reports = scene.data.reports
        current = selection.value
        if current == scene.settings.selection.value:  # it has been drawn, so it is known to name a column
            current = variable_name(reports, current)
        names = [*reports.variables, *reports.wind_variables]
        if reports.levels and selection.theta is not None:
            names.insert(0, reports.levels.name)
        captions = reports.variable_captions
        self.variable.box.offer([(name, captions.get(name, name)) for name in names], current or reports.variables[0])

    def _show_unit(self, selection: Selection, scene: Scene) -> None:
        drawn_unit = scene.data.stations.description.unit
        units = suitable_units(drawn_unit, scene.data.stations.description.quantity)
        current = selection.unit if selection.unit in units else drawn_unit
        # The row stays even with nothing to choose, or else the rows below would move from one field to the next.
        self.unit.box.offer([(unit, unit or "not known") for unit in units or [current]], current)
        self.unit.explain(disabled_because="" if len(units) > 1 else "The values cannot be converted to another unit.")

    def _show_surface(self, selection: Selection, scene: Scene) -> None:
        """Show the controls of the vertical surface, if the data has levels."""
        reports = scene.data.reports
        levels = reports.levels
        kind = _surface_kind(selection)
        self.surface.setVisible(levels is not None)
        self.level.setVisible(levels is not None and kind == _LEVEL)
        self.theta.setVisible(kind == _THETA)
        if levels is None:
            return

        has_theta = levels.is_pressure and reports.temperature_name
        no_theta_because = "" if has_theta else "An isentropic surface needs pressure levels and a temperature."
        options: list[Option] = [
            (_LEVEL, "One level"),
            (_THETA, "Isentropic", no_theta_because),
            (ALL, "All levels together"),
        ]
        self.surface.box.offer(options, kind)

        level = scene.data.stations.description.level_value
        if isinstance(selection.level, float | int):
            level = selection.level
        reported = scene.data.summary.levels
        if level is not None and reported:
            text = level_label(levels, level) if levels.unit else number(level, digits=6)
            self.level.display(_level_ticks(reported, levels.is_pressure), level, text)
        if selection.theta is not None:
            self.theta.display(_THETA_TICKS, selection.theta, f"{selection.theta:g} K")
