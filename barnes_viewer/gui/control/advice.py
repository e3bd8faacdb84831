"""Putting advice into the window's words: a message names flags, and the window has controls in their place."""

import re
from typing import NamedTuple

from ...model.units import unit_symbol


class Control(NamedTuple):
    """The control that does in the window what a flag does in a command."""

    caption: str
    #: Where it is, unless that is the import dialog.
    place: str = ""


_SIDEBAR = "in the sidebar"
_EXPORT = "in the export dialog"
CONTROLS = {
    "--crs": Control("Coordinates"),
    "--date-order": Control("Dates"),
    "--decimal": Control("Decimal mark"),
    "--encoding": Control("Encoding"),
    "--id-column": Control("Station id"),
    "--level": Control("Level"),
    "--level-column": Control("Level column"),
    "--maximum": Control("Drop above"),
    "--minimum": Control("Drop below"),
    "--missing": Control("Missing values"),
    "--month": Control("Month"),
    "--repeated": Control("Repeated positions"),
    "--sheet": Control("Sheet"),
    "--skip-rows": Control("Skip rows"),
    "--stations": Control("Station list"),
    "--time": Control("Time"),
    "--time-column": Control("Time column"),
    "--unit": Control("Unit"),
    "--value": Control("Variable"),
    "--weights": Control("Weights"),
    "--where": Control("Only rows where"),
    "--wind-direction": Control("Wind direction"),
    "--wind-speed": Control("Wind speed"),
    "--wind-u": Control("Wind u"),
    "--wind-unit": Control("Wind unit"),
    "--wind-v": Control("Wind v"),
    "--window": Control("Window (minutes)"),
    "--x": Control("Longitude, x"),
    "--y": Control("Latitude, y"),
    "--change": Control("Change in", _SIDEBAR),
    "--fill": Control("Fill gaps", _SIDEBAR),
    "--first-guess": Control("First guess", _SIDEBAR),
    "--geometry": Control("Geometry", _SIDEBAR),
    "--guess-sampling": Control("Sampling", _SIDEBAR),
    "--guess-value": Control("First guess", _SIDEBAR),
    "--lapse-rate": Control("Lapse rate", _SIDEBAR),
    "--method": Control("Method", _SIDEBAR),
    "--sigma-time": Control("σ in time", _SIDEBAR),
    "--terrain": Control("Terrain", _SIDEBAR),
    "--theta": Control("Theta θ", _SIDEBAR),
    "--grid-crs": Control("Coordinates", _EXPORT),
    "--paper": Control("Paper", _EXPORT),
    "--step": Control("Step", _EXPORT),
    "--accept-changes": Control("Open anyway", "when you open the project"),
}
#: The words that a flag takes, as the drop-downs have them.
_ENTRIES = {
    "day-first": "Day first",
    "month-first": "Month first",
    "year-first": "Year first",
    "unix": "Unix",
    "point": "Point",
    "comma": "Comma",
    "first": "Keep the first",
    "mean": "Take the mean",
    "keep": "Keep all",
}
_FLAGS_WITH_ENTRIES = ("--date-order", "--decimal", "--repeated")
#: The verbs that suit a flag, with those that suit a control.
_VERBS = {"give": "set", "Give": "Set", "add": "set", "Add": "Set", "leave out": "clear", "Leave out": "Clear"}

#: Messages quote the user's own text, which must stay as it is. An apostrophe within a word opens no quotation.
_QUOTED = r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*")+(?!\w)"""
#: This is how an apostrophe is written within a shell's quotes.
_SHELL_APOSTROPHE = """'"'"\'"""
_END_OF_CLAUSE = r"(?=[.,;:)]?(?:\s|$))"
#: What follows a flag is its value if it is quoted, has a digit or "=", is a known word, or ends the phrase.
_VALUE = "|".join(
    [
        _QUOTED,
        rf"(?!--)[^\s=]*[\d=]\S*?{_END_OF_CLAUSE}",
        rf"(?:none|all|{'|'.join(_ENTRIES)}){_END_OF_CLAUSE}",
        "one of",
        r"(?!(?:too|instead|again|alone|here|out|and|or|is|set)\b)\w[\w/.+%-]*?(?=[.,;](?:\s|$)| or --| to | does|$)",
    ]
)
_FLAG = rf"(?:{'|'.join(CONTROLS)})(?![\w-]|\.\w)"
_SETTING = re.compile(rf"(?P<flag>{_FLAG})(?: (?P<value>{_VALUE}))?")
_ONE_SETTING = rf"{_FLAG}(?: (?:{_VALUE}))?"
#: A quotation, or else a run of flags with the verb before it.
_PHRASE = re.compile(
    rf"{_QUOTED}|(?<![^\s(])(?:(?P<verb>{'|'.join(_VERBS)}) )?(?P<settings>{_ONE_SETTING}(?: {_ONE_SETTING})*)"
)


def _setting_in_words(flag: str, value: str | None, follows_verb: bool) -> str:
    control = CONTROLS[flag]
    name = f"“{control.caption}” {control.place}".strip()
    if value is None:
        return name
    if flag in _FLAGS_WITH_ENTRIES:
        value = _ENTRIES.get(value, value)
    if flag == "--unit":  # a message spells it for a keyboard, and the drop-down has its symbol
        value = unit_symbol(value)
    value = value.replace(_SHELL_APOSTROPHE, "'")
    return f"{name} to {value}" if follows_verb else f"{name} set to {value}"


def _conditions_in_words(conditions: list[str], verb: str) -> str:
    """Return the words for --where. Its conditions share one box, in which the earlier ones must stay."""
    text = "; ".join(conditions).replace(_SHELL_APOSTROPHE, "'")
    box = f"“{CONTROLS['--where'].caption}”"
    if verb == "set":
        return f"add {text} to {box}"
    if verb == "Set":
        return f"Add {text} to {box}"
    return f"{verb} {text} in {box}".strip()


def _phrase_in_words(phrase: re.Match[str]) -> str:
    if phrase["settings"] is None:
        return phrase[0]
    verb = _VERBS.get(phrase["verb"], "")
    found = list(_SETTING.finditer(phrase["settings"]))
    are_conditions = all(setting["flag"] == "--where" and "=" in (setting["value"] or "") for setting in found)
    if are_conditions:
        return _conditions_in_words([setting["value"] for setting in found], verb)
    settings = [
        _setting_in_words(setting["flag"], setting["value"], follows_verb=verb.lower() == "set") for setting in found
    ]
    return f"{verb} {' and '.join(settings)}".strip()


def in_window_words(message: str) -> str:
    """Return a message with the window's controls in place of flags.

    >>> in_window_words("It has no header; give --skip-rows 3.")
    'It has no header; set “Skip rows” to 3.'
    """
    if "--" not in message:
        return message
    return _PHRASE.sub(_phrase_in_words, message)


def is_settled_by_import_dialog(message: str) -> bool:
    """Tell whether a message's advice names a control of the import dialog."""
    runs = [phrase["settings"] for phrase in _PHRASE.finditer(message) if phrase["settings"]]
    return any(not CONTROLS[setting["flag"]].place for run in runs for setting in _SETTING.finditer(run))
