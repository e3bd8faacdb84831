"""The parts of a column's name."""

import re
import unicodedata

from ..model.errors import InputError
from ..model.file_errors import Ambiguous, listing
from ..model.units import known_symbol, symbol

_TEMPERATURE_LIKE = re.compile(r"temp|dew|^t[ad]?$")
_BRACKETED = re.compile(r"""(.*?)\s*[\[({]\s*(?:units?\s*[=:]\s*)?["']?([^\[\]()"']*?)["']?\s*[\])}]\s*$""", re.S)
_UNIT_IN_NAME = {"tmpf": "°F", "dwpf": "°F", "tmpc": "°C", "dwpc": "°C", "tmpk": "K", "mslp": "", "sknt": "kt"}


def tokens(name: str) -> tuple[str, ...]:
    """Lower-case words with no accents, split at punctuation and at camelCase."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    spaced = spaced.replace("ł", "l").replace("æ", "ae").replace("ø", "o")
    plain = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W_]+", plain))


def split_unit(name: str) -> tuple[str, str]:
    """`temp [degC]`, `temp_c` and `temp in °C` all give `("temp", "°C")`."""
    if (found := _BRACKETED.match(name)) and found[1]:
        return found[1], symbol(found[2])
    for pattern in (r"(.+?)[_ ](in_hg|deg_?[cfk])$", r"(.+?)(?:\s+in\s+|[_\s,/]+)([^_\s]+)$"):
        if found := re.match(pattern, name, re.I):
            lone_letter = found[2].lower() in ("c", "f", "k")
            if _TEMPERATURE_LIKE.search(found[1].lower()) if lone_letter else known_symbol(found[2]):
                return found[1], symbol(found[2])
    return name, _UNIT_IN_NAME.get(name.lower(), "")


def find_name(wanted: str, names: list[str], aliases: dict[str, str], option: str) -> str:
    """The name that the user means: as written, without its unit, in another case, or by its number from 1."""
    if wanted.isdecimal() and wanted not in names and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    flag = "--" + option.replace("_", "-")
    for fold in (str, str.casefold):
        for written in (str, lambda name: split_unit(name)[0]):
            found = [name for name in names if fold(written(name)) == fold(wanted.strip())]
            if len(found) == 1:
                return found[0]
            if found:
                raise Ambiguous(f"{wanted!r} could be {listing(found)}; give {flag} in full.", option, tuple(found))
        if aliases.get(wanted) in names:
            return aliases[wanted]
    raise InputError(f"There is no column {wanted!r} for {flag}; choose among {listing(names, 30)}.")
