"""Settling the letter O at a longitude, which is west in the Romance languages and east in German and Dutch."""

import numpy as np

from ...model.arrays import Array
from ...model.errors import InputError
from ...observations.column_names import words_in
from ..table import Table, is_numeric
from .notation import hemisphere_letter, parse_angle

#: For each meaning of O, words in headings that only its languages have. "longitud" is also Swedish, so it is none.
_WORDS_BY_LETTER = {
    "W": "estacion estacio estacao stazione nombre nome nom direccion provincia municipio comune departement "
    "longitudine latitudine altitudine oeste ouest ovest",
    "E": "lange laenge breite hohe hoehe geolaenge geobreite langengrad laengengrad breitengrad stationshoehe "
    "bundesland lengte breedte lengtegraad breedtegraad hoogte naam oost",
}
_ROWS_COMPARED = 200
#: Decimal degrees may be rounded to two places.
_TOLERANCE_DEGREES = 0.01


def meaning_of_o(table: Table, name: str, letters: set[str]) -> str:
    """Return "E" or "W" for the O among the hemisphere letters of a longitude, or refuse if nothing tells."""
    others = letters & {"E", "W"}
    if others == {"E"}:
        return "W"
    if others == {"W"}:
        return "E"
    if not others:
        if twin := _negative_twin(table, name):
            table.notes.append(f"In {name}, O was read as west, since {twin} has the same angles with a minus.")
            return "W"
        if letter := _by_language(table):
            side = "west" if letter == "W" else "east"
            table.notes.append(f"In {name}, O was read as {side}, as in the language of the headings.")
            return letter
    raise InputError(f"In the column {name!r}, O may mean east or west; write E or W instead.")


def with_o_replaced(cells: Array, letter: str) -> Array:
    """Return the cells with this letter in place of the O of each angle."""
    replaced = cells.astype(object)
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and hemisphere_letter(cell) == "O":
            replaced[row] = cell.replace("O", letter).replace("o", letter)
    return replaced


def _negative_twin(table: Table, name: str) -> str | None:
    """Return a column that holds the same angles as negative decimal degrees. Positive ones may just lack a sign."""
    texts = map(str, table.columns[name][:_ROWS_COMPARED])
    as_west = np.array([parse_angle(text, positive_letters=set(), negative_letters={"O"}) for text in texts])
    is_west = as_west < 0
    for other, cells in table.columns.items():
        if other != name and is_numeric(cells) and is_west.any():
            differences = np.abs(cells[:_ROWS_COMPARED] - as_west)[is_west]
            if (differences <= _TOLERANCE_DEGREES).mean() > 0.5:
                return other
    return None


def _by_language(table: Table) -> str | None:
    """Return the letter that O stands for in the language of the headings, if they show just one."""
    words = {word for name in table.columns for word in words_in(name)}
    letters = [letter for letter, telling in _WORDS_BY_LETTER.items() if words.intersection(telling.split())]
    return letters[0] if len(letters) == 1 else None
