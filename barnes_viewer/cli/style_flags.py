"""The flags that choose a field's levels, limits, colours and title."""

import argparse
import dataclasses

from ..chart.levels import parse_levels
from ..chart.shown import range_to_show
from ..model.errors import InputError
from ..model.quantity_style import MAX_ISOLINES
from ..model.units import convert_limit
from ..state.settings import Settings
from ..state.store import DataStore


def with_style_flags(settings: Settings, arguments: argparse.Namespace) -> Settings:
    """Return the settings with the active field's style as the flags change it. `grid` lacks some of them."""
    if arguments.interval is not None and arguments.levels is not None:
        raise InputError("--levels leaves --interval nothing to act on; give only one of them.")
    if arguments.interval is not None:
        settings = settings.with_style(isoline_interval=arguments.interval, levels=None)
    if arguments.levels is not None:
        settings = settings.with_style(isoline_interval=None, levels=parse_levels(arguments.levels, "--levels"))
    if getattr(arguments, "limits", None) is not None:
        settings = settings.with_style(limits=parse_levels(arguments.limits, "--limits"))
    for name in ("palette", "title"):
        if getattr(arguments, name, None) is not None:
            settings = settings.with_style(**{name: getattr(arguments, name)})
    return settings


def in_unit_of_typed_numbers(settings: Settings, store: DataStore) -> Settings:
    """Return the settings in the file's unit, if a typed interval or lapse rate is meant in it.

    Without --unit such a number is in the file's unit. Only an interval that is far too fine for that, such as 2 for
    a pressure in Pa, is taken to be in the customary one.
    """
    field = settings.field
    interval = field.style.isoline_interval
    if (interval is None and field.heights.lapse_rate is None) or field.style.limits or field.style.levels:
        return settings
    data = store.data_for(settings)
    series = data.summary.series
    if not series.converted_from:
        return settings
    size = convert_limit(1, series.unit, series.converted_from, is_difference=True)
    if size == 1:  # a kelvin is as large as a degree Celsius
        return settings
    low, high = range_to_show(settings, data, in_loop=False)
    if interval and field.heights.lapse_rate is None and size * (high - low) / interval > MAX_ISOLINES:
        return settings
    return settings.with_field(variable=dataclasses.replace(field.variable, unit=series.converted_from))
