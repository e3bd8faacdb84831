"""Finding the character encoding of a text file, and converting it to UTF-8."""

import codecs
import itertools
import math
import re
import unicodedata
from typing import NamedTuple

from ..model.errors import InputError
from ..observations.column_names import words_in
from .infer.names import LATITUDE, LONGITUDE
from .non_latin import Guess, guess_encoding

#: UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
#: The legacy encodings that are tried, the likeliest first.
_CODE_PAGES = (_WESTERN, "cp1250", "cp1251", "cp1253", "cp850", "mac_roman")
#: Enough to hold the header.
_HEAD_BYTES = 2000
#: Bounds the time that charset-normalizer takes.
_SAMPLE_BYTES = 1 << 16
#: So many different words are enough to tell a script.
_MOST_WORDS = 300
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
#: In East Asian encodings a bar may be the second half of a character, but not if it follows ASCII.
_BETWEEN_WORDS = re.compile(rb'[\s,;"]|(?<![\x80-\xff])\|')
#: A table in UTF-16 is mostly ASCII, so in at least this fraction of its characters one byte is zero.
_LEAST_ASCII_FRACTION = 0.6
#: A coordinate's name is much better evidence for a code page than a degree sign, which counts 1.
_COORDINATE_NAME_SCORE = 10
#: A degree sign inside a word is none: the ø of Tromsø in cp1252 is ° in cp850.
_DEGREE_SIGN = re.compile(r"(?<![A-Za-z\xa1-\uffff])°(?![a-z]{2})|°[CFK]")
#: These signs may well stand right before a letter, as in °C, l’Isle or µg.
_SIGNS_BEFORE_LETTERS = "°ºµ‘’´“„«·–—"
_NOT_IN_NAMES = "\N{REPLACEMENT CHARACTER}ƒŸ"
#: With no more than so many bytes beyond ASCII, several encodings may make sense by chance.
_FEW_BYTES = 4
_DOS_END_OF_FILE = b"\x1a"
#: What the error handler "surrogateescape" makes of a byte that is not UTF-8.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


class Text(NamedTuple):
    """A file's text, in UTF-8 with line feeds."""

    utf8: bytes
    #: Tells the user if the encoding had to be guessed.
    notes: list[str]
    #: The same, if the guess may well be wrong.
    warnings: list[str]


def _is_high_half_of_ascii(high_bytes: bytes, low_bytes: bytes) -> bool:
    return high_bytes.count(0) > _LEAST_ASCII_FRACTION * len(high_bytes) and 0 not in low_bytes


def wide_encoding(data: bytes) -> str | None:
    """Return the form of UTF-16 or UTF-32 that a byte-order mark or a pattern of zero bytes shows, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even = data[0:_HEAD_BYTES:2]
    odd = data[1:_HEAD_BYTES:2]
    if _is_high_half_of_ascii(high_bytes=odd, low_bytes=even):
        return "utf-16-le"
    if _is_high_half_of_ascii(high_bytes=even, low_bytes=odd):
        return "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """Tell whether the proper UTF-8 letters outweigh the stray bytes. A code page hardly ever forms one by chance."""
    proper = data.decode("utf-8", "ignore")
    stray_count = len(data) - len(proper.encode())
    letter_count = len(proper) - len(proper.encode("ascii", "ignore"))
    return letter_count >= stray_count


def _with_stray_bytes_mended(data: bytes) -> bytes:
    """Convert the bytes that are not UTF-8 from the likeliest code page, and leave the rest as it is."""

    def letter(stray: re.Match[str]) -> str:
        return stray[0].encode("utf-8", "surrogateescape").decode(_WESTERN, "replace")

    return _STRAY_BYTE.sub(letter, data.decode("utf-8", "surrogateescape")).encode()


def _header_score(head: bytes, encoding: str) -> int:
    """Score a code page by the degree signs and the names of coordinates that it finds."""
    text = head.decode(encoding, "replace")
    coordinates = [word for word in set(words_in(text)) if LATITUDE.matches(word) or LONGITUDE.matches(word)]
    return len(_DEGREE_SIGN.findall(text)) + _COORDINATE_NAME_SCORE * len(coordinates)


def _words_beyond_ascii(data: bytes) -> bytes:
    """Return a sample of the words that are not ASCII. Numbers look the same in every code page."""
    first = _NOT_ASCII.search(data)
    start = max(first.start() - _HEAD_BYTES, 0) if first else 0
    words = _BETWEEN_WORDS.split(data[start : start + _SAMPLE_BYTES])
    different = dict.fromkeys(word for word in words if not word.isascii())
    return b" ".join(list(different)[:_MOST_WORDS])


def _is_odd(first: str, second: str) -> bool:
    """Tell whether two characters hardly ever follow each other in a name."""
    pair = first + second
    if pair.isascii() or first in _SIGNS_BEFORE_LETTERS:
        return False
    if second in _NOT_IN_NAMES:
        return True
    if not pair.isalpha():
        return second.isalpha() and not first.isascii() and not first.isspace()
    scripts = {unicodedata.name(letter).split()[0] for letter in pair}
    return ("LATIN" in scripts and bool(scripts & {"CYRILLIC", "GREEK"})) or (first.islower() and second.isupper())


def _oddities(words: bytes, encoding: str) -> int:
    """Count the signs of a wrong code page, such as the Cyrillic in Mдntsдlд or the £ in £eba."""
    text = words.decode(encoding, "replace")
    return sum(_is_odd(first, second) for first, second in itertools.pairwise(f" {text}"))


def _is_little(words: bytes) -> bool:
    return len(_NOT_ASCII.findall(words)) <= _FEW_BYTES


def _most_legible(words: bytes, candidates: list[str]) -> str:
    """Return the candidate in which charset-normalizer finds the words least garbled. Of equals, the first counts."""
    from charset_normalizer import from_bytes

    def garbling(encoding: str) -> float:
        match = from_bytes(words, cp_isolation=[encoding], preemptive_behaviour=False, enable_fallback=False).best()
        return math.inf if match is None else match.chaos

    return min(candidates, key=garbling)


def _likeliest_code_page(data: bytes) -> tuple[str, list[str]]:
    """Return the code page that makes the most sense of the column names or, if several do, of the other words.

    With it come its rivals, if the words are too few to tell them apart.
    """
    scores = {encoding: _header_score(data[:_HEAD_BYTES], encoding) for encoding in _CODE_PAGES}
    best = [encoding for encoding, score in scores.items() if score == max(scores.values())]
    if len(best) == 1:
        return best[0], []
    # A bar parts cells here, though in East Asian encodings it may be half of a character.
    words = _words_beyond_ascii(data.replace(b"|", b" "))
    oddities = {encoding: _oddities(words, encoding) for encoding in best}
    best = [encoding for encoding, count in oddities.items() if count == min(oddities.values())]
    if best[0] == _WESTERN and not oddities[_WESTERN]:
        return _WESTERN, []
    chosen = _most_legible(words, best)
    text = words.decode(chosen, "replace")
    rivals = [encoding for encoding in best if words.decode(encoding, "replace") != text]
    return chosen, rivals if _is_little(words) else []


def _choice(data: bytes, words: bytes, guess: Guess | None) -> tuple[str, list[str]]:
    """Return the encoding of text that is not UTF-8 and, if that may well be wrong, others to try."""
    if guess is None:
        return _likeliest_code_page(data)
    # A few Latin names that are all accents, such as Żółć, look like another script too.
    may_be_latin = _is_little(words) and any(_oddities(words, encoding) == 0 for encoding in _CODE_PAGES[:2])
    if guess.is_sure and not may_be_latin:
        return guess.encoding, []
    return guess.encoding, [*guess.rivals[:3], *_CODE_PAGES[:2]]


def _doubt(encoding: str, rivals: list[str]) -> str:
    return (
        f"The text is not UTF-8, and its names may be garbled. If they look right, give --encoding {encoding}; "
        f"if not, try {', '.join(rivals)} or another encoding there."
    )


def as_utf8(data: bytes, encoding: str | None) -> Text:
    """Convert text from the given encoding, or from the one that it seems to have, to UTF-8 with line feeds."""
    notes = []
    warnings = []
    encoding = encoding or wide_encoding(data)
    if encoding is None and not _is_utf8(data):
        words = _words_beyond_ascii(data)
        guess = guess_encoding(words)
        is_flawless = guess is not None and guess.rare_fraction == 0  # East Asian text may form UTF-8 by chance
        if _is_mostly_utf8(data) and not is_flawless:
            data = _with_stray_bytes_mended(data)
            notes.append("The text is UTF-8 but for some stray bytes; if names look wrong, give --encoding.")
        else:
            encoding, rivals = _choice(data, words, guess)
            if rivals:
                warnings.append(_doubt(encoding, rivals))
            else:
                notes.append(f"The text is not UTF-8 and was read as {encoding}; if names look wrong, give --encoding.")
    if encoding:
        try:
            data = data.decode(encoding, "replace").encode("utf-8", "replace")
        except (LookupError, ValueError):
            raise InputError(f"There is no encoding {encoding!r}; give one such as utf-8 or cp1250.") from None
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(_DOS_END_OF_FILE)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return Text(data, notes, warnings)
