"""Telling the legacy encodings of other scripts apart, such as Cyrillic, Chinese, Japanese and Korean.

Nearly any bytes are valid in several of them, and charset-normalizer often errs on a short list of names.
So each encoding gives each character a rough probability, and the one that makes the words likeliest is taken.
"""

import math
import re
from typing import NamedTuple

#: The probability of a character that the language hardly uses, for each of its bytes.
_RARE = 1e-4
#: The same for a character of ASCII, which is alike in all encodings.
_ASCII = 1e-2
#: A guess is sure if it makes the words so many times as likely as the next one does.
_SURE_ODDS = 100
#: Text in another script has at least this fraction of the letters beyond ASCII in words of their own.
_LEAST_IN_OWN_WORDS = 0.5
#: With a greater fraction of rare characters, the text is probably in an encoding that is not tried.
_MOST_RARE = 0.1
#: Signs of Western text that often stand side by side, as in 12’’ or in padding, and would then pass for a word.
_SIGNS_OF_NUMBERS = "\N{NO-BREAK SPACE}°’”´±‰·–—"
_SIGNS_BY_CODE_PAGE = [_SIGNS_OF_NUMBERS.encode(name, "ignore") for name in ("cp1252", "cp850", "mac_roman")]
_LETTER = r"[^\W\d_\x00-\x7f]"
_OWN_WORD = re.compile(rf"(?<![^\W\d_]){_LETTER}{{2,}}(?![^\W\d_])")


class _Alphabet(NamedTuple):
    """An encoding with one byte for each letter."""

    encoding: str
    #: The dozen small letters that make up three quarters of a text.
    frequent: str
    others: str

    def probability(self, character: str, before: str) -> float:
        if character.isupper() and before.islower():
            return _RARE
        # Names begin with a capital. Without this, KOI8 would pass for cp1251, which has the cases the other way round.
        weight = 0.3 if character.islower() and not before.isalpha() else 1.0
        if character.lower() in self.frequent:
            return weight * 0.75 / len(self.frequent)
        if character.lower() in self.others:
            return weight * 0.25 / len(self.others)
        return _RARE


class _Block(NamedTuple):
    """A range of two-byte codes that a national standard sets aside, such as that for its everyday characters."""

    first: int
    last: int
    characters: int
    #: Roughly how much of a list of places is written with them.
    fraction: float


class _CharacterSet(NamedTuple):
    """An encoding with two bytes for each character."""

    encoding: str
    #: The national standard that it extends.
    standard: str
    blocks: tuple[_Block, ...]

    def probability(self, character: str, before: str) -> float:
        code = int.from_bytes(character.encode(self.standard, "ignore"), "big")
        for block in self.blocks:
            if block.first <= code <= block.last:
                return block.fraction / block.characters
        return _RARE ** len(character.encode(self.encoding, "replace"))


_CYRILLIC = ("оаеинрсктвлм", "бгдёжзйпуфхцчшщъыьэюяіїєґўјљњћђџ")
_GREEK = ("αοιετσνηρκλς", "βγδζθμξπυφχψωάέήίόύώϊϋΐΰ")
_HEBREW = ("יוהלרבאתמשנע", "גדזחטךכםןסףפץצק")
_ARABIC = ("اليمونربةدتع", "ءآأؤإئثجحخذزسشصضطظغفقكهىپچژگک")
_SIGNS = _Block(0xA1A1, 0xA3FE, 282, 0.02)
#: Signs, kana, the everyday kanji and the other kanji.
_JAPANESE = (
    _SIGNS,
    _Block(0xA4A1, 0xA5F6, 169, 0.15),
    _Block(0xB0A1, 0xCFD3, 2965, 0.81),
    _Block(0xD0A1, 0xF4A6, 3390, 0.02),
)
_SIMPLIFIED_CHINESE = (_SIGNS, _Block(0xB0A1, 0xD7F9, 3755, 0.95), _Block(0xD8A1, 0xF7FE, 3008, 0.03))
_TRADITIONAL_CHINESE = (
    _Block(0xA140, 0xA3BF, 408, 0.02),
    _Block(0xA440, 0xB0FE, 2041, 0.68),  # the everyday characters with few strokes
    _Block(0xB140, 0xC67E, 3360, 0.29),
    _Block(0xC940, 0xF9D5, 7652, 0.01),
)
_KOREAN = (_SIGNS, _Block(0xB0A1, 0xC8FE, 2350, 0.98))
_CANDIDATES = (
    _Alphabet("cp1251", *_CYRILLIC),
    _Alphabet("koi8-u", *_CYRILLIC),
    _Alphabet("cp866", *_CYRILLIC),
    _Alphabet("iso8859-5", *_CYRILLIC),
    _Alphabet("cp1253", *_GREEK),
    _Alphabet("cp1255", *_HEBREW),
    _Alphabet("cp1256", *_ARABIC),
    _CharacterSet("gb18030", "gb2312", _SIMPLIFIED_CHINESE),
    _CharacterSet("cp950", "big5", _TRADITIONAL_CHINESE),
    _CharacterSet("cp932", "euc_jp", _JAPANESE),
    _CharacterSet("euc_jp", "euc_jp", _JAPANESE),
    _CharacterSet("cp949", "euc_kr", _KOREAN),
)


class Guess(NamedTuple):
    """The likeliest encoding of text that is not in Latin letters."""

    encoding: str
    #: Other encodings that fit nearly as well.
    rivals: list[str]
    #: The fraction of the characters beyond ASCII that the language hardly uses.
    rare_fraction: float

    @property
    def is_sure(self) -> bool:
        """Whether the text is like the language, and like no other."""
        return not self.rivals and self.rare_fraction <= _MOST_RARE


class _Reading(NamedTuple):
    encoding: str
    text: str
    log_probability: float
    rare_fraction: float


def _read(words: bytes, candidate: _Alphabet | _CharacterSet) -> _Reading:
    text = words.decode(candidate.encoding, "replace")
    pairs = [(character, before) for character, before in zip(text, f" {text}", strict=False) if character > "\x7f"]
    probabilities = [candidate.probability(character, before) for character, before in pairs]
    log_probability = sum(map(math.log, probabilities)) + (len(text) - len(pairs)) * math.log(_ASCII)
    rare_count = sum(
        character == "\ufffd" or probability in (_RARE, _RARE**2)
        for (character, _), probability in zip(pairs, probabilities, strict=True)
    )
    return _Reading(candidate.encoding, text, log_probability, rare_count / len(pairs))


def _has_only_western_signs(word: bytes) -> bool:
    return any(word.translate(None, signs).isascii() for signs in _SIGNS_BY_CODE_PAGE)


def guess_encoding(words: bytes) -> Guess | None:
    """Return the likeliest encoding of words that are not ASCII, or None if they are Latin ones with accents."""
    words = b" ".join(word for word in words.split() if not _has_only_western_signs(word))
    if not words:
        return None
    readings = [_read(words, candidate) for candidate in _CANDIDATES]
    best, *others = sorted(readings, key=lambda reading: -reading.log_probability)
    in_own_words = sum(map(len, _OWN_WORD.findall(best.text)))
    if in_own_words <= _LEAST_IN_OWN_WORDS * len(re.findall(_LETTER, best.text)):
        return None
    close = best.log_probability - math.log(_SURE_ODDS)
    rivals = [other.encoding for other in others if other.log_probability > close and other.text != best.text]
    return Guess(best.encoding, rivals, best.rare_fraction)
