"""Where the elements lie among the bits of an uncompressed BUFR message.

ecCodes builds an object for each element of each message, which takes many times as long as reading its bits.
A file often holds thousands of messages with one layout. So ecCodes tells the layout of one, and that serves the rest.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

#: The operator after which a message rates the quality of its elements.
_QUALITY_FOLLOWS = 222_000
#: The descriptors that may follow it. None of them is read, and none changes the message's length.
_QUALITY_CLASS = 33
_BITMAP_ENTRY = 31_031
_AROUND_QUALITY = frozenset({_QUALITY_FOLLOWS, 236_000, 237_000, _BITMAP_ENTRY, 1031, 1032, 1033})
_FIRST_OPERATOR = 200_000
#: These repeat data that the message holds only once.
_REPETITION_FACTORS = frozenset({31_011, 31_012})
#: The class of replication factors and bitmaps, whose values decide what the other bits mean.
_STRUCTURE_CLASS = 31
_MISSING_BYTE = b"\xff"
#: The data is padded to whole bytes or, before edition 4, to pairs of bytes.
_MOST_PADDING_BITS = 15


class Place(NamedTuple):
    """Where one element lies, and how it is coded."""

    #: The number of bits after it, up to the end of the data.
    shift: int
    #: A 1 for each of its bits. That is also the code for a missing value.
    ones: int
    reference: int
    #: The number of its decimals, which may be negative.
    scale: int

    def number(self, bits: int) -> float | None:
        """Return the element's value, or None if it is missing. `bits` is a message's data as one number."""
        shift, ones, reference, scale = self
        code = bits >> shift & ones
        if code == ones and ones > 1:
            return None
        if scale > 0:
            return float((code + reference) / 10**scale)
        return float((code + reference) * 10**-scale)

    def text(self, bits: int) -> str | None:
        """Return the element's text, or None if it is missing. Raise ValueError unless it is printable ASCII."""
        characters = (bits >> self.shift & self.ones).to_bytes(self.ones.bit_length() // 8, "big")
        if not characters.strip(_MISSING_BYTE):
            return None
        text = characters.partition(b"\0")[0].decode("ascii")  # some encoders pad with zeros
        if not text.isprintable():
            raise ValueError("The text has control characters.")
        return text.strip() or None


class Layout(NamedTuple):
    """The places of the elements in all messages that have one template, one length and the same replications."""

    #: By a name such as "#2#airTemperature".
    places: dict[str, Place]
    #: A 1 for each bit of a replication factor or a bitmap.
    structure_mask: int
    structure_bits: int

    def fits(self, bits: int) -> bool:
        """Tell whether the data of a message with the same template and length has this layout."""
        return bits & self.structure_mask == self.structure_bits


def _class_of(descriptor: int) -> int:
    return descriptor // 1000


def _quality_count(descriptors: list[int]) -> int | None:
    """Return how many of the last descriptors are about quality, or None if the template has no plain layout."""
    end = descriptors.index(_QUALITY_FOLLOWS) if _QUALITY_FOLLOWS in descriptors else len(descriptors)
    if any(code >= _FIRST_OPERATOR or code in _REPETITION_FACTORS for code in descriptors[:end]):
        return None
    if not all(code in _AROUND_QUALITY or _class_of(code) == _QUALITY_CLASS for code in descriptors[end:]):
        return None
    return len(descriptors) - end


def key_names(eccodes: Any, handle: int) -> Iterator[str]:
    """Yield the names of all keys of an unpacked message, in the order of the data."""
    iterator = eccodes.codes_bufr_keys_iterator_new(handle)
    try:
        while eccodes.codes_bufr_keys_iterator_next(iterator):
            yield eccodes.codes_bufr_keys_iterator_get_name(iterator)
    finally:
        eccodes.codes_bufr_keys_iterator_delete(iterator)


def _is_same(ours: float | None, theirs: float, missing: float) -> bool:
    return theirs == missing if ours is None else math.isclose(ours, theirs, rel_tol=1e-14)


def find_layout(eccodes: Any, handle: int, data: bytes) -> Layout | None:
    """Return the layout of a message that is unpacked with all attributes, or None if it is not a plain one.

    `data` is the content of its data section. Each number that the layout gives must be the one that ecCodes gives.
    """
    quality_count = _quality_count(eccodes.codes_get_long_array(handle, "expandedDescriptors").tolist())
    if quality_count is None or eccodes.codes_get_long(handle, "compressedData"):
        return None
    if quality_count and eccodes.codes_get_long(handle, "numberOfSubsets") > 1:
        return None  # ecCodes lists no key for a rating, so the start of the next subset is not known

    values = eccodes.codes_get_double_array(handle, "numericValues")
    element_count = len(values) - quality_count
    names = [name for name in key_names(eccodes, handle) if name.startswith("#") and "->" not in name]
    bits = int.from_bytes(data, "big")
    shift = 8 * len(data)
    places = {}
    structure_mask = 0
    for index, name in enumerate(names):
        width = eccodes.codes_get_long(handle, f"{name}->width")
        shift -= width
        if shift < 0:
            return None
        ones = (1 << width) - 1
        if _class_of(int(eccodes.codes_get_string(handle, f"{name}->code"))) == _STRUCTURE_CLASS:
            structure_mask |= ones << shift
        if index >= element_count:
            continue
        reference = eccodes.codes_get_long(handle, f"{name}->reference")
        scale = eccodes.codes_get_long(handle, f"{name}->scale")
        place = Place(shift, ones, reference, scale)
        is_text = eccodes.codes_get_native_type(handle, name) is str
        if not is_text and not _is_same(place.number(bits), values[index], eccodes.CODES_MISSING_DOUBLE):
            return None
        places[name] = place
    if len(places) != element_count:
        return None
    if not quality_count and shift > _MOST_PADDING_BITS:
        return None  # the bits that no key accounts for may lie anywhere
    return Layout(places, structure_mask, bits & structure_mask)
