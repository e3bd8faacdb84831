"""Chooses which of a chart's fields an export holds, and says which it leaves out."""

from collections.abc import Callable

from ..state.fields import fields_at_time, variable_at_any_time
from ..state.settings import Settings
from ..state.store import DataStore


def absence_warning(variable: str, time: str | None) -> str:
    return f"{variable} has no reports at {time or 'this time'}, so it is left out there."


def fields_for_one_time(settings: Settings, store: DataStore, warn: Callable[[str], None]) -> list[int]:
    """Return the indices of the visible fields that have reports, and warn of the others."""
    present, absent = fields_at_time(settings, store, settings.visible_fields)
    for variable in absent.values():
        warn(absence_warning(variable, settings.time_selection.time))
    return list(present)


def only_one_field_warning(format_name: str, settings: Settings, store: DataStore) -> str:
    """Return the sentence that says which field a file holds, if the chart has others."""
    if settings.visible_fields == [settings.active_field]:
        return ""
    variable = variable_at_any_time(settings, store)
    level = store.data_for(settings).stations.description.level
    held = f"{variable} at {level}" if level else variable
    return f"{format_name} holds one field, so this file has only {held}; write a .nc file to get them all."
