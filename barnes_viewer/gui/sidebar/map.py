"""How distance is measured, and, apart from that, how the map is drawn."""

import dataclasses

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QCheckBox, QGridLayout, QWidget

from ...chart.canvas import Canvas
from ...chart.captions import GEOMETRY_NAMES, geometry_name
from ...chart.compose import Scene
from ...chart.layers import LAYERS
from ...chart.layers.layer import NO_CRS
from ...chart.levels import round_interval
from ...chart.views import NATIVE, PROJECTIONS, fitted_view, visible_part
from ...geo.conformal import CONFORMAL
from ...geo.formatting import length, number, parse_number
from ...model.crs import is_lonlat
from ...state.changes import Change
from ...state.settings import PALETTES, Settings
from ...state.store import DataStore
from ..control.controller import Controller
from ..widgets import Option, TextRow, button, tooltip
from .section import Section

_TYPED = "typed"
_FITTED = ("conformal", *CONFORMAL)
_REFIT_TIP = "Fit the conformal map that distance is measured on to what is in view. It changes the values."


def fit_view(controller: Controller, name: str | None) -> None:
    """Show the whole network, in this projection."""

    def fit(settings: Settings, store: DataStore) -> Change:
        view = fitted_view(store.data_for(settings).stations, name)
        return lambda current: dataclasses.replace(current, view=view)

    controller.edit_later("view", fit)


class DistanceSection(Section):
    def __init__(self, controller: Controller) -> None:
        super().__init__("How distance is measured", controller)
        self.measure = self.add_choice(
            "Geometry",
            "Where the distances to the stations are measured; it changes the values.",
            self._choose_geometry,
        )
        self.refit = self.add(button("Fit to this view", _REFIT_TIP, self._refit))
        self.resolution = self.add_choice(
            "Resolution", "Analyse at every pixel, or on a grid with a fixed step.", self._choose_resolution
        )
        self.step = self.add_slider(
            "Grid step",
            "The distance between the nodes of the fixed grid.",
            "step",
            self.length_parser("The grid step"),
        )

    def _fitted_to_view(self, settings: Settings) -> Settings:
        if not (scene := self.controller.scene):
            return settings
        canvas = Canvas(settings.view, scene.canvas.area)
        return dataclasses.replace(settings, fit_region=visible_part(scene.data.summary.network, canvas))

    def _refit(self) -> None:
        self.document.edit(self._fitted_to_view)

    def _choose_geometry(self, geometry: str | None) -> None:
        def change(settings: Settings) -> Settings:
            if geometry in _FITTED:  # asking for a map is asking to fit it
                settings = self._fitted_to_view(settings)
            return settings.with_field(geometry=geometry)

        self.document.edit(change)

    def _choose_resolution(self, fixed: bool) -> None:
        if scene := self.controller.scene:
            per_pixel = 1 / scene.canvas.pixels_for(1.0, scene.data.stations.crs)
            self.document.set(
                "step", min(self._steps(scene), key=lambda step: abs(step - 1.5 * per_pixel)) if fixed else None
            )

    @staticmethod
    def _steps(scene: Scene) -> list[float]:
        if is_lonlat(scene.data.stations.crs):
            return [2.0**power for power in range(-9, 3)]
        return sorted({round_interval(scene.data.summary.extent, 20 * 1.5**step) for step in range(14)})

    def refresh(self, settings: Settings, scene: Scene) -> None:
        crs, needs_plane = scene.data.stations.crs, settings.method.needs_plane
        reasons = {"sphere": "The box filters need a flat map; choose the algorithm lattice." if needs_plane else ""}
        options: list[Option] = [(name, text, reasons.get(name, "")) for name, text in GEOMETRY_NAMES.items()]
        self.measure.box.offer([(None, "Truest possible"), *options], settings.field.geometry)
        space = scene.field.analysis.space
        note = "Great circles: true everywhere." if space.spherical else "The coordinates as they are."
        if space.fit:
            scale_error = number(100 * (space.fit.distortion**0.5 - 1), 2)
            note = f"{geometry_name(space)}, scale ±{scale_error} % where it was fitted."
            if scene.warning:
                note = f"{geometry_name(space)}, fitted elsewhere: {scene.warning}. Press Fit to this view."
        elif settings.field.geometry is None and needs_plane and is_lonlat(crs):
            note = (
                "No flat map fits the whole network, so degrees count as they are. Zoom in and press Fit to this view."
            )
        automatic = settings.field.geometry is None and needs_plane and is_lonlat(crs)
        uses_fitted_map = automatic or settings.field.geometry in _FITTED
        # One map serves the whole of a small network, whatever is in view.
        self.refit.setVisible(uses_fitted_map and not (space.fit and space.fit.whole_network))
        self.measure.explain(note, "" if crs else NO_CRS)
        self.resolution.box.offer([(False, "Follow the screen"), (True, "Fixed")], settings.step is not None)
        self.step.setVisible(settings.step is not None)
        if step := settings.step:
            text = (
                f"1/{1 / step:g}°" if is_lonlat(crs) and step < 0.2 and (1 / step).is_integer() else length(step, crs)
            )
            self.step.display(self._steps(scene), step, text)


class DrawingSection(Section):
    def __init__(self, controller: Controller) -> None:
        super().__init__("How the map is drawn", controller)
        self._typing = False
        self.projection = self.add_choice(
            "Projection", "The map that you look at; it leaves the method as it is.", self._choose_projection
        )
        self.code = self.add(
            TextRow(
                "Code",
                "Any map by its EPSG code or PROJ string.",
                "EPSG:3035",
                lambda text: fit_view(controller, text.strip() or None),
            )
        )
        parse = self.optional(parse_number)
        self.interval = self.add_slider(
            "Isolines",
            "The interval between isolines; type auto for a round value that suits the data.",
            "field.style.isoline_interval",
            parse,
        )
        self.palette_choice = self.add_choice(
            "Colours", "The colour map; all are perceptually uniform.", "field.style.palette"
        )
        self.layers = {layer.name: QCheckBox(layer.title) for layer in LAYERS}
        grid = QGridLayout(self.add(QWidget()))
        grid.setContentsMargins(0, 2, 0, 0)
        grid.setVerticalSpacing(1)
        for index, (name, box) in enumerate(self.layers.items()):
            grid.addWidget(box, index // 2, index % 2)
            box.toggled.connect(lambda shown, name=name: self.show_layer(name, shown))

    def show_layer(self, name: str, shown: bool) -> None:
        if settings := self.controller.settings:
            self.document.set("layers", settings.layers | {name} if shown else settings.layers - {name})

    def _choose_projection(self, name: str) -> None:
        self._typing = name == _TYPED
        self.code.setVisible(self._typing)
        if self._typing:
            self.code.box.setFocus()
        else:
            fit_view(self.controller, name)

    def refresh(self, settings: Settings, scene: Scene) -> None:
        crs, name = scene.data.stations.crs, settings.view.name
        typed = self._typing or name not in (*PROJECTIONS, NATIVE)
        native: list[Option] = [] if is_lonlat(crs) else [(NATIVE, "As in the file")]
        if not self.controller.slow_edits["view"].busy or not self.projection.box.count():
            self.projection.box.offer(
                [*native, *PROJECTIONS.items(), (_TYPED, "EPSG code…")], _TYPED if typed else name
            )
        self.projection.explain(disabled_because="" if crs else NO_CRS)
        self.code.setVisible(typed)
        self.code.box.display("" if name in (*PROJECTIONS, NATIVE) else name)
        low, high = scene.data.value_range
        span = high - low or scene.colours.edges.interval * 10
        ladder = sorted({round_interval(span, 3 * 1.1**step, (1, 2, 2.5, 4, 5, 10)) for step in range(33)})
        interval = settings.field.style.isoline_interval or scene.colours.edges.interval
        self.interval.display(ladder, interval, number(interval, 6))
        unused = "" if "isolines" in settings.layers else "The isolines are switched off."
        self.interval.explain(disabled_because="This view has a scale of its own." if scene.shown.caption else unused)
        self.palette_choice.box.offer([(palette, palette) for palette in PALETTES], settings.field.style.palette)
        self.palette_choice.explain(
            disabled_because="" if "field" in settings.layers else "The colours are switched off."
        )
        for layer in LAYERS:
            box = self.layers[layer.name]
            useless = layer.unavailable_because(settings, crs)
            with QSignalBlocker(box):
                box.setChecked(layer.name in settings.layers)
            box.setEnabled(not useless)
            box.setToolTip(tooltip(useless or layer.help))
