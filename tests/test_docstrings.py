"""Everything public has a docstring in NumPy's style. pytest runs the examples in them as doctests."""

import dataclasses
import doctest
import inspect
import re

import pytest

import barnes_viewer as bv
from barnes_viewer.analysis.method import Method


def public_objects():
    """Return the public functions and classes, and the classes' methods and properties, by name."""
    objects = {}
    for name in bv.__all__:
        public = objects[name] = getattr(bv, name)
        if not inspect.isclass(public) or issubclass(public, Method):  # of a method, only the parameters are public
            continue
        for attribute in vars(public):
            member = getattr(public, attribute)
            if not attribute.startswith("_") and (inspect.isroutine(member) or isinstance(member, property)):
                objects[f"{name}.{attribute}"] = member
    return objects


PUBLIC = public_objects()
WITH_PARAMETERS = [
    name for name, public in PUBLIC.items() if callable(public) and public not in (bv.InputError, bv.InputWarning)
]
FUNCTIONS = [name for name, public in PUBLIC.items() if inspect.isroutine(public)]


def sections(public):
    """Return the text under each underlined heading of a docstring."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(public.__doc__ or ""), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described_names(public):
    """Return the names that have an entry `name : type`, with an indented description below it."""
    headings = ("Parameters", "Other Parameters", "Attributes")
    text = "\n".join(sections(public).get(heading, "") for heading in headings)
    entries = re.findall(r"^(\w[\w, ]*?) : .+\n +\S", text, flags=re.MULTILINE)
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("name", WITH_PARAMETERS)
def test_each_parameter_is_described_and_no_other(name):
    parameters = set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
    assert described_names(PUBLIC[name]) == parameters


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_returns(name):
    assert sections(PUBLIC[name]).get("Returns", "").strip()


@pytest.mark.parametrize("name", PUBLIC)
def test_there_is_an_example_that_shows_a_result(name):
    examples = doctest.DocTestParser().get_examples(sections(PUBLIC[name]).get("Examples", ""))
    assert any(example.want and not example.options.get(doctest.SKIP) for example in examples)


def test_the_classes_that_functions_return_are_public():
    annotations = [inspect.signature(PUBLIC[name]).return_annotation for name in FUNCTIONS]
    returned = {annotation.__name__ for annotation in annotations if dataclasses.is_dataclass(annotation)}
    assert returned >= {"BuddyCheck", "Field", "Validation"}
    assert returned <= set(bv.__all__)
