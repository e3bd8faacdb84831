"""The flag --overlay, which adds a field as isolines."""

import argparse

from ..model.errors import InputError
from ..model.selection import ALL, VariableSelection, parse_level
from ..projects.overlays import overlay_like
from ..state.fields import at_a_reported_time
from ..state.settings import Settings
from ..state.store import DataStore
from .method_flags import given_parameters


def _variable_of(text: str, settings: Settings, store: DataStore, every_level: bool) -> VariableSelection:
    """Return the variable that a text such as "height@500" names. With no level, it lies on the active field's."""
    name, separator, level_text = text.rpartition("@")
    is_a_column = text in store.reports(settings.read_options).parsers
    if separator and not is_a_column:
        if parse_level(level_text) == ALL:
            raise InputError("All levels cannot be mixed in one field; give a number after the @, or leave both out.")
        return VariableSelection(name, level=parse_level(level_text))
    active = settings.field.variable
    level = active.level
    is_left_open = level is None and active.theta is None
    if is_left_open and not every_level:  # each variable would take the level that suits it best
        level = store.data_for(at_a_reported_time(settings, store)).stations.description.level_value
    return VariableSelection(text, level=level, theta=active.theta)


def with_overlays(settings: Settings, arguments: argparse.Namespace, store: DataStore) -> Settings:
    """Return the settings with a field added for each --overlay."""
    keeps_sigma = "sigma" in given_parameters(arguments)
    every_level = getattr(arguments, "every_level", False)  # only `grid` goes through the levels
    for text in arguments.overlay or []:
        try:
            field = overlay_like(settings, store, _variable_of(text, settings, store, every_level), keeps_sigma)
        except InputError as error:
            error.args = (f"{error} This concerns --overlay {text}.",)
            raise
        settings = settings.with_overlay(field)
    return settings
