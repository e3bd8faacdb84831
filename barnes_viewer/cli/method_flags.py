"""The flags that choose a method. Each parameter that a method declares becomes a flag."""

import argparse
import dataclasses
from typing import Any

from ..analysis.method import Method
from ..analysis.methods import METHODS, method_named
from ..analysis.methods.barnes import Barnes
from ..analysis.parameters import Length, Lengths, OneOf, OnOff, Parameter, parameters_of
from ..analysis.spacing import koch_sigma
from ..model.errors import InputError
from ..model.stations import Stations
from ..verification.tuning import suggest

#: Before a parameter's name among the parsed arguments, so that it cannot clash with another flag's.
_PREFIX = "parameter_"
#: A search radius that was not given is this many times Koch's σ, which takes in a dozen stations or more.
_RADIUS_IN_SPACINGS = 4


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _help(method: type[Method], name: str, declared: Parameter) -> str:
    default = next(field.default for field in dataclasses.fields(method) if field.name == name)
    if default is dataclasses.MISSING:
        default_text = "chosen from the data"
    else:
        default_text = declared.none_means if default is None else declared.kind.text(default, None)
    return f"{method.name}: {declared.help} Default: {default_text}.".replace("%", "%%")


def _metavar(declared: Parameter) -> str:
    kind = declared.kind
    if isinstance(kind, OneOf):
        return "|".join(kind.options)
    word = "LENGTH[,…]" if isinstance(kind, Lengths) else type(kind).__name__.upper()
    return f"{word}|none" if declared.none_means else word


def add_parameter_flags(group: Any) -> None:
    """Add --method, --suggest and a flag for each parameter. Methods share a flag if their parameters share a name."""
    group.add_argument("--method", dest="method_name", choices=[each.name for each in METHODS], help="default: barnes")
    group.add_argument("--suggest", action="store_true", help="choose σ, passes and γ by cross-validation")
    by_name: dict[str, list[tuple[type[Method], Parameter]]] = {}
    for method in METHODS:
        for name, declared in parameters_of(method).items():
            by_name.setdefault(name, []).append((method, declared))
    for name, uses in by_name.items():
        flags = [_flag(name), f"-{name}"] if len(name) == 1 else [_flag(name)]
        text = " ".join(_help(method, name, declared) for method, declared in uses)
        first = uses[0][1]
        if isinstance(first.kind, OnOff):
            group.add_argument(*flags, dest=_PREFIX + name, action=argparse.BooleanOptionalAction, help=text)
        else:
            group.add_argument(*flags, dest=_PREFIX + name, metavar=_metavar(first), help=text)


def given_parameters(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return, by name, the parameters that were given, as they were typed."""
    return {
        key.removeprefix(_PREFIX): value
        for key, value in vars(arguments).items()
        if key.startswith(_PREFIX) and value is not None
    }


def _parse(name: str, declared: Parameter, given: str | bool, crs: str | None) -> Any:
    if isinstance(given, bool):
        return given
    if declared.none_means and given.lower() in ("none", declared.none_means):
        return None
    if not isinstance(declared.kind, Length):
        return declared.kind.parse(_flag(name), given, crs)
    lengths = [declared.kind.parse(_flag(name), part, crs) for part in given.split(",")]
    return lengths if len(lengths) > 1 else lengths[0]


def method_of(arguments: argparse.Namespace, base: Method, stations: Stations) -> Method:
    """Return the method that the flags ask for. What they leave out is taken from `base`, or suits the stations."""
    method = method_named(arguments.method_name or base.name)
    declared = parameters_of(method)
    values = {}
    for name, given in given_parameters(arguments).items():
        if name not in declared:
            raise InputError(
                f"{_flag(name)} does not belong to the method {method.name}; leave it out, or choose another --method."
            )
        values[name] = _parse(name, declared[name], given, stations.crs)
    if arguments.suggest:
        if method is not Barnes or {"sigma", "passes", "gamma", "correction_sigmas"} & values.keys():
            raise InputError("--suggest chooses Barnes's σ, passes and γ; leave out those flags and --method.")
        best = suggest(stations, arguments.geometry)
        values |= {"sigma": best.sigma, "passes": best.passes, "gamma": best.gamma, "correction_sigmas": None}
    if type(base) is method:
        return dataclasses.replace(base, **values)
    sigma = koch_sigma(stations)
    return method.starting_from(sigma, _RADIUS_IN_SPACINGS * sigma, values)
