"""How one number is written in a cell: signs, decimal and thousands marks, a unit, or degrees with minutes."""

import math
import re
from collections.abc import Iterable

from ...model.units import stated_symbol

_TO_ASCII = str.maketrans("０１２３４５６７８９．，－＋−–", "0123456789.,-+--")
#: (12.5) and 12.5-, as in accounts.
_OTHER_NEGATIVE = re.compile(r"\(([0-9.,]+)\)|([0-9.,]+)-")
#: A space or an apostrophe between thousands.
_THOUSANDS_GAP = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_NUMBER_WITH_ANY_MARKS = re.compile(r"[+-]?[.,]?[0-9][0-9.,]*(?:[eE][+-]?[0-9]+)?")
_WITH_SUFFIX = re.compile(r"(?P<digits>.*[0-9])\s*(?P<suffix>[^0-9\s.,][^0-9]*)")
_AMBIGUOUS_MARK = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
#: By thousands mark, a number that is properly grouped with it.
_GROUPED = {mark: re.compile(rf"[+-]?[0-9]{{1,3}}(?:[{mark}][0-9]{{3}})+(?:[^{mark}][0-9]*)?") for mark in ".,"}

_DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
#: ø and ¡ are what the degree signs of DOS and of the Mac become in cp1252.
_ANGLE_MARK = r"""(?:[\s°º˚'′’"″”:ø¡d-]+)"""
_ANGLE = re.compile(
    rf"(?P<prefix>[NSEWO]?)\s*(?P<sign>[+-]?)(?P<degrees>{_DECIMAL})"
    rf"(?:{_ANGLE_MARK}(?P<minutes>{_DECIMAL}))?(?:{_ANGLE_MARK}(?P<seconds>{_DECIMAL}))?"
    rf"{_ANGLE_MARK}?(?P<suffix>[NSEWO]?)",
    re.IGNORECASE,
)


def _with_plain_sign(cell: str) -> str:
    """Return the cell in ASCII digits, with a leading minus if negative, and without a spreadsheet's apostrophe."""
    cell = cell.strip().translate(_TO_ASCII).lstrip("'")
    match = _OTHER_NEGATIVE.fullmatch(cell)
    if match:
        return f"-{match[1] or match[2]}"
    return cell


def digits_and_unit(cell: str) -> tuple[str, str]:
    """Return a cell's number as tidy text, and the symbol of any unit written behind it."""
    if not cell or _PLAIN_NUMBER.fullmatch(cell):  # as nearly all cells are
        return cell, ""
    cell = _THOUSANDS_GAP.sub("", _with_plain_sign(cell))
    match = _WITH_SUFFIX.fullmatch(cell)
    if match:
        unit = stated_symbol(match["suffix"])
        if unit:
            return match["digits"], unit
    return cell, ""


def last_mark(digits: str) -> str:
    """Return the point or the comma, whichever comes last. With neither, return the point."""
    return max(".,", key=digits.rfind)


def has_ambiguous_mark(digits: str) -> bool:
    """Tell whether the number's mark may be a decimal or a thousands mark, as in 1,013."""
    return bool(_AMBIGUOUS_MARK.fullmatch(digits))


def parse_number(digits: str, decimal_mark: str) -> float:
    """Return the number, or NaN if the text is none. The mark that is not decimal may only group thousands."""
    thousands_mark = "," if decimal_mark == "." else "."
    if thousands_mark in digits:
        if not _GROUPED[thousands_mark].fullmatch(digits):
            return math.nan
        digits = digits.replace(thousands_mark, "")
    digits = digits.replace(",", ".")
    return float(digits) if _PLAIN_NUMBER.fullmatch(digits) else math.nan


def looks_numeric(cell: str) -> bool:
    """Tell whether a cell holds a number or an angle, with either decimal mark."""
    if _PLAIN_NUMBER.fullmatch(cell):
        return True
    if not cell:
        return False
    digits, _ = digits_and_unit(cell)
    if _NUMBER_WITH_ANY_MARKS.fullmatch(digits):
        return any(math.isfinite(parse_number(digits, mark)) for mark in ".,")
    angle = _ANGLE.fullmatch(digits)
    if not angle:
        return False
    return bool(_hemisphere(angle)) or "°" in digits


def evident_decimal_marks(cells: Iterable[str]) -> str:
    """Return the marks that these cells show to be decimal. `1,013` shows nothing."""
    marks = set()
    for cell in set(cells):
        digits, _ = digits_and_unit(cell)
        if _NUMBER_WITH_ANY_MARKS.fullmatch(digits) and not has_ambiguous_mark(digits):
            mark = last_mark(digits)
            if digits.count(mark) == 1:
                marks.add(mark)
    return "".join(sorted(marks))


def _hemisphere(angle: re.Match[str]) -> str:
    return (angle["prefix"] + angle["suffix"]).upper()


def hemisphere_letter(cell: str) -> str:
    """Return the letter of an angle such as 47.5N. It is empty if the cell has none, or is no angle."""
    angle = _ANGLE.fullmatch(cell.strip())
    return _hemisphere(angle) if angle else ""


def _unpack_angle(packed: str) -> list[str]:
    """Split DDMM or DDMMSS, with two or three digits for the degrees, into its parts. Plain degrees stay whole."""
    digit_count = len(packed.partition(".")[0])
    if digit_count <= 3:
        return [packed]
    degree_digits = 2 if digit_count % 2 == 0 else 3
    degrees = packed[:degree_digits]
    rest = packed[degree_digits:]
    if digit_count < len("DDMMSS"):
        return [degrees, rest]
    return [degrees, rest[:2], rest[2:]]


def parse_angle(text: str, positive_letters: set[str], negative_letters: set[str]) -> float:
    """Return the degrees in `47.5`, `47.5N`, `47°30'15"N`, `47 30 15 N` or `473015N`, or NaN.

    >>> parse_angle("47°30'S", positive_letters={"N"}, negative_letters={"S"})
    -47.5
    """
    text = _with_plain_sign(text)
    angle = _ANGLE.fullmatch(text)
    if not angle or text.endswith("-"):
        return parse_number(text, last_mark(text))
    letter = _hemisphere(angle)
    has_minus = angle["sign"] == "-"
    if letter and letter not in positive_letters | negative_letters:
        return math.nan
    if has_minus and letter in positive_letters:
        return math.nan

    parts = [part.replace(",", ".") for part in angle.group("degrees", "minutes", "seconds") if part]
    if letter and len(parts) == 1:
        parts = _unpack_angle(parts[0])
    is_past_sixty = any(float(part) > 60 for part in parts[1:])
    has_early_fraction = any("." in part for part in parts[:-1])
    if is_past_sixty or has_early_fraction:
        return math.nan
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    return -degrees if has_minus or letter in negative_letters else degrees
