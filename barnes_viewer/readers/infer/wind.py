"""Finding the columns that hold the wind, by their names alone."""

import re
from typing import NamedTuple

from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ...model.units import can_convert, unit_symbol
from ...observations.column_names import find_name, without_unit, words_in
from ...observations.wind_columns import WindColumn, WindColumns
from ..table import Table
from .names import unit_of
from .quantity import recognise

_ROLES = {
    "wind speed": "speed",
    "wind direction": "direction",
    "eastward wind": "u",
    "northward wind": "v",
    "wind gust": "gust",
}
#: Names that the table of quantities leaves open, but that mean the wind beside their partner. A unit follows a colon.
_NAMES = {
    "speed": "speed spd sped ff fff f fh fhvec ws wsp wspeed wind vent viento vento vv vel velocity "
    "windvelocity wvel windms:m/s windkph:km/h windmph:mph sfcwind vindhastighet tuulennopeus predkoscwiatru "
    "fu3010z0:km/h fkl010z0:m/s fu3010h0:km/h fkl010h0:m/s fu3010d0:km/h fkl010d0:m/s",
    "direction": "direction dir dd ddd d ddvec wd dv winddegree windbearing windfrom winddrct wdirection "
    "winddirection winddir winddegrees windtodirection windto tuulensuunta dkl010h0 dkl010d0",
    "u": "u ua uas ucomp ucomponent ucomponentwind windeast",
    "v": "v va vas vcomp vcomponent vcomponentwind windnorth",
}
_ENTRIES = [(role, entry.partition(":")) for role, names in _NAMES.items() for entry in names.split()]
#: These name a speed only beside their own direction. Elsewhere VV is the visibility.
_PARTNERS = {"vv": "dv", "f": "d"}
#: A speed or a direction with one of these words is that of the strongest or the weakest wind, not of the mean.
_EXTREME = re.compile(r"gust|peak|fastest|(?:max|min)(?:imum|ima|imo|imale?)?(?![a-z])")
_MINUTES = re.compile(r"(?:\d+|one|two|ten) ?min\b")
_FILLERS = frozenset(("m", "at", "of", "mean", "avg", "average", "value", "true", "agl", "obs", "10s", "deg", "ms"))
_TOWARDS = re.compile(r"wind (?:blowing )?(?:to|towards?)\b|direction (?:to|towards?)$")
#: In metres. Of the winds at several heights, the one measured here is the surface wind.
_STANDARD_HEIGHT = "10"
#: A number, unless it is a span of time.
_HEIGHT = re.compile(r"(?<![a-z\d])[a-z]*?(\d+) ?(?:m|ft|hpa|mb)?\b(?! ?(?:min|h\b|hr|hour|s\b|sec))")
#: Such as fu3010z0, whose digits are no height.
_SWISS_CODE = re.compile(r"\w{3}\d{3}[zhd]\d")


class _Candidate(NamedTuple):
    role: str
    column: WindColumn
    #: Whether its name says that it is of the wind.
    is_certain: bool
    #: The number in its name, such as the sensor's height; "" if there is none.
    height: str


def _listed_roles(name: str) -> dict[str, str]:
    """Return the roles that `_NAMES` has for a column, each with the unit that the name implies."""
    spellings = {"".join(words_in(name))}
    path = without_unit(name).removesuffix(".value").split(".")  # as JSON's nested names are written
    for ending in (path, path[-2:]):
        words = words_in(" ".join(ending))
        spellings.add("".join(words))
        spellings.add("".join(re.sub(r"\d+m?$", "", word) for word in words if word not in _FILLERS))
    return {role: unit for role, (spelling, _, unit) in _ENTRIES if spelling in spellings}


def _height_in(words: str) -> str:
    """Return the number in a name that may be the sensor's height, or ""."""
    height = _HEIGHT.search(words)
    return height[1] if height and not _SWISS_CODE.fullmatch(words) else ""


def _candidates_of(table: Table, name: str) -> list[_Candidate]:
    """Return the parts of the wind that a column may hold."""
    meaning = table.meanings.get(name, "")
    quantity, unit = recognise(name, unit_of(table, name) if name in table.columns else "", meaning)
    if not quantity.name and "." in name:
        quantity, unit = recognise(name.removesuffix(".value").rpartition(".")[2], unit)
    words = " ".join(words_in(without_unit(name)))
    described = f"{words} {' '.join(words_in(meaning))}".strip()
    is_certain = quantity.name in _ROLES
    if is_certain:
        roles = {_ROLES[quantity.name]: ""}
    elif meaning == "wind_to_direction":
        roles = {"direction": ""}
    elif quantity.name in ("", "direction") and (not meaning or "wind" in meaning.lower()):
        roles = _listed_roles(name)
    else:
        return []
    if _EXTREME.search(_MINUTES.sub("", described)):
        roles = {"gust": ""} if roles.keys() & {"speed", "gust"} else {}

    candidates = []
    for role, implied_unit in roles.items():
        column = WindColumn(name, unit or implied_unit, is_towards=bool(_TOWARDS.search(described)))
        if is_certain or not _contradicts(role, column.unit):
            candidates.append(_Candidate(role, column, is_certain, _height_in(words)))
    return candidates


def _contradicts(role: str, unit: str) -> bool:
    """Tell whether a unit is that of something else, as the km of a visibility that is named vv."""
    if role == "direction":
        return any(can_convert(unit, other) for other in ("m", "m/s", "K", "Pa", "%"))
    return any(can_convert(unit, other) for other in ("m", "°", "K", "Pa", "%"))


def _best_pair(candidates: list[_Candidate], roles: tuple[str, str]) -> dict[str, WindColumn]:
    """Return the two columns that most likely belong together, or nothing."""
    firsts, seconds = ([found for found in candidates if found.role == role] for role in roles)

    def go_together(first: _Candidate, second: _Candidate) -> bool:
        first_name, second_name = (without_unit(found.column.name).lower() for found in (first, second))
        if not first.is_certain and _PARTNERS.get(first_name, second_name) != second_name:
            return False
        if len(firsts) == len(seconds) == 1 and not (first.height and second.height):
            return True
        return (first.height or _STANDARD_HEIGHT) == (second.height or _STANDARD_HEIGHT)

    def doubt(pair: tuple[_Candidate, _Candidate]) -> tuple[object, ...]:
        first, second = pair
        is_aloft = first.height not in ("", _STANDARD_HEIGHT)
        is_certain = first.is_certain and second.is_certain
        return is_aloft, not is_certain, first.height != second.height, not first.column.unit

    pairs = [(first, second) for first in firsts for second in seconds if go_together(first, second)]
    if not pairs:
        return {}
    return {found.role: found.column for found in min(pairs, key=doubt)}


def _named_columns(table: Table, names: list[str], read_options: ReadOptions) -> dict[str, WindColumn]:
    """Return the columns that the user has named."""
    named = {}
    for role in ("speed", "direction", "u", "v"):
        wanted = getattr(read_options, f"wind_{role}")
        if wanted is not None:
            name = find_name(wanted, names, table.aliases, f"wind_{role}")
            known = [found.column for found in _candidates_of(table, name) if found.role in (role, "gust")]
            named[role] = known[0] if known else WindColumn(name)
    return named


def _given_unit(read_options: ReadOptions) -> str | None:
    if read_options.wind_unit is None:
        return None
    unit = unit_symbol(read_options.wind_unit)
    if not can_convert(unit, "m/s"):
        raise InputError(f"{read_options.wind_unit!r} is no unit of wind; choose among m/s, kt, km/h and mph.")
    return unit


def find_wind_columns(table: Table, names: list[str], taken: set[str], read_options: ReadOptions) -> WindColumns:
    """Return the wind's columns among the `names`, of which those that are `taken` have other roles."""
    candidates = [found for name in names if name not in taken for found in _candidates_of(table, name)]
    polar = _best_pair(candidates, ("speed", "direction"))
    components = _best_pair(candidates, ("u", "v"))
    # A part that stands alone may find its partner in another file, or in a column that the user names.
    alone = {found.role: found.column for found in reversed(candidates) if found.is_certain}
    columns = alone | polar | components
    if not polar and alone.keys() >= {"speed", "direction"}:  # they are of different heights
        del columns["direction"]
    if not components and alone.keys() >= {"u", "v"}:
        del columns["v"]

    if named := _named_columns(table, names, read_options):
        roles = ("u", "v", "gust") if named.keys() & {"u", "v"} else ("speed", "direction", "gust")
        likely = {found.role: found.column for found in reversed(candidates)} | columns
        fitting = [found for found in candidates if found.column == named.get(found.role, found.column)]
        likely |= _best_pair(fitting, (roles[0], roles[1]))
        columns = {role: likely[role] for role in roles if role in likely} | named
    return WindColumns(**columns, given_unit=_given_unit(read_options))


def joined_wind_columns(parts: list[WindColumns]) -> WindColumns:
    """Return the wind's columns of several files that are read as one."""
    columns = {role: column for part in reversed(parts) for role, column in part._asdict().items() if column}
    return WindColumns(**columns)
