"""Reading an open document's files again with other options."""

import dataclasses

from ..analysis.method import Method
from ..chart.views import fitted_view
from ..model.read_options import ReadOptions
from ..model.selection import Selection
from ..state.changes import Change, changed_paths, merged
from ..state.fitted import fittable_names
from ..state.settings import Comparison, FieldSettings, Settings
from ..state.store import DataStore
from .defaults import default_settings, fitted_to_view
from .variables import same_length_unit


def _without_lengths(field: FieldSettings, barnes: Method, crs: str | None) -> FieldSettings:
    """Return a field for positions in another unit. Its method is fitted again if it can be, and else is `barnes`."""
    method_class = type(field.method)
    method = method_class() if fittable_names(method_class) else barnes
    heights = field.heights
    if crs is None and heights.mode == "on":  # the terrain cannot be placed any more
        heights = dataclasses.replace(heights, mode="off")
    return dataclasses.replace(field, method=method, geometry=None, guess=field.guess if crs else None, heights=heights)


def read_again(store: DataStore, before: Settings, read_options: ReadOptions, selection: Selection) -> Change:
    """Read a document's files with other options, and return the change that keeps all that still applies."""
    old_network = store.data_for(before).summary.network
    store.read_again(read_options)
    network = store.data(read_options, selection).summary.network
    after = dataclasses.replace(before, read_options=read_options).with_selection(**vars(selection))

    values_changed = changed_paths(before.selection, selection) & {"value", "unit", "level"}
    if values_changed:
        after = after.with_style(isoline_interval=None)

    if not same_length_unit(network.crs, old_network.crs):  # every length in the settings has lost its meaning
        barnes = default_settings(store, read_options, selection).method
        fields = tuple(_without_lengths(field, barnes, network.crs) for field in after.fields)
        after = dataclasses.replace(after, fields=fields)
        after = dataclasses.replace(after, step=None, convergence_region=None, comparison=Comparison())

    positions_changed = changed_paths(before.read_options, read_options) & {"x", "y", "crs", "stations", "sheet"}
    if positions_changed:
        view = fitted_view(store.data_for(after).stations)
        after = fitted_to_view(dataclasses.replace(after, view=view), store)
    return lambda current: merged(current, before, after)
