"""Pinning a method's fitted parameters at their values, and freeing them to be fitted again."""

import dataclasses

from ..analysis.method import Method
from ..analysis.parameters import parameters_of
from ..model.selection import VariableSelection
from .settings import Settings

#: The `none_means` of a parameter that is fitted unless it is given.
FITTED = "fitted"


def fittable_names(method_class: type[Method]) -> list[str]:
    """Return the names of the parameters that a method can fit."""
    return [name for name, declared in parameters_of(method_class).items() if declared.none_means == FITTED]


def pinned(method: Method, fitted: Method) -> Method:
    """Return the method with each free parameter at its value in `fitted`, if that is the same kind of method."""
    if type(fitted) is not type(method):
        return method
    free_names = [name for name in fittable_names(type(method)) if getattr(method, name) is None]
    if not free_names:
        return method
    return dataclasses.replace(method, **{name: getattr(fitted, name) for name in free_names})


def freed(method: Method) -> Method:
    """Return the method with every parameter that it can fit left to be fitted."""
    names = fittable_names(type(method))
    return dataclasses.replace(method, **dict.fromkeys(names)) if names else method


def is_same_field(first: VariableSelection, second: VariableSelection) -> bool:
    """Tell whether two selections name one variable on one surface, so that one fit suits both."""
    return all(getattr(first, name) == getattr(second, name) for name in ("value", "level", "theta", "change"))


def freed_if_other_field(before: Settings, after: Settings) -> Settings:
    """Return `after`, with its parameters freed if they were pinned for another variable or level."""
    keeps_field = before.active_field == after.active_field and len(before.fields) == len(after.fields)
    keeps_method = keeps_field and before.method == after.method
    if keeps_method and not is_same_field(before.field.variable, after.field.variable):
        return after.with_method(freed(after.method))
    return after
