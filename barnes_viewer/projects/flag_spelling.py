"""How settings are spelled as flags. The command line reads this spelling, and the copied command writes it."""

import dataclasses
from typing import Any

from ..analysis.method import Method
from ..analysis.parameters import parameters_of

#: Stands for None as a flag's value.
NONE_WORD = "none"


def flag_name(name: str) -> str:
    """Return the flag of a setting or parameter, such as --max-distance for max_distance."""
    return "--" + name.replace("_", "-")


def parameter_default(method: type[Method], name: str) -> Any:
    """Return a parameter's default, or `dataclasses.MISSING` if it is chosen from the data."""
    return next(field.default for field in dataclasses.fields(method) if field.name == name)


def changed_parameters(method: Method) -> dict[str, Any]:
    """Return, by name, the method's declared parameters that differ from their defaults."""
    values = {name: getattr(method, name) for name in parameters_of(type(method))}
    return {name: value for name, value in values.items() if value != parameter_default(type(method), name)}


def flag_words(name: str, value: Any) -> list[str]:
    """Return the words of a command that give a setting this value."""
    flag = flag_name(name)
    if isinstance(value, bool):
        return [flag if value else flag_name(f"no_{name}")]
    if value is None:
        text = NONE_WORD
    elif isinstance(value, tuple | list):
        text = ",".join(str(entry) for entry in value)
    else:
        text = str(value)
    if text.startswith("-"):  # as a word of its own, it could be taken for another flag
        return [f"{flag}={text}"]
    return [flag, text]
