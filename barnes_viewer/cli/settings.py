"""Flags as a source of `Settings`."""

import argparse
import dataclasses
import json
import os

from ..analysis.methods.barnes import Barnes
from ..chart.layers import layers_named
from ..chart.views import NATIVE, PROJECTIONS, fitted_view
from ..geo.formatting import parse_length, parse_number
from ..model.crs import crs_name
from ..model.errors import InputError
from ..model.guess_source import GuessSource
from ..model.stations import Stations
from ..projects.defaults import FIRST_SAMPLE, fitted_to_view, opening_settings, sample_settings
from ..projects.migrations import changes_from_version_1
from ..projects.project import is_project, load_project
from ..projects.schema import decode_settings
from ..state.changes import replaced
from ..state.settings import Settings, View
from ..state.store import DataStore
from .flags import read_options_of, selection_of
from .method_flags import given_parameters, method_of

#: The flags whose value goes into the settings as it is, with its path there.
_PLAIN_FLAGS = {
    "interval": "field.style.isoline_interval",
    "palette": "field.style.palette",
    "increment": "field.increment",
    "threshold": "threshold",
}


def numbers(text: str, count: int, flag: str) -> list[float]:
    parts = text.split(",")
    if len(parts) != count:
        raise InputError(f"{flag} is {text!r}; give {count} numbers with commas between them.")
    return [parse_number(part, flag) for part in parts]


def _guess(arguments: argparse.Namespace, base: GuessSource | None) -> GuessSource | None:
    source = GuessSource(os.path.abspath(arguments.first_guess)) if arguments.first_guess else base
    if source is None and (arguments.guess_value or arguments.guess_sampling or getattr(arguments, "increment", None)):
        raise InputError("There is no first guess for these flags to act on; give one with --first-guess.")
    return source and GuessSource(
        source.path, arguments.guess_value or source.variable, arguments.guess_sampling or source.sampling
    )


def _view(arguments: argparse.Namespace, stations: Stations, view: View) -> View:
    name, box = getattr(arguments, "projection", None), getattr(arguments, "view", None)
    if name and box and name not in (*PROJECTIONS, NATIVE) and stations.crs:
        return View(name, crs_name(name), *numbers(box, 4, "--view"))
    view = fitted_view(stations, name) if name else view
    return View(view.name, view.crs, *numbers(box, 4, "--view")) if box else view


def _names_project(arguments: argparse.Namespace) -> bool:
    return len(arguments.files) == 1 and is_project(arguments.files[0])


def _with_reading_flags(settings: Settings, arguments: argparse.Namespace) -> Settings:
    selection = selection_of(arguments, settings.selection)
    read_options = read_options_of(arguments, settings.read_options)
    return dataclasses.replace(settings, read_options=read_options).with_selection(**vars(selection))


def _start(arguments: argparse.Namespace, store: DataStore) -> Settings:
    """Return the settings of the project, the sample or the data files, read as the flags say."""
    if _names_project(arguments):
        project = load_project(arguments.files[0], store, accept_changes=arguments.accept_changes)
        return _with_reading_flags(project, arguments)
    if not arguments.files:
        sample = sample_settings(store, FIRST_SAMPLE)
        settings = _with_reading_flags(sample, arguments)
        same_values = (settings.selection.value, settings.selection.unit) == (sample.selection.value, None)
        return settings if same_values else settings.with_style(isoline_interval=None)
    # Looking for a good σ takes a while, so it is skipped if the flags will replace it.
    needs_sigma = arguments.method_name in (None, "barnes") and not arguments.suggest
    stand_in = None if needs_sigma and "sigma" not in given_parameters(arguments) else Barnes(1.0)
    return opening_settings(store, read_options_of(arguments), selection_of(arguments), stand_in)


def _with_analysis_flags(settings: Settings, arguments: argparse.Namespace, stations: Stations) -> Settings:
    settings = settings.with_field(
        method=method_of(arguments, settings.method, stations), guess=_guess(arguments, settings.field.guess)
    )
    if arguments.geometry is not None:
        settings = settings.with_field(geometry=arguments.geometry)
    if arguments.step is not None:
        settings = dataclasses.replace(settings, step=parse_length(arguments.step, stations.crs, "--step"))
    return settings


def _with_drawing_flags(settings: Settings, arguments: argparse.Namespace, stations: Stations) -> Settings:
    for flag, path in _PLAIN_FLAGS.items():
        if (value := getattr(arguments, flag, None)) is not None:
            settings = replaced(settings, path, value)
    if (names := getattr(arguments, "layers", None)) is not None:
        layers = layers_named(filter(None, map(str.strip, names.split(","))))
        settings = dataclasses.replace(settings, layers=frozenset(layer.name for layer in layers))
    return dataclasses.replace(settings, view=_view(arguments, stations, settings.view))


def _with_set_flag(settings: Settings, text: str) -> Settings:
    try:
        table = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f'--set is not valid JSON ({error}); give a table such as {{"stage": 0}}.') from None
    return decode_settings(changes_from_version_1(table, "--set"), settings, "--set")


def settings_of(arguments: argparse.Namespace, store: DataStore) -> Settings:
    """Return the settings that a command's files and flags stand for."""
    settings = _start(arguments, store)
    stations = store.data_for(settings).stations
    settings = _with_analysis_flags(settings, arguments, stations)
    settings = _with_drawing_flags(settings, arguments, stations)
    if not _names_project(arguments):
        draws_chart = hasattr(arguments, "view")  # `grid` has no view, and fits the map to its grid
        settings = fitted_to_view(settings, store) if draws_chart else dataclasses.replace(settings, fit_region=None)
    return _with_set_flag(settings, getattr(arguments, "set", None) or "{}")
