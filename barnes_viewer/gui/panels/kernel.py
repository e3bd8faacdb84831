"""The box, its n-fold self-convolution and the Gaussian; the footprint; the response."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPixmap
from PyQt6.QtWidgets import QLabel

from ...analysis.methods.barnes import Barnes
from ...chart.colours import ColourScale
from ...chart.compose import Scene
from ...chart.levels import Levels
from ...geo.formatting import length
from ...lab.kernel_shapes import Shapes, exact_step, responses, shapes
from ...model.errors import Array
from ...paint.raster_chart import as_image
from ...state.settings import Settings
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button, plain_label, tooltip
from .panel import ONLY_BARNES, Panel, work_step
from .plots import BLUE, GREY, ORANGE, RED, Plot

_WAVELENGTHS = np.geomspace(1, 40, 90)  # in σ


class KernelPanel(Panel):
    title = "Kernel"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.shapes: Shapes | None = None
        self.responses: list[Array] = []
        self._step = 1.0
        self.weights = self.add(Plot("Distance (σ)", "Weight", legend=True), 3)
        self.difference, self.footprint = Plot("Distance (σ)", "Less Gaussian"), QLabel()
        self.footprint.setFixedSize(124, 124)
        self.footprint.setAccessibleName("The footprint")
        self.footprint.setToolTip(
            tooltip("One station's weight on the map, 8σ across: a square for one box, round for many.")
        )
        self.add_row(self.difference, self.footprint, stretch=2)
        self.response = self.add(Plot("Wavelength (σ)", "Share kept", log_x=True, legend=True), 3)
        for plot in (self.weights, self.difference):
            plot.setXRange(-4, 4, 0)
        self.response.setYRange(-0.2, 1)
        self.offer = plain_label(muted=True, wrap=True)
        self.use_step = button("Use it", "Switch to plain convolution on a grid with this step.", self._use_exact_step)
        self.add_row(self.offer, self.use_step)

    def _use_exact_step(self) -> None:
        def change(settings: Settings) -> Settings:
            method = settings.method.with_parameter("algorithm", "convolution")
            return dataclasses.replace(settings.with_method(method), step=self._step)

        self.controller.document.edit(change)

    def refresh(self, scene: Scene) -> None:
        method, step = scene.settings.method, work_step(scene)
        self.use_step.setEnabled(isinstance(method, Barnes))
        if not isinstance(method, Barnes):
            self.stop()
            self.tell(ONLY_BARNES)
            for plot in (self.weights, self.difference, self.response):
                plot.wipe()
            return

        def job() -> Iterator[tuple[Shapes, list[Array]]]:
            yield shapes(method, step), responses(method, step, _WAVELENGTHS * method.sigma)

        self.compute((method, step, scene.viewport.dark), job, lambda result: self._show(scene, method, *result))

    def _show(self, scene: Scene, method: Barnes, found: Shapes, kept: list[Array]) -> None:
        self.shapes, self.responses = found, kept
        facts, crs = scene.field.analysis.box_facts, scene.data.stations.crs
        self.weights.curve("Gaussian", found.offsets, found.gaussian, GREY)
        self.weights.curve("one box", found.offsets, found.offsets * np.nan if found.box is None else found.box, ORANGE)
        self.weights.curve("in use", found.offsets, found.used, BLUE)
        self.difference.curve("_", found.offsets, found.used - found.gaussian, RED)
        self.response.curve("first pass", _WAVELENGTHS, kept[0], GREY)
        self.response.curve("all passes", _WAVELENGTHS, kept[-1], BLUE)
        colours = ColourScale(Levels(0, 12, 1), "weights", banded=True).colours(scene.viewport.dark)
        pixels = colours[np.ceil(np.sqrt(np.clip(found.footprint - 1e-3, 0, 1)) * 11).astype(int)]
        ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
        picture: QPixmap = QPixmap.fromImage(as_image(pixels).copy().scaledToWidth(round(124 * ratio), smooth))
        picture.setDevicePixelRatio(ratio)
        self.footprint.setPixmap(picture)
        if facts:
            box, effective = facts.box, length(facts.box.sigma_in_steps * facts.step, crs, 5)
            self.tell(f"n = {box.n},  T = {box.half_width},  α = {box.tail:.4f},  σ_eff = {effective}")
        else:
            self.tell(f"{method.algorithm} uses the Gaussian itself.")
        self._step = exact_step(method, work_step(scene))
        self.offer.setText(f"Plain convolution has exactly this σ at a grid step of {length(self._step, crs, 5)}.")
