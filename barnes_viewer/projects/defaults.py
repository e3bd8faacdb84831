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
from ..state.dataset import Dataset
from ..state.settings import Comparison, FieldSettings, Settings, View
from ..state.store import DataStore
from ..state.viewport import Rectangle
from ..verification.tuning import find_suggestion

#: The default σ is at most this many times what Koch's rule gives.
_MOST_KOCH_SIGMAS = 4
#: It is at least the network's extent divided by this. A smaller one would break the map into islands.
_SIGMAS_ACROSS_NETWORK = 75
#: The settings that can keep a chart from being drawn, with the one that the user would miss least first.
_SIMPLIFIABLE = ("field.style.isoline_interval", "stage", "comparison", "step", "field.geometry", "field.method")


def default_sigma(data: Dataset) -> float:
    """Return the σ that cross-validates best in one pass, but one wide enough for the network to read as one map."""
    sigma_by_rule = koch_sigma(data.stations)
    try:
        best = find_suggestion(data.stations, gammas=()).method.sigma
        sigma = min(best, _MOST_KOCH_SIGMAS * sigma_by_rule)
    except InputError:  # too few stations
        sigma = sigma_by_rule
    sigma = max(sigma, data.summary.extent / _SIGMAS_ACROSS_NETWORK)
    return float(f"{sigma:.2g}")


def fitted_to_view(settings: Settings, store: DataStore) -> Settings:
    """Return the settings with the conformal map fitted to their view, whatever the size of the picture."""
    view = settings.view
    network = store.data_for(settings).summary.network
    canvas = Canvas(view, Rectangle(0, 0, view.width, view.height))
    return dataclasses.replace(settings, fit_region=visible_part(network, canvas))


def opening_settings(
    store: DataStore, read_options: ReadOptions, selection: Selection, method: Method | None = None
) -> Settings:
    """Return the settings for a newly opened file. Without a method, Barnes is used with the default σ."""
    data = store.data(read_options, selection)
    field = FieldSettings(selection.variable, method or Barnes(default_sigma(data)))
    settings = Settings(
        read_options,
        fields=(field,),
        view=fitted_view(data.stations),
        layers=default_layers(),
        time_selection=selection.time_selection,
        exclude=selection.exclude,
    )
    return fitted_to_view(settings, store)


def simpler_settings(settings: Settings, store: DataStore) -> Iterator[Settings]:
    """Yield the settings with one of them at its default, for a document that cannot be drawn as it is."""
    defaults = opening_settings(store, settings.read_options, settings.selection)
    for path in _SIMPLIFIABLE:
        simpler = replaced(settings, path, operator.attrgetter(path)(defaults))
        if simpler != settings:
            yield simpler


class Sample(NamedTuple):
    """A data file that ships with the program, and the settings that show it well."""

    title: str
    file: str
    selection: Selection
    method: Barnes
    #: Other settings, by their dotted paths.
    other_settings: dict[str, Any] = {}  # noqa: RUF012

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions((str(shipped("sample_data") / self.file),))


_NORTH_AMERICA = View(
    name="lambert",
    crs=f"+proj=lcc +lat_1=33 +lat_2=58 +lat_0=47 +lon_0=-100 {SPHERE}",
    x=0,
    y=3e5,
    width=6.2e6,
    height=5.2e6,
)
SAMPLES = {
    "north-america": Sample(
        title="North America, 18 March 1995",
        file="north_america_1995.csv.gz",
        selection=Selection("sea-level pressure", "1995-03-18T00:00"),
        method=Barnes(2.0, "optimized"),
        other_settings={"view": _NORTH_AMERICA, "field.style.isoline_interval": 2.0},
    ),
    "raw": Sample(
        title="North America with its gross errors",
        file="north_america_1995_raw.csv",
        selection=Selection("sea-level pressure"),
        method=Barnes(1.5),
        other_settings={
            "view": _NORTH_AMERICA,
            "field.style.isoline_interval": 2.0,
            "layers": default_layers() | {"suspects"},
        },
    ),
    "europe": Sample(
        title="Europe (synthetic)",
        file="synthetic_europe.csv",
        selection=Selection("pressure"),
        method=Barnes(1.0),
    ),
    "global": Sample(
        title="The globe (synthetic)",
        file="synthetic_global.csv",
        selection=Selection("pressure"),
        method=Barnes(3.5),
    ),
    "plateau": Sample(
        title="A plateau on an isoline (synthetic)",
        file="synthetic_plateau.csv",
        selection=Selection("pressure"),
        method=Barnes(0.75, "convolution"),
        other_settings={"field.geometry": "plane", "field.style.isoline_interval": 2.0},
    ),
    "soundings": Sample(
        title="Soundings (synthetic)",
        file="synthetic_soundings.csv",
        selection=Selection("height", level=500),
        method=Barnes(3.0),
    ),
}
#: The sample that the window shows when it is started without a file.
FIRST_SAMPLE = "north-america"


def sample_settings(store: DataStore, name: str) -> Settings:
    """Return the settings of one of `SAMPLES`."""
    sample = SAMPLES[name]
    settings = opening_settings(store, sample.read_options, sample.selection, sample.method)
    for path, value in sample.other_settings.items():
        settings = replaced(settings, path, value)
    return fitted_to_view(settings, store)


def paper_setup(settings: Settings, crs: str | None) -> Settings:
    """Return the settings with the grid, the map, the method and the RMSE box of Zürcher (2023)."""
    if not is_lonlat(crs):
        raise InputError("The paper's setup is a map of Europe in degrees; open data with longitude and latitude.")
    view = View("plate-carree", LONLAT, x=11.5, y=53.25, width=75, height=37.5)
    settings = dataclasses.replace(settings, view=view, step=PAPER_STEP, convergence_region=PAPER_REGION, stage=None)
    return settings.with_field(method=Barnes(1.0, "optimized"), geometry="plane", guess=None)


def _same_unit(crs: str | None, other_crs: str | None) -> bool:
    """Return whether two coordinate systems measure length in the same unit."""
    if crs is None or other_crs is None:
        return crs == other_crs
    return math.isclose(units_per_degree(crs), units_per_degree(other_crs), rel_tol=0.01)


def read_again(store: DataStore, before: Settings, read_options: ReadOptions, selection: Selection) -> Change:
    """Read a document's files with other options, and return the change that keeps all that still applies."""
    old_network = store.data_for(before).summary.network
    store.read_again(read_options)
    network = store.data(read_options, selection).summary.network
    after = dataclasses.replace(before, read_options=read_options).with_selection(**vars(selection))

    values_changed = changed_paths(before.selection, selection) & {"value", "unit", "level"}
    if values_changed:
        after = after.with_style(isoline_interval=None)

    if not _same_unit(network.crs, old_network.crs):  # every length in the settings has lost its meaning
        method = opening_settings(store, read_options, selection).method
        guess = after.field.guess if network.crs else None
        after = after.with_field(method=method, geometry=None, guess=guess)
        after = dataclasses.replace(after, step=None, convergence_region=None, comparison=Comparison())

    positions_changed = changed_paths(before.read_options, read_options) & {"x", "y", "crs", "stations", "sheet"}
    if positions_changed:
        view = fitted_view(store.data_for(after).stations)
        after = fitted_to_view(dataclasses.replace(after, view=view), store)
    return lambda current: merged(current, before, after)
