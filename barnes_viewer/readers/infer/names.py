"""The usual names of columns in the main European languages, and what a column's name says about its content."""

import enum
import re
from collections.abc import Iterable

from ...model.units import unit_symbol
from ...observations.column_names import find_name, split_unit, without_unit, words_in
from ..table import Table

#: What `unique_names` adds to a repeated name.
_REPEAT_NUMBER = re.compile(r" #\d+$")


class Fit(enum.IntEnum):
    """How well a column's name fits a vocabulary. A better fit compares as greater."""

    NONE = 0
    #: One of the name's words is in the vocabulary.
    PARTLY = 1
    #: The whole name, without its unit, is in the vocabulary.
    EXACTLY = 2


class Vocabulary:
    """The words that name one kind of column, in lower case and without accents.

    The words in `anywhere` tell the meaning wherever they stand in a name. Those in `alone` do so only as the
    whole name: "long" is a longitude, but "long wave radiation" is not.
    """

    def __init__(self, anywhere: str, alone: str) -> None:
        self._anywhere = frozenset(anywhere.split())
        self._whole_names = self._anywhere | frozenset(alone.split())

    def fit(self, name: str) -> Fit:
        """Return how well the name fits."""
        words = words_in(without_unit(_REPEAT_NUMBER.sub("", name)))
        if "".join(words) in self._whole_names:
            return Fit.EXACTLY
        if self._anywhere.intersection(words):
            return Fit.PARTLY
        return Fit.NONE

    def matches(self, name: str) -> bool:
        """Tell whether the name fits at least partly."""
        return self.fit(name) != Fit.NONE

    def matches_exactly(self, name: str) -> bool:
        """Tell whether the whole name is in the vocabulary."""
        return self.fit(name) == Fit.EXACTLY

    def best_matches(self, names: Iterable[str]) -> list[str]:
        """Return the names that fit exactly or, if none does, those that fit partly."""
        fits = {name: self.fit(name) for name in names}
        best = max(fits.values(), default=Fit.NONE)
        if best == Fit.NONE:
            return []
        return [name for name, fit in fits.items() if fit == best]

    def best_match(self, names: Iterable[str]) -> str | None:
        """Return the first of the names that fit best, or None if none fits."""
        return next(iter(self.best_matches(names)), None)


LATITUDE = Vocabulary(
    anywhere="lat latitude latitud latitudine latitudinea breite breitengrad geobreite breedte breedtegraad "
    "szerokosc sirka leveysaste breddegrad szelesseg широта πλατος enlem",
    alone="lati lats lattitude latd latdd latdeg declat stnlat slat xlat bredde leveys phi gpslat",
)
LONGITUDE = Vocabulary(
    anywhere="lon lng longitude longitud longitudine longitudinea lange laenge langengrad laengengrad geolaenge "
    "geolange lengte lengtegraad dlugosc delka pituusaste lengdegrad laengdegrad hosszusag долгота μηκος "
    "boylam",
    alone="long longi lons lond longd londd longdd londeg longdeg declon declong stnlon slon xlon xlong lengde "
    "pituus lambda gpslon",
)
EASTING = Vocabulary(
    anywhere="easting rechtswert ostwert utmx xutm xcoord coordx x",
    alone="east e ost est este xm",
)
NORTHING = Vocabulary(
    anywhere="northing hochwert nordwert utmy yutm ycoord coordy y",
    alone="north n nord norte ym",
)
#: Both coordinates in one cell.
POSITION = Vocabulary(
    anywhere="coordinates coordinate coords coord coordonnees coordenadas coordinaten koordinaten position location "
    "geometry geom geolocation geopoint point wkt latlon latlng latlong lonlat lnglat gps",
    alone="pos loc geo xy ubicacion posizione standort",
)
IDENTIFIER = Vocabulary(
    anywhere="id stid stn icao wmo wigos wban usaf abbr identifier",
    alone="station stations stationid stationsid stationcode stationnumber stationno stationnr stationname sta "
    "code codi codigo codice name nom nombre nome naam site sitename estacion estacio estacao stazione "
    "stacja numersta indicativo kennung ident number no nr poste numposte staid wsi",
)
TIME = Vocabulary(
    anywhere="time date datetime timestamp datum zeit zeitstempel fecha tijd valid",
    alone="data dataora dataoraril datahora dateheure heure ora hora uhrzeit obstime validtime timeobs utc dt "
    "dtg epoch tid czas yyyymmdd yyyymmddhh yyyymmddhhmm yyyymmddhhmmss hhmm aaaammjj aaaammjjhh aaaammjjhhmn yearmoda "
    "localtime ortszeit",
)
TIME_ZONE = Vocabulary(
    anywhere="timezone tz zeitzone tijdzone fuseau",
    alone="utcoffset gmtoffset utcoffsetseconds utcoffsethours timezoneoffset timezonename zonahoraria fusoorario",
)
#: Surely a vertical coordinate.
LEVEL = Vocabulary(
    anywhere="plev isobaric",
    alone="level lev lvl niveau nivel livello pressurelevel plevel levelist",
)
#: A vertical coordinate in a sounding, but a measurement at the surface.
PRESSURE = Vocabulary(
    anywhere="pressure pres press druck pression presion pressione",
    alone="p prs",
)
HEIGHT = Vocabulary(
    anywhere="height hght altitude elevation elev hohe hoehe altitud altitudine quota hoogte depth stationshoehe",
    alone="z alt zgeo",
)
TEMPERATURE = Vocabulary(
    anywhere="temp temperature temperatur temperatura temperatuur lufttemperatur",
    alone="t ta tt t2m tmpf tmpc atmp tair tmp tmpk",
)
SEA_LEVEL_PRESSURE = Vocabulary(
    anywhere="mslp slp pmsl qff psl",
    alone="pressure pres msl sealevelpressure meansealevelpressure",
)


def names_coordinate(name: str) -> bool:
    """Tell whether the name is that of a horizontal coordinate."""
    return any(vocabulary.matches(name) for vocabulary in (LATITUDE, LONGITUDE, EASTING, NORTHING))


def names_id_or_time(name: str) -> bool:
    """Tell whether the name is that of a station's id or of a time."""
    return IDENTIFIER.matches(name) or TIME.matches(name)


def find_column(table: Table, wanted: str, option: str) -> str:
    """Return the name of the column that the user gave through an option."""
    return find_name(wanted, list(table.columns), table.aliases, option)


def marked_column(table: Table, role: str, wanted: str | None) -> str | None:
    """Return the column that the user, or else the format, gives the role "id", "time" or "level"."""
    if wanted:
        return find_column(table, wanted, option=f"{role}_column")
    return table.roles.get(role)


def unit_of(table: Table, name: str) -> str:
    """Return the unit that the file states for a column, or else the one in the column's name."""
    _, unit_in_name = split_unit(name)
    return unit_symbol(table.units.get(name, "")) or unit_in_name
