"""Taking a column's name apart into words and a unit, and finding the column that the user names."""

import re
import unicodedata

from ..model.errors import InputError
from ..model.file_errors import Ambiguous, listing
from ..model.units import known_symbol, unit_symbol

_UNIT_IN_BRACKETS = re.compile(
    r"""
    (?P<name>.*?) \s* [\[({] \s*
    (?: units? \s* [=:] \s* )?                  # as in temp[unit="K"]
    ["']? (?P<unit>[^\[\]()"']*?) ["']?
    \s* [\])}] \s* $
    """,
    re.DOTALL | re.VERBOSE,
)
_UNIT_AS_SUFFIX = (
    re.compile(r"(?P<name>.+?)[_ ](?P<unit>in_hg|deg_?[cfk])$", re.IGNORECASE),  # units that hold an underscore
    re.compile(r"(?P<name>.+?)(?:\s+in\s+|[_\s,/]+)(?P<unit>[^_\s]+)$", re.IGNORECASE),
)
_TEMPERATURE_LIKE = re.compile(r"temp|dew|^t[ad]?$")
#: GEMPAK's names, which imply their unit.
_IMPLIED_UNITS = {"tmpf": "°F", "dwpf": "°F", "tmpc": "°C", "dwpc": "°C", "tmpk": "K", "sknt": "kt"}
#: Letters that Unicode does not split into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "æ": "ae", "ø": "o"})


def words_in(name: str) -> tuple[str, ...]:
    """Split a name at punctuation and camelCase into lower-case words without accents.

    >>> words_in("geoLänge_deg")
    ('geo', 'lange', 'deg')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    decomposed = unicodedata.normalize("NFKD", spaced.lower().translate(_PLAIN_LETTERS))
    plain = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W_]+", plain))


def _is_unit_of(suffix: str, name: str) -> bool:
    """Tell whether a suffix is a unit. A lone C, F or K is one only after the name of a temperature."""
    if suffix.lower() in ("c", "f", "k"):
        return bool(_TEMPERATURE_LIKE.search(name.lower()))
    return known_symbol(suffix) is not None


def split_unit(name: str) -> tuple[str, str]:
    """Return a column's name without its unit, and the unit's symbol, which is empty if the name has none.

    >>> {split_unit(name) for name in ("temp [degC]", "temp_c", "temp in °C")}
    {('temp', '°C')}
    """
    match = _UNIT_IN_BRACKETS.match(name)
    if match and match["name"]:
        return match["name"], unit_symbol(match["unit"])
    for pattern in _UNIT_AS_SUFFIX:
        match = pattern.match(name)
        if match and _is_unit_of(match["unit"], match["name"]):
            return match["name"], unit_symbol(match["unit"])
    return name, _IMPLIED_UNITS.get(name.lower(), "")


def without_unit(name: str) -> str:
    """Return a column's name without its unit."""
    return split_unit(name)[0]


def _matching_names(wanted: str, names: list[str], ignore_case: bool) -> list[str]:
    """Return the names that equal the wanted one in full or, if none does, without their unit."""

    def is_wanted(name: str) -> bool:
        if ignore_case:
            return name.casefold() == wanted.casefold()
        return name == wanted

    in_full = [name for name in names if is_wanted(name)]
    return in_full or [name for name in names if is_wanted(without_unit(name))]


def find_name(wanted: str, names: list[str], aliases: dict[str, str], option: str) -> str:
    """Return the name that the user means: as written, without its unit, in another case, or by its number from 1.

    `option` is the setting through which the user gave it, for the message if there is no such name.
    """
    if wanted.isdecimal() and wanted not in names and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    flag = "--" + option.replace("_", "-")
    for ignore_case in (False, True):
        matches = _matching_names(wanted.strip(), names, ignore_case)
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise Ambiguous(f"{wanted!r} could be {listing(matches)}; give {flag} in full.", option, tuple(matches))
        if aliases.get(wanted) in names:
            return aliases[wanted]
    raise InputError(f"There is no column {wanted!r} for {flag}; choose among {listing(names, most=30)}.")
