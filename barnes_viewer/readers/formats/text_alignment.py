"""Mending tables separated by blanks, in which a cell may be empty or hold a blank of its own."""

import dataclasses
import itertools
import re

import numpy as np

from ...model.errors import InputError
from .text_layout import BLANKS, Layout, find_layout, first_lines, is_ignorable

# These bound the grid of characters in which aligned columns are looked for.
_MOST_LINES = 5000
_LONGEST_LINE = 5000
#: A control character, which makes its line count as malformed.
_MALFORMED_LINE = "\x01"


def mend_blank_separated(data: bytes, layout: Layout) -> tuple[bytes, Layout]:
    """Rewrite the table so that every row has a cell for each name. If nothing achieves that, it stays as it is."""
    if layout.regularity == 1 and len(layout.names) in (0, layout.width):
        return data, layout
    for rewrite, separator in ((_join_dates_to_times, BLANKS), (_wide_gaps_to_tabs, "\t")):
        rewritten = rewrite(data)
        try:
            new_layout = find_layout(first_lines(rewritten), separator)
        except InputError:
            continue
        if new_layout.regularity == 1 and len(new_layout.names) == new_layout.width:
            return rewritten, new_layout
    tabbed = _aligned_columns_to_tabs(data, layout)
    if tabbed is None:
        return data, layout
    return tabbed, dataclasses.replace(layout, separator="\t", width=len(layout.names))


def _join_dates_to_times(data: bytes) -> bytes:
    """Make one cell of `2020-07-27 12:00`."""
    return re.sub(rb"(\d[-./]\d\d?[-./]\d+) (\d\d?:\d\d)", rb"\1T\2", data)


def _wide_gaps_to_tabs(data: bytes) -> bytes:
    """Separate the cells at two or more blanks, so that a single one can be part of a name."""
    stripped = re.sub(rb"(?m)^[ \t]+|[ \t]+$", b"", data)
    return re.sub(rb"[ \t]{2,}", b"\t", stripped)


def _column_starts(rows: list[str], column_count: int) -> list[int] | None:
    """Return where each column starts, after a gap that runs through all rows, or None if their number is wrong."""
    length = max(map(len, rows), default=0)
    if not 0 < length < _LONGEST_LINE:
        return None
    characters = np.array([row.ljust(length) for row in rows]).view("U1").reshape(-1, length)
    is_used = (characters != " ").any(axis=0)
    follows_used = np.append(False, is_used[:-1])
    starts = np.flatnonzero(is_used & ~follows_used).tolist()
    if len(starts) != column_count:  # a gap of one blank may lie within a cell
        starts = [start for start in starts if not is_used[max(start - 2, 0) : start].any()]
    return starts if len(starts) == column_count else None


def _cut_line(line: str, cuts: list[int]) -> str:
    """Put a tab at each of the cuts, each of which must follow a blank."""
    if is_ignorable(line):
        return line
    if any(line[cut - 1 : cut].strip() for cut in cuts):
        return _MALFORMED_LINE
    bounds = itertools.pairwise([0, *cuts, len(line)])
    return "\t".join(line[start:stop].strip() for start, stop in bounds)


def _aligned_columns_to_tabs(data: bytes, layout: Layout) -> bytes | None:
    """Separate the cells of columns that are aligned under a header by tabs. Return None if they are not aligned."""
    if not layout.names:
        return None
    lines = data.decode("utf-8", "replace").expandtabs().split("\n")
    preamble = lines[: layout.skipped]
    body = lines[layout.skipped :]
    starts = _column_starts([line for line in body[:_MOST_LINES] if not is_ignorable(line)], len(layout.names))
    if starts is None:
        return None
    cuts = starts[1:]
    return "\n".join(preamble + [_cut_line(line, cuts) for line in body]).encode()
