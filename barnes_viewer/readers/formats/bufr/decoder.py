"""Decoding BUFR messages into lists of elements, which have ecCodes' names."""

import itertools
from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

from ....model.errors import InputError
from .layout import Layout, find_layout, key_names
from .messages import Sections, sections_of

#: The start of the period to which the next elements apply, in minutes from the report's time.
PERIOD = "timePeriod"
#: The name given to a second period that directly follows the first, and so is its end.
PERIOD_END = "timePeriodEnd"
_MINUTES_BY_UNIT = {"s": 1 / 60, "min": 1.0, "h": 60.0, "d": 1440.0, "mon": 43_200.0, "a": 525_600.0}
#: Rounding to so many decimals undoes the error of ecCodes' scaling.
_DECIMALS = 9
_SUBSET_MARK = "subsetNumber"
#: Messages that agree in all of these have the same elements in the same order.
_STRUCTURE_NUMBERS = (
    "masterTableNumber",
    "masterTablesVersionNumber",
    "localTablesVersionNumber",
    "bufrHeaderCentre",
    "bufrHeaderSubCentre",
    "numberOfSubsets",
    "compressedData",
)
#: These repeat values that a message holds only once. ecCodes takes the repeats from the bits of the next elements.
_REPETITION_FACTORS = ("delayedDescriptorAndDataRepetitionFactor", "extendedDelayedDescriptorAndDataRepetitionFactor")
_STRUCTURE_LISTS = (
    "unexpandedDescriptors",
    "delayedDescriptorReplicationFactor",
    "shortDelayedDescriptorReplicationFactor",
    "extendedDelayedDescriptorReplicationFactor",
    *_REPETITION_FACTORS,
)
#: Finding a layout takes about as long as ecCodes takes for so many messages, so it waits until they have come.
_MESSAGES_BEFORE_LAYOUT = 10
#: Taking an element out of the bits takes longer the more there are.
_MOST_BYTES_IN_LAYOUT = 4096

#: The names and values of a subset's elements, in the order of the data. A missing value is None.
Subset = list[tuple[str, Any]]


class _Key(NamedTuple):
    """How to fetch one element of a message."""

    #: Such as "#2#airTemperature", which numbers the element's occurrences.
    numbered_name: str
    name: str
    is_text: bool = False
    #: Turns a period into minutes.
    factor: float = 1.0


def _subsets_in_bits(bits: int, layout: Layout, keys: list[_Key]) -> list[Subset]:
    """Return the subsets in the data of a message that has this layout."""
    subsets: list[Subset] = [[]]
    for numbered_name, name, is_text, factor in keys:
        if name == _SUBSET_MARK:
            subsets.append([])
        elif is_text:
            subsets[-1].append((name, layout.places[numbered_name].text(bits)))
        else:
            value = layout.places[numbered_name].number(bits)
            if value is not None and factor != 1:
                value = round(value * factor, _DECIMALS)
            subsets[-1].append((name, value))
    return [subset for subset in subsets if subset]


class Decoder:
    """Decodes some elements from the messages of one file. A `handle` is ecCodes' number for an open message."""

    def __init__(self, elements: Collection[str]) -> None:
        try:
            import eccodes
        except (ImportError, RuntimeError):
            raise InputError("Reading BUFR needs ecCodes; install it with: pip install eccodes") from None
        self._eccodes = eccodes
        self._elements = elements
        self._missing = (eccodes.CODES_MISSING_LONG, eccodes.CODES_MISSING_DOUBLE)
        self._keys_by_structure: dict[tuple[Any, ...], list[_Key]] = {}
        self._message_counts: Counter[tuple[Any, ...]] = Counter()
        #: By the template and the length of the data, the known layouts with their wanted keys.
        self._layouts: dict[tuple[bytes, int], list[tuple[Layout, list[_Key]]]] = {}

    def subsets(self, message: bytes) -> list[Subset] | None:
        """Return the subsets of a message, or None if it is damaged or ecCodes cannot decode it."""
        sections = sections_of(message)
        if sections and (subsets := self._subsets_by_layout(sections)):
            return subsets
        eccodes = self._eccodes
        handle = None
        try:
            handle = eccodes.codes_new_from_message(message)
            eccodes.codes_set_long(handle, "skipExtraKeyAttributes", 1)  # quicker
            eccodes.codes_set_long(handle, "unpack", 1)
            if self._repeats_values(handle):
                return None
            structure = self._structure(handle)
            keys = self._keys(structure, handle, message)
            if eccodes.codes_get_long(handle, "compressedData"):
                return self._compressed_subsets(handle, keys)
            if sections and self._deserves_layout(sections, structure):
                self._add_layout(message, sections, keys)
            return self._uncompressed_subsets(handle, keys)
        except (eccodes.CodesInternalError, UnicodeDecodeError):
            return None
        finally:
            if handle:
                eccodes.codes_release(handle)

    def _subsets_by_layout(self, sections: Sections) -> list[Subset] | None:
        """Return the subsets of a message whose layout is known, or None if it must be left to ecCodes."""
        bits = int.from_bytes(sections.data, "big")
        for layout, keys in self._layouts.get((sections.template, len(sections.data)), ()):
            if layout.fits(bits):
                try:
                    return _subsets_in_bits(bits, layout, keys)
                except ValueError:  # unusual text
                    return None
        return None

    def _deserves_layout(self, sections: Sections, structure: tuple[Any, ...]) -> bool:
        """Count a message, and tell whether it is the one of its kind whose layout is to be found."""
        if len(sections.data) > _MOST_BYTES_IN_LAYOUT:
            return False
        kind = (sections.template, len(sections.data), structure)
        self._message_counts[kind] += 1
        return self._message_counts[kind] == _MESSAGES_BEFORE_LAYOUT

    def _add_layout(self, message: bytes, sections: Sections, keys: list[_Key]) -> None:
        """Keep the layout of a message, if it has a plain one."""
        eccodes = self._eccodes
        handle = eccodes.codes_new_from_message(message)
        try:
            eccodes.codes_set_long(handle, "unpack", 1)
            layout = find_layout(eccodes, handle, sections.data)
        except eccodes.CodesInternalError:
            return
        finally:
            eccodes.codes_release(handle)
        if layout and all(key.numbered_name in layout.places or key.name == _SUBSET_MARK for key in keys):
            self._layouts.setdefault((sections.template, len(sections.data)), []).append((layout, keys))

    def _cleaned(self, value: Any, key: _Key) -> Any:
        """Return an element's value as text or as a float, or None if it is missing."""
        if key.is_text:
            return value.strip() or None
        if value in self._missing:
            return None
        return round(float(value) * key.factor, _DECIMALS)

    def _list_keys(self, handle: int) -> list[_Key]:
        """Return the keys of the wanted elements in the order of the data, with a mark where each subset begins."""
        eccodes = self._eccodes
        keys = []
        previous = ""
        for numbered_name in key_names(eccodes, handle):
            name = numbered_name.rpartition("#")[2]
            if numbered_name == _SUBSET_MARK:
                keys.append(_Key(numbered_name, name))
            elif numbered_name.startswith("#") and name in self._elements:
                if name == PERIOD and previous == PERIOD:
                    name = PERIOD_END
                is_text = eccodes.codes_get_native_type(handle, numbered_name) is str
                keys.append(_Key(numbered_name, name, is_text))
            if "->" not in name:  # an attribute of the element before
                previous = name
        return keys

    def _with_period_units(self, keys: list[_Key], message: bytes) -> list[_Key]:
        """Give each period the factor for its unit. Only a slower way of decoding tells the units."""
        if not any(key.name == PERIOD for key in keys):
            return keys
        eccodes = self._eccodes
        handle = eccodes.codes_new_from_message(message)

        def with_unit(key: _Key) -> _Key:
            unit = eccodes.codes_get_string(handle, f"{key.numbered_name}->units")
            return key._replace(factor=_MINUTES_BY_UNIT.get(unit, 0.0))  # a period of 0 counts as unstated

        try:
            eccodes.codes_set_long(handle, "unpack", 1)
            return [with_unit(key) if key.name in (PERIOD, PERIOD_END) else key for key in keys]
        finally:
            eccodes.codes_release(handle)

    def _repeats_values(self, handle: int) -> bool:
        eccodes = self._eccodes
        keys = [key for key in _REPETITION_FACTORS if eccodes.codes_is_defined(handle, key)]
        return any(eccodes.codes_get_long_array(handle, key).max() > 1 for key in keys)

    def _structure(self, handle: int) -> tuple[Any, ...]:
        """Return what a message shares with all that have the same elements in the same order."""
        eccodes = self._eccodes
        numbers = [eccodes.codes_get_long(handle, key) for key in _STRUCTURE_NUMBERS]
        lists = [
            (key, eccodes.codes_get_long_array(handle, key).tobytes())
            for key in _STRUCTURE_LISTS
            if eccodes.codes_is_defined(handle, key)
        ]
        return (*numbers, *lists)

    def _keys(self, structure: tuple[Any, ...], handle: int, message: bytes) -> list[_Key]:
        """Return the wanted keys. Listing them is slow, so messages of one structure share the list."""
        if structure not in self._keys_by_structure:
            self._keys_by_structure[structure] = self._with_period_units(self._list_keys(handle), message)
        return self._keys_by_structure[structure]

    def _compressed_subsets(self, handle: int, keys: list[_Key]) -> list[Subset]:
        """Return the subsets of a message in which each key has a value for every subset, or one for them all."""
        subsets: list[Subset] = [[] for _ in range(self._eccodes.codes_get_long(handle, "numberOfSubsets"))]
        for key in keys:
            if key.name == _SUBSET_MARK:
                continue
            values = self._eccodes.codes_get_array(handle, key.numbered_name)
            for subset, value in zip(subsets, itertools.cycle(values), strict=False):
                subset.append((key.name, self._cleaned(value, key)))
        return subsets

    def _uncompressed_subsets(self, handle: int, keys: list[_Key]) -> list[Subset]:
        """Return the subsets of a message in which they follow one another."""
        subsets: list[Subset] = [[]]
        for key in keys:
            if key.name == _SUBSET_MARK:
                subsets.append([])
            else:
                fetch = self._eccodes.codes_get_string if key.is_text else self._eccodes.codes_get_double
                subsets[-1].append((key.name, self._cleaned(fetch(handle, key.numbered_name), key)))
        return [subset for subset in subsets if subset]
