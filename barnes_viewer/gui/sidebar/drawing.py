"""The section that chooses the projection, the isolines, the colours and the layers."""

import dataclasses
from functools import partial

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QCheckBox, QGridLayout, QWidget

from ...chart.compose import Scene
from ...chart.layers import LAYERS
from ...chart.layers.layer import NO_CRS
from ...chart.levels import round_interval
from ...chart.projections import NATIVE, PROJECTIONS
from ...chart.shown import range_to_show
from ...chart.views import fitted_view
from ...model.crs import is_lonlat
from ...model.number_text import number
from ...model.palettes import AUTOMATIC, PALETTES
from ...model.typed_values import parse_difference
from ...state.changes import Change
from ...state.settings import Settings
from ...state.store import DataStore
from ..control.controller import Controller
from ..rows import TextRow
from ..widgets import Option, tooltip
from .fold import Fold
from .scale import ScaleRows
from .section import Section, parser_allowing_none
from .symbols import SymbolsRow

#: The value of the drop-down's entry that shows the box for an EPSG code.
_TYPED_CODE = "typed"
#: The slider has round intervals that give about 3 to 60 isolines.
_ISOLINE_COUNTS = [3 * 1.1**power for power in range(33)]
#: A round interval is one of these times a power of ten.
_ROUND_NUMBERS = (1, 2, 2.5, 4, 5, 10)
#: Values that are all equal have no range, so the slider takes this many of the current intervals for it.
_INTERVALS_WITHOUT_RANGE = 10
_LAYER_COLUMNS = 2


def fit_view(controller: Controller, projection: str | None) -> None:
    """Show the whole network in this projection, or in a suitable one if it is None."""

    def fit(settings: Settings, store: DataStore) -> Change:
        view = fitted_view(store.data_for(settings).stations, projection)
        return lambda current: dataclasses.replace(current, view=view)

    controller.edit_later("view", fit)


def _interval_ticks(scene: Scene) -> list[float]:
    """Return the isoline intervals on the slider."""
    settings = scene.active.settings
    low, high = settings.field.style.limits or range_to_show(settings, scene.data, scene.viewport.in_loop)
    span = high - low
    if span == 0:
        span = _INTERVALS_WITHOUT_RANGE * scene.colours.edges.interval
    return sorted({round_interval(span, count, _ROUND_NUMBERS) for count in _ISOLINE_COUNTS})


def _no_palette_because(settings: Settings) -> str:
    if "field" not in settings.layers:
        return "The colours are switched off."
    if settings.coloured_field != settings.active_field:
        return "The selected field is not the one in colours."
    return ""


class DrawingSection(Section):
    """The controls that change how the field looks, and leave its method alone."""

    def __init__(self, controller: Controller) -> None:
        super().__init__("drawing", "How it looks", controller)
        self._wants_typed_code = False
        self.projection = self.add_choice(
            "Projection",
            "The projection in which the map is shown. It does not change how distance is measured.",
            self._choose_projection,
        )
        code_tip = "The EPSG code or PROJ string of any other projection."
        self.code = self.add(TextRow("Code", code_tip, placeholder="EPSG:3035", typed=self._use_code))
        self.interval = self.add_slider(
            "Isolines",
            "The interval between isolines, with or without a unit. Type “auto” for the one that suits the data.",
            lambda settings, interval: settings.with_style(isoline_interval=interval, levels=None),
            parser_allowing_none(self._parse_interval),
        )
        self.palette_choice = self.add_choice(
            "Colours", "The colour map. “automatic” is the one that suits the quantity.", "field.style.palette"
        )
        self.symbols = self.add(SymbolsRow(controller))
        self.scale = self.add(ScaleRows(self.document))
        #: The check box of each layer, by the layer's name.
        self.layers = self._add_layer_boxes()

    def _parse_interval(self, text: str, name: str) -> float:
        scene = self.controller.scene
        return parse_difference(text, name, scene.data.stations.description.unit if scene else "")

    def _add_layer_boxes(self) -> dict[str, QCheckBox]:
        grid = QGridLayout(self.add(Fold("Layers")).add(QWidget()))
        grid.setContentsMargins(0, 2, 0, 0)
        grid.setVerticalSpacing(1)
        boxes = {}
        for index, layer in enumerate(LAYERS):
            box = QCheckBox(layer.title)
            box.toggled.connect(partial(self.show_layer, layer.name))
            row, column = divmod(index, _LAYER_COLUMNS)
            grid.addWidget(box, row, column)
            boxes[layer.name] = box
        return boxes

    def show_layer(self, name: str, shown: bool) -> None:
        """Switch a layer on or off."""
        if settings := self.controller.settings:
            layers = settings.layers | {name} if shown else settings.layers - {name}
            self.document.set("layers", layers)

    def _choose_projection(self, name: str) -> None:
        self._wants_typed_code = name == _TYPED_CODE
        self.code.setVisible(self._wants_typed_code)
        if self._wants_typed_code:
            self.code.box.setFocus()
        else:
            fit_view(self.controller, name)

    def _use_code(self, text: str) -> None:
        fit_view(self.controller, text.strip() or None)

    def named_controls(self) -> list[tuple[str, QWidget]]:
        return [
            ("projection", self.projection),
            ("isoline_interval", self.interval),
            ("palette", self.palette_choice),
            ("wind", self.symbols.wind),
            ("levels", self.scale.levels),
            ("limits", self.scale.limits),
            *self.layers.items(),
        ]

    def refresh(self, settings: Settings, scene: Scene) -> None:
        crs = scene.data.stations.crs
        self._show_projection(settings.view.name, crs)
        self._show_interval(settings, scene)
        palettes: list[Option] = [(palette, palette) for palette in (AUTOMATIC, *PALETTES)]
        self.palette_choice.box.offer(palettes, settings.field.style.palette)
        self.palette_choice.explain(disabled_because=_no_palette_because(settings))
        self.scale.refresh(settings, scene)
        self._show_layers(settings, scene)

    def _show_projection(self, name: str, crs: str | None) -> None:
        is_listed = name in PROJECTIONS or name == NATIVE
        shows_code = self._wants_typed_code or not is_listed
        # While a new projection is being fitted, the settings still have the old one. Keep the user's choice on show.
        is_fitting = self.controller.slow_edits["view"].busy
        if not is_fitting or self.projection.box.count() == 0:
            options: list[Option] = [*PROJECTIONS.items(), (_TYPED_CODE, "EPSG code…")]
            if not is_lonlat(crs):
                options.insert(0, (NATIVE, "As in the file"))
            self.projection.box.offer(options, _TYPED_CODE if shows_code else name)
        self.projection.explain(disabled_because="" if crs else NO_CRS)
        self.code.setVisible(shows_code)
        self.code.box.display("" if is_listed else name)

    def _show_interval(self, settings: Settings, scene: Scene) -> None:
        chosen = settings.field.style.isoline_interval
        levels = scene.shown.isolines or scene.colours.edges
        interval = chosen or levels.interval
        text = "auto" if levels.listed and not chosen else number(interval, digits=6)
        self.interval.display(_interval_ticks(scene), interval, text)
        if not scene.shown.is_the_field:
            self.interval.explain(disabled_because="This view chooses its own interval.")
        elif "isolines" not in settings.layers:
            self.interval.explain(disabled_because="The isolines are switched off.")
        else:
            self.interval.explain()

    def _show_layers(self, settings: Settings, scene: Scene) -> None:
        for layer in LAYERS:
            box = self.layers[layer.name]
            part = scene.coloured if layer.about == "chart" else scene.active
            stations = part.data.stations
            unavailable_because = layer.unavailable_because(settings, stations.crs) or layer.unavailable_for(stations)
            with QSignalBlocker(box):
                box.setChecked(layer.name in settings.layers)
            box.setEnabled(not unavailable_because)
            box.setToolTip(tooltip(unavailable_because or layer.help))
