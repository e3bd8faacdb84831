"""Flags as a source of `Settings`."""

import argparse
import dataclasses
import json
import os

from ..analysis.methods.barnes import Barnes
from ..chart.views import NATIVE, PROJECTIONS, fitted_view
from ..geo.formatting import parse_length, parse_number
from ..model.crs import crs_name
from ..model.errors import InputError
from ..model.source import GuessSource
from ..model.stations import Stations
from ..projects.defaults import FIRST_SAMPLE, SAMPLES, fitted_to_view, opening_settings, sample_settings
from ..projects.project import is_project, load_project
from ..projects.schema import decode
from ..state.settings import Settings, View
from ..state.store import DataStore
from .flags import choice_of, given_fields, reading_of
from .method_flags import given_parameters, method_of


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


def _start(arguments: argparse.Namespace, store: DataStore) -> Settings:
    if _names_project(arguments):
        settings = load_project(arguments.files[0], store, accept_changes=arguments.accept_changes)
        return dataclasses.replace(
            settings, reading=reading_of(arguments, settings.reading), choice=choice_of(arguments, settings.choice)
        )
    if not arguments.files:
        sample = SAMPLES[FIRST_SAMPLE]
        reading, choice = reading_of(arguments, sample.reading), choice_of(arguments, sample.choice)
        settings = dataclasses.replace(sample_settings(store, FIRST_SAMPLE), reading=reading, choice=choice)
        return (
            settings
            if (choice.value, choice.unit) == (sample.choice.value, None)
            else dataclasses.replace(settings, interval=None)
        )
    placeholder = (
        Barnes(1.0)
        if "sigma" in given_parameters(arguments) or arguments.suggest or arguments.method_name not in (None, "barnes")
        else None
    )  # no need to look for a σ
    return opening_settings(store, reading_of(arguments), choice_of(arguments), placeholder)


def settings_of(arguments: argparse.Namespace, store: DataStore) -> Settings:
    settings = _start(arguments, store)
    stations = store.data(settings.reading, settings.choice).stations
    fields = given_fields(arguments, Settings)
    fields["method"], fields["guess"] = (
        method_of(arguments, settings.method, stations),
        _guess(arguments, settings.guess),
    )
    fields["view"] = _view(arguments, stations, settings.view)
    if "step" in fields:
        fields["step"] = parse_length(fields["step"], stations.crs, "--step")
    if "layers" in fields:
        fields["layers"] = frozenset(filter(None, map(str.strip, fields["layers"].split(","))))
    settings = dataclasses.replace(settings, **fields)
    if not _names_project(arguments):
        draws_chart = hasattr(arguments, "view")  # `grid` has no view, and fits the map to its grid
        settings = fitted_to_view(settings, store) if draws_chart else dataclasses.replace(settings, fit_region=None)
    try:
        return decode(Settings, json.loads(getattr(arguments, "set", None) or "{}"), settings, "--set")
    except json.JSONDecodeError as error:
        raise InputError(f'--set is not valid JSON ({error}); give a table such as {{"stage": 0}}.') from None
