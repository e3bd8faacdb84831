"""Flags as a source of `Settings`."""

import argparse
import dataclasses
import json
import os
from typing import Any

from ..analysis.spacing import koch_sigma
from ..chart.views import NATIVE, PROJECTIONS, fitted_view
from ..geo.formatting import parse_length, parse_number
from ..model.crs import crs_name
from ..model.errors import InputError
from ..model.methods import METHODS, Barnes, Cressman, InverseDistance, Method, method_name
from ..model.source import GuessSource
from ..model.stations import Stations
from ..projects.defaults import FIRST_SAMPLE, SAMPLES, fitted_to_view, opening_settings, sample_settings
from ..projects.project import is_project, load_project
from ..projects.schema import decode
from ..state.settings import Settings, View
from ..state.store import DataStore
from ..verification.tuning import suggest
from .flags import choice_of, given_fields, reading_of


def numbers(text: str, count: int, flag: str) -> list[float]:
    parts = text.split(",")
    if len(parts) != count:
        raise InputError(f"{flag} is {text!r}; give {count} numbers with commas between them.")
    return [parse_number(part, flag) for part in parts]


def _method_fields(arguments: argparse.Namespace, crs: str | None) -> dict[str, Any]:
    fields = {name: value for kind in METHODS.values() for name, value in given_fields(arguments, kind).items()}
    for name in ("sigma", "radius", "correction_sigmas") & fields.keys():
        lengths = [parse_length(part, crs, _flag(name)) for part in fields[name].split(",")]
        fields[name] = lengths if len(lengths) > 1 or name == "correction_sigmas" else lengths[0]
    if "max_distance" in fields:
        text = fields["max_distance"]
        fields["max_distance"] = None if text.lower() == "none" else parse_number(text, "--max-distance")
    return fields


def _flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def _method(arguments: argparse.Namespace, base: Method, stations: Stations) -> Method:
    name = arguments.method_name or method_name(base)
    kind, fields = METHODS[name], _method_fields(arguments, stations.crs)
    if foreign := sorted(fields.keys() - {field.name for field in dataclasses.fields(kind)}):
        raise InputError(
            f"{_flag(foreign[0])} does not belong to the method {name}; leave it out, or choose another --method."
        )
    if arguments.suggest:
        if kind is not Barnes or {"sigma", "passes", "gamma", "correction_sigmas"} & fields.keys():
            raise InputError("--suggest chooses Barnes's σ, passes and γ; leave out those flags and --method.")
        best = suggest(stations, arguments.geometry)
        fields |= {"sigma": best.sigma, "passes": best.passes, "gamma": best.gamma, "correction_sigmas": None}
    if isinstance(base, kind):
        return dataclasses.replace(base, **fields)
    if kind is Barnes:
        fields.setdefault("sigma", koch_sigma(stations))
    elif kind is Cressman or (kind is InverseDistance and "neighbours" not in fields):
        fields.setdefault("radius", 4 * koch_sigma(stations))
    return kind(**fields)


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
        Barnes(1.0) if arguments.sigma or arguments.suggest or arguments.method_name not in (None, "barnes") else None
    )  # no need to look for a σ
    return opening_settings(store, reading_of(arguments), choice_of(arguments), placeholder)


def settings_of(arguments: argparse.Namespace, store: DataStore) -> Settings:
    settings = _start(arguments, store)
    stations = store.data(settings.reading, settings.choice).stations
    fields = given_fields(arguments, Settings)
    fields["method"], fields["guess"] = _method(arguments, settings.method, stations), _guess(arguments, settings.guess)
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
