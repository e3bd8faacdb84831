"""The first lines of a text table, and their cells."""

import csv
import re

from ..infer.notation import looks_numeric

#: As a separator, a space stands for any run of spaces and tabs.
BLANKS = " "
SEPARATORS = ("\t", ";", ",", "|", BLANKS)
COMMENT_MARKS = ("#", "%", "//", "!")
#: How much of a file's start is judged.
SAMPLE_BYTES = 1 << 18
_SAMPLE_LINES = 300
# A wide table's lines are so long that the sample must grow to hold a few of them, though not without bound.
_LEAST_SAMPLE_LINES = 6
_MOST_SAMPLE_BYTES = 1 << 23
#: A longer cell is prose, and neither a number nor a sign of a wrong separator.
LONGEST_DATA_CELL = 200

_RULER = re.compile(r"(?=.*[-=_*]{3})[\s|+:;,=_*-]*+")
_LEADING_COMMENT_MARKS = re.compile(r"^\s*(?:#|%|//|!)+ ?")
#: A row that begins with #N/A or /// is no comment.
_LEADING_MISSING_MARK = re.compile(r"(#(N/?[AVD]|DIV/0!|[A-Z]+!)|/{2,})([,;|\t]|\s+[-\d])")


def first_lines(data: bytes) -> list[str]:
    """Return the lines from which the layout is judged: any leading comments, and a sample of what follows."""
    size = SAMPLE_BYTES
    while size < min(len(data), _MOST_SAMPLE_BYTES) and data.count(b"\n", 0, size) < _LEAST_SAMPLE_LINES:
        size *= 2
    lines = data[:size].decode("utf-8", "replace").split("\n")
    if len(data) > size and len(lines) > 1:
        lines.pop()  # it is cut short
    first_content = next((number for number, line in enumerate(lines) if not is_ignorable(line)), 0)
    return lines[: first_content + _SAMPLE_LINES]


def is_ignorable(line: str) -> bool:
    """Tell whether a line is blank, a comment, or a ruler such as `-----`."""
    text = line.strip()
    is_comment = text.startswith(COMMENT_MARKS) and not _LEADING_MISSING_MARK.match(text)
    return not text or is_comment or bool(_RULER.fullmatch(text))


def without_comment_marks(line: str) -> str:
    """Return a line without the marks that make it a comment."""
    return _LEADING_COMMENT_MARKS.sub("", line)


def split_line(line: str, separator: str) -> list[str]:
    """Return a line's cells, minding quotes. A line that cannot be split has none."""
    if separator == BLANKS:
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def count_numbers(cells: list[str]) -> int:
    """Return how many of the cells hold a number."""
    return len([cell for cell in cells if len(cell) < LONGEST_DATA_CELL and looks_numeric(cell)])
