"""Finding the messages in a BUFR file, and reading from their headers what kind they are."""

import re
from collections.abc import Iterator
from typing import NamedTuple

SURFACE = "surface"
SOUNDINGS = "soundings"
#: For a category that says nothing of the height of its reports. They are read only if the file has nothing better.
UNSTATED = "unstated"
#: By the number of the category in BUFR's table A.
_KINDS = {
    0: SURFACE,
    1: SURFACE,
    2: SOUNDINGS,
    3: "satellite soundings",
    4: "aircraft",
    5: "satellite winds",
    6: "radar",
    7: "synoptic features",
    11: "BUFR tables",
    12: "satellite",
    21: "satellite radiances",
}

_START_MARK = b"BUFR"
_END_MARK = b"7777"
_SHORTEST_MESSAGE = 30  # bytes: section 0, section 1 and the end mark
_EDITION_BYTE = 7
#: A bulletin's heading ends in CCA for its first correction, CCB for its second, and so on.
_CORRECTED_HEADING = re.compile(rb" \d{6} CC([A-X])\s*$")
_HEADING_END_BYTES = 20
_SECTION_1_START = 8
#: By edition: the length of section 1 before its date, and the place in it of the byte that announces section 2.
_BYTES_BEFORE_DATE = {2: 12, 3: 12, 4: 15}
_FLAG_BYTE = {2: 7, 3: 7, 4: 9}
_HAS_SECTION_2 = 0x80
#: Section 4 begins with its length and a spare byte.
_BYTES_BEFORE_DATA = 4


class Message(NamedTuple):
    """One message, not yet decoded."""

    data: bytes
    kind: str
    #: The category and its subcategories. A correction has the same as the message that it corrects.
    categories: bytes
    #: 0 for an original, and higher for each correction.
    correction: int


class Sections(NamedTuple):
    """The parts of a message that decoding depends on."""

    #: The edition, the centre, the versions of the tables, and the descriptors.
    template: bytes
    #: The bits of the elements.
    data: bytes


def _section_end(message: bytes, start: int) -> int:
    return start + int.from_bytes(message[start : start + 3], "big")


def sections_of(message: bytes) -> Sections | None:
    """Return the template and the data of a message, or None if its sections do not add up to its length."""
    edition = message[_EDITION_BYTE]
    if edition not in _FLAG_BYTE:
        return None
    descriptors_start = _section_end(message, _SECTION_1_START)
    if message[_SECTION_1_START + _FLAG_BYTE[edition]] & _HAS_SECTION_2:
        descriptors_start = _section_end(message, descriptors_start)
    data_start = _section_end(message, descriptors_start)
    data_end = _section_end(message, data_start)
    if data_end + len(_END_MARK) != len(message):
        return None
    origin = message[_EDITION_BYTE : _SECTION_1_START + _BYTES_BEFORE_DATE[edition]]
    return Sections(origin + message[descriptors_start:data_start], message[data_start + _BYTES_BEFORE_DATA : data_end])


def _message(data: bytes, before: bytes) -> Message:
    """Read a message's header. `before` is what precedes it in the file."""
    if data[_EDITION_BYTE] >= 4:
        correction = data[16]
        categories = data[18:21]
    else:
        correction = data[14]
        categories = data[16:18]
    heading = _CORRECTED_HEADING.search(before)
    if heading:
        correction = max(correction, ord(heading[1]) - ord("A") + 1)
    return Message(data, _KINDS.get(categories[0], UNSTATED), categories, correction)


def split_messages(data: bytes) -> Iterator[Message | None]:
    """Yield each message, whatever lies between them, and None for one that is cut short."""
    start = data.find(_START_MARK)
    while start >= 0:
        after_mark = start + len(_START_MARK)
        length = int.from_bytes(data[after_mark : after_mark + 3], "big")
        end = start + length
        if length >= _SHORTEST_MESSAGE and data[end - len(_END_MARK) : end] == _END_MARK:
            yield _message(data[start:end], before=data[max(start - _HEADING_END_BYTES, 0) : start])
            start = data.find(_START_MARK, end)
        else:
            yield None
            start = data.find(_START_MARK, after_mark)
