"""Which of the file's variables, levels and units is on the map, and what was left out."""

from typing import Any

import numpy as np

from ...chart.compose import Scene
from ...geo.formatting import number, parse_number, parse_span
from ...model.selection import ALL
from ...model.units import convertible_units
from ...observations.change import fitting_spans, has_earlier_time
from ...observations.levels import level_label
from ...observations.reports import variable_name
from ...observations.schedule import schedule_of
from ...observations.select import is_reported_at
from ...observations.time_labels import span_label
from ...state.settings import Settings
from ..control.controller import Controller
from ..widgets import Option, plain_label, tooltip
from .section import Section

_LEVEL, _THETA = "level", "theta"
_FIRST_THETA = 300.0


def account(count: int, dropped: dict[str, int]) -> str:
    left_out = ", ".join(f"{rows:,} {reason}" for reason, rows in dropped.items())
    return f"{count:,} used." + (f" Left out: {left_out}." if left_out else " Nothing left out.")


def with_other_values(settings: Settings, **changes: Any) -> Settings:
    """An isoline interval belongs to the values that it was chosen for."""
    return settings.with_selection(**changes).with_style(isoline_interval=None)


class DataSection(Section):
    def __init__(self, controller: Controller) -> None:
        super().__init__("Data", controller)
        limits = {"minimum": None, "maximum": None}
        self.variable = self.add_choice(
            "Variable",
            "The column of the file that is mapped.",
            self._choose_variable,
        )
        self.unit = self.add_choice(
            "Unit", "The unit that the values are shown in.", lambda unit: self._choose(unit=unit, **limits)
        )
        self.surface = self.add_choice(
            "Surface", "A level, or a surface of one potential temperature.", self._choose_surface
        )
        tip = "Any level within the soundings: each is interpolated to it, never extrapolated."
        self.level = self.add_slider(
            "Level",
            tip,
            lambda old, level: with_other_values(old, level=level),
            lambda text: parse_number(text.split()[0] if text.strip() else text, "The level"),
        )
        tip = "The potential temperature of the surface; where a sounding has it twice, the lower place counts."
        self.theta = self.add_slider(
            "Theta θ",
            tip,
            lambda old, theta: with_other_values(old, theta=theta),
            lambda text: parse_number(text.strip(" K"), "θ"),
        )
        self.summary = self.add(plain_label(muted=True, wrap=True))

    def _choose(self, **changes: Any) -> None:
        self.document.edit(lambda old: with_other_values(old, **changes))

    def _choose_variable(self, name: str) -> None:
        """Switch to a variable, at another time if nobody reports it at this one."""

        def change(settings: Settings) -> Settings:
            settings = with_other_values(settings, value=name, unit=None, minimum=None, maximum=None)
            scene = self.controller.scene
            if scene and not is_reported_at(scene.data.reports, name, settings.selection):
                return with_other_values(settings, time=None)
            return settings

        self.document.edit(change)

    def _choose_surface(self, kind: str) -> None:
        scene = self.controller.scene
        if not scene or not (levels := scene.data.reports.levels):
            return
        value = scene.settings.selection.value
        if kind == _THETA:  # its pressure is what one looks at first
            self._choose(level=None, theta=_FIRST_THETA, value=levels.name, unit=None, minimum=None, maximum=None)
        else:
            self._choose(
                level=ALL if kind == ALL else None,
                theta=None,
                **({"value": None, "unit": None} if value == levels.name else {}),
            )

    def _show_vertical(self, settings: Settings, scene: Scene) -> None:
        reports, selection, levels = scene.data.reports, settings.selection, scene.data.reports.levels
        kind = _THETA if selection.theta is not None else ALL if selection.level == ALL else _LEVEL
        self.surface.setVisible(levels is not None)
        self.level.setVisible(levels is not None and kind == _LEVEL)
        self.theta.setVisible(kind == _THETA)
        if levels is None:
            return
        lacking = (
            "" if levels.is_pressure and reports.temperature_name else "It needs pressure levels and a temperature."
        )
        options: list[Option] = [(_LEVEL, "One level"), (_THETA, "Isentropic", lacking), (ALL, "All levels, mixed")]
        self.surface.box.offer(options, kind)
        level = (
            selection.level if isinstance(selection.level, float | int) else scene.data.stations.description.level_value
        )
        if level is not None and (reported := scene.data.summary.levels):
            between = [float(f"{each:.2g}") for each in np.linspace(reported[0], reported[-1], 80)]
            ladder = sorted(
                {*reported, *(each for each in between if min(reported) < each < max(reported))},
                reverse=levels.is_pressure,
            )
            self.level.display(ladder, level, level_label(levels, level) if levels.unit else number(level, 6))
        if selection.theta is not None:
            self.theta.display([float(theta) for theta in range(260, 381)], selection.theta, f"{selection.theta:g} K")

    def refresh(self, settings: Settings, scene: Scene) -> None:
        if scene.settings.read_options != settings.read_options:
            return
        data, selection = scene.data, settings.selection
        reports, about = data.reports, data.stations.description
        current = (
            variable_name(reports, selection.value)
            if selection.value == scene.settings.selection.value
            else selection.value
        )
        vertical = [reports.levels.name] if reports.levels and selection.theta is not None else []
        self.variable.box.offer(
            [(name, name) for name in vertical + reports.variables], current or reports.variables[0]
        )
        units = convertible_units(about.unit)
        self.unit.setVisible(len(units) > 1)
        self.unit.box.offer([(unit, unit) for unit in units], selection.unit if selection.unit in units else about.unit)
        self._show_vertical(settings, scene)
        self.summary.setText(" ".join([account(len(data.stations), dict(about.dropped)), *about.notes[:3]]))
        self.summary.setToolTip(tooltip(" ".join(about.notes)) if about.notes else "")


class TimeSection(Section):
    def __init__(self, controller: Controller) -> None:
        super().__init__("Time", controller)
        span = self.optional(parse_span)
        tip = "Reports near the chosen time count by their distance in time, so that a loop stops flickering."
        self.sigma = self.add_slider("σ in time", tip, "time_selection.sigma_time", span)
        tip = "Fill a station's gaps up to this length linearly, and hold the ends of its series as long."
        self.fill = self.add_slider("Fill gaps", tip, "time_selection.fill", span)
        self.change = self.add_slider(
            "Change in",
            "Map each station's change over this span, such as the pressure tendency.",
            self._with_change,
            span,
        )
        self.heading.setChecked(False)
        self.hide()

    def _with_change(self, settings: Settings, change: float | None) -> Settings:
        """Set the span, and move to the next time (or else the last) that has an earlier one to compare with."""
        time, scene = settings.selection.time, self.controller.scene
        if change and scene and (moment := scene.data.stations.description.moment) is not None:
            times = schedule_of(scene.data.reports).times
            possible = times[has_earlier_time(times, change)]
            if len(possible):
                later = possible[possible >= moment]
                time = str(later[0] if len(later) else possible[-1])
        return with_other_values(settings, change=change, time=time)

    def refresh(self, settings: Settings, scene: Scene) -> None:
        times, selection = schedule_of(scene.data.reports).times, settings.selection
        self.setVisible(len(times) > 1)
        if len(times) < 2 or not self.heading.isChecked():
            return
        interval = float(np.median(np.diff(times[:200]).astype(np.int64))) / 60
        mixed = "All times are mixed." if selection.time == ALL else ""
        for row, value, spans, unused in (
            (self.sigma, selection.sigma_time, (interval * np.arange(1, 17) / 4).tolist(), ""),
            (
                self.fill,
                selection.fill,
                (interval * np.arange(2, 13)).tolist(),
                "σ in time bridges the gaps already." if selection.sigma_time else "",
            ),
            (self.change, selection.change, fitting_spans(times), ""),
        ):
            row.display([None, *spans], value, span_label(value) if value else "off")
            row.explain(disabled_because=mixed or unused)
