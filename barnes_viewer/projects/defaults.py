"""The settings that a newly opened file starts from."""

import dataclasses
import operator
from collections.abc import Iterator

from ..analysis.method import Method
from ..analysis.methods.barnes import Barnes
from ..analysis.spacing import koch_sigma
from ..chart.canvas import Canvas
from ..chart.layers import default_layers
from ..chart.views import fitted_view, visible_part
from ..model.errors import InputError
from ..model.read_options import ReadOptions
from ..model.selection import Selection
from ..state.changes import replaced
from ..state.dataset import Dataset
from ..state.settings import FieldSettings, Settings, Style
from ..state.store import DataStore
from ..state.viewport import Rectangle
from ..verification.tuning import find_suggestion

#: Serves where the method does not matter. It needs neither a search nor a fit, which could fail.
ANY_METHOD = Barnes(sigma=1.0)
_CUSTOMARY_STYLE = Style()
#: The default σ is at most this many times what Koch's rule gives.
_MOST_KOCH_SIGMAS = 4
#: It is at least the network's extent divided by this. A smaller one would break the map into islands.
_SIGMAS_ACROSS_NETWORK = 75
#: The settings that can keep a chart from being drawn, with the one that the user would miss least first.
_SIMPLIFIABLE = (
    "field.style.isoline_interval",
    "field.style.limits",
    "stage",
    "comparison",
    "step",
    "field.geometry",
    "field.method",
)


def least_sigma(data: Dataset) -> float:
    """Return the σ below which the usual mask breaks the network's map into islands."""
    return data.summary.extent / _SIGMAS_ACROSS_NETWORK


def default_sigma(data: Dataset) -> float:
    """Return the σ that cross-validates best in one pass, but one wide enough for the network to read as one map."""
    sigma_by_rule = koch_sigma(data.stations)
    try:
        best = find_suggestion(data.stations, gammas=()).method.sigma
        sigma = min(best, _MOST_KOCH_SIGMAS * sigma_by_rule)
    except InputError:  # too few stations
        sigma = sigma_by_rule
    sigma = max(sigma, least_sigma(data))
    return float(f"{sigma:.2g}")


def fitted_to_view(settings: Settings, store: DataStore) -> Settings:
    """Return the settings with the conformal map fitted to their view, whatever the size of the picture."""
    view = settings.view
    network = store.data_for(settings).summary.network
    canvas = Canvas(view, Rectangle(0, 0, view.width, view.height))
    return dataclasses.replace(settings, fit_region=visible_part(network, canvas))


def default_settings(
    store: DataStore,
    read_options: ReadOptions,
    selection: Selection,
    method: Method | None = None,
    style: Style = _CUSTOMARY_STYLE,
) -> Settings:
    """Return the settings for a newly opened file. Without a method, Barnes is used with the default σ."""
    data = store.data(read_options, selection, style.customary)
    field = FieldSettings(selection.variable, method or Barnes(default_sigma(data)), style=style)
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
    defaults = default_settings(store, settings.read_options, settings.selection)
    for path in _SIMPLIFIABLE:
        simpler = replaced(settings, path, operator.attrgetter(path)(defaults))
        if simpler != settings:
            yield simpler
