"""The argument types with which the program calls each kernel, so that it can be compiled before its first call.

`scripts/list_kernel_signatures.py` writes them to `signatures.json`, and a test checks that they are up to date.
There a signature is a list of the kernel's name and its argument types, which look like this:

"int64"                                             a number
"float32 2d C", "uint8 1d C readonly"               an array, with its dimensions and its layout
["int64", "int64"]                                  a tuple
{"kernels.inputs.Axis": ["float64", "float64", …]}  a named tuple
"""

import importlib
import json
from pathlib import Path
from typing import Any

from numba.core import types

SIGNATURES_FILE = Path(__file__).with_name("signatures.json")
#: The file's two lists. Each is in the order in which its kernels are likely to be needed.
FIRST_MAP = "first map"
LATER = "later"

_PACKAGE = __name__.partition(".")[0]

#: A kernel's name and its argument types, as the file has them.
Signature = list[Any]


def read_signatures() -> dict[str, list[Signature]]:
    """Return the lists `FIRST_MAP` and `LATER`."""
    lists: dict[str, list[Signature]] = json.loads(SIGNATURES_FILE.read_text("utf-8"))
    return lists


def signature_of(kernel: Any, argument_types: Any) -> Signature:
    """Return the signature for a kernel and Numba's types of its arguments."""
    return [name_of(kernel.py_func), *map(_describe, argument_types)]


def kernel_and_types(signature: Signature) -> tuple[Any, tuple[Any, ...]]:
    """Return the kernel of a signature, and Numba's types of its arguments."""
    name, *arguments = signature
    return _named(name), tuple(map(_numba_type, arguments))


def name_of(definition: Any) -> str:
    """Return the dotted name of a function or a class within this package."""
    module = definition.__module__.removeprefix(f"{_PACKAGE}.")
    return f"{module}.{definition.__name__}"


def _named(dotted_name: str) -> Any:
    module, _, name = dotted_name.rpartition(".")
    return getattr(importlib.import_module(f"{_PACKAGE}.{module}"), name)


def _describe(numba_type: Any) -> Any:
    if isinstance(numba_type, types.BaseNamedTuple):
        return {name_of(numba_type.instance_class): [_describe(member) for member in numba_type]}
    if isinstance(numba_type, types.BaseTuple):
        return [_describe(member) for member in numba_type]
    if isinstance(numba_type, types.Array):
        description = f"{numba_type.dtype} {numba_type.ndim}d {numba_type.layout}"
        return description if numba_type.mutable else f"{description} readonly"
    return str(numba_type)


def _numba_type(description: Any) -> Any:
    if isinstance(description, dict):
        ((name, members),) = description.items()
        return types.BaseTuple.from_types([_numba_type(member) for member in members], _named(name))
    if isinstance(description, list):
        return types.BaseTuple.from_types([_numba_type(member) for member in description])
    element_name, *array_words = description.split()
    element = types.boolean if element_name == "bool" else getattr(types, element_name)
    if not array_words:
        return element
    dimensions, layout = array_words[:2]
    return types.Array(element, int(dimensions.removesuffix("d")), layout, readonly="readonly" in array_words)
