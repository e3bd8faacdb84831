"""What a column's name says about its content."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...model.units import symbol
from ...observations.column_names import find_name, split_unit, tokens
from ..table import Table


class Vocabulary(NamedTuple):
    #: Words that tell the meaning wherever they stand in a name.
    anywhere: frozenset[str]
    #: Words that do so only as the whole name.
    alone: frozenset[str]


def _words(anywhere: str, alone: str = "") -> Vocabulary:
    return Vocabulary(frozenset(anywhere.split()), frozenset(alone.split()))


LATITUDE = _words(
    "lat latitude latitud latitudine latitudinea breite breitengrad geobreite breedte breedtegraad szerokosc "
    "sirka leveysaste breddegrad szelesseg широта πλατος enlem",
    "lati lats lattitude latdd latdeg declat stnlat slat xlat bredde leveys phi gpslat",
)
LONGITUDE = _words(
    "lon lng longitude longitud longitudine longitudinea lange laenge langengrad laengengrad geolaenge geolange "
    "lengte lengtegraad dlugosc delka pituusaste lengdegrad laengdegrad hosszusag долгота μηκος boylam",
    "long longi lons londd longdd londeg longdeg declon declong stnlon slon xlon xlong lengde pituus lambda gpslon",
)
EASTING = _words("easting rechtswert ostwert utmx xutm xcoord coordx x", "east e ost est este xm")
NORTHING = _words("northing hochwert nordwert utmy yutm ycoord coordy y", "north n nord norte ym")
IDENTIFIER = _words(
    "id stid stn icao wmo wigos wban usaf abbr",
    "station stations stationid stationsid stationcode stationnumber stationno stationnr stationname sta code codi "
    "codigo codice name nom nombre nome naam site sitename estacion estacio estacao stazione stacja numersta "
    "indicativo kennung ident number no nr poste numposte",
)
TIME = _words(
    "time date datetime timestamp datum zeit zeitstempel fecha tijd valid",
    "data dataora dataoraril datahora dateheure heure ora hora uhrzeit obstime validtime timeobs utc dt dtg epoch tid "
    "czas yyyymmdd yyyymmddhh yyyymmddhhmm yyyymmddhhmmss hhmm aaaammjjhh",
)
LEVEL = _words("plev isobaric", "level lev lvl niveau nivel livello pressurelevel plevel levelist")
VERTICAL = _words("pressure pres press druck pression presion pressione", "p prs")
HEIGHT = _words(
    "height hght altitude elevation elev hohe hoehe altitud altitudine quota hoogte depth stationshoehe", "z alt zgeo"
)
TEMPERATURE = _words(
    "temp temperature temperatur temperatura temperatuur lufttemperatur", "t ta tt t2m tmpf tmpc atmp tair tmp tmpk"
)
SEA_LEVEL_PRESSURE = _words("mslp slp pmsl qff psl", "pressure pres msl sealevelpressure meansealevelpressure")


def rank(name: str, vocabulary: Vocabulary) -> int:
    """2 if the name is one of the words, 1 if it holds one, else 0."""
    words = tokens(split_unit(re.sub(r" #\d+$", "", name))[0])
    if (joined := "".join(words)) in vocabulary.anywhere or joined in vocabulary.alone:
        return 2
    return int(any(word in vocabulary.anywhere for word in words))


def best_matches(names: Iterable[str], vocabulary: Vocabulary) -> list[str]:
    ranks = {name: rank(name, vocabulary) for name in names}
    best = max(ranks.values(), default=0)
    return [name for name, found in ranks.items() if best and found == best]


def names_a_role(name: str) -> bool:
    return any(rank(name, words) for words in (LATITUDE, LONGITUDE, EASTING, NORTHING, IDENTIFIER, TIME))


def find_column(table: Table, wanted: str, option: str) -> str:
    return find_name(wanted, list(table.columns), table.aliases, option)


def unit_of(table: Table, name: str) -> str:
    return symbol(table.units.get(name, "")) or split_unit(name)[1]
