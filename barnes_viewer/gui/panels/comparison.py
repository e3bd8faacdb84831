"""The panel that compares A with B: how both are shown, their differences, and a profile along a line."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QPainter

from ...analysis.box_error import why_no_prediction
from ...analysis.methods.barnes import Barnes
from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.navigation import centred_on, zoomed
from ...model.number_text import number
from ...model.typed_values import parse_difference
from ...projects.comparing import with_comparison
from ...state.settings import COMPARISONS, Settings
from ..control.comparing import Comparing
from ..control.controller import Controller
from ..map_view import MapView
from ..rows import ChoiceRow
from ..widgets import Option, Switch, TypedBox, button, plain_label, tooltip
from .comparison_measures import Differences, Line, Profile, differences_in, profile_along
from .comparison_texts import about_a_and_b, about_differences, about_lock
from .panel import Panel, draw_line, draw_ring
from .plots import BLUE, GREEN, PINK, Plot, faint, line_up, with_unit
from .stages import StagesPanel

_PROFILE_POINTS = 300
#: On the map the line is drawn through every 13th point. That takes in the last, since 299 = 13 × 23.
_DRAWN_STRIDE = 13
#: The histogram's bars rise from this count, since a logarithmic axis has no 0.
_BASE_COUNT = 0.8


def _mode_options(scene: Scene) -> list[Option]:
    """Return the ways of showing. One that cannot be chosen says so, and why."""
    options: dict[str, Option] = {mode: (mode, text) for mode, text in COMPARISONS.items()}
    if reason := why_no_prediction(scene.field.task):
        options["predicted"] = ("predicted", f"{COMPARISONS['predicted']} (none for A)", reason)
    return list(options.values())


class ComparisonPanel(Panel):
    """Chooses B and how it is shown, and measures how it differs from A."""

    title = "Compare"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.differences: Differences | None = None
        self.profile: Profile | None = None
        self._line: Line | None = None
        #: The place of the largest difference, once the user has gone there.
        self._ringed: tuple[float, float] | None = None
        self.comparing = Comparing(controller, self.show_error, self)
        self.comparing.searching.connect(self._show_search)
        self.comparing.chosen.connect(self.refresh_now)
        self.comparing.resumed.connect(self._reopen)
        controller.document.opened.connect(self._forget_file)
        controller.document.refused.connect(self._show_controls_again)
        controller.taken_back.connect(self._show_controls_again)
        self._add_controls()
        self._add_plots()
        map_view.tools.insert(0, self._grab_line)

    def _add_controls(self) -> None:
        mode_tip = "How A, the current settings, and B are shown together."
        self.mode = self.add(ChoiceRow("Show", mode_tip, self.comparing.set_mode))
        self.pin = button("Pin A as B", "Keep the current method and geometry as B, then change A.", self.comparing.pin)
        self.unpin = button("", "", self.comparing.use_usual_b)
        self._label_unpin(has_naive_sum=True)
        self.add_row(self.pin, self.unpin)
        lock_tip = "Analyse on the same nodes at every zoom, so that an artefact stays as it is when you zoom in on it."
        self.lock = Switch("Lock the grid", lock_tip, self.comparing.set_lock)
        scale_tip = "Keep the present scale of the difference, so that a falling error looks smaller."
        self.fix_scale = Switch("Fix the scale at ±", scale_tip, self._fix_scale)
        self.limit = TypedBox("Limit of the scale")
        self.limit.setToolTip(tooltip("The difference at either end of the scale. Leave it empty to follow the map."))
        self.limit.typed.connect(self._type_limit)
        self.add_row(self.lock, self.fix_scale, self.limit)
        self.lock_note = self.add(plain_label(muted=True, wrap=True))

    def _add_plots(self) -> None:
        self.histogram = self.add(Plot("A − B", "Nodes", log_y=True), stretch=1)
        self.plot = self.add(Plot("Distance", "Value", legend=True), stretch=1)
        self.difference_plot = self.add(Plot("Distance", "A − B"), stretch=1)
        line_up(self.plot, self.difference_plot)
        self.plot.hide()
        self.difference_plot.hide()
        self.summary = self.add(plain_label(wrap=True))
        self.go = button("Go to the largest", "Centre the map on the largest difference.", self._go_to_largest)
        self.draw = button("Draw a profile", "Press this, then drag across the map.", lambda: None)
        self.draw.setCheckable(True)
        self.erase = button("Erase it", "Remove the profile, and show the histogram again.", self._erase_line)
        self.add_row(self.go, self.draw, self.erase)

    @property
    def settled(self) -> bool:
        return super().settled and not self.comparing.worker.busy

    def closeEvent(self, event: Any) -> None:
        """Give the map back. Going behind another tab, or being put away by a lesson, does not close the panel."""
        if not self.isHidden():
            self._clear_marks()
            window: Any = self.window()
            stages = window.findChild(StagesPanel)
            if stages is None or stages.isHidden():  # only that panel can take a stage off the map again
                self.comparing.forget_stage()
            self.comparing.end()
        super().closeEvent(event)

    def _reopen(self) -> None:
        self.show()
        self.raise_()

    def _clear_marks(self) -> None:
        self._line = None
        self._ringed = None

    def _forget_file(self) -> None:
        """Show nothing of the last file, even while the new one's chart is still a draft."""
        self.stop()
        self._clear_marks()
        self.differences = None
        self.profile = None
        self.summary.setText("")
        self.histogram.label("A − B", "Nodes")
        for plot in (self.histogram, self.plot, self.difference_plot):
            plot.clear_curves()

    def _erase_line(self) -> None:
        self._line = None
        self.map.update()
        self.refresh_now()

    def _show_search(self) -> None:
        self.show_message("Looking for the Barnes analysis that best predicts these stations…")

    def _show_controls_again(self, _: object) -> None:
        if self.on_top:
            self.refresh_now()

    def _label_unpin(self, has_naive_sum: bool) -> None:
        if has_naive_sum:
            self.unpin.setText("Use the naive sum as B")
            self.unpin.setToolTip(tooltip("Compare with the exact sum that A approximates."))
        else:
            self.unpin.setText("Use Barnes as B")
            self.unpin.setToolTip(tooltip("Compare with the Barnes analysis that best predicts these stations."))

    def _fix_scale(self, fixed: bool) -> None:
        if scene := self.controller.scene:
            limit = scene.colours.edges.values[-1] if fixed else None
            self.controller.document.set("comparison.limit", limit)

    def _type_limit(self, text: str) -> None:
        def change(settings: Settings) -> Settings:
            scene = self.controller.scene
            unit = scene.data.stations.description.unit if scene else ""
            amount = text.strip().removeprefix("±")
            limit = parse_difference(amount, "The scale's limit", unit) if text.strip() else None
            return with_comparison(settings, limit=limit)

        self.controller.document.edit(change)

    def _go_to_largest(self) -> None:
        """Centre the map on the largest difference, zoom in, and ring it."""
        scene = self.controller.scene
        if not (self.differences and scene):
            return
        self._ringed = self.differences.worst
        area = scene.canvas.area
        centred = centred_on(scene.settings.view, *self._ringed, scene.data.stations.crs)
        x, y = area.centre
        self.controller.document.set("view", zoomed(Canvas(centred, area), factor=2, x=x, y=y))

    def _grab_line(self, pressed_at: QPointF) -> Callable[[QPointF], None] | None:
        """Take over a drag on the map if a line is to be drawn, and return what follows the pointer."""
        scene = self.controller.scene
        if not (self.on_top and self.draw.isChecked() and scene):
            return None
        self.draw.setChecked(False)
        start = self.map.on_canvas(pressed_at)
        crs = scene.data.stations.crs

        def drag(pointer: QPointF) -> None:
            end = self.map.on_canvas(pointer)
            pixels = np.linspace([start.x(), start.y()], [end.x(), end.y()], _PROFILE_POINTS)
            x, y = scene.canvas.locate(pixels[:, 0], pixels[:, 1], crs)
            self._line = Line(x, y, crs)
            self.map.update()
            self.refresh_now()

        return drag

    def _show_controls(self, settings: Settings, scene: Scene) -> None:
        comparison = settings.comparison
        has_naive_sum = isinstance(settings.method, Barnes)
        is_on = comparison.mode != "off"
        if not self.comparing.worker.busy:
            self.mode.box.offer(_mode_options(scene), comparison.mode)
            self.show_message(about_a_and_b(settings, scene))
        self._label_unpin(has_naive_sum)
        self.unpin.setEnabled(comparison.method is not None or not has_naive_sum)
        self.lock.display(settings.step is not None)
        self.lock.setEnabled(is_on and (settings.step is None or settings.has_locked_grid))
        self.lock_note.setText(about_lock(scene))
        self.fix_scale.display(comparison.limit is not None)
        self.limit.display(number(comparison.limit, digits=6) if comparison.limit else "")
        has_scale = scene.shown.is_difference
        self.limit.setPlaceholderText(number(scene.colours.edges.high) if has_scale else "")
        self.fix_scale.setEnabled(has_scale or comparison.limit is not None)
        self.limit.setEnabled(is_on)

    def refresh(self, scene: Scene) -> None:
        self._show_controls(self.controller.settings or scene.settings, scene)
        if self._line and self._line.crs != scene.data.stations.crs:
            self._line = None
        line = self._line
        nothing_to_show = scene.other is None and line is None
        shows_nothing = self.differences is None and self.profile is None and bool(self.summary.text())
        if nothing_to_show and shows_nothing:
            self.stop()
            return

        def job() -> Iterator[tuple[Differences | None, Profile | None]]:
            profile = profile_along(scene, line) if line else None
            yield differences_in(scene), profile

        key = scene.field, scene.other, scene.settings.comparison, line.x.tobytes() if line else None
        self.compute(key, job, lambda result: self._show(scene, *result))

    def _show(self, scene: Scene, differences: Differences | None, profile: Profile | None) -> None:
        # A small screen has no room for three plots, so a profile takes the histogram's place.
        self.histogram.setVisible(profile is None)
        self.plot.setVisible(profile is not None)
        self.difference_plot.setVisible(profile is not None)
        self.erase.setEnabled(profile is not None)
        self._show_differences(scene, differences)
        self._show_profile(scene, profile)

    def _show_differences(self, scene: Scene, differences: Differences | None) -> None:
        self.differences = differences
        self.go.setEnabled(differences is not None)
        self.summary.setText(about_differences(scene, differences))
        self.histogram.clear_curves()
        if differences:
            # Each bin is a level stretch of the curve, from its left edge to its right.
            x = np.repeat(differences.edges, 2)[1:-1]
            y = np.repeat(differences.counts, 2)
            self.histogram.curve("histogram", x, y, BLUE, fillLevel=np.log10(_BASE_COUNT), fillBrush=faint(BLUE))
            self.histogram.label(with_unit("A − B", scene.data.stations.description.unit), "Nodes")

    def _show_profile(self, scene: Scene, profile: Profile | None) -> None:
        self.profile = profile
        self.plot.clear_curves()
        self.difference_plot.clear_curves()
        if profile is None:
            return
        stations = scene.data.stations
        self.plot.curve("B", profile.distances, profile.b, PINK)
        self.plot.curve("A", profile.distances, profile.a, BLUE)
        self.difference_plot.curve("A − B", profile.distances, profile.difference, GREEN)
        x_label = "Distance (km)" if stations.crs else "Distance"
        for plot, quantity in ((self.plot, "Value"), (self.difference_plot, "A − B")):
            plot.label(x_label, with_unit(quantity, stations.description.unit))
        if limit := scene.settings.comparison.limit:
            self.difference_plot.setYRange(-limit, limit)
        else:
            self.difference_plot.enableAutoRange(axis="y")

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        crs = scene.data.stations.crs
        if self._line and self._line.crs == crs:
            pixels = canvas.place(self._line.x[::_DRAWN_STRIDE], self._line.y[::_DRAWN_STRIDE], crs)
            draw_line(painter, pixels)
            draw_ring(painter, pixels[0], radius=4)
        if self._ringed and scene.other:
            draw_ring(painter, canvas.place_point(*self._ringed, crs), radius=16)
