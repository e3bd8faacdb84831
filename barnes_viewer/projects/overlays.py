"""Adding a field to a chart: which variable comes next, and the method that suits it."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from ..analysis.method import Method
from ..analysis.methods.barnes import Barnes
from ..chart.styling import likely_quantity
from ..model.errors import InputError
from ..model.quantities import quantity_named
from ..model.selection import VariableSelection
from ..model.stations import Description
from ..observations.column_names import without_unit
from ..observations.reports import Reports, variable_name
from ..state.fields import at_a_reported_time, at_common_time
from ..state.fitted import fittable_names, freed
from ..state.settings import FieldSettings, Settings, Style
from ..state.store import DataStore
from .defaults import ANY_METHOD, default_sigma
from .first_method import is_about_barnes, suggested_barnes, why_not_fitted

#: The quantities that forecasters most often draw as isolines, in that order. Those on one line say much the same.
_USEFUL_QUANTITIES = (
    ("sea-level pressure", "altimeter setting", "geopotential height", "pressure"),
    ("air temperature",),
    ("dew point", "relative humidity", "dew-point depression"),
    ("wind speed",),
    ("pressure tendency",),
)


def _alone_with(settings: Settings, variable: VariableSelection, customary: bool = True) -> Settings:
    """Return the settings of a chart that holds only a new field of this variable."""
    field = FieldSettings(variable, ANY_METHOD, settings.field.geometry, style=Style(customary=customary))
    return dataclasses.replace(settings, fields=(field,), active_field=0, coloured_field=0)


def overlay_like(settings: Settings, store: DataStore, variable: VariableSelection, keeps_sigma: bool) -> FieldSettings:
    """Return a field of another variable with the active field's method, fitted afresh to its own stations."""
    alone = at_a_reported_time(_alone_with(settings, variable, settings.field.style.customary), store)
    method = freed(settings.method)
    if isinstance(method, Barnes) and not keeps_sigma:
        method = dataclasses.replace(method, sigma=default_sigma(store.data_for(alone)))
    return alone.with_method(method).field


def _suitable_method(alone: Settings, store: DataStore, active: Method) -> Method:
    """Return a method that gives smooth isolines: the active one if it can fit itself, or else Barnes."""
    data = store.data_for(alone)
    if is_about_barnes(alone.read_options, data):
        return Barnes(default_sigma(data))
    if fittable_names(type(active)):
        method = type(active)()
        if why_not_fitted(alone.with_method(method), store) is None:
            return method
    return suggested_barnes(alone, store)


def _quantity_of(reports: Reports, name: str, level: float | None) -> str:
    """Return the quantity that a chart would take a column for, such as a bare "height" on a level."""
    variable = reports.variable(name)
    values = variable.values[np.isfinite(variable.values)]
    if len(values) == 0:
        return variable.quantity
    description = Description(without_unit(name), variable.unit, level_value=level, quantity=variable.quantity)
    typical = float(np.median(values))
    return likely_quantity(description, low=typical, high=typical)


def _candidates(settings: Settings, store: DataStore, level: float | None) -> Iterator[str]:
    """Yield the variables that might be added, the most useful first. Last comes the active one, for another level."""
    reports = store.reports(settings.read_options)
    shown_names = [field.variable.value for field in settings.fields]
    quantities = {name: _quantity_of(reports, name, level) for name in reports.variables}
    shown = {variable_name(reports, name) for name in shown_names}
    shown_quantities = {quantities.get(name) for name in shown}
    for alike in _USEFUL_QUANTITIES:
        if shown_quantities.isdisjoint(alike):
            for quantity in alike:
                yield from (name for name in quantities if quantities[name] == quantity)
    for name, quantity in quantities.items():
        if name not in shown and not quantity_named(quantity).is_direction:
            yield name
    yield variable_name(reports, settings.field.variable.value)


def next_field(settings: Settings, store: DataStore) -> FieldSettings:
    """Return the field that is most useful to add, on the active one's surface. Finding its method takes a while."""
    settings = at_common_time(settings, store)
    active = settings.field.variable
    description = store.data_for(settings).stations.description
    if description.moment is not None:
        settings = settings.with_selection(time=str(description.moment))
    level = active.level
    if level is None and active.theta is None:
        level = description.level_value
    for name in _candidates(settings, store, description.level_value):
        alone = _alone_with(settings, VariableSelection(name, level=level, theta=active.theta))
        try:
            return alone.with_method(_suitable_method(alone, store, settings.method)).field
        except InputError:  # it has no reports at this time or on this level
            continue
    raise InputError("No variable has reports at this time; choose another time.")
