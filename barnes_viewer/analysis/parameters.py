"""Declaring a method's parameters.

A parameter is declared once, with `parameter(...)`. Its check, its flag, its control in the window, its place in
the copied command and its key in a saved file all follow from that declaration.
"""

import contextlib
import dataclasses
import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from ..geo.formatting import length, parse_length
from ..model.errors import InputError, finite, one_of, positive, refuse_units, whole
from ..model.number_text import number, parse_number

#: The ticks of a length's slider within one factor of ten. Each is 2 to 5 % longer than the last.
_ROUND_LENGTHS = (*range(100, 200, 5), *range(200, 500, 10), *range(500, 1000, 20))


def three_digits(value: float) -> float:
    """Round to three significant digits, as the window shows a length, so that what is shown is what is used."""
    return float(f"{value:.3g}")


class Kind(Protocol):
    """The values that a parameter may take. `crs` is the stations', and `name` is for error messages."""

    def check(self, name: str, value: Any) -> Any:
        """Return the value in its usual type, or raise InputError."""

    def parse(self, name: str, text: str, crs: str | None) -> Any:
        """Return the value that the user typed."""

    def text(self, value: Any, crs: str | None) -> str:
        """Return the value as the window shows it."""

    def ticks(self, extent: float) -> Sequence[Any]:
        """Return the values along the slider, for a network of this size."""


@dataclass(frozen=True)
class Number:
    """A number above 0, or from 0 on if it `may_be_zero`."""

    #: The values along the slider.
    slider: Sequence[float]
    unit: str = ""
    highest: float = math.inf
    may_be_zero: bool = False

    def check(self, name: str, value: Any) -> float:
        if self.may_be_zero and finite(name, value) == 0:
            return 0.0
        if positive(name, value) > self.highest:
            raise InputError(f"{name} is {value:g}; give a number above 0 and up to {self.highest:g}.")
        return float(value)

    def parse(self, name: str, text: str, crs: str | None) -> float:
        return parse_number(text.strip().removesuffix(self.unit), name)

    def text(self, value: float, crs: str | None) -> str:
        return f"{number(value)} {self.unit}".strip()

    def ticks(self, extent: float) -> Sequence[float]:
        return self.slider


@dataclass(frozen=True)
class Count:
    """A whole number. The slider may stop short of the highest that can be typed."""

    lowest: int
    highest: int
    slider_end: int
    unit: str = ""

    def check(self, name: str, value: Any) -> int:
        return whole(name, value, self.lowest, self.highest)

    def parse(self, name: str, text: str, crs: str | None) -> float:
        singular = self.unit.removesuffix("s")
        return parse_number(text.strip().removesuffix(self.unit).removesuffix(singular), name)

    def text(self, value: int, crs: str | None) -> str:
        return f"{value} {self.unit}".strip()

    def ticks(self, extent: float) -> Sequence[int]:
        return range(self.lowest, self.slider_end + 1)


@functools.lru_cache(maxsize=8)
def length_ticks(shortest: float, longest: float) -> list[float]:
    """Return the round lengths between two limits, on a roughly logarithmic scale."""
    decades = range(math.floor(math.log10(shortest)), math.ceil(math.log10(longest)) + 1)
    ticks = [float(f"0.{digits}e{decade + 1}") for decade in decades for digits in _ROUND_LENGTHS]
    return [tick for tick in ticks if shortest <= tick <= longest]


@dataclass(frozen=True)
class Length:
    """A distance in the stations' unit, which is degrees of arc for longitude and latitude."""

    def check(self, name: str, value: Any) -> Any:
        return positive(name, value)

    def parse(self, name: str, text: str, crs: str | None) -> float:
        return parse_length(text, crs, name)

    def text(self, value: Any, crs: str | None) -> str:
        return length(value, crs) if crs else number(value)

    def ticks(self, extent: float) -> Sequence[float]:
        return length_ticks(extent / 1000, extent / 5)


@dataclass(frozen=True)
class Lengths(Length):
    """One distance or a list of them, which becomes a tuple. `parse` takes one entry at a time."""

    most: int
    #: Whether the window has a slider, which scales the whole list. Else the list can only be typed.
    has_slider: bool = True

    def check(self, name: str, value: Any) -> tuple[float, ...]:
        refuse_units(name, value)
        lengths = (value,)
        if hasattr(value, "__len__") and not isinstance(value, str | bytes | Mapping):
            with contextlib.suppress(TypeError):  # an array of no dimensions cannot be listed
                lengths = tuple(value)
        if not 1 <= len(lengths) <= self.most:
            raise InputError(f"{name} is given {len(lengths)} times; give from 1 to {self.most}.")
        return tuple(positive(name, entry) for entry in lengths)

    def text(self, value: Any, crs: str | None) -> str:
        return "; ".join(Length().text(entry, crs) for entry in self.check("The list", value))


@dataclass(frozen=True)
class OneOf:
    """One word out of a list of options."""

    options: tuple[str, ...]

    def check(self, name: str, value: Any) -> str:
        return one_of(name, value, self.options)

    def parse(self, name: str, text: str, crs: str | None) -> str:
        return text

    def text(self, value: str, crs: str | None) -> str:
        return value

    def ticks(self, extent: float) -> Sequence[str]:
        return self.options


@dataclass(frozen=True)
class OnOff:
    """True or False."""

    def check(self, name: str, value: Any) -> bool:
        try:
            return bool(value)
        except (TypeError, ValueError):
            raise InputError(f"{name} is {value!r}; give True or False.") from None

    def parse(self, name: str, text: str, crs: str | None) -> bool:
        return one_of(name, text, ("on", "off")) == "on"

    def text(self, value: bool, crs: str | None) -> str:
        return "on" if value else "off"

    def ticks(self, extent: float) -> Sequence[bool]:
        return (False, True)


@dataclass(frozen=True)
class Parameter:
    """The declaration of one parameter of a method."""

    #: The caption of its control.
    label: str
    #: Its type, unit and range.
    kind: Kind
    #: A sentence or two, for the tooltip and for --help.
    help: str
    #: What error messages call it, if not by its own name.
    called: str = ""
    #: If it may be None: the word for that, such as "off".
    none_means: str = ""
    #: Whether its control is in the section "Advanced".
    advanced: bool = False


def parameter(
    label: str,
    kind: Kind,
    help: str,
    *,
    default: Any = dataclasses.MISSING,
    called: str = "",
    none_means: str = "",
    advanced: bool = False,
) -> Any:
    """Declare a field of a method's dataclass. `Parameter` describes the arguments."""
    declared = Parameter(label, kind, help, called=called, none_means=none_means, advanced=advanced)
    return dataclasses.field(default=default, metadata={"parameter": declared})


def parameters_of(method_class: type) -> dict[str, Parameter]:
    """Return a method's parameters by name, in the order of their declaration."""
    parameters = {}
    for field in dataclasses.fields(method_class):
        if "parameter" not in field.metadata:
            raise TypeError(f"{method_class.__name__}.{field.name} must be declared with parameter(...).")
        parameters[field.name] = field.metadata["parameter"]
    return parameters
