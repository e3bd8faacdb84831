"""The layer of station plots."""

import numpy as np

from ...geo.projection import globe_centre
from ...model.arrays import Array
from ...model.selection import ALL
from ...observations.exclusion import excluded_mask
from ...observations.station_reports import StationReports
from ...state.settings import Settings
from ..marks import Legend, Marks
from ..station_model import height_unit
from ..station_plots import StationPlots, chosen_stations, lay_out
from .layer import Drawing, Layer


def _unavailable_because(settings: Settings, crs: str | None) -> str:
    if ALL in (settings.time_selection.time, settings.field.variable.level):
        return "A station plot shows one time and one level."
    return ""


def _in_fahrenheit(drawing: Drawing, reports: StationReports) -> bool:
    """Tell whether to write °F, so that the plots agree with a map of temperature in that unit."""
    return bool(reports.temperature_unit) and drawing.data.stations.description.unit == "°F"


def _plots(drawing: Drawing, reports: StationReports) -> StationPlots:
    canvas = drawing.canvas
    scale = drawing.marks.text_scale
    exclude = drawing.settings.exclude

    def choose() -> Array:
        return chosen_stations(reports.stations, ~excluded_mask(reports.stations, exclude), canvas, scale)

    projection = "globe" if globe_centre(canvas.crs) else canvas.crs  # a globe's CRS changes as it turns
    choice = reports, exclude, projection, canvas.scale, scale
    chosen = drawing.remember("plotted stations", choice, choose)
    in_fahrenheit = _in_fahrenheit(drawing, reports)
    level = drawing.data.stations.description.level_value
    return drawing.remember(
        "station plots",
        (choice, canvas, in_fahrenheit),
        lambda: lay_out(reports, chosen, canvas, scale, in_fahrenheit, level),
    )


def _claim(marks: Marks, plots: StationPlots) -> Array:
    """Reserve the place of each plot that lies in the picture and under no label, and return which do."""
    exists = np.isfinite(plots.boxes)
    sides = [plots.boxes.real, plots.boxes.imag, plots.box_sizes.real, plots.box_sizes.imag]
    is_free = np.ones(exists.shape, bool)
    is_free[exists] = marks.is_free(*(side[exists] for side in sides))
    shown = np.asarray(is_free.all(axis=0))
    marks.close(*(side[exists & shown] for side in sides))
    return shown


def _key(drawing: Drawing, reports: StationReports) -> Legend:
    """Return what each pen writes and in which unit, for the elements that some station reports."""
    degrees = "°F" if _in_fahrenheit(drawing, reports) else reports.temperature_unit or "no unit given"
    level = drawing.data.stations.description.level_value or 0.0
    entries = [
        ("plot temperature", f"Temperature, {degrees}", reports.temperature),
        ("plot dew point", f"Dew point, {degrees}", reports.dew_point),
        ("plot pressure", "Pressure, 132 = 1013.2 hPa", reports.pressure),
        ("plot QNH", "QNH, 132 = 1013.2 hPa", reports.qnh[np.isnan(reports.pressure)]),
        ("plot height", f"Height, {height_unit(level)}, last 3 digits", reports.height),
        ("plot", "Reported wind, kt", reports.u),
    ]
    return [(pen, text) for pen, text, values in entries if np.isfinite(values).any()]


def _draw(drawing: Drawing) -> None:
    marks = drawing.marks
    if _unavailable_because(drawing.settings, None):
        return
    reports = drawing.store.station_reports(drawing.settings)
    if reports is None:
        marks.legend.append(("paper", "No weather for station plots"))
        return
    plots = _plots(drawing, reports)
    shown = _claim(marks, plots)
    strokes, labels = drawing.remember(
        "plotted marks", (plots, shown.tobytes()), lambda: (plots.strokes(shown), plots.labels(shown))
    )
    marks.on_top += strokes
    marks.labels += labels
    marks.legend += _key(drawing, reports)
    marks.has_station_plots = True


LAYER = Layer(
    name="plots",
    title="Station plots",
    help="Plot each station's temperature, dew point, coded pressure, wind and sky cover, as far as there is room.",
    draw=_draw,
    order=45,
    unavailable_because=_unavailable_because,
)
