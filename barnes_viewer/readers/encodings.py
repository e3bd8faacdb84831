"""Character encodings."""

import codecs

from ..model.errors import InputError
from ..observations.column_names import tokens
from .infer.names import LATITUDE, LONGITUDE, rank

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp850", "mac_roman")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2], data[1:2000:2]
    if odd.count(0) > 0.6 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.6 * len(even) and not odd.count(0):
        return "utf-16-be"
    return None


def _likeliest_code_page(start: bytes) -> str:
    """Digits are the same in all of them; the one that makes sense of the column names wins."""

    def sense(encoding: str) -> int:
        text = start.decode(encoding, "replace")
        return text.count("°") + 10 * sum(
            bool(rank(word, LATITUDE) or rank(word, LONGITUDE)) for word in set(tokens(text))
        )

    return max(_CODE_PAGES, key=sense)


def as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """The text in UTF-8 with line feeds, and a note if the encoding had to be guessed."""
    notes = []
    encoding = encoding or _marked_encoding(data)
    if encoding is None and not data.isascii():
        try:
            data.decode("utf-8")
        except UnicodeDecodeError:
            encoding = _likeliest_code_page(data[:2000])
            notes.append(f"The text is not UTF-8 and was read as {encoding}; if names look wrong, give --encoding.")
    if encoding:
        try:
            data = data.decode(encoding, "replace").encode("utf-8", "replace")
        except (LookupError, ValueError):
            raise InputError(f"There is no encoding {encoding!r}; give one such as utf-8 or cp1250.") from None
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, notes
