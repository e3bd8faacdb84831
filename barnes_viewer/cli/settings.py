"""Turns a command's files and flags into `Settings`.

`grid` lacks most of the drawing flags, so those are looked up with `getattr`.
"""

import argparse
import dataclasses
import json
import os

from ..analysis.methods.barnes import Barnes
from ..chart.layers import layers_named
from ..chart.projections import NATIVE, PROJECTIONS
from ..chart.views import fitted_view
from ..geo.formatting import parse_length
from ..model.crs import crs_name
from ..model.errors import InputError
from ..model.guess_source import GuessSource
from ..model.stations import Stations
from ..projects.applying import adapted, split_project, with_files
from ..projects.defaults import default_settings, fitted_to_view
from ..projects.migrations import changes_from_version_1
from ..projects.project import load_project, read_chart
from ..projects.samples import FIRST_SAMPLE, PLAIN_SAMPLE, sample_settings
from ..projects.schema import decode_settings
from ..state.changes import replaced
from ..state.fields import with_active_field_present
from ..state.settings import Settings, Style, View
from ..state.store import DataStore
from .flags import parse_numbers, read_options_of, selection_of
from .method_flags import given_parameters, method_of
from .overlays import with_overlays
from .style_flags import in_unit_of_typed_numbers, with_style_flags
from .warnings import StrictRefusal, Warner

#: With no file, any of these flags starts from a single field of the sample, and not from the whole first chart.
_FLAGS_OF_ONE_FIELD = ("value", "unit", "change", "overlay", "palette", "limits", "layers", "first_guess", "set")
#: The flags whose value goes into the settings unchanged, each with the path of its setting.
_PLAIN_FLAGS = {
    "increment": "field.increment",
    "threshold": "threshold",
    "wind": "wind",
}


def _first_guess(arguments: argparse.Namespace, base: GuessSource | None) -> GuessSource | None:
    """Return the first guess that the flags name, or else `base` as the flags change it."""
    source = GuessSource(os.path.abspath(arguments.first_guess)) if arguments.first_guess else base
    if source is None:
        if arguments.guess_value or arguments.guess_sampling or getattr(arguments, "increment", None):
            raise InputError("There is no first guess for these flags to act on; give one with --first-guess.")
        return None
    return GuessSource(
        source.path,
        variable=arguments.guess_value or source.variable,
        sampling=arguments.guess_sampling or source.sampling,
    )


def _checked_terrain(arguments: argparse.Namespace, store: DataStore) -> str:
    """Return the path after --terrain, once it is read. The flag may have taken the reports' file for its own."""
    path: str = os.path.abspath(arguments.terrain)
    try:
        store.terrain_file(path)
    except InputError as error:
        if arguments.files:
            raise
        raise InputError(f"{error} If it holds the reports, name it before --terrain.") from None
    return path


def _with_height_flags(settings: Settings, arguments: argparse.Namespace, store: DataStore) -> Settings:
    if arguments.terrain == "off":
        if arguments.lapse_rate is not None:
            raise InputError("--terrain off leaves --lapse-rate nothing to act on; give only one of them.")
        return settings.with_heights(mode="off")
    if arguments.terrain is not None:
        settings = settings.with_heights(mode="on")
    if arguments.terrain:
        settings = settings.with_heights(terrain=_checked_terrain(arguments, store))
    if arguments.lapse_rate is not None:
        settings = settings.with_heights(mode="on", lapse_rate=arguments.lapse_rate)
    return settings


def _view(arguments: argparse.Namespace, stations: Stations, base: View) -> View:
    """Return `base` as --projection and --view change it."""
    projection = getattr(arguments, "projection", None)
    view_text = getattr(arguments, "view", None)
    if not view_text:
        return fitted_view(stations, projection) if projection else base
    centre_and_size = parse_numbers(view_text, count=4, flag="--view")
    if projection and projection not in (*PROJECTIONS, NATIVE) and stations.crs:  # a CRS, which needs no fitting
        return View(projection, crs_name(projection), *centre_and_size)
    view = fitted_view(stations, projection) if projection else base
    return View(view.name, view.crs, *centre_and_size)


def _names_project(arguments: argparse.Namespace) -> bool:
    project, _ = split_project(arguments.files)
    return project is not None


def _draws_chart(arguments: argparse.Namespace) -> bool:
    return hasattr(arguments, "view")


def _leaves_first_sample_whole(arguments: argparse.Namespace) -> bool:
    """Tell whether a chart is drawn, and no flag says what it should map or how that should look."""
    return _draws_chart(arguments) and not any(getattr(arguments, flag, None) for flag in _FLAGS_OF_ONE_FIELD)


def _with_reading_flags(settings: Settings, arguments: argparse.Namespace) -> Settings:
    selection = selection_of(arguments, settings.selection)
    read_options = read_options_of(arguments, settings.read_options)
    return dataclasses.replace(settings, read_options=read_options).with_selection(**vars(selection))


def _applied_chart(
    project: str, paths: list[str], arguments: argparse.Namespace, store: DataStore, warner: Warner
) -> Settings:
    """Return a saved chart for other files of reports. What the flags say goes before what the chart had."""
    chart = read_chart(project)
    settings = _with_reading_flags(with_files(chart.settings, paths), arguments)
    flags_choose_guess = arguments.first_guess or arguments.guess_value
    if flags_choose_guess:
        settings = settings.with_field(guess=None)  # the flags are applied later, and checked as for any file
    variables = list(chart.variables)
    if arguments.value:
        variables[settings.active_field] = None
    applied = adapted(settings, tuple(variables), store, keep_time=arguments.time is not None)
    warner.warn(applied.warnings)
    if flags_choose_guess:
        return applied.settings.with_field(guess=chart.settings.field.guess)
    return applied.settings


def _starting_settings(arguments: argparse.Namespace, store: DataStore, warner: Warner) -> Settings:
    """Return the settings of the project, the sample or the data files, read as the flags say."""
    project, paths = split_project(arguments.files)
    if project and paths:
        return _applied_chart(project, paths, arguments, store, warner)
    if project:
        settings = load_project(project, store, accept_changes=arguments.accept_changes)
        return with_active_field_present(_with_reading_flags(settings, arguments), store)
    style = Style(customary=_draws_chart(arguments))  # a data file keeps the unit of the reports
    if not arguments.files and _leaves_first_sample_whole(arguments):
        return _with_reading_flags(sample_settings(store, FIRST_SAMPLE), arguments)
    if not arguments.files:
        sample = sample_settings(store, PLAIN_SAMPLE).with_style(customary=style.customary)
        settings = _with_reading_flags(sample, arguments)
        if settings.selection.value != sample.selection.value or settings.selection.unit is not None:
            return settings.with_style(isoline_interval=None)  # the sample's interval suits only its own values
        return settings
    # Looking for a good σ takes a while, so it is skipped if the flags will replace it.
    uses_barnes = arguments.method_name in (None, "barnes")
    flags_set_sigma = arguments.suggest or "sigma" in given_parameters(arguments)
    placeholder = None if uses_barnes and not flags_set_sigma else Barnes(sigma=1.0)
    return default_settings(store, read_options_of(arguments), selection_of(arguments), placeholder, style)


def _with_analysis_flags(settings: Settings, arguments: argparse.Namespace, store: DataStore) -> Settings:
    stations = store.data_for(settings).stations
    settings = _with_height_flags(settings, arguments, store)
    method = method_of(arguments, settings.method, stations, store.heights(settings))
    guess = _first_guess(arguments, settings.field.guess)
    settings = settings.with_field(method=method, guess=guess)
    if arguments.geometry is not None:
        settings = settings.with_field(geometry=arguments.geometry)
    if arguments.step is not None:
        settings = dataclasses.replace(settings, step=parse_length(arguments.step, stations.crs, "--step"))
    return settings


def _with_drawing_flags(settings: Settings, arguments: argparse.Namespace, stations: Stations) -> Settings:
    for flag, path in _PLAIN_FLAGS.items():
        value = getattr(arguments, flag, None)
        if value is not None:
            settings = replaced(settings, path, value)
    settings = with_style_flags(settings, arguments)
    layers_text = getattr(arguments, "layers", None)
    if layers_text is not None:
        layers = layers_named([name.strip() for name in layers_text.split(",") if name.strip()])
        settings = dataclasses.replace(settings, layers=frozenset(layer.name for layer in layers))
    return dataclasses.replace(settings, view=_view(arguments, stations, settings.view))


def _with_set_flag(settings: Settings, text: str) -> Settings:
    """Return the settings as the JSON of --set changes them. Its keys may be those of either project version."""
    try:
        table = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f'--set is not valid JSON ({error}); give a table such as {{"stage": 0}}.') from None
    return decode_settings(changes_from_version_1(table, "--set"), settings, "--set")


def _with_all_flags(arguments: argparse.Namespace, store: DataStore, warner: Warner | None) -> Settings:
    settings = _starting_settings(arguments, store, warner or Warner(arguments.strict))
    stations = store.data_for(settings).stations
    settings = _with_analysis_flags(settings, arguments, store)
    settings = _with_drawing_flags(settings, arguments, stations)
    settings = with_overlays(settings, arguments, store)
    if not _names_project(arguments):
        if _draws_chart(arguments):
            settings = fitted_to_view(settings, store)
        else:  # `grid` has no view, so its conformal map is fitted to the grid
            settings = dataclasses.replace(settings, fit_region=None)
    settings = _with_set_flag(settings, getattr(arguments, "set", None) or "{}")
    return settings if _names_project(arguments) else in_unit_of_typed_numbers(settings, store)


def settings_of(arguments: argparse.Namespace, store: DataStore, warner: Warner | None = None) -> Settings:
    """Return the settings that a command's files and flags stand for. `warner` is told what a saved chart loses."""
    try:
        return _with_all_flags(arguments, store, warner)
    except InputError as error:
        if not arguments.overlay or arguments.time is None or isinstance(error, StrictRefusal):
            raise
    # The first field may have no reports at this time, which must not keep the others off the chart.
    settings = _with_all_flags(argparse.Namespace(**(vars(arguments) | {"time": None})), store, warner)
    return with_active_field_present(settings.with_selection(time=arguments.time), store)
