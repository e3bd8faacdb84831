"""Showing and reading lengths in the unit that the user last typed. The settings keep them in the stations' unit."""

import math
from collections.abc import Sequence

from PyQt6.QtCore import QObject

from ..geo.formatting import METRES_PER_UNIT, length, metres_per_unit, parse_length, split_length, unit_suffix
from ..model.errors import positive
from ..model.number_text import number
from .signals import Signal

KILOMETRES = "km"
DEGREES = "°"
#: A length is shown with this many digits, unless it has no more than `_TYPED_DIGITS`, as a typed one does.
_USUAL_DIGITS = 3
_TYPED_DIGITS = 4


def _digits_for(amount: float) -> int:
    looks_typed = math.isclose(float(f"{amount:.{_TYPED_DIGITS}g}"), amount, rel_tol=1e-9)
    return _TYPED_DIGITS if looks_typed else _USUAL_DIGITS


class LengthUnit(QObject):
    """The unit that some controls show their lengths in. Coordinates without a CRS have none, and show plain numbers.

    In every method, `crs` is that of the stations, and a `value` is a length in their unit.
    """

    changed = Signal()

    def __init__(self, symbol: str = KILOMETRES) -> None:
        super().__init__()
        self.symbol = symbol

    def choose(self, symbol: str) -> None:
        if symbol != self.symbol:
            self.symbol = symbol
            self.changed.emit()

    def scale(self, crs: str | None) -> float:
        """Return how many of this unit make one of the stations'."""
        return metres_per_unit(crs) / METRES_PER_UNIT[self.symbol] if crs else 1.0

    def text(self, values: Sequence[float], crs: str | None, digits: int | None = None) -> str:
        """Write one length, or a list such as "300; 150 km"."""
        amounts = [value * self.scale(crs) for value in values]
        text = "; ".join(number(amount, digits or _digits_for(amount)) for amount in amounts)
        if crs is None:
            return text
        return text + DEGREES if self.symbol == DEGREES else f"{text} {self.symbol}"

    def in_other_unit(self, value: float, crs: str | None, digits: int = _USUAL_DIGITS) -> str:
        """Write a length in the stations' unit, which flags and saved files use, or in km if that one is on show."""
        if crs is None:
            return ""
        if not math.isclose(self.scale(crs), 1):
            return length(value, crs, digits)
        return "" if self.symbol == KILOMETRES else LengthUnit().text([value], crs, digits)

    def read(self, entries: Sequence[str], crs: str | None, name: str) -> list[float]:
        """Return the typed lengths, and go on in the last unit that they name. Raise InputError for a bad one.

        A bare number has the unit of the next entry that names one, or else the unit on show.
        """
        values: list[float] = []
        named: list[str] = []
        for entry in reversed(entries):
            amount, symbol = split_length(entry)
            if symbol:
                named.append(symbol)
            elif crs and not entry.strip().endswith(unit_suffix(crs)):
                symbol = named[-1] if named else self.symbol
            value = parse_length(f"{amount} {symbol}", crs, name)
            if value <= 0:
                positive(name, parse_length(amount, crs, name))  # the message then has the number that was typed
            values.insert(0, value)
        if named:
            self.choose(named[0])
        return values
