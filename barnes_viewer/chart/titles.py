"""Turning a column's name into a title that a forecaster would write."""

import functools
import re

from ..model.quantities import quantity_named
from ..model.stations import Description
from ..model.style_book import StyleBook, style_book
from ..observations.column_names import words_in
from ..readers.infer.quantity import recognise

#: What follows the column's name: the number of a repeated column, and the span of a change.
_ENDING = re.compile(r"(?P<column>.*?)(?P<repeat> #\d+)?(?P<change> change in \d.*)?", re.DOTALL)
_NUMBER_WORDS = {"one": "1", "three": "3", "six": "6"}
_PERIOD = re.compile(r"\b(\d+) (h|hrs?|hours?|min|minutes?|d|days?)\b")
_PERIOD_UNITS = {"h": "h", "m": "min", "d": "d"}
_HEIGHT = re.compile(r"\b(\d+) m\b")
#: Model output writes the wind at 10 m as u10, 10u or si10.
_WIND_AT_TEN_METRES = re.compile(r"(u|v|si|ws)10|10[uv]", re.IGNORECASE)
#: Words that tell two columns of one quantity apart, each as a title spells it.
_QUALIFIERS = {
    **{word: word for word in ("hourly", "daily", "monthly", "annual", "yearly")},
    "diaria": "daily",
    **dict.fromkeys(("mean", "avg", "average", "mittel", "moyenne", "media", "medio"), "mean"),
    **dict.fromkeys(("max", "maximum", "maxima"), "maximum"),
    **dict.fromkeys(("min", "minimum", "minima"), "minimum"),
}
#: The plain style keeps a column's name as its title, except for these codes.
_CODE_WORDS = """
    t ta tt t2m 2t tmp tmpf tmpc tmpk atmp tas td d2m 2d dwpf dwpc dewp wtmp sst mslp slp msl pmsl prmsl psl pp alti
    sp ps psfc ptdy ff ws wspd sknt gst dd wd wdir drct u v uwind vwind rh relh rr tp prcp pwv snwd vis vsby tcc wvht
    tre200s0 dkl010z0 pp0qffs0 prestas0
"""
_CODES = frozenset(_CODE_WORDS.split())


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _with_words_apart(column: str) -> str:
    """Return a name with a space where a capital that is a word meets the next word, as in At2MPast."""
    return re.sub(r"(?<=\d[A-Z])(?=[A-Z][a-z])", " ", column)


def _spaced(column: str) -> str:
    """Return a name's words and numbers in lower case, with spaces between them."""
    parts = re.findall(r"\d+|\D+", " ".join(words_in(_with_words_apart(column))))
    return " ".join(_NUMBER_WORDS.get(word, word) for word in " ".join(parts).split())


def _in_plain_words(column: str) -> str:
    """Return the name of a column of no known quantity as a title. A code stays as it is."""
    is_camel_case = column.isalnum() and re.match(r"\d*[A-Za-z][a-z]{2,}[A-Z][a-z]", column)
    if is_camel_case and column.isascii():
        return _capitalised(_spaced(column))
    name = column.replace("_", " ")
    first_word = name.partition(" ")[0]
    if name.islower() and first_word.replace("-", "").isalpha():
        return name.capitalize()
    return name


def _qualified(title: str, column: str) -> str:
    """Return a quantity's title with what the column's name adds: a statistic, a sensor's height and a period."""
    words = "10 m" if _WIND_AT_TEN_METRES.fullmatch(column) else _spaced(column)
    period = _PERIOD.search(words)
    words = _PERIOD.sub("", words, count=1)
    height = _HEIGHT.search(words)
    words = _HEIGHT.sub("", words, count=1)
    qualifiers = [_QUALIFIERS[word] for word in words.split() if word in _QUALIFIERS]
    qualifiers = [word for word in dict.fromkeys(qualifiers) if word not in title.lower()]
    if qualifiers:
        title = _capitalised(" ".join([*qualifiers, title[:1].lower() + title[1:]]))
    if height:
        title += f" at {height[1]} m"
    if period:
        title += f", {period[1]} {_PERIOD_UNITS[period[2][0]]}"
    has_other_number = re.search(r"\d", words)
    return f"{title} ({column})" if has_other_number else title


def _column_title(book: StyleBook, column: str, quantity: str, unit: str) -> str:
    if book.column_title(column):
        return book.column_title(column)
    title = book.style(quantity).title
    if not title:
        return _in_plain_words(column)
    units = (unit or quantity_named(quantity).unit, "")  # without one, a unit in the name is recognised
    is_named_so = any(recognise(_with_words_apart(column), tried).quantity.name == quantity for tried in units)
    if is_named_so or not column:
        return _qualified(title, column)
    # The file stated the quantity, and may have stated it of other columns too.
    has_several_words = sum(len(word) > 2 for word in words_in(column)) > 1
    if has_several_words or column.casefold() in title.casefold().split():
        return _in_plain_words(column)
    return f"{title} ({column})"


@functools.lru_cache(maxsize=32)
def _title(book: StyleBook, variable: str, quantity: str, unit: str) -> str:
    if book.column_title(variable):
        return book.column_title(variable)
    parts = _ENDING.fullmatch(variable)
    assert parts  # the pattern matches any text
    if parts["change"]:  # `quantity` is that of the change
        quantity = recognise(parts["column"], unit).quantity.name
    return _column_title(book, parts["column"], quantity, unit) + (parts["repeat"] or "") + (parts["change"] or "")


def variable_title(description: Description, customary: bool = True) -> str:
    """Return the title of a variable. Without `customary` it is the column's own name, unless that is a code.

    >>> variable_title(Description("airTemperatureAt2M", "K", quantity="air temperature"))
    'Air temperature at 2 m'
    """
    if not customary:
        is_code = description.quantity and description.variable.lower() in _CODES
        return quantity_named(description.quantity).title if is_code else _in_plain_words(description.variable)
    return _title(style_book(), description.variable, description.quantity, description.unit)
