"""The row that chooses how the wind is drawn, and switches the station plots."""

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from ...chart.layers import station_plots
from ...state.settings import WIND_STYLES
from ..control.controller import Controller
from ..rows import ChoiceRow
from ..widgets import Switch, tooltip

_TIP = "How the analysed wind is drawn."
_NO_WIND = "The file has no wind: neither speed and direction, nor u and v."


class SymbolsRow(QWidget):
    """A drop-down for the wind and a check box for the plots, side by side."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.wind = ChoiceRow("Wind", _TIP, lambda style: controller.document.set("wind", style))
        self.plots = Switch("Plots", station_plots.LAYER.help, self._show_plots)
        self.plots.setAccessibleName(station_plots.LAYER.title)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.wind, stretch=1)
        row.addWidget(self.plots)
        controller.document.changed.connect(self._refresh)
        controller.document.rested.connect(self._refresh)
        controller.charted.connect(self._refresh)

    def _show_plots(self, shown: bool) -> None:
        if settings := self._controller.settings:
            layer = {station_plots.LAYER.name}
            self._controller.document.set("layers", settings.layers | layer if shown else settings.layers - layer)

    def _refresh(self, *_: object) -> None:
        settings = self._controller.settings
        scene = self._controller.scene
        if settings is None or scene is None or self._controller.document.drag:
            return
        has_wind = scene.data.reports.wind_columns.has_wind
        # A style that was chosen for another file can still be switched off.
        is_useless = not has_wind and settings.wind == "off"
        self.wind.box.offer([("off", "None in the file")] if is_useless else WIND_STYLES.items(), settings.wind)
        self.wind.box.setEnabled(not is_useless)
        self.wind.setToolTip(tooltip(_TIP if has_wind else _NO_WIND))
        layer = station_plots.LAYER
        unavailable_because = layer.unavailable_because(settings, scene.data.stations.crs)
        with QSignalBlocker(self.plots):
            self.plots.setChecked(layer.name in settings.layers)
        self.plots.setEnabled(not unavailable_because)
        self.plots.setToolTip(tooltip(unavailable_because or layer.help))
