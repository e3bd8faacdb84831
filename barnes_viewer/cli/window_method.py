"""The window's first settings. Unlike the other commands, it chooses the method if the flags do not."""

import argparse
import json
from collections.abc import Callable

from ..analysis.method import Method
from ..analysis.methods.barnes import Barnes
from ..analysis.methods.kriging import Kriging
from ..analysis.parameters import parameters_of
from ..projects.first_method import first_method, suggested_barnes, with_heights_where_they_help
from ..state.fields import at_a_reported_time
from ..state.settings import Settings
from ..state.store import DataStore
from .method_flags import given_parameters
from .settings import settings_of


def _has_key(part: object, key: str) -> bool:
    """Tell whether some JSON has a key, at any depth."""
    if isinstance(part, dict):
        return key in part or _has_key(list(part.values()), key)
    return isinstance(part, list) and any(_has_key(entry, key) for entry in part)


def _set_flag_has(arguments: argparse.Namespace, key: str) -> bool:
    try:
        return _has_key(json.loads(arguments.set or "{}"), key)
    except json.JSONDecodeError:
        return False  # `settings_of` says what is wrong


def _with_kriging(arguments: argparse.Namespace) -> argparse.Namespace:
    return argparse.Namespace(**{**vars(arguments), "method_name": Kriging.name})


def _settings_of(arguments: argparse.Namespace, store: DataStore) -> Settings:
    """Return what the flags stand for, with a correction for height where it helps unless they decide that."""
    settings = settings_of(arguments, store)
    if arguments.terrain is not None or arguments.lapse_rate is not None or _set_flag_has(arguments, "heights"):
        return settings
    return with_heights_where_they_help(settings, store)


def _with_each_method(settings: Settings, store: DataStore, method_for: Callable[[Settings], Method]) -> Settings:
    """Return the settings with a method for each field, which is chosen for that field alone."""
    for index in range(len(settings.fields)):
        settings = settings.with_method_at(index, method_for(at_a_reported_time(settings.alone(index), store)))
    return settings


def settings_for_files(arguments: argparse.Namespace, store: DataStore, preferred: str) -> Settings:
    """Return the settings of data files. `preferred` names the method to use if no flag implies one."""
    given = given_parameters(arguments).keys()
    if arguments.method_name is None and given and given <= parameters_of(Kriging).keys():
        return _settings_of(_with_kriging(arguments), store)
    sets_parameters = given or arguments.suggest or _set_flag_has(arguments, "method")
    if sets_parameters or arguments.method_name not in (None, Barnes.name):
        return _settings_of(arguments, store)

    settings = _settings_of(_with_kriging(arguments), store)  # kriging costs nothing until it is drawn
    if arguments.method_name == Barnes.name:
        return _with_each_method(settings, store, lambda alone: suggested_barnes(alone, store))
    return _with_each_method(settings, store, lambda alone: first_method(alone, store, preferred))
