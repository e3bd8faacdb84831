"""The flags that choose a method. Each parameter that a method declares becomes a flag."""

import argparse
import dataclasses
from typing import Any

from ..analysis.heights import Heights
from ..analysis.method import Method
from ..analysis.methods import METHODS, method_named
from ..analysis.methods.barnes import Barnes
from ..analysis.parameters import Length, Lengths, OneOf, OnOff, Parameter, parameters_of
from ..analysis.spacing import STARTING_RADIUS_IN_SIGMAS, koch_sigma
from ..model.errors import InputError
from ..model.stations import Stations
from ..projects.flag_spelling import NONE_WORD, flag_name, parameter_default
from ..verification.tuning import find_suggestion

#: Goes before a parameter's name among the parsed arguments, so that it cannot clash with another flag's.
_PREFIX = "parameter_"
_SET_BY_SUGGEST = {"sigma", "passes", "gamma", "correction_sigmas"}


def _default_text(method: type[Method], name: str) -> str:
    declared = parameters_of(method)[name]
    default = parameter_default(method, name)
    if default is dataclasses.MISSING:
        return "chosen from the data"
    if default is None:
        return declared.none_means
    return declared.kind.text(default, None)


def _help(name: str, methods: list[type[Method]]) -> str:
    """Return a flag's help, with a part for each method that has a parameter of this name."""
    parts = [
        f"For {method.name}: {parameters_of(method)[name].help} Default: {_default_text(method, name)}."
        for method in methods
    ]
    return " ".join(parts).replace("%", "%%")  # argparse reads % as a placeholder


def _metavar(declared: Parameter) -> str:
    """Return what stands for the flag's value in the help, such as NUMBER|none."""
    kind = declared.kind
    if isinstance(kind, OneOf):
        return "|".join(kind.options)
    word = "LENGTH[,…]" if isinstance(kind, Lengths) else type(kind).__name__.upper()
    return f"{word}|{NONE_WORD}" if declared.none_means else word


def add_parameter_flags(group: Any) -> None:
    """Add --method, --suggest and a flag for each parameter. Methods share a flag if their parameters share a name."""
    method_names = [method.name for method in METHODS]
    group.add_argument(
        "--method",
        dest="method_name",
        choices=method_names,
        help="The method. Default: barnes; in the window, the last one chosen, at first kriging.",
    )
    group.add_argument("--suggest", action="store_true", help="Choose σ, the passes and γ by cross-validation.")

    methods_by_parameter: dict[str, list[type[Method]]] = {}
    for method in METHODS:
        for name in parameters_of(method):
            methods_by_parameter.setdefault(name, []).append(method)

    for name, methods in methods_by_parameter.items():
        flags = [flag_name(name)]
        if len(name) == 1:
            flags.append(f"-{name}")
        declared = parameters_of(methods[0])[name]
        help_text = _help(name, methods)
        if isinstance(declared.kind, OnOff):
            group.add_argument(*flags, dest=_PREFIX + name, action=argparse.BooleanOptionalAction, help=help_text)
        else:
            group.add_argument(*flags, dest=_PREFIX + name, metavar=_metavar(declared), help=help_text)


def given_parameters(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return, by name, the parameters that were given, as they were typed."""
    return {
        key.removeprefix(_PREFIX): value
        for key, value in vars(arguments).items()
        if key.startswith(_PREFIX) and value is not None
    }


def _parse(flag: str, declared: Parameter, typed: str | bool, crs: str | None) -> Any:
    """Return the value of a parameter's flag."""
    if isinstance(typed, bool):
        return typed
    if declared.none_means and typed.lower() in (NONE_WORD, declared.none_means):
        return None
    if not isinstance(declared.kind, Length):
        return declared.kind.parse(flag, typed, crs)
    lengths = [declared.kind.parse(flag, part, crs) for part in typed.split(",")]
    return lengths if len(lengths) > 1 else lengths[0]


def _parameter_values(arguments: argparse.Namespace, method: type[Method], crs: str | None) -> dict[str, Any]:
    """Return the values of the parameters that were given, or raise InputError for one that the method lacks."""
    declared = parameters_of(method)
    values = {}
    for name, typed in given_parameters(arguments).items():
        flag = flag_name(name)
        if name not in declared:
            raise InputError(
                f"{flag} does not belong to the method {method.name}; leave it out, or choose another --method."
            )
        values[name] = _parse(flag, declared[name], typed, crs)
    return values


def method_of(arguments: argparse.Namespace, base: Method, stations: Stations, heights: Heights | None) -> Method:
    """Return the method that the flags ask for. What they leave out is taken from `base`, or suits the stations."""
    method = method_named(arguments.method_name or base.name)
    values = _parameter_values(arguments, method, stations.crs)
    if arguments.suggest:
        if method is not Barnes or _SET_BY_SUGGEST & values.keys():
            raise InputError("--suggest chooses Barnes's σ, passes and γ; leave out those flags and --method.")
        best = find_suggestion(stations, arguments.geometry, heights=heights).method
        values |= {"sigma": best.sigma, "passes": best.passes, "gamma": best.gamma, "correction_sigmas": None}
    if type(base) is method:
        return dataclasses.replace(base, **values)
    sigma = koch_sigma(stations)
    return method.starting_from(sigma, STARTING_RADIUS_IN_SIGMAS * sigma, values)
