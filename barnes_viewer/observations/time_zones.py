"""Time zones as people write them: UTC+2, GMT-05:00, CEST or Europe/Zurich.

They are parsed here because pandas reads UTC+2 as two hours *behind* UTC, or drops or refuses a zone, by its version.
"""

import re
import zoneinfo

import numpy as np

from ..model.arrays import Array
from ..model.lazy_pandas import pd
from .time_labels import TIME_DTYPE

#: By hours east of Greenwich, the abbreviations of the zones.
_ABBREVIATIONS = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "CST MDT",
    -5: "EST CDT",
    -4: "AST EDT",
    -3.5: "NST",
    -3: "ADT BRT ART",
    -2.5: "NDT",
    0: "UTC GMT UT Z WET",
    1: "CET MEZ BST WEST WAT",
    2: "CEST MESZ EET SAST CAT",
    3: "EEST MSK EAT",
    5: "PKT",
    5.5: "IST",
    7: "WIB ICT",
    8: "AWST HKT SGT PHT WITA",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
_HOURS = {name: hours for hours, names in _ABBREVIATIONS.items() for name in names.split()}
#: These name several zones. Each is given with the one that it is read as.
_AMBIGUOUS = {
    "CST": "North America's UTC-6, not China's UTC+8",
    "IST": "India's UTC+5:30, not Ireland's UTC+1 or Israel's UTC+2",
    "AST": "the Atlantic's UTC-4, not Arabia's UTC+3",
}
#: In a column's name these are zones only in capitals.
_ALSO_WORDS = {"art", "cat", "eat", "wat", "west", "wet"}
_LARGEST_OFFSET = 14  # hours

_OFFSET = r"[+−-]\s?\d{1,2}(?::?\d\d|\.\d+)?"
_OFFSET_PARTS = re.compile(
    r"(?:UTC|GMT|UT)?\s*(?P<sign>[+−-]?)\s?(?P<hours>\d{1,2}(?:\.\d+)?)(?::?(?P<minutes>[0-5]\d))?", re.IGNORECASE
)
_REGION = r"(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US|Canada)/[\w/+-]+"
_NAMED_ZONE = re.compile(
    rf"(?<![A-Za-z])(?:{_REGION}|(?:UTC|GMT|UT)\s*{_OFFSET}|(?:{'|'.join(_HOURS)})(?![A-Za-z]))", re.IGNORECASE
)
#: A plain offset after a clock, with any name that repeats it, as in 12:00:00 +0200 CEST.
_PLAIN_OFFSET = re.compile(rf"(?P<clock>:\d\d(?:\.\d+)?)\s*(?P<zone>{_OFFSET})\s*(?:[A-Z]{{3,5}}|\[.*\])?$")
#: 06:00-07:00 is a period, and not a time with an offset.
_PERIOD = re.compile(r"\d\d?:\d\d\s*-\s*\d\d?:\d\d")
_UNKNOWN_ZONE = re.compile(r"(?P<clock>:\d\d(?:\s*[AP]M)?)\s+(?P<zone>(?![AP]M)[A-Z]{2,5}|[Ll]ocal)$")
#: The usual times without a zone, which are spared the searches.
_PLAINLY_NO_ZONE = re.compile(r"(\d{4}-\d\d-\d\dT?)?[\d.:/ ]*")
_BRACKETS = re.compile(r"\(.*\)|\[.*\]")


def split_zone(text: str) -> tuple[str, str]:
    """Return a time without its zone, and the zone, which is empty if there is none.

    >>> split_zone("Mon Jul 27 12:00 CEST 2020")
    ('Mon Jul 27 12:00 2020', 'CEST')
    """
    if _PLAINLY_NO_ZONE.fullmatch(text):
        return text, ""
    plain = _PLAIN_OFFSET.search(text)
    if plain and not _PERIOD.fullmatch(text):
        return text[: plain.end("clock")], plain["zone"]
    if text.endswith("Z") and text[-2:-1].isdecimal():  # the commonest zone is spared the long search
        return text[:-1], "Z"
    if named := _NAMED_ZONE.search(text):
        rest = _BRACKETS.sub("", text[: named.start()] + text[named.end() :])
        return " ".join(rest.split()), named[0]
    if unknown := _UNKNOWN_ZONE.search(text):
        return text[: unknown.end("clock")], unknown["zone"]
    return text, ""


def zone_in_heading(heading: str) -> str:
    """Return the zone that a column's name or unit gives, as in "Date Time, GMT-05:00", or else nothing."""
    zones = [match[0] for match in _NAMED_ZONE.finditer(heading) if match[0].lower() != "z"]
    zones = [zone for zone in zones if zone.isupper() or zone.lower() not in _ALSO_WORDS]
    if zones:
        return zones[-1]
    return "UTC" if re.search(r"[a-z](Utc|UTC|Gmt|GMT)", heading) else ""


def offset_seconds(zone: str) -> int | None:
    """Return how far a zone is ahead of UTC, or None if it is unknown or changes with the season.

    >>> offset_seconds("UTC+2"), offset_seconds("EST")
    (7200, -18000)
    """
    if zone.upper() in _HOURS:
        return round(_HOURS[zone.upper()] * 3600)
    offset = _OFFSET_PARTS.fullmatch(zone)
    if not offset or float(offset["hours"]) > _LARGEST_OFFSET:
        return None
    seconds = round(float(offset["hours"]) * 3600) + int(offset["minutes"] or 0) * 60
    return seconds if offset["sign"] in ("", "+") else -seconds


def _region(zone: str) -> zoneinfo.ZoneInfo | None:
    if not re.fullmatch(_REGION, zone):
        return None
    try:
        return zoneinfo.ZoneInfo(zone)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        return None


def is_zone(text: str) -> bool:
    """Tell whether the text is a zone that can be converted to UTC."""
    return offset_seconds(text) is not None or _region(text) is not None


def _in_utc(times: Array, zone: str) -> Array:
    seconds = offset_seconds(zone)
    if seconds is not None:
        return np.asarray(times - np.timedelta64(seconds, "s"))
    region = _region(zone)
    if region is None:
        return times
    # The hour that occurs twice in autumn is taken as the first of the two.
    is_summer_time = np.ones(len(times), bool)
    local = pd.DatetimeIndex(times).tz_localize(region, ambiguous=is_summer_time, nonexistent="shift_forward")
    return np.asarray(local.tz_convert(None), TIME_DTYPE)


def to_utc(times: Array, zones: list[str], codes: Array) -> Array:
    """Return the times in UTC. Each one's zone is `zones[code]`, and an empty or unknown zone changes nothing."""
    converted = times.copy()
    for code, zone in enumerate(zones):
        if is_zone(zone):
            rows = codes == code
            converted[rows] = _in_utc(times[rows], zone)
    return converted


def zone_doubts(column: str, zones: list[str]) -> list[str]:
    """Return a warning for the first of a column's zones that is unknown, and for each that has several meanings."""
    remedy = "write the zone in the file as an offset, such as UTC+8."
    unknown = [zone for zone in zones if zone and not is_zone(zone)]
    doubts = [
        f"In {column}, the time zone {zone!r} is not known, and was read as UTC; {remedy}" for zone in unknown[:1]
    ]
    names = {zone.upper() for zone in zones}
    # China and Arabia have none of North America's other zones.
    is_american = not names.isdisjoint({"EST", "EDT", "CDT", "MST", "MDT", "PST", "PDT", "ADT"})
    for name, meaning in _AMBIGUOUS.items():
        if name in names and (name == "IST" or not is_american):
            doubts.append(f"In {column}, {name} was read as {meaning}; if that is wrong, {remedy}")
    return doubts
