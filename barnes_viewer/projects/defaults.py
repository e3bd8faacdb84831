"""The settings that a newly opened file, or a sample, starts from."""

import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..analysis.method import Method
from ..analysis.methods.barnes import Barnes
from ..analysis.spacing import koch_sigma
from ..chart.canvas import Canvas
from ..chart.layers import default_layers
from ..chart.views import fitted_view, visible_part
from ..geo.projection import SPHERE
from ..lab.convergence import PAPER_REGION, PAPER_STEP
from ..model.crs import LONLAT, is_lonlat
from ..model.errors import InputError
from ..model.shipped import shipped
from ..model.source import Choice, Reading
from ..state.changes import Change, changed_paths, merged
from ..state.settings import Settings, View
from ..state.store import Dataset, DataStore
from ..verification.tuning import find_suggestion


class Sample(NamedTuple):
    title: str
    file: str
    choice: Choice
    method: Barnes
    further: dict[str, Any] = {}  # noqa: RUF012

    @property
    def reading(self) -> Reading:
        return Reading((str(shipped("sample_data") / self.file),))


_NORTH_AMERICA = View("lambert", f"+proj=lcc +lat_1=33 +lat_2=58 +lat_0=47 +lon_0=-100 {SPHERE}", 0, 3e5, 6.2e6, 5.2e6)
SAMPLES = {
    "north-america": Sample(
        "North America, 18 March 1995",
        "north_america_1995.csv.gz",
        Choice("sea-level pressure", "1995-03-18T00:00"),
        Barnes(2.0, "optimized"),
        {"view": _NORTH_AMERICA, "interval": 2.0},
    ),
    "raw": Sample(
        "North America with its gross errors",
        "north_america_1995_raw.csv",
        Choice("sea-level pressure"),
        Barnes(1.5),
        {"view": _NORTH_AMERICA, "interval": 2.0, "layers": default_layers() | {"suspects"}},
    ),
    "europe": Sample("Europe (synthetic)", "synthetic_europe.csv", Choice("pressure"), Barnes(1.0)),
    "global": Sample("The globe (synthetic)", "synthetic_global.csv", Choice("pressure"), Barnes(3.5)),
    "plateau": Sample(
        "A plateau on an isoline (synthetic)",
        "synthetic_plateau.csv",
        Choice("pressure"),
        Barnes(0.75, "convolution"),
        {"geometry": "plane", "interval": 2.0},
    ),
    "soundings": Sample("Soundings (synthetic)", "synthetic_soundings.csv", Choice("height", level=500), Barnes(3.0)),
}
FIRST_SAMPLE = "north-america"


def opening_sigma(data: Dataset) -> float:
    """The best single pass by cross-validation, but wide enough for the whole network to read as one map."""
    try:
        sigma = min(find_suggestion(data.stations, gammas=()).method.sigma, 4 * koch_sigma(data.stations))
    except InputError:  # too few stations
        sigma = koch_sigma(data.stations)
    return float(f"{max(sigma, data.summary.extent / 75):.2g}")


def fitted_to_view(settings: Settings, store: DataStore) -> Settings:
    """Return the settings with the conformal map fitted to their view, whatever the size of the picture."""
    view = settings.view
    network = store.data(settings.reading, settings.choice).summary.network
    canvas = Canvas(view, (0, 0, view.width, view.height))
    return dataclasses.replace(settings, fit_region=visible_part(network, canvas))


def opening_settings(store: DataStore, reading: Reading, choice: Choice, method: Method | None = None) -> Settings:
    data = store.data(reading, choice)
    settings = Settings(
        reading, choice, fitted_view(data.stations), method or Barnes(opening_sigma(data)), layers=default_layers()
    )
    return fitted_to_view(settings, store)


def sample_settings(store: DataStore, name: str) -> Settings:
    sample = SAMPLES[name]
    settings = opening_settings(store, sample.reading, sample.choice, sample.method)
    return fitted_to_view(dataclasses.replace(settings, **sample.further), store)


def simpler_settings(settings: Settings, store: DataStore) -> Iterator[Settings]:
    """Yield the settings with one of them at its default, for a document that cannot be drawn as it is."""
    defaults = opening_settings(store, settings.reading, settings.choice)
    for name in ("interval", "stage", "comparison", "step", "geometry", "method"):
        if getattr(settings, name) != getattr(defaults, name):
            yield dataclasses.replace(settings, **{name: getattr(defaults, name)})


def read_again(store: DataStore, before: Settings, reading: Reading, choice: Choice) -> Change:
    """Read a document's files with other options, and return the change that keeps all that still applies."""
    old_network = store.data(before.reading, before.choice).summary.network
    store.read_again(reading)
    network = store.data(reading, choice).summary.network
    after = dataclasses.replace(before, reading=reading, choice=choice)
    if changed_paths(before.choice, choice) & {"value", "unit", "level"}:
        after = dataclasses.replace(after, interval=None)
    if network.crs != old_network.crs:  # every length is in another unit now
        fresh = opening_settings(store, reading, choice)
        after = dataclasses.replace(fresh, palette=after.palette, layers=after.layers, interval=after.interval)
    elif changed_paths(before.reading, reading) & {"x", "y", "stations", "sheet"}:  # the stations lie elsewhere
        view = fitted_view(store.data(reading, choice).stations)
        after = fitted_to_view(dataclasses.replace(after, view=view), store)
    return lambda current: merged(current, before, after)


def paper_setup(settings: Settings, crs: str | None) -> Settings:
    """The grid, the map, the method and the RMSE box of Zürcher (2023)."""
    if not is_lonlat(crs):
        raise InputError("The paper's setup is a map of Europe in degrees; open data with longitude and latitude.")
    view = View("plate-carree", LONLAT, 11.5, 53.25, 75, 37.5)
    return dataclasses.replace(
        settings,
        view=view,
        method=Barnes(1.0, "optimized"),
        geometry="plane",
        step=PAPER_STEP,
        region=PAPER_REGION,
        guess=None,
        stage=None,
    )
