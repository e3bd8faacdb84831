"""How a text table is laid out, judged from its first lines: separator, header, units."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from ...model.errors import InputError
from ...model.units import known_symbol
from ..infer.names import EASTING, LATITUDE, LONGITUDE, NORTHING, Vocabulary, names_a_role, rank
from ..infer.numbers import decimal_evidence, is_missing, looks_numeric

BLANKS = " "
SEPARATORS = ("\t", ";", ",", "|", BLANKS)
COMMENT_MARKS = ("#", "%", "//", "!")
_RULER = re.compile(r"[\s|+:;,=_*-]*[-=_*]{3}[\s|+:;,=_*-]*")
_MARK_FOR_MISSING = re.compile(r"(#(N/?[AVD]|DIV/0!|[A-Z]+!)|/{2,})([,;|\t]|\s+[-\d])")
_DATE_LIKE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}.*|\d\d?:\d\d.*")


@dataclass(frozen=True)
class Layout:
    separator: str
    #: Empty if the table has no header.
    names: list[str]
    units: list[str]
    width: int
    #: The number of lines before the data.
    skipped: int
    decimal_marks: str
    #: The share of the sampled rows that have the usual number of cells.
    regularity: float


def split(line: str, separator: str) -> list[str]:
    try:
        text = line.replace("\t", " ").strip() if separator == BLANKS else line
        return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return []


def is_aside(line: str) -> bool:
    """A blank line, a comment, or a ruler."""
    text = line.strip()
    return (
        not text
        or (text.startswith(COMMENT_MARKS) and not _MARK_FOR_MISSING.match(text))
        or bool(_RULER.fullmatch(text))
    )


def _count_numbers(cells: list[str]) -> int:
    return sum(map(looks_numeric, cells))


def _usual_width(rows: list[list[str]]) -> tuple[int, float]:
    """The commonest number of cells in rows with numbers, and how well such rows read as a table."""
    scores: Counter[int] = Counter()
    for cells in rows:
        filled = sum(not is_missing(cell) for cell in cells)
        if len(cells) > 1 and (numbers := _count_numbers(cells)):
            # Splitting at the wrong mark may give more numbers, but leaves the right mark inside cells.
            foreign = sum(
                bool(re.search(r"[;\t|]|\d, |,$|,.*,|\d\s+[-\d]+$", cell)) and len(cell) < 200 for cell in cells
            )
            scores[len(cells)] += (1 + numbers / filled) / (1 + foreign)  # type: ignore[assignment]
    return scores.most_common(1)[0] if scores else (0, 0.0)


def _header_cells(line: str, separator: str, width: int) -> list[str]:
    """A header may be a comment, and may use another separator than the data."""
    text = re.sub(r"^\s*(?:#|%|//|!)+ ?", "", line)
    cells = split(text, separator)
    if separator == BLANKS:
        cells = split(re.sub(r"\s+(?=[\[(])", "\u00a0", re.sub(r",(?=\s)", "", text)), BLANKS)
    if len(cells) != width and (separator == BLANKS or len(cells) == 1):
        others = [split(text, other) for other in SEPARATORS] + [re.split(r"\s{2,}", text.strip())]
        cells = next((other for other in others if len(other) == width), cells)
    return [cell.replace("\u00a0", " ") for cell in cells]


def _names_positions(cells: list[str]) -> bool:
    def holds(words: Vocabulary) -> set[int]:
        return {index for index, cell in enumerate(cells) if len(cell) < 80 and rank(cell, words)}

    if sum(not cell.lstrip("-")[:1].isdecimal() for cell in cells) < 2:
        return False
    if any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells):  # a row, with N and E in cells of their own
        return False
    pairs = ((holds(LATITUDE), holds(LONGITUDE)), (holds(EASTING), holds(NORTHING)))
    return any(one and other and len(one | other) > 1 for one, other in pairs)


def _is_units(cells: list[str]) -> bool:
    bare = [cell.strip("[]() ") for cell in cells]
    if any(looks_numeric(cell) and cell != "1" for cell in bare) or _names_positions(cells):
        return False
    bracketed = sum(cell[:1] in "[(" and cell[-1:] in "])" for cell in cells if cell)
    return bracketed > 0 or any(known_symbol(cell) and cell not in ("M", "MM") for cell in bare)


def _first_data_line(rows: dict[int, list[str]], width: int) -> int:
    full = {number: cells for number, cells in rows.items() if len(cells) == width and _count_numbers(cells)}
    numeric = [index for index in range(width) if 2 * sum(looks_numeric(c[index]) for c in full.values()) >= len(full)]
    for number, cells in full.items():
        fitting = sum(looks_numeric(cells[index]) or is_missing(cells[index]) for index in numeric)
        titled = 2 * sum(map(bool, cells)) <= width <= 2 * len(numeric) and not all(
            map(looks_numeric, filter(None, cells))
        )  # a title, padded by a spreadsheet
        if fitting >= 0.6 * len(numeric) and not titled and not _names_positions(cells):
            return number
    return max(full)


def _find_header(lines: list[str], first_data: int, separator: str, width: int) -> int | None:
    def merit(number: int) -> tuple[bool, ...]:
        cells = _header_cells(lines[number], separator, width)
        filled = [cell for cell in cells if cell]
        fits = abs(len(cells) - width) <= 1 or (separator != BLANKS and len(cells) > width)
        positions = _names_positions(cells) and (fits or not is_aside(lines[number]))
        wordy = 2 * _count_numbers(filled) < len(filled) and not any(map(_DATE_LIKE.fullmatch, filled))
        plausible = wordy and fits and len(filled) >= max(2, width / 2) and not _is_units(cells)
        roles = any(map(names_a_role, filled))
        return positions or (plausible and (roles or not is_aside(lines[number]))), positions, fits, roles

    merits = {number: merit(number) for number in range(first_data)}
    best = max(reversed(merits), key=merits.__getitem__, default=None)
    return best if best is not None and merits[best][0] else None


def _choose_separator(lines: list[str], forced: str | None) -> tuple[str, int]:
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.I):
        forced = declared[1] if declared[1] in SEPARATORS else forced
    sample = [line for line in lines if not is_aside(line)]
    sample = sample[:: len(sample) // 60 + 1]
    candidates = {}
    for separator in [forced] if forced else SEPARATORS:
        width, score = _usual_width([split(line, separator) for line in sample])
        headed = any(
            len(cells := split(line, separator)) >= width - 1 and _names_positions(cells) for line in lines[:60]
        )
        candidates[separator] = (score * (3 if headed else 1) * (0.8 if separator == BLANKS else 1), width)
    separator = max(candidates, key=lambda each: candidates[each][0])
    if not candidates[separator][1]:
        raise InputError("It holds no table with numbers; give a row for each station, with its position and value.")
    return separator, candidates[separator][1]


def find_layout(lines: list[str], separator: str | None = None) -> Layout:
    separator, width = _choose_separator(lines, separator)
    rows = {number: split(line, separator) for number, line in enumerate(lines) if not is_aside(line)}
    skipped = _first_data_line(rows, width)
    header = _find_header(lines, skipped, separator, width)
    names: list[str] = []
    units: list[str] = []
    if header is not None:
        names, skipped = _header_cells(lines[header], separator, width), header + 1
        for line in lines[skipped:]:
            cells = _header_cells(line, separator, width)
            if not units and len(cells) == len(names) and _is_units(cells):
                units = [cell.strip("[]() ") for cell in cells]
            elif not is_aside(line):
                break
            skipped += 1
    data = [cells for number, cells in rows.items() if number >= skipped and any(cells)]
    regularity = sum(len(cells) == width for cells in data) / max(len(data), 1)
    marks = decimal_evidence(cell for cells in data[:100] for cell in cells)
    return Layout(separator, names, units, width, skipped, marks, regularity)
