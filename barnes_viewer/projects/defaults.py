"""The settings that a newly opened file, or a sample, starts from."""

import dataclasses
import math
import operator
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..analysis.method import Method
from ..analysis.methods.barnes import Barnes
from ..analysis.spacing import koch_sigma
from ..chart.canvas import Canvas
from ..chart.layers import default_layers
from ..chart.views import fitted_view, visible_part
from ..geo.projection import SPHERE, units_per_degree
from ..lab.convergence import PAPER_REGION, PAPER_STEP
from ..model.crs import LONLAT, is_lonlat
from ..model.errors import InputError
from ..model.read_options import ReadOptions
from ..model.selection import Selection
from ..model.shipped import shipped
from ..state.changes import Change, changed_paths, merged, replaced
from ..state.settings import Comparison, FieldSettings, Settings, View
from ..state.store import Dataset, DataStore
from ..verification.tuning import find_suggestion


class Sample(NamedTuple):
    title: str
    file: str
    selection: Selection
    method: Barnes
    #: Other settings, by their dotted paths.
    further: dict[str, Any] = {}  # noqa: RUF012

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions((str(shipped("sample_data") / self.file),))


_NORTH_AMERICA = View("lambert", f"+proj=lcc +lat_1=33 +lat_2=58 +lat_0=47 +lon_0=-100 {SPHERE}", 0, 3e5, 6.2e6, 5.2e6)
SAMPLES = {
    "north-america": Sample(
        "North America, 18 March 1995",
        "north_america_1995.csv.gz",
        Selection("sea-level pressure", "1995-03-18T00:00"),
        Barnes(2.0, "optimized"),
        {"view": _NORTH_AMERICA, "field.style.isoline_interval": 2.0},
    ),
    "raw": Sample(
        "North America with its gross errors",
        "north_america_1995_raw.csv",
        Selection("sea-level pressure"),
        Barnes(1.5),
        {"view": _NORTH_AMERICA, "field.style.isoline_interval": 2.0, "layers": default_layers() | {"suspects"}},
    ),
    "europe": Sample("Europe (synthetic)", "synthetic_europe.csv", Selection("pressure"), Barnes(1.0)),
    "global": Sample("The globe (synthetic)", "synthetic_global.csv", Selection("pressure"), Barnes(3.5)),
    "plateau": Sample(
        "A plateau on an isoline (synthetic)",
        "synthetic_plateau.csv",
        Selection("pressure"),
        Barnes(0.75, "convolution"),
        {"field.geometry": "plane", "field.style.isoline_interval": 2.0},
    ),
    "soundings": Sample(
        "Soundings (synthetic)", "synthetic_soundings.csv", Selection("height", level=500), Barnes(3.0)
    ),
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
    network = store.data_for(settings).summary.network
    canvas = Canvas(view, (0, 0, view.width, view.height))
    return dataclasses.replace(settings, fit_region=visible_part(network, canvas))


def opening_settings(
    store: DataStore, read_options: ReadOptions, selection: Selection, method: Method | None = None
) -> Settings:
    data = store.data(read_options, selection)
    settings = Settings(
        read_options,
        fields=(FieldSettings(selection.variable, method or Barnes(opening_sigma(data))),),
        view=fitted_view(data.stations),
        layers=default_layers(),
        time_selection=selection.time_selection,
        exclude=selection.exclude,
    )
    return fitted_to_view(settings, store)


def sample_settings(store: DataStore, name: str) -> Settings:
    sample = SAMPLES[name]
    settings = opening_settings(store, sample.read_options, sample.selection, sample.method)
    for path, value in sample.further.items():
        settings = replaced(settings, path, value)
    return fitted_to_view(settings, store)


def simpler_settings(settings: Settings, store: DataStore) -> Iterator[Settings]:
    """Yield the settings with one of them at its default, for a document that cannot be drawn as it is."""
    defaults = opening_settings(store, settings.read_options, settings.selection)
    for path in ("field.style.isoline_interval", "stage", "comparison", "step", "field.geometry", "field.method"):
        simpler = replaced(settings, path, operator.attrgetter(path)(defaults))
        if simpler != settings:
            yield simpler


def _same_unit(one: str | None, other: str | None) -> bool:
    if one is None or other is None:
        return one == other
    return math.isclose(units_per_degree(one), units_per_degree(other), rel_tol=0.01)


def read_again(store: DataStore, before: Settings, read_options: ReadOptions, selection: Selection) -> Change:
    """Read a document's files with other options, and return the change that keeps all that still applies."""
    old_network = store.data_for(before).summary.network
    store.read_again(read_options)
    network = store.data(read_options, selection).summary.network
    after = dataclasses.replace(before, read_options=read_options).with_selection(**vars(selection))
    if changed_paths(before.selection, selection) & {"value", "unit", "level"}:
        after = after.with_style(isoline_interval=None)
    if not _same_unit(network.crs, old_network.crs):  # then no length means what it did
        method = opening_settings(store, read_options, selection).method
        guess = after.field.guess if network.crs else None
        after = after.with_field(method=method, geometry=None, guess=guess)
        after = dataclasses.replace(after, step=None, convergence_region=None, comparison=Comparison())
    if changed_paths(before.read_options, read_options) & {"x", "y", "crs", "stations", "sheet"}:
        view = fitted_view(store.data_for(after).stations)  # the stations lie elsewhere now
        after = fitted_to_view(dataclasses.replace(after, view=view), store)
    return lambda current: merged(current, before, after)


def paper_setup(settings: Settings, crs: str | None) -> Settings:
    """The grid, the map, the method and the RMSE box of Zürcher (2023)."""
    if not is_lonlat(crs):
        raise InputError("The paper's setup is a map of Europe in degrees; open data with longitude and latitude.")
    view = View("plate-carree", LONLAT, 11.5, 53.25, 75, 37.5)
    settings = dataclasses.replace(settings, view=view, step=PAPER_STEP, convergence_region=PAPER_REGION, stage=None)
    return settings.with_field(method=Barnes(1.0, "optimized"), geometry="plane", guess=None)
