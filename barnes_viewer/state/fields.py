"""Which fields of a chart have reports at its time."""

import dataclasses
from typing import NamedTuple

from ..model.errors import InputError
from .settings import Settings
from .store import DataStore


class FieldsAtTime(NamedTuple):
    """Some fields of a chart, by their index in `Settings.fields`."""

    #: For each field with reports, the settings of a chart that holds it alone.
    present: dict[int, Settings]
    #: For each field without reports at this time, the name of its variable.
    absent: dict[int, str]


def at_common_time(settings: Settings, store: DataStore, leader: int = 0) -> Settings:
    """Return the settings at the time that suits the field `leader`, if they leave each field to choose its own."""
    if len(settings.fields) == 1 or settings.time_selection.time is not None:
        return settings
    moment = store.data_for(settings.alone(leader)).stations.description.moment
    return settings if moment is None else settings.with_selection(time=str(moment))


def variable_at_any_time(settings: Settings, store: DataStore) -> str:
    """Return the name of the active field's variable, or raise InputError if no time has it."""
    selection = dataclasses.replace(settings.selection, time=None, change=None, exclude=())
    return store.data(settings.read_options, selection).stations.description.variable


def fields_at_time(settings: Settings, store: DataStore, indices: list[int]) -> FieldsAtTime:
    """Sort some fields into those with reports and those without. Raise InputError if none has any."""
    settings = at_common_time(settings, store)
    fields = FieldsAtTime(present={}, absent={})
    errors = []
    for index in indices:
        alone = settings.alone(index)
        try:
            store.data_for(alone)
        except InputError as error:
            if len(indices) == 1:
                raise
            errors.append(error)
            fields.absent[index] = variable_at_any_time(alone, store)
        else:
            fields.present[index] = alone
    if not fields.present:
        raise errors[0]
    return fields


def with_active_field_present(settings: Settings, store: DataStore) -> Settings:
    """Return the settings with another field selected, if the active one has no reports at their time."""
    if len(settings.fields) == 1:
        return settings
    present = fields_at_time(settings, store, settings.fields_in_use).present
    if settings.active_field in present:
        return settings
    return settings.with_active_field(min(present))


def at_a_reported_time(settings: Settings, store: DataStore) -> Settings:
    """Return the settings at the active field's default time, if it has no reports at theirs."""
    try:
        store.data_for(settings)
    except InputError:
        return settings.with_selection(time=None)
    return settings
