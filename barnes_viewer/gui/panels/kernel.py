"""The panel that shows Barnes's weight function, with its footprint and its response, or kriging's covariance."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPixmap
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from ...analysis.methods.barnes import Barnes
from ...analysis.methods.kriging import Kriging
from ...analysis.methods.kriging.variogram import CovarianceCurves, covariance_curves
from ...analysis.quantity_rules import holds_directions
from ...analysis.task import Task
from ...chart.colours import WEIGHTS_PALETTE, ColourScale
from ...chart.compose import Scene
from ...chart.levels import Levels
from ...geo.formatting import length
from ...lab.kernel_shapes import Shapes, exact_step, responses, shapes
from ...model.arrays import Array
from ...model.wind import METRES_PER_SECOND, WindStations
from ...paint.raster_chart import as_image
from ...state.settings import Settings
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button, plain_label, tooltip
from .covariance_plots import CovariancePlots, describe_covariance
from .panel import Panel, grid_spacing
from .plots import BLUE, GREY, ORANGE, RED, Plot

_WAVELENGTHS = np.geomspace(1, 40, 90)  # in σ
_FOOTPRINT_PIXELS = 124
_FOOTPRINT_BANDS = 12
#: A weight below this fraction of the largest gets the colour of 0.
_NEGLIGIBLE_WEIGHT = 1e-3


def _footprint_picture(footprint: Array, dark: bool, device_ratio: float) -> QPixmap:
    """Return a picture of weights from 0 to 1, in bands of colour."""
    levels = Levels(low=0, high=_FOOTPRINT_BANDS, interval=1)
    colours = ColourScale(levels, WEIGHTS_PALETTE, banded=True).colours(dark)
    # The square root brings out the faint rim, where a box differs most from a circle.
    strength = np.sqrt(np.clip(footprint - _NEGLIGIBLE_WEIGHT, 0, 1))
    pixels = colours[np.ceil(strength * (_FOOTPRINT_BANDS - 1)).astype(int)]
    width = round(_FOOTPRINT_PIXELS * device_ratio)
    image = as_image(pixels).copy().scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
    picture: QPixmap = QPixmap.fromImage(image)
    picture.setDevicePixelRatio(device_ratio)
    return picture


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
        self.weights = Plot("Distance (σ)", "Weight", legend_columns=3)
        self.difference = Plot("Distance (σ)", "Weight error")
        self.difference.setToolTip(tooltip("The weight in use minus the Gaussian."))
        self.footprint = QLabel()
        self.footprint.setFixedSize(_FOOTPRINT_PIXELS, _FOOTPRINT_PIXELS)
        self.footprint.setAccessibleName("The footprint")
        self.footprint.setToolTip(
            tooltip("One station's weight on the map, 8σ across. It is square for one box, and round for many.")
        )
        self.response = Plot("Wavelength (σ)", "Response", log_x=True, legend_columns=3)
        self.response.setToolTip(tooltip("The fraction of a wave's amplitude that the analysis keeps."))
        for plot in (self.weights, self.difference):
            plot.setXRange(-4, 4, padding=0)
        self.response.setYRange(-0.2, 1)
        self.offer = plain_label(muted=True, wrap=True)
        self.use_step = button(
            "Use this step", "Switch to plain convolution on a grid with this step.", self._use_exact_spacing
        )
        self._barnes_page = self.add(self._new_barnes_page(), stretch=1)
        self.covariance_plots = self.add(CovariancePlots(), stretch=1)
        self.covariance_plots.hide()

    def _new_barnes_page(self) -> QWidget:
        """Return one widget that holds all those for Barnes."""
        middle_row = QHBoxLayout()
        middle_row.addWidget(self.difference, stretch=1)
        middle_row.addWidget(self.footprint)
        last_row = QHBoxLayout()
        last_row.addWidget(self.offer, stretch=1)
        last_row.addWidget(self.use_step)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.weights, stretch=3)
        column.addLayout(middle_row, stretch=2)
        column.addWidget(self.response, stretch=3)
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

        def job() -> Iterator[tuple[Shapes, list[Array]]]:
            yield shapes(method, spacing), responses(method, spacing, _WAVELENGTHS * method.sigma)

        self.compute((method, spacing, scene.viewport.dark), job, lambda result: self._show(scene, method, *result))

    def _show(self, scene: Scene, method: Barnes, kernel: Shapes, response_by_pass: list[Array]) -> None:
        self._show_plots(of_barnes=True)
        self.shapes = kernel
        self.responses = response_by_pass
        one_box = np.full(len(kernel.offsets), np.nan) if kernel.box is None else kernel.box
        self.weights.curve("Gaussian", kernel.offsets, kernel.gaussian, GREY)
        self.weights.curve("one box", kernel.offsets, one_box, ORANGE)
        self.weights.curve("in use", kernel.offsets, kernel.used, BLUE)
        self.difference.curve("error", kernel.offsets, kernel.used - kernel.gaussian, RED)
        self.response.curve("first pass", _WAVELENGTHS, response_by_pass[0], GREY)
        self.response.curve("all passes", _WAVELENGTHS, response_by_pass[-1], BLUE)
        self.footprint.setPixmap(_footprint_picture(kernel.footprint, scene.viewport.dark, self.devicePixelRatioF()))
        self.show_message(_describe_kernel(scene, method))
        self._exact_spacing = exact_step(method, grid_spacing(scene))
        spacing_text = length(self._exact_spacing, scene.data.stations.crs, 5)
        self.offer.setText(f"Plain convolution has exactly this σ at a grid step of {spacing_text}.")
