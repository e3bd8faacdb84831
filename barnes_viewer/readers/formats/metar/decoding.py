"""Decoding the groups that follow a METAR's time into the values of one observation."""

import functools
import re
from collections.abc import Callable

from ..coded.report import Element, Values
from .groups import METRES_PER_MILE, Group, Kind

GroupReader = Callable[[str], Group]

#: For each variable that is 1 or 0, the weather at the station that makes it 1.
_WEATHER_FLAGS = {
    "weather_rain": re.compile(r"[-+]?(?:..)*(?:RA|DZ)"),
    "weather_snow": re.compile(r"[-+]?(?!BL|DR)(?:..)*(?:SN|SG)"),
    "weather_fog": re.compile(r"[-+]?(?:..)*FG"),
    "weather_thunder": re.compile(r"[-+]?TS"),
}
ELEMENTS = {
    "temperature": Element("°C", "air_temperature"),
    "dew_point": Element("°C", "dew_point_temperature"),
    "wind_direction": Element("°", "wind_from_direction"),
    "wind_speed": Element("kt", "wind_speed"),
    "wind_gust": Element("kt", "wind_speed_of_gust"),
    "qnh": Element("hPa"),
    "sea_level_pressure": Element("hPa", "air_pressure_at_mean_sea_level"),
    "visibility": Element("m", "visibility_in_air"),
    "cloud_cover": Element("okta"),
    "sky_obscured": Element(""),
    "cloud_base": Element("ft"),
    "ceiling": Element("ft"),
    "weather": Element(""),
    **{name: Element("") for name in _WEATHER_FLAGS},
}

_TENTHS = re.compile(r" T(?P<temperature>[01]\d{3})(?:(?P<dew_point>[01]\d{3})|////)?(?!\S)")
_SEA_LEVEL_PRESSURE = re.compile(r" SLP(\d{3})(?!\S)")
#: Tenths that are further than this from the whole degrees are garbled.
_LARGEST_ROUNDING = 1.0  # K
#: Without a QNH, SLP is taken to lie within 50 hPa of this.
_USUAL_PRESSURE = 1005.0  # hPa


def decode(groups: list[str], read: GroupReader) -> Values:
    """Return the observed values in the groups. `read` is `read_group`, or a cache of it."""
    values: Values = {}
    weather = []
    has_wind = False
    is_past_cloud = False
    previous = ""
    for text in groups:
        kind, found = read(text)
        if kind is Kind.END:
            break
        if kind is Kind.TEMPERATURE or kind is Kind.PRESSURE:
            values = found | values
            is_past_cloud = True
        elif is_past_cloud:
            pass  # wind, weather and cloud that come so late are supplements or a forecast
        elif kind is Kind.WIND:
            if has_wind:  # a second wind belongs to a trend whose keyword is garbled
                break
            has_wind = True
            values |= found
        elif kind is Kind.CLOUD:
            _add_cloud_layer(values, found)
        elif kind is Kind.WEATHER:
            weather.append(text)
        elif kind is Kind.MILE_FRACTION and previous in ("1", "2"):
            values.setdefault("visibility", float(found["visibility"]) + int(previous) * METRES_PER_MILE)
        elif found:
            values = found | values  # of two visibilities, the first is the prevailing one
        previous = text

    _, _, remarks = " ".join(groups).partition("RMK")
    if remarks:
        _add_remarks(values, remarks)
    # No weather group means no weather, but only if somebody or something was looking.
    is_watched = "visibility" in values and "//" not in groups and "PWINO" not in remarks
    if weather or is_watched:
        values |= _weather_values(" ".join(weather))
    return values


def _add_cloud_layer(values: Values, layer: Values) -> None:
    """Keep the greatest cover, which includes the layers below, and the lowest heights."""
    for name, value in layer.items():
        choose = max if name == "cloud_cover" else min
        values[name] = choose(float(value), float(values.get(name, value)))


@functools.lru_cache(maxsize=1024)
def _weather_values(weather: str) -> Values:
    at_station = [group for group in weather.split() if "VC" not in group]
    values: Values = {"weather": weather}
    for name, pattern in _WEATHER_FLAGS.items():
        values[name] = 1.0 if any(map(pattern.match, at_station)) else 0.0
    return values


def _add_remarks(values: Values, remarks: str) -> None:
    """Add the tenths of a degree and the sea-level pressure."""
    if tenths := _TENTHS.search(remarks):
        for name, digits in tenths.groupdict().items():
            if not digits:
                continue
            sign = -1 if digits.startswith("1") else 1
            degrees = sign * int(digits[1:]) / 10
            if abs(degrees - float(values.get(name, degrees))) <= _LARGEST_ROUNDING:
                values[name] = degrees
    if pressure := _SEA_LEVEL_PRESSURE.search(remarks):
        # The group leaves out the hundreds, so SLP520 is 952.0 or 1052.0 hPa.
        nearby = float(values.get("qnh", _USUAL_PRESSURE))
        candidates = [(hundreds + int(pressure[1])) / 10 for hundreds in (9_000, 10_000)]
        values["sea_level_pressure"] = min(candidates, key=lambda candidate: abs(candidate - nearby))
