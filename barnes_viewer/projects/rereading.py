"""Reading an open document's files again with other options."""

import dataclasses

from ..chart.views import fitted_view
from ..model.read_options import ReadOptions
from ..model.selection import Selection
from ..state.changes import Change, changed_paths, merged
from ..state.fitted import fittable_names
from ..state.settings import Comparison, Settings
from ..state.store import DataStore
from .defaults import default_settings, fitted_to_view
from .variables import same_length_unit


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
        method_class = type(before.method)
        can_fit = bool(fittable_names(method_class))
        method = method_class() if can_fit else default_settings(store, read_options, selection).method
        guess = after.field.guess if network.crs else None
        after = after.with_field(method=method, geometry=None, guess=guess)
        if network.crs is None and after.field.heights.mode == "on":  # the terrain cannot be placed any more
            after = after.with_heights(mode="off")
        after = dataclasses.replace(after, step=None, convergence_region=None, comparison=Comparison())

    positions_changed = changed_paths(before.read_options, read_options) & {"x", "y", "crs", "stations", "sheet"}
    if positions_changed:
        view = fitted_view(store.data_for(after).stations)
        after = fitted_to_view(dataclasses.replace(after, view=view), store)
    return lambda current: merged(current, before, after)
