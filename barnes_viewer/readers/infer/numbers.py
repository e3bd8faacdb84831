"""Cells as numbers: decimal marks, grouping, marks for missing, and degrees with minutes."""

import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.errors import Array, InputError
from ...model.file_errors import Ambiguous
from ...model.units import known_symbol

_MISSING_WORDS = """
    m mm na n/a n.a. n.a nan -nan null none nil nd n/d n.d. nr miss missing nodata unknown undefined void x
    #n/a #na <na> #nv #n/d #div/0! #value! #wert! #num! #ref!
    fehlt fehlend fehlwert k.a. k.a ka keine keinedaten keineangabe keinwert leer unbekannt
    manquant manquante mq absent inconnu nondisponible indisponible néant s.o.
    mancante assente nondisponibile falta faltante ausente sindatos sindato s/d nodisponible semdados emfalta
    ontbreekt ontbrekend geen onbekend n.v.t. nvt brak brakdanych saknas mangler puuttuu chybí нет нетданных
"""
MISSING_MARKS = frozenset(_MISSING_WORDS.split())
_USUAL_SIGNS = str.maketrans("０１２３４５６７８９．，－＋−–", "0123456789.,-+--")
_ACCOUNTANTS_NEGATIVE = re.compile(r"\(([0-9.,]+)\)|([0-9.,]+)-")
_ONLY_MARKS = re.compile(r"[-–—−.*/?_]*")
_GROUPING = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_NUMBER_LIKE = re.compile(r"[+-]?[.,]?[0-9][0-9.,]*(?:[eE][+-]?[0-9]+)?")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^0-9\s.,][^0-9]*)")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {mark: re.compile(rf"[+-]?[0-9]{{1,3}}(?:[{mark}][0-9]{{3}})+(?:[^{mark}][0-9]*)?") for mark in ".,"}
_PART = r"[0-9]+(?:[.,][0-9]+)?"
_SIGN = r"""(?:[\s°º˚'′’"″”:ø¡d-]+)"""
_ANGLE = re.compile(rf"([NSEWO]?)\s*([+-]?)({_PART})(?:{_SIGN}({_PART}))?(?:{_SIGN}({_PART}))?{_SIGN}?([NSEWO]?)", re.I)
_NINES = np.array([999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999])
_FILL_VALUES = np.array(
    [*_NINES, *-_NINES, -99, -99.9, -99.99, 32767, -32767, -32768, 65535, 2**31 - 1, 1 - 2**31, -(2**31)]
)


class Numbers(NamedTuple):
    values: Array  # NaN where missing or unreadable
    unreadable: Array
    unit: str = ""
    fill_values: tuple[float, ...] = ()


def is_missing(cell: str) -> bool:
    squeezed = "".join(cell.split()).lower()
    return squeezed in MISSING_MARKS or bool(_ONLY_MARKS.fullmatch(squeezed))


def _plainly_signed(cell: str) -> str:
    cell = cell.strip().translate(_USUAL_SIGNS).lstrip("'")
    found = _ACCOUNTANTS_NEGATIVE.fullmatch(cell)
    return f"-{found[1] or found[2]}" if found else cell


def _tidied(cell: str) -> tuple[str, str]:
    """The digits, and the unit written behind them."""
    cell = _GROUPING.sub("", _plainly_signed(cell))
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], unit) if found and (unit := known_symbol(found[2])) else (cell, "")


def looks_numeric(cell: str) -> bool:
    if _PLAIN.fullmatch(cell):
        return True
    cell = _tidied(cell)[0]
    if _NUMBER_LIKE.fullmatch(cell):
        return any(math.isfinite(_number(cell, mark)) for mark in ".,")
    found = _ANGLE.fullmatch(cell)
    return bool(found and (found[1] or found[6] or "°" in cell))


def decimal_evidence(cells: Iterable[str]) -> str:
    """The marks that these cells show to be decimal. `1,013` shows nothing."""
    marks = set()
    for cell in cells:
        cell = _tidied(cell)[0]
        if _NUMBER_LIKE.fullmatch(cell) and not _EITHER_WAY.fullmatch(cell):
            last = max(".,", key=cell.rfind)
            if cell.count(last) == 1:
                marks.add(last)
    return "".join(sorted(marks))


def _number(cell: str, decimal: str) -> float:
    other = "," if decimal == "." else "."
    if other in cell:
        if not _GROUPED[other].fullmatch(cell):
            return math.nan
        cell = cell.replace(other, "")
    cell = cell.replace(",", ".")
    return float(cell) if _PLAIN.fullmatch(cell) else math.nan


def _by_distinct_text(cells: Array, parse: Callable[[list[str]], tuple[list[float], str]]) -> Numbers:
    if cells.dtype.kind in "iuf":
        values = cells.astype(np.float64)
        unreadable = np.isinf(values)
        values[unreadable] = np.nan
        return Numbers(values, unreadable)
    codes, distinct = pd.factorize(cells.astype(object))
    values, unreadable = np.full(len(distinct) + 1, np.nan), np.zeros(len(distinct) + 1, bool)  # code -1 is missing
    texts = []
    for index, cell in enumerate(distinct):
        if isinstance(cell, int | float | np.number) and not isinstance(cell, bool) and abs(cell) < 1e300:  # type: ignore[operator]
            values[index] = cell
        elif not is_missing(str(cell)):
            texts.append(index)
    values[texts], unit = parse([str(distinct[index]) for index in texts])
    unreadable[texts] = ~np.isfinite(values[texts])
    values[unreadable] = np.nan
    return Numbers(values[codes], unreadable[codes], unit)


def _decimal_mark(name: str, digits: list[str], file_marks: str) -> str:
    marks = decimal_evidence(digits)
    doubtful = next((cell for cell in digits if _EITHER_WAY.fullmatch(cell)), None)
    if len(marks) == 1 and (doubtful is None or marks in doubtful or marks == file_marks):
        return marks
    if doubtful is None or len(file_marks) == 1:
        return file_marks if len(file_marks) == 1 and not marks else ""
    if not file_marks and "." in doubtful:
        return "."
    raise Ambiguous(
        f"In the column {name!r}, {doubtful} may have a decimal mark or a thousands mark; "
        "say which mark is decimal with --decimal point or --decimal comma.",
        "decimal",
        ("point", "comma"),
    )


def read_numbers(name: str, cells: Array, file_marks: str) -> Numbers:
    def parse(texts: list[str]) -> tuple[list[float], str]:
        pairs = [_tidied(text) for text in texts]
        units = sorted({unit for _, unit in pairs if unit})
        mark = _decimal_mark(name, [digits for digits, _ in pairs], file_marks)
        values = [_number(digits, mark or max(".,", key=digits.rfind)) for digits, _ in pairs]
        if len(units) > 1:  # numbers in mixed units must not share a map
            return [math.nan if unit else value for value, (_, unit) in zip(values, pairs, strict=True)], ""
        return values, "".join(units)

    return _by_distinct_text(cells, parse)


def without_fill_values(numbers: Numbers) -> Numbers:
    """Blank −9999 and its kind where they stand far from the other values: 999.9 may be a pressure."""
    values = numbers.values
    with np.errstate(invalid="ignore"):
        suspect = (values <= -99) | (values >= 999)
    if not suspect.any():
        return numbers
    huge = np.abs(values) >= 1e20
    present = _FILL_VALUES[np.isin(_FILL_VALUES, pd.unique(np.round(values[suspect & ~huge], 3)))]
    others = values[np.isfinite(values) & ~huge & ~np.isin(values.round(3), present)]
    if len(others):
        low, high = np.quantile(others[:: len(others) // 10_000 + 1], [0.005, 0.995]).tolist()
        present = present[(present < min(low - (high - low) / 2, 1.5 * low, 0)) | (present > 3 * max(high, -low))]
        huge &= np.abs(values) > 1e6 * max(high, -low)
    else:
        present, huge = present[present <= -999], huge & (len(np.unique(values[huge])) == 1)
    blank = huge | np.isin(values.round(3), present)
    return numbers._replace(values=np.where(blank, np.nan, values), fill_values=tuple(np.unique(values[blank])[:4]))


def _angle(text: str, negative: str, positive: str) -> float:
    text = _plainly_signed(text)
    found = _ANGLE.fullmatch(text)
    if not found or text.endswith("-"):
        return _number(text, max(".,", key=text.rfind))
    letter = (found[1] + found[6]).upper()
    parts = [part.replace(",", ".") for part in found.group(3, 4, 5) if part]
    if letter and len(parts) == 1 and len(whole := parts[0].partition(".")[0]) > 3:  # packed, as in 4730N
        cut = 2 + len(whole) % 2
        parts = (
            [whole[:cut], parts[0][cut:]]
            if len(whole) < 6
            else [whole[:cut], whole[cut : cut + 2], parts[0][cut + 2 :]]
        )
    if any(float(part) > 60 for part in parts[1:]) or any("." in part for part in parts[:-1]):
        return math.nan
    if letter and (len(letter) > 1 or letter not in negative + positive or (found[2] == "-" and letter in positive)):
        return math.nan
    size = sum(float(part) / 60**power for power, part in enumerate(parts))
    return -size if found[2] == "-" or (letter and letter in negative) else size


def hemisphere_letters(cells: Array) -> set[str]:
    if cells.dtype.kind in "iuf":
        return set()
    found = (_ANGLE.fullmatch(str(cell).strip()) for cell in pd.unique(cells[:10_000]))
    return {(match[1] + match[6]).upper() for match in found if match} - {""}


def read_degrees(name: str, cells: Array, is_latitude: bool) -> Numbers:
    """Decimal degrees, `47.5N`, `47°30'15"N`, `47 30 15 N` or `473015N`."""
    negative, positive = ("S", "N") if is_latitude else ("W", "E")
    letters = hemisphere_letters(cells)
    if "O" in letters and not is_latitude:  # Ost, or Ouest
        if ("E" in letters) == ("W" in letters):
            raise InputError(f"In the column {name!r}, O may mean east or west; write E or W instead.")
        negative, positive = ("WO", "E") if "E" in letters else ("W", "EO")
    return _by_distinct_text(cells, lambda texts: ([_angle(text, negative, positive) for text in texts], ""))
