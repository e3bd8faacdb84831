"""Finding a station by its id or its name."""

import re
import unicodedata
from typing import NamedTuple

from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.lazy_pandas import pd
from .cleaning import rows_with_position
from .reports import Reports

_NAME_COLUMN = re.compile(
    r"(station|stations|stn|sta|site|airport)?(name|nom|nombre|nome|naam|navn|namn|nazwa)(usuel|station|estacio.?)?"
    r"|station|site|city|town|place|location|ort|estacion?|stazione"
)
#: Letters that Unicode does not take apart into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "\N{LATIN SMALL LETTER DOTLESS I}": "i"}
)
#: In degrees. An airport that lies farther from a station shares its id only by chance.
_AIRPORT_TOLERANCE = 0.2


class NamedStation(NamedTuple):
    """A station's id and name, of which one may be empty, and its position."""

    id: str
    name: str
    x: float
    y: float

    @property
    def title(self) -> str:
        return " · ".join(part for part in (self.id, self.name) if part)


def folded(text: str) -> str:
    """Return a text in lower case, without accents, and with single spaces in place of punctuation.

    >>> folded("Zürich / Kloten"), folded("TROMSØ")
    ('zurich kloten', 'tromso')
    """
    if not text.isascii():
        text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", text.casefold().translate(_PLAIN_LETTERS)))


def name_column(columns: list[str]) -> str | None:
    """Return the column that holds the stations' names, if one does."""
    matching = [column for column in columns if _NAME_COLUMN.fullmatch(folded(column).replace(" ", ""))]
    return max(matching, key=lambda column: "nam" in column.lower() or "nom" in column.lower(), default=None)


def _text_of(cell: object) -> str:
    return " ".join(cell.split()) if isinstance(cell, str) else ""


def _with_airport_names(stations: list[NamedStation]) -> list[NamedStation]:
    """Name the nameless stations whose id and position are those of an airport."""
    if not any(not station.name and len(station.id) in (3, 4) for station in stations):
        return stations
    import airportsdata

    airports: dict[str, list[airportsdata.Airport]] = {}
    for airport in airportsdata.load().values():
        for code in {airport["icao"], airport["iata"], airport["lid"], "K" + airport["lid"]} - {"", "K"}:
            airports.setdefault(code, []).append(airport)

    def name_of(station: NamedStation) -> str:
        for airport in airports.get(station.id.upper(), ()):
            east = (airport["lon"] - station.x + 180) % 360 - 180
            if max(abs(east), abs(airport["lat"] - station.y)) < _AIRPORT_TOLERANCE:
                names_city = folded(airport["city"]) in folded(airport["name"])
                return airport["name"] if names_city else f"{airport['name']}, {airport['city']}"
        return ""

    return [station._replace(name=station.name or name_of(station)) for station in stations]


def _named_stations(reports: Reports, listed_names: dict[complex, object]) -> list[NamedStation]:
    """Return each station once. One that moves, such as a ship, stands where the file first has it."""
    column = name_column([name for name in reports.labels if name != reports.roles.get("id")])
    ids = "" if reports.id_texts is None else reports.id_texts
    names: Array | str = reports.labels[column]() if column else ""
    table = pd.DataFrame({"id": ids, "name": names, "x": reports.x, "y": reports.y})
    table = table[rows_with_position(reports).kept]
    table = table[~table.duplicated(["id", "name"]) | (table["id"] == "")].drop_duplicates()
    stations = [
        NamedStation(str(station_id), _text_of(name) or _text_of(listed_names.get(complex(x, y))), x, y)
        for station_id, name, x, y in table.itertuples(index=False)
    ]
    if is_lonlat(reports.crs):
        stations = _with_airport_names(stations)
    return [station for station in stations if station.title]


class StationIndex:
    """The stations of some reports, ready to be searched without regard to case or accents."""

    def __init__(self, reports: Reports, listed_names: dict[complex, object] | None = None) -> None:
        """`listed_names` holds the names in a list of stations, by their position x + iy."""
        self.stations = _named_stations(reports, listed_names or {})
        self._ids = [folded(station.id) for station in self.stations]
        self._names = [folded(station.name) for station in self.stations]
        self._titles = [f" {folded(station.title)}" for station in self.stations]

    def _rank(self, index: int, wanted: str) -> int:
        """Return 0 for the best kind of match, and more for the others."""
        station_id = self._ids[index]
        name = self._names[index]
        kinds = [
            wanted in (station_id, self._titles[index].strip()),
            wanted == name or wanted.lstrip("0") == station_id.lstrip("0"),
            name.startswith(wanted),
            station_id.startswith(wanted),
            f" {wanted}" in self._titles[index],
            True,
        ]
        return kinds.index(True)

    def search(self, text: str, most: int) -> list[NamedStation]:
        """Return the stations whose id or name holds every word of a text, the best matches first."""
        wanted = folded(text)
        if not wanted:
            return []
        # A file may have lost the zeros with which a WMO number begins.
        words = [word.lstrip("0") or word if word.isdigit() else word for word in wanted.split()]
        matches = [index for index, title in enumerate(self._titles) if all(word in title for word in words)]
        matches.sort(key=lambda index: (self._rank(index, wanted), self._titles[index]))
        return [self.stations[index] for index in matches[:most]]
