"""Decoding the groups of a SYNOP report. The symbols, such as Nddff, and the tables are those of WMO-No. 306."""

import re

from ..coded.report import Element, Values

#: Code table 4019: the hours over which rain was gathered.
_RAIN_HOURS = {"5": 1, "6": 2, "7": 3, "1": 6, "8": 9, "2": 12, "9": 15, "3": 18, "4": 24}
RAIN_COLUMNS = {code: f"precipitation_{hours}h" for code, hours in _RAIN_HOURS.items()}
#: Among a report's values if it says that no rain fell, and names no period.
DRY = "dry"
ELEMENTS = {
    "temperature": Element("°C", "air_temperature"),
    "dew_point": Element("°C", "dew_point_temperature"),
    "relative_humidity": Element("%", "relative_humidity"),
    "station_pressure": Element("hPa", "surface_air_pressure"),
    "sea_level_pressure": Element("hPa", "air_pressure_at_mean_sea_level"),
    "pressure_tendency": Element("hPa"),
    "wind_direction": Element("°", "wind_from_direction"),
    "wind_speed": Element("m/s", "wind_speed"),
    "wind_gust": Element("m/s", "wind_speed_of_gust"),
    "wind_gust_10min": Element("m/s", "wind_speed_of_gust"),
    "cloud_cover": Element("okta"),
    "sky_obscured": Element(""),
    "visibility": Element("m", "visibility_in_air"),
    **{name: Element("mm", "lwe_thickness_of_precipitation_amount") for name in RAIN_COLUMNS.values()},
    "maximum_temperature": Element("°C"),
    "minimum_temperature": Element("°C"),
    "sea_surface_temperature": Element("°C", "sea_surface_temperature"),
    "longitude": Element(""),
    "latitude": Element(""),
}

_GROUP = re.compile(r"[\d/]{5}")
#: iRixhVV and Nddff, which every report has.
_FIRST_GROUPS = re.compile(r"[0-4/][1-7/][\d/]{3} [\d/]{5}")
_SHIP_POSITION = re.compile(r"99(?P<latitude>\d{3}) (?P<quadrant>[1357])(?P<longitude>\d{4})")
#: Code table 1855: metres per second in the unit that a report's wind has.
_WIND_UNITS = {"0": 1.0, "1": 1.0, "3": 1852 / 3600, "4": 1852 / 3600}
#: Code table 4377, from 90 to 99, in metres.
_COARSE_VISIBILITIES = (50, 50, 200, 500, 1000, 2000, 4000, 10_000, 20_000, 50_000)
_GUSTS = {"910": "wind_gust_10min", "911": "wind_gust"}
#: Code table 1819: the values of iR with which section 3 has a group for rain, and the one for "no rain".
_RAIN_IN_SECTION_3 = "02"
_NO_RAIN = "3"

#: Values of which some may be missing.
_Found = dict[str, float | None]


def _number(digits: str) -> int | None:
    return int(digits) if digits.isdigit() else None


def ship_position(groups: str) -> Values | None:
    """Return the position in the groups 99LaLaLa QcLoLoLoLo, or None if they hold none."""
    match = _SHIP_POSITION.fullmatch(groups)
    if not match:
        return None
    latitude = int(match["latitude"]) / 10
    longitude = int(match["longitude"]) / 10
    if latitude > 90 or longitude > 180:
        return None
    return {
        "latitude": -latitude if match["quadrant"] in "35" else latitude,
        "longitude": -longitude if match["quadrant"] in "57" else longitude,
    }


def _temperature(group: str) -> float | None:
    """Return the degrees in a group such as 1snTTT. A station that reads whole degrees sends "/" for the tenths."""
    tenths = _number(group[2:4] + group[4].replace("/", "0"))
    if tenths is None or group[1] not in "01":
        return None
    return (-tenths if group[1] == "1" else tenths) / 10


def _pressure(group: str) -> float | None:
    """Return the hectopascals in 3PPPP or 4PPPP, which leave out the thousand."""
    tenths = _number(group[1:4] + group[4].replace("/", "0"))
    if tenths is None:
        return None
    return (tenths + 10_000 if group[1] == "0" else tenths) / 10


def _tendency(group: str) -> float | None:
    """Return the change of pressure over three hours in 5appp. From 5 on, `a` means a fall."""
    tenths = _number(group[2:])
    if tenths is None or group[1] in "9/":
        return None
    return (-tenths if group[1] in "5678" else tenths) / 10


def _visibility(digits: str) -> float | None:
    """Return the metres for VV by code table 4377. "Less than 100 m" gives 100, as other limits do."""
    code = _number(digits)
    if code is None or 50 < code < 56:
        return None
    if code <= 50:
        return 100 * max(code, 1)
    if code <= 80:
        return 1000 * (code - 50)
    if code <= 89:
        return min(30_000 + 5000 * (code - 80), 70_000)
    return _COARSE_VISIBILITIES[code - 90]


def _rain(group: str) -> _Found:
    """Return the millimetres in 6RRRtR by code table 3590: 990 is a trace, and 991 to 999 are tenths."""
    code = _number(group[1:4])
    if code is None or group[4] not in RAIN_COLUMNS:
        return {}
    return {RAIN_COLUMNS[group[4]]: (code - 990) / 10 if code >= 990 else code}


def _speed(digits: str, next_group: str, wind_unit: str) -> float | None:
    """Return the metres per second for ff. From 99 units on, the speed is in a group 00fff that follows."""
    if digits == "99":
        digits = next_group[2:] if next_group.startswith("00") else ""
    speed = _number(digits)
    if speed is None or wind_unit not in _WIND_UNITS:
        return None
    return speed * _WIND_UNITS[wind_unit]


def _cloud_and_wind(group: str, next_group: str, wind_unit: str) -> _Found:
    """Return the values in Nddff. N is 9 if the sky is hidden; dd is 00 in a calm and 99 if the wind is variable."""
    found: _Found = {}
    if group[0].isdigit():
        found["cloud_cover"] = min(int(group[0]), 8)
    if group[0] == "9":
        found["sky_obscured"] = 1
    direction = _number(group[1:3])
    if direction is not None and 36 < direction < 99:
        return found
    if direction is not None and 1 <= direction <= 36:
        found["wind_direction"] = 10 * direction
    found["wind_speed"] = _speed(group[3:], next_group, wind_unit)
    return found


def _sections(groups: list[str]) -> dict[int, list[str]]:
    """Sort the groups after Nddff into sections 1, 2 and 3. Garbled groups and national sections are left out."""
    sections: dict[int, list[str]] = {1: [], 2: [], 3: []}
    section = 1
    for group in groups:
        begins_regional_groups = section == 3 and group == "80000"
        if group in ("444", "555") or begins_regional_groups:
            break
        if group == "333":
            section = 3
        elif section == 1 and group.startswith("222"):
            section = 2
        elif _GROUP.fullmatch(group) and not group.startswith("/"):
            sections[section].append(group)
    return sections


def _section_1(groups: list[str]) -> _Found:
    found: _Found = {}
    previous = ""
    for group in groups:
        indicator = group[0]
        if indicator <= previous:  # the indicators rise, so this belongs to another section or report
            break
        previous = indicator
        if indicator == "1":
            found["temperature"] = _temperature(group)
        elif group.startswith("29"):
            found["relative_humidity"] = _number(group[2:])
        elif indicator == "2":
            found["dew_point"] = _temperature(group)
        elif indicator == "3":
            found["station_pressure"] = _pressure(group)
        elif group.startswith(("40", "49")):  # a mountain station sends the height of a pressure level instead
            found["sea_level_pressure"] = _pressure(group)
        elif indicator == "5":
            found["pressure_tendency"] = _tendency(group)
        elif indicator == "6":
            found |= _rain(group)
    return found


def _section_2(groups: list[str]) -> _Found:
    """Return the sea's temperature in 0ssTwTwTw. An odd `ss` means a negative one."""
    if not groups or not re.fullmatch(r"0[0-7]\d{3}", groups[0]):
        return {}
    tenths = int(groups[0][2:])
    return {"sea_surface_temperature": (-tenths if groups[0][1] in "1357" else tenths) / 10}


def _section_3(groups: list[str], has_rain: bool, wind_unit: str) -> _Found:
    found: _Found = {}
    rain: _Found = {}
    previous = ""
    in_radiation = False
    for group, next_group in zip(groups, [*groups[1:], ""], strict=False):
        indicator = group[0]
        # Amounts of radiation follow the sunshine group 55SSS, and begin with any digit up to 6.
        in_radiation = group.startswith("55") or (in_radiation and indicator < "6")
        if in_radiation or (previous == "9" and group.startswith("00")):
            continue
        if indicator < previous:
            break
        previous = indicator
        if indicator == "1":
            found.setdefault("maximum_temperature", _temperature(group))
        elif indicator == "2":
            found.setdefault("minimum_temperature", _temperature(group))
        elif indicator == "6" and has_rain:
            rain = _rain(group)  # of two such groups, the first is radiation
        elif indicator == "7" and group.isdigit():
            is_trace = group == "79999"
            found["precipitation_24h"] = 0 if is_trace else int(group[1:]) / 10
        elif group[:3] in _GUSTS:
            found.setdefault(_GUSTS[group[:3]], _speed(group[3:], next_group, wind_unit))
    return rain | found


def decode(groups: list[str], wind_unit: str) -> Values | None:
    """Return the values in the groups from iRixhVV on, or None if they do not begin as a report must."""
    if not _FIRST_GROUPS.fullmatch(" ".join(groups[:2])):
        return None
    indicators, wind, *others = groups
    sections = _sections(others)
    after_wind = sections[1][0] if sections[1] else ""
    if after_wind.startswith("0") and not wind.endswith("99"):  # a group too many has shifted the wind
        return None
    found: _Found = {"visibility": _visibility(indicators[3:])}
    found |= _cloud_and_wind(wind, after_wind, wind_unit)
    found |= _section_1(sections[1])
    found |= _section_2(sections[2])
    found |= _section_3(sections[3], indicators[0] in _RAIN_IN_SECTION_3, wind_unit)
    if indicators[0] == _NO_RAIN:
        found[DRY] = 1
    return {name: float(value) for name, value in found.items() if value is not None}
