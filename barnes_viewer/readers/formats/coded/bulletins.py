"""The text around coded reports: WMO bulletins, comments, and the dates that archives add."""

import contextlib
import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..format import Source

#: A signature is looked for in so many bytes, so that a large table costs no more than a small one.
_HEAD_BYTES = 16_384
_BYTE_ORDER_MARK_BYTES = b"\xef\xbb\xbf\xff\xfe"
#: T1T2A1A2ii CCCC YYGGgg, and BBB if the bulletin is late or corrects another.
_HEADING = re.compile(r"(?P<kind>[A-Z]{2})[A-Z]{2}\d{0,2} +[A-Z]{4} +\d{6}(?: +(?P<mark>[A-Z]{3}))? *$")
_STAMPS = (
    # NOAA's cycle files: 2020/01/06 00:00
    r"(\d{4})[/-](\d\d)[/-](\d\d)[ T]\d\d:\d\d(?::\d\d)?(?:Z| UTC)?(?:\s+|$)",
    # Ogimet's pages: 202001060000
    r"((?:19|20)\d\d)(\d\d)(\d\d)\d{4}(?:\s+|$)",
    # Ogimet's downloads: LEMD,2020,01,06,00,00,
    r"\w{3,9},(\d{4}),(\d\d),(\d\d),\d\d,\d\d,(?=METAR |SPECI |AAXX |BBXX )",
)
_STAMP = re.compile("|".join(_STAMPS))
#: The marks of a message's start and end, and the tags of a saved web page.
_FRAME = re.compile(r"[\x01\x03]|ZCZC.*|NNNN|</?[A-Za-z][^<>\n]{0,200}>")
_CORRECTION = re.compile(r"COR|CC[A-X]")
_COLUMN_SEPARATOR = re.compile(r'[,;|"]|\S\t')


class Line(NamedTuple):
    """A line of a report, with what the text before it says."""

    text: str
    is_indented: bool
    #: Whether the report before it has been ended: by "=", a heading, a date or the end of a message.
    follows_end: bool
    #: The number of headings before it.
    bulletin: int
    #: The bulletin's data type, such as "SA" for METAR; empty outside a bulletin.
    kind: str
    #: The bulletin's number as a correction.
    correction: int
    stamp: datetime.date | None


def correction_number(mark: str) -> int:
    """Return 1 for COR and CCA, 2 for CCB and so on, and 0 for any other word.

    >>> correction_number("CCB"), correction_number("RRA")
    (2, 0)
    """
    if not _CORRECTION.fullmatch(mark):
        return 0
    if mark == "COR":
        return 1
    return 1 + ord(mark[-1]) - ord("A")


def head_of(source: Source) -> str:
    """Return the start of a source as text. Without its zero bytes, UTF-16 reads as ASCII."""
    head = source.data[:_HEAD_BYTES].replace(b"\0", b"")
    return head.lstrip(_BYTE_ORDER_MARK_BYTES).decode("latin-1")


def text_of(source: Source) -> str:
    """Return a source's text. The codes are ASCII, so any other byte is noise and no sign of an encoding."""
    data = source.data.replace(b"\0", b"")
    return data.lstrip(_BYTE_ORDER_MARK_BYTES).decode("ascii", errors="replace")


def are_table_rows(lines: list[str]) -> bool:
    """Tell whether most of these lines have further columns beside their report."""
    rows = [line for line in lines if _COLUMN_SEPARATOR.search(line)]
    return len(rows) > len(lines) / 2


def _date_of(stamp: re.Match[str]) -> datetime.date | None:
    year, month, day = (int(part) for part in stamp.groups() if part)
    with contextlib.suppress(ValueError):
        return datetime.date(year, month, day)
    return None


def report_lines(text: str) -> Iterator[Line]:
    """Yield the lines that are not headings, dates or comments, in capitals. A line is split at each "="."""
    bulletin = 0
    kind = ""
    correction = 0
    stamp = None
    follows_end = True
    for written in _FRAME.sub("\n=\n", text).upper().splitlines():
        line = written.strip()
        if not line or line.startswith("#"):
            continue
        if heading := _HEADING.match(line):
            bulletin += 1
            kind = heading["kind"]
            correction = correction_number(heading["mark"] or "")
            follows_end = True
            continue
        if dated := _STAMP.match(line):
            stamp = _date_of(dated) or stamp
            line = line[dated.end() :]
            follows_end = True
        for number, piece in enumerate(line.split("=")):
            if number > 0:
                follows_end = True
            if piece.strip():
                yield Line(piece.strip(), written[0].isspace(), follows_end, bulletin, kind, correction, stamp)
                follows_end = False
