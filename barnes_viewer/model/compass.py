"""The points of the compass, as letters or as words."""

import re
from collections.abc import Iterable

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_DEGREES = {point: 22.5 * index for index, point in enumerate(_POINTS.split())} | {"n": 360.0}
#: Each word's letter is the English one, and the Dutch Z is the south.
_LETTERS = {
    "n": "north noord norte nord nor",
    "e": "east oost este ost est",
    "s": "south zuid sued süd sud sur z",
    "w": "west ouest oeste ovest",
}
_LETTER_OF = {word: letter for letter, words in _LETTERS.items() for word in words.split()}
_WORD = re.compile("|".join(sorted(_LETTER_OF, key=len, reverse=True)))


def _letters(cell: str) -> str:
    text = re.sub(r"[\s._/-]|erly$", "", cell.strip().lower())
    return _WORD.sub(lambda word: _LETTER_OF[word[0]], text)


def compass_degrees(cell: str, letter_o: str = "o") -> float | None:
    """Return the direction that a cell names, or None if it names none. North is 360.

    >>> compass_degrees("WSW"), compass_degrees("North-East"), compass_degrees("NO", letter_o="w")
    (247.5, 45.0, 315.0)
    """
    return _DEGREES.get(_letters(cell).replace("o", letter_o))


def meaning_of_o(cells: Iterable[str]) -> str:
    """Return the English letter for a column's O, or "o" if it is in doubt.

    It is the east beside a W, as in German, and the west beside an E, as in French.
    """
    points = [_letters(cell) for cell in cells if compass_degrees(cell) is not None]
    has_east = any("e" in point for point in points)
    has_west = any("w" in point for point in points)
    if has_east == has_west:
        return "o"
    return "w" if has_east else "e"
