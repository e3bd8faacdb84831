"""Reading one group of a METAR, such as 24010G17KT, without regard to the groups around it."""

import enum
import re
from collections.abc import Callable
from typing import NamedTuple

from ..coded.report import Values

METRES_PER_MILE = 1609.344
_KNOTS_PER_UNIT = {"KT": 1.0, "KTS": 1.0, "MPS": 3600 / 1852, "KMH": 1000 / 1852}
_HPA_PER_INCH = 33.8638866667
#: 9999 and CAVOK mean 10 km or more.
_GOOD_VISIBILITY = 10_000.0
#: A QNH outside these limits, in hPa, is a typing error.
_LOWEST_QNH = 850
_HIGHEST_QNH = 1090
#: FEW is 1 or 2 oktas, SCT 3 or 4, and BKN 5 to 7. VV is a hidden sky.
_OKTAS = {"FEW": 1.5, "SCT": 3.5, "BKN": 6.0, "OVC": 8.0, "VV": 8.0}
_CEILINGS = ("BKN", "OVC", "VV")
_PHENOMENA = "DZ|RA|SN|SG|IC|PL|GR|GS|UP|BR|FG|FU|VA|DU|SA|HZ|PY|PO|SQ|FC|SS|DS|TS|SH"


class Kind(enum.Enum):
    """What a group tells."""

    WIND = enum.auto()
    VISIBILITY = enum.auto()
    #: The fraction in "1 1/2SM", to which the group before it may add whole miles.
    MILE_FRACTION = enum.auto()
    WEATHER = enum.auto()
    CLOUD = enum.auto()
    TEMPERATURE = enum.auto()
    PRESSURE = enum.auto()
    #: What follows is no longer the observation.
    END = enum.auto()
    OTHER = enum.auto()


class Group(NamedTuple):
    """A group's kind and its values."""

    kind: Kind
    values: Values


def _wind(match: re.Match[str]) -> Values:
    knots = _KNOTS_PER_UNIT[match["unit"]]
    values: Values = {}
    has_direction = match["direction"].isdigit()
    if has_direction and int(match["direction"]) > 360:
        return values
    if match["speed"].isdigit():
        values["wind_speed"] = int(match["speed"]) * knots
    if has_direction and values.get("wind_speed") != 0:  # a calm has no direction
        values["wind_direction"] = float(match["direction"])
    if match["gust"]:
        values["wind_gust"] = int(match["gust"]) * knots
    return values


def _metres(match: re.Match[str]) -> Values:
    return {"visibility": _GOOD_VISIBILITY if match[1] == "9999" else float(match[1])}


def _mile_fraction(match: re.Match[str]) -> Values:
    miles = int(match["whole"] or 0) + int(match["numerator"]) / int(match["denominator"])
    return {"visibility": miles * METRES_PER_MILE}


def _cloud(match: re.Match[str]) -> Values:
    values: Values = {}
    if match["cover"] in _OKTAS:
        values["cloud_cover"] = _OKTAS[match["cover"]]
    if match["cover"] == "VV":
        values["sky_obscured"] = 1.0
    if match["height"].isdigit():
        feet = 100.0 * int(match["height"])
        values["cloud_base"] = feet
        if match["cover"] in _CEILINGS:
            values["ceiling"] = feet
    return values


def _temperatures(match: re.Match[str]) -> Values:
    return {name: float(int(text.replace("M", "-"))) for name, text in match.groupdict().items() if text}


def _pressure(match: re.Match[str]) -> Values:
    hectopascals = float(match["hpa"]) if match["hpa"] else int(match["inches"]) / 100 * _HPA_PER_INCH
    return {"qnh": hectopascals} if _LOWEST_QNH <= hectopascals <= _HIGHEST_QNH else {}


_PATTERNS: tuple[tuple[Kind, str, Callable[[re.Match[str]], Values]], ...] = (
    (
        Kind.WIND,
        r"E?(?P<direction>\d{3}|VRB|///)P?(?P<speed>[01]?\d\d|//)(?:GP?(?P<gust>[012]?\d\d))?(?P<unit>KTS?|MPS|KMH)",
        _wind,
    ),
    (Kind.TEMPERATURE, r"(?P<temperature>[M-]?\d\d)/(?:(?P<dew_point>[M-]?\d\d)|//|XX|MM?|M?\d)?", _temperatures),
    (Kind.TEMPERATURE, r"///(?P<dew_point>M?\d\d)", _temperatures),
    (Kind.PRESSURE, r"Q(?P<hpa>\d{3,4}(?:\.\d)?)|A(?P<inches>\d{4})", _pressure),
    (Kind.PRESSURE, r"[QA]////", lambda match: {}),
    (Kind.CLOUD, r"(?P<cover>FEW|SCT|BKN|OVC|VV|///)(?P<height>\d{3}|///)(?:CB|TCU|///)?", _cloud),
    (Kind.CLOUD, r"CLR|SKC|NSC|NCD", lambda match: {"cloud_cover": 0.0}),
    (Kind.VISIBILITY, r"CAVOK", lambda match: {"visibility": _GOOD_VISIBILITY, "cloud_cover": 0.0}),
    (Kind.VISIBILITY, r"(\d{4})(?:NDV|[NS]?[EW]?)", _metres),
    (Kind.VISIBILITY, r"(\d\d?)KM", lambda match: {"visibility": 1000.0 * int(match[1])}),
    (Kind.VISIBILITY, r"[PM]?(\d{1,3})SM", lambda match: {"visibility": METRES_PER_MILE * int(match[1])}),
    (Kind.MILE_FRACTION, r"M?(?P<whole>[12])?(?P<numerator>[1357])/(?P<denominator>2|4|8|16)SM", _mile_fraction),
    (Kind.WEATHER, rf"[-+]?(?:VC)?(?:MI|BC|PR|DR|BL|FZ)?(?:{_PHENOMENA}){{1,4}}", lambda match: {}),
    # A trend, the remarks, a military colour state (which a trend follows unannounced), or the next report's time.
    (Kind.END, r"(?:TEMPO|BECMG|NOSIG|INTER|PROB|RMK|TAF|FCST|BLU|WHT|GRN|YLO|AMB|BLACK).*|RED", lambda match: {}),
    (Kind.END, r"(?:FM|TL|AT)\d{4,6}|\d{6}Z", lambda match: {}),
)
_READERS = [(kind, re.compile(pattern), read) for kind, pattern, read in _PATTERNS]


def read_group(text: str) -> Group:
    """Return what a group tells.

    >>> read_group("M05/M12").values
    {'temperature': -5.0, 'dew_point': -12.0}
    """
    for kind, pattern, read in _READERS:
        if match := pattern.fullmatch(text):
            return Group(kind, read(match))
    return Group(Kind.OTHER, {})
