"""The panel that shows Barnes's weight function, with its footprint and its response, or kriging's covariance."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ...analysis.methods.barnes import Barnes
from ...analysis.methods.kriging import Kriging
from ...analysis.methods.kriging.variogram import CovarianceCurves, covariance_curves
from ...analysis.quantity_rules import holds_directions
from ...analysis.task import Task
from ...chart.compose import Scene
from ...geo.formatting import length
from ...lab.kernel_shapes import Shapes, earlier_weights, exact_step, responses, shapes
from ...model.arrays import Array
from ...model.number_text import number
from ...model.wind import METRES_PER_SECOND, WindStations
from ...state.settings import Settings
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button, plain_label, tooltip
from .covariance_plots import CovariancePlots, describe_covariance
from .kernel_insets import FootprintInset, TailInset
from .panel import Panel, grid_spacing
from .plot_stack import PlotStack
from .plots import BLUE, GREY, ORANGE, RED, Plot, faint

_WAVELENGTHS = np.geomspace(1, 40, 90)  # in σ
#: The axis of the weight's error reaches this far at every n, so that the error is seen to shrink. n = 2 just fits.
_ERROR_RANGE = 0.1


def _describe_kernel(scene: Scene, method: Barnes) -> str:
    """Return the box filter's parameters, or a sentence that says that there is none."""
    facts = scene.field.analysis.box_facts
    if not facts:
        return f"The {method.algorithm} algorithm uses the Gaussian itself."
    box = facts.box
    effective_sigma = length(box.sigma_in_steps * facts.step, scene.data.stations.crs, 5)
    return f"n = {box.n},  T = {box.half_width},  α = {box.tail:.4f},  σ_eff = {effective_sigma}"


def _about_what_is_fitted(task: Task) -> str:
    """Return a sentence on what the covariance belongs to, unless that is simply the reports."""
    if holds_directions(task.stations):
        return " It belongs to the sine or the cosine of the direction, whichever varies more."
    if isinstance(task.stations, WindStations):
        return " It belongs to the component of the wind that varies most."
    if task.guess and task.heights:
        return " The first guess and the effect of height are taken out first."
    if task.guess:
        return " The first guess is taken out first."
    return " The effect of height is taken out first." if task.heights else ""


def _draw_earlier(plot: Plot, name: str, offsets: Array, curve_by_n: dict[int, Array], colour: str) -> None:
    """Draw the curves of smaller n faintly."""
    columns = np.column_stack(list(curve_by_n.values()))
    plot.thin_curves(name, offsets, columns, faint(colour), column_names=[f"n = {n}" for n in curve_by_n])


class KernelPanel(Panel):
    """Plots the weights that Barnes uses, and how much of each wavelength they keep. For kriging, the covariance."""

    title = "Kernel"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.shapes: Shapes | None = None
        #: For each pass, the fraction of each of `_WAVELENGTHS` that the analysis keeps.
        self.responses: list[Array] = []
        #: The grid spacing at which plain convolution gives exactly the chosen σ.
        self._exact_spacing = 1.0
        self.weights = Plot("Distance (σ)", "Weight", legend=True)
        self.weights.setYRange(0, 1.1, padding=0.02)
        self.footprint = FootprintInset(self.weights)
        self.tail = TailInset(self.weights)
        self.difference = Plot("Distance (σ)", "Weight error", legend=True)
        self.difference.setToolTip(tooltip("The weight in use minus the Gaussian, whose peak is 1."))
        self.difference.setYRange(-_ERROR_RANGE, _ERROR_RANGE, padding=0.06)
        #: The names of the error's curves, which say their n.
        self._error_names: list[str] = []
        self.response = Plot("Wavelength (σ)", "Response", log_x=True, legend=True)
        self.response.setToolTip(tooltip("The fraction of a wave's amplitude that the analysis keeps."))
        for plot in (self.weights, self.difference):
            plot.setXRange(-4, 4, padding=0)
        self.response.setYRange(-0.2, 1)
        self.stack = PlotStack({"Weight": self.weights, "Weight error": self.difference, "Response": self.response})
        self.offer = plain_label(muted=True, wrap=True)
        self.use_step = button(
            "Use this step", "Switch to plain convolution on a grid with this step.", self._use_exact_spacing
        )
        self._barnes_page = self.add(self._new_barnes_page(), stretch=1)
        self.covariance_plots = self.add(CovariancePlots(), stretch=1)
        self.covariance_plots.hide()
        controller.document.opened.connect(self._forget_file)

    def _forget_file(self) -> None:
        """Show nothing of the last file, even while the new one's chart is still a draft."""
        self.stop()
        for plot in self.findChildren(Plot):
            plot.clear_curves()
        self.tail.display(None)
        self.offer.setText("")
        self.show_message("Waiting for the map…")

    def _new_barnes_page(self) -> QWidget:
        """Return one widget that holds all those for Barnes."""
        last_row = QHBoxLayout()
        last_row.addWidget(self.offer, stretch=1)
        last_row.addWidget(self.use_step)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.stack, stretch=1)
        column.addLayout(last_row)
        return page

    def _use_exact_spacing(self) -> None:
        def change(settings: Settings) -> Settings:
            method = settings.method.with_parameter("algorithm", "convolution")
            return dataclasses.replace(settings.with_method(method), step=self._exact_spacing)

        self.controller.document.edit(change)

    def refresh(self, scene: Scene) -> None:
        method = scene.field.task.method
        if isinstance(method, Barnes):
            self._refresh_weights(scene, method)
        elif isinstance(method, Kriging):
            self._refresh_covariance(scene, method)
        else:
            self.offer_barnes("plots the weights of Barnes and the covariance of kriging", method)

    def _show_plots(self, of_barnes: bool) -> None:
        """Show the widgets for Barnes, or else those for kriging. The old ones go first, or the panel would grow."""
        if of_barnes:
            self.covariance_plots.hide()
        self._barnes_page.setVisible(of_barnes)
        self.covariance_plots.setVisible(not of_barnes)
        self.show_content()

    def _refresh_covariance(self, scene: Scene, method: Kriging) -> None:
        task = scene.field.task

        def job() -> Iterator[CovarianceCurves]:
            yield covariance_curves(method, task.inputs())

        self.compute(task, job, lambda curves: self._show_covariance(scene, curves))

    def _show_covariance(self, scene: Scene, curves: CovarianceCurves) -> None:
        stations = scene.data.stations
        unit = "" if holds_directions(stations) else stations.description.unit
        if isinstance(stations, WindStations):
            unit = METRES_PER_SECOND
        self._show_plots(of_barnes=False)
        self.covariance_plots.display(curves, stations.crs, unit)
        self.show_message(describe_covariance(curves, stations.crs, unit) + _about_what_is_fitted(scene.field.task))

    def _refresh_weights(self, scene: Scene, method: Barnes) -> None:
        spacing = grid_spacing(scene)

        def job() -> Iterator[tuple[Shapes, dict[int, Array], list[Array]]]:
            response_by_pass = responses(method, spacing, _WAVELENGTHS * method.sigma)
            yield shapes(method, spacing), earlier_weights(method, spacing), response_by_pass

        self.compute((method, spacing, scene.viewport.dark), job, lambda result: self._show(scene, method, *result))

    def _show(
        self, scene: Scene, method: Barnes, kernel: Shapes, earlier: dict[int, Array], response_by_pass: list[Array]
    ) -> None:
        self._show_plots(of_barnes=True)
        self.shapes = kernel
        self.responses = response_by_pass
        self._draw_weights(kernel, earlier)
        self._draw_errors(method, kernel, earlier)
        self.response.curve("first pass", _WAVELENGTHS, response_by_pass[0], GREY)
        self.response.curve("all passes", _WAVELENGTHS, response_by_pass[-1], BLUE)
        self.footprint.display(kernel.footprint, scene.viewport.dark)
        facts = scene.field.analysis.box_facts
        self.tail.display(facts.box if facts else None)
        self.stack.suggest(self.difference if method.uses_boxes and method.passes == 1 else self.response)
        self.show_message(_describe_kernel(scene, method))
        self._exact_spacing = exact_step(method, grid_spacing(scene))
        spacing_text = length(self._exact_spacing, scene.data.stations.crs, 5)
        self.offer.setText(f"Plain convolution has exactly this σ at a grid step of {spacing_text}.")
        self.offer.setVisible(method.uses_boxes)
        self.use_step.setVisible(method.uses_boxes)

    def _draw_weights(self, kernel: Shapes, earlier: dict[int, Array]) -> None:
        self.weights.curve("Gaussian", kernel.offsets, kernel.gaussian, GREY)
        self.weights.curve("in use", kernel.offsets, kernel.used, BLUE)
        if kernel.box is None or not earlier:  # for n = 1 the weight in use is the box
            self.weights.remove_curve("one box")
        else:
            self.weights.curve("one box", kernel.offsets, kernel.box, ORANGE, width=1.3)
        if earlier:
            _draw_earlier(self.weights, "smaller n", kernel.offsets, earlier, BLUE)
        else:
            self.weights.remove_curve("smaller n")

    def _draw_errors(self, method: Barnes, kernel: Shapes, earlier: dict[int, Array]) -> None:
        for name in self._error_names:
            self.difference.remove_curve(name)
        error = kernel.used - kernel.gaussian
        subject = f"n = {method.n}" if method.uses_boxes else method.algorithm
        largest = float(np.abs(error).max())
        name = f"{subject}: up to {number(largest, 2)}" + (", off the scale" if largest > _ERROR_RANGE else "")
        earlier_name = "n = " + ", ".join(map(str, earlier))
        self._error_names = [name, earlier_name]
        self.difference.curve(name, kernel.offsets, error, RED)
        if earlier:
            errors = {n: weights - kernel.gaussian for n, weights in earlier.items()}
            _draw_earlier(self.difference, earlier_name, kernel.offsets, errors, RED)
