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


class Message(NamedTuple):
    """One message, not yet decoded."""

    data: bytes
    kind: str
    #: The category and its subcategories. A correction has the same as the message that it corrects.
    categories: bytes
    #: 0 for an original, and higher for each correction.
    correction: int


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
