"""Mending tables separated by blanks, in which a cell may be empty or hold a blank of its own."""

import re

from ...model.errors import InputError
from .text_fixed_width import fixed_width_to_tabs
from .text_layout import Layout, find_layout
from .text_lines import BLANKS, first_lines, is_ignorable

#: A line with a word and two numbers may be a row, although its number of cells is not the usual one.
_WORD_AND_NUMBERS = re.compile(r"(?=.*[^\W\d_]).*\s[-+]?\d[\d.]*\s+[-+]?\d")
_LONGEST_LINE = 5000


def mend_blank_separated(data: bytes, layout: Layout, has_preamble: bool) -> tuple[bytes, Layout]:
    """Rewrite the table so that every row has a cell for each name. If nothing achieves that, it stays as it is."""
    if layout.regularity == 1 and len(layout.names) in (0, layout.width) and not _may_skip_a_row(data, layout):
        return data, layout
    for rewrite, separator in ((_join_dates_to_times, BLANKS), (_wide_gaps_to_tabs, "\t")):
        rewritten = rewrite(data)
        try:
            new_layout = find_layout(first_lines(rewritten), separator, has_preamble)
        except InputError:
            continue
        if (
            new_layout.regularity == 1
            and len(new_layout.names) == new_layout.width
            and not _may_skip_a_row(data, new_layout)
        ):
            return rewritten, new_layout
    return fixed_width_to_tabs(data, layout) or (data, layout)


def _may_skip_a_row(data: bytes, layout: Layout) -> bool:
    """Tell whether the last line before the data looks like a row, as one with a longer name than the others does."""
    preamble = first_lines(data)[: layout.skipped]
    if not preamble or is_ignorable(preamble[-1]):
        return False
    return bool(_WORD_AND_NUMBERS.match(preamble[-1][:_LONGEST_LINE]))


def _join_dates_to_times(data: bytes) -> bytes:
    """Make one cell of `2020-07-27 12:00`."""
    return re.sub(rb"(\d[-./]\d\d?[-./]\d+) (\d\d?:\d\d)", rb"\1T\2", data)


def _wide_gaps_to_tabs(data: bytes) -> bytes:
    """Separate the cells at two or more blanks, so that a single one can be part of a name."""
    stripped = re.sub(rb"(?m)^[ \t]+|[ \t]+$", b"", data)
    return re.sub(rb"[ \t]{2,}", b"\t", stripped)
