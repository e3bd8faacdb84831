"""The section that smooths in time, fills gaps, and maps the change over a span. All spans are in minutes."""

import numpy as np
from PyQt6.QtWidgets import QWidget

from ...chart.compose import Scene
from ...model.number_text import parse_span
from ...model.selection import ALL
from ...observations.change import fitting_spans, has_earlier_time
from ...observations.schedule import schedule_of
from ...observations.time_labels import span_label
from ...state.settings import Settings
from ..control.controller import Controller
from ..rows import SliderRow
from .data import with_other_values
from .section import Section, parser_allowing_none

# The ticks of two sliders, in multiples of the usual interval between the data's times.
_SIGMA_TICKS = np.arange(1, 17) / 4
_FILL_TICKS = np.arange(2, 13)
#: The usual interval is taken from this many of the first times, since it is worked out for every frame.
_TIMES_FOR_INTERVAL = 200


def _usual_interval(times: np.ndarray) -> float:
    """Return the median interval between the times, in minutes."""
    seconds = np.diff(times[:_TIMES_FOR_INTERVAL]).astype(np.int64)
    return float(np.median(seconds)) / 60


def _show_span(row: SliderRow, span: float | None, ticks: list[float], disabled_because: str) -> None:
    """Show a span on a slider whose first position is "off"."""
    row.display([None, *ticks], span, span_label(span) if span else "off")
    row.explain(disabled_because=disabled_because)


class TimeSection(Section):
    """The controls that combine several times. The section is hidden unless the data has several."""

    def __init__(self, controller: Controller) -> None:
        super().__init__("time", "Time: smoothing, gaps and change", controller, major=False)
        parse = parser_allowing_none(parse_span)
        self.sigma = self.add_slider(
            "σ in time",
            "Also use the reports around the chosen time, weighted by how near they are. A loop then flickers less.",
            "time_selection.sigma_time",
            parse,
        )
        self.fill = self.add_slider(
            "Fill gaps",
            "Interpolate across gaps up to this length in a station's series. "
            "Its first and last values are extended by the same length.",
            "time_selection.fill",
            parse,
        )
        self.change = self.add_slider(
            "Change in",
            "Map each station's change over this span, such as the pressure tendency.",
            self._with_change,
            parse,
        )
        self.hide()

    def _with_change(self, settings: Settings, span: float | None) -> Settings:
        """Set the span, and move to the next time (or else the last) that has an earlier one to compare with."""
        time = settings.selection.time
        scene = self.controller.scene
        moment = scene.data.stations.description.moment if scene else None
        if span and scene and moment is not None:
            times = schedule_of(scene.data.reports).times
            possible = times[has_earlier_time(times, span)]
            later = possible[possible >= moment]
            if len(later) > 0:
                time = str(later[0])
            elif len(possible) > 0:
                time = str(possible[-1])
        return with_other_values(settings, change=span, time=time)

    def named_controls(self) -> list[tuple[str, QWidget]]:
        return [("sigma_time", self.sigma), ("fill", self.fill), ("change", self.change)]

    def refresh(self, settings: Settings, scene: Scene) -> None:
        times = schedule_of(scene.data.reports).times
        self.setVisible(len(times) > 1)
        if len(times) < 2 or not self.heading.isChecked():
            return
        selection = settings.selection
        interval = _usual_interval(times)
        disabled_because = "The map shows all times together." if selection.time == ALL else ""
        no_fill_because = "σ in time already bridges the gaps." if selection.sigma_time else ""
        _show_span(self.sigma, selection.sigma_time, (interval * _SIGMA_TICKS).tolist(), disabled_because)
        _show_span(self.fill, selection.fill, (interval * _FILL_TICKS).tolist(), disabled_because or no_fill_because)
        _show_span(self.change, selection.change, fitting_spans(times), disabled_because)
