"""Text tables: CSV and its relatives, with any title, comments and summary rows around the data.

`text_layout` finds the separator and the header. This module then sorts the records into rows of data, comments
and malformed rows, so that each one left out is counted, and `text_cells` parses the rows of data.
"""

import re
from collections.abc import MutableMapping

import numpy as np

from ...kernels.records import CELLS, FILLED, LINE, START
from ...model.arrays import Array
from ...model.errors import InputError
from ...model.lazy_pandas import pd
from ...model.read_options import DECIMAL_MARKS
from ..table import Table, check_size, is_numeric, unique_names
from .format import Format, Source
from .text_alignment import mend_blank_separated
from .text_cells import Rows, parse_columns
from .text_comments import add_listed_positions, add_stated_position, find_station_block
from .text_dialects import find_dialect
from .text_layout import Layout, find_layout
from .text_lines import BLANKS, COMMENT_MARKS, SAMPLE_BYTES, first_lines, is_ignorable
from .text_records import find_records

#: The control characters, without tab to carriage return, and without 26 to 31, which old text files use.
_BINARY_BYTES = bytes([*range(9), *range(14, 26)])
# A text may have this many of them, or this fraction, as when a few lines are garbled.
_MOST_BINARY_BYTES = 20
_MOST_BINARY_FRACTION = 0.02
#: `take` makes a wider copy of its indices, which for so many stays in the processor's cache.
_ROWS_PER_PIECE = 1 << 15
#: So much of a line is enough to tell a comment.
_LINE_START_BYTES = 80
_ROWS_JUDGED_FOR_WIDTH = 1000
#: If less than this fraction of the rows have the usual width, the file's writer leaves out empty cells at the end.
_LEAST_REGULARITY = 0.9

#: Control characters that pad a cell, or a single one within it. A longer run within may stand for lost text.
_STRAY_CONTROLS = re.compile(
    rb"""
      ^ [\0-\x08\x0b-\x1f]+
    | (?<=[ -\xff]) [\0-\x08\x0b-\x1f]++ (?=[\s"]*$)
    | (?<=[ -\xff]) [\0-\x08\x0b-\x1f] (?=[ -\xff])
    """,
    re.VERBOSE,
)
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{2}|^\W*[A-Za-z]")

_SUMMARY_LABEL = re.compile(
    r"(total|totals|totale|totaal|sum|summe|somme|suma|gesamt|mean|average|avg|mittel|mittelwert|durchschnitt|moyenne|"
    r"media|promedio|gemiddelde|median|minimum|maximum|count|subtotal|grand total|std)\s*(:.*|\(.*)?",
    re.IGNORECASE,
)
# Summary rows are looked for only at the ends, since a station in between may be called Media.
_SUMMARY_ROWS_AT_TOP = 3
_SUMMARY_ROWS_AT_BOTTOM = 10

_ROW_COUNT_AND_THREE = re.compile(r"[,;\s]*(?P<rows>\d+)[,;\s]+3[,;\s]*")
_SEA_LEVEL_PRESSURES = (850, 1100)  # hPa


def read_text(data: bytes, decimal: str | None, separator: str | None = None, skip_rows: int | None = None) -> Table:
    """Read a table from UTF-8 text with line feeds.

    `decimal` is "point" or "comma" if the user chose, and `skip_rows` the number of lines before the header.
    """
    lines = first_lines(data)
    dialect = find_dialect(data, lines) if skip_rows is None else None
    if dialect:
        table = _read_rows(dialect.data, dialect.layout, decimal, lines_before=0)
        dialect.complete(table)
        return table

    block = find_station_block(lines, separator)
    if block:
        data = block.blanked_in(data)
    lines_before = skip_rows or 0
    if lines_before:
        data = data[_start_of_line(data, lines_before) :]
        if not data.strip():
            raise InputError(f"Nothing is left after {lines_before} lines; give a smaller --skip-rows.")
    has_preamble = skip_rows is None
    layout = find_layout(first_lines(data), separator, has_preamble)
    if layout.separator == BLANKS:
        data, layout = mend_blank_separated(data, layout, has_preamble)

    table = _read_rows(data, layout, decimal, lines_before)
    preamble = lines[: lines_before + layout.skipped]
    _name_columns_of_paper_format(table, preamble)
    if layout.rival_line is not None:
        table.warnings.append(_doubt_about_header(layout.header_line, layout.rival_line))
    if block:
        add_listed_positions(table, block)
    else:
        add_stated_position(table, preamble)
    return table


def _doubt_about_header(header_line: int | None, rival_line: int) -> str:
    if header_line is None:
        return f"Line {rival_line + 1} was left out; if it is the header, give --skip-rows {rival_line}."
    return (
        f"Line {header_line + 1} was taken for the header; if it is, confirm that with --skip-rows {header_line}, "
        f"and if the table starts at line {rival_line + 1}, give --skip-rows {rival_line}."
    )


def _read_rows(data: bytes, layout: Layout, decimal: str | None, lines_before: int) -> Table:
    """Read the rows of a text whose layout is known. `lines_before` of the file's lines have been cut from it."""
    body = data if data.endswith(b"\n") else data + b"\n"
    body_start = _start_of_line(body, layout.skipped)  # cutting the header off would copy the whole text
    records = find_records(body, body_start, layout.separator)
    is_garbled = records[:, FILLED] > records[:, CELLS]
    if is_garbled.any():
        body = _without_controls_in_words(body, records, is_garbled, layout.separator)
        records = find_records(body, body_start, layout.separator)
    is_ignored = _ignorable_records(body, records)
    if is_ignored.all():
        raise InputError("It has a header but no rows; give a row for each station.")
    names = _column_names(layout, records[:, FILLED][~is_ignored], lines_before)
    check_size(len(records), len(names))
    is_malformed = ~is_ignored & _misfits(records, layout, len(names), is_complete=data.endswith(b"\n"))
    is_data = ~is_ignored & ~is_malformed
    # A comment that has the shape of a row may have been meant as one.
    is_commented_out = is_ignored & (records[:, FILLED] == len(names))

    marks = DECIMAL_MARKS[decimal] if decimal else layout.decimal_marks
    decimal_mark = "," if "," in marks and layout.separator != "," else "."
    text, starts = _only_records(body, records, is_data)
    line_numbers = records[:, LINE] + (lines_before + layout.skipped + 1)
    del records  # the columns can then reuse its memory, which is quicker than fresh pages
    columns = parse_columns(Rows(text, starts, names, layout.separator, decimal_mark))
    table = Table(
        columns if layout.names else _without_empty_columns(columns),
        units=dict(zip(names, layout.units, strict=False)),
        lines=line_numbers if is_data.all() else line_numbers[is_data],
        decimal_marks=marks,
        has_header=bool(layout.names),
    )

    if is_malformed.any():
        table.dropped["malformed row"] = int(is_malformed.sum())
        first = line_numbers[is_malformed][0]
        table.notes.append(f"Line {first} is the first that does not fit the {len(names)} columns.")
    if is_commented_out.any():
        table.dropped["commented out"] = int(is_commented_out.sum())
    _drop_summary_rows(table)
    return table


def _start_of_line(data: bytes, line: int) -> int:
    """Return the offset of a line, counted from 0, or the text's length if it has too few."""
    start = 0
    for _ in range(line):
        line_end = data.find(b"\n", start)
        if line_end < 0:
            return len(data)
        start = line_end + 1
    return start


def _without_controls_in_words(body: bytes, records: Array, is_garbled: Array, separator: str) -> bytes:
    """Remove the control characters from the names in garbled records. One within a number still spoils its row."""
    mark = separator.encode()
    bounds = np.append(records[:, START], len(body))
    pieces = []
    done = 0
    for row in np.flatnonzero(is_garbled):
        start, stop = bounds[row : row + 2]
        cells = body[start:stop].split(mark)
        mended = [_STRAY_CONTROLS.sub(b"", cell) if _WORD.search(cell) else cell for cell in cells]
        pieces += [body[done:start], mark.join(mended)]
        done = stop
    return b"".join([*pieces, body[done:]])


def _ignorable_records(body: bytes, records: Array) -> Array:
    """Return a mask of the blank lines, comments and rulers. Only the records that may be one are looked at."""
    ignorable = records[:, FILLED] == 0
    is_mark = np.zeros(256, bool)  # by the value of a byte
    is_mark[[ord(mark[0]) for mark in (*COMMENT_MARKS, "=")]] = True
    text = np.frombuffer(body, np.uint8)
    may_be_ignorable = records[:, CELLS] < 2
    for first in range(0, len(records), _ROWS_PER_PIECE):
        piece = slice(first, first + _ROWS_PER_PIECE)
        may_be_ignorable[piece] |= is_mark.take(text.take(records[piece, START]))
    for row in np.flatnonzero(may_be_ignorable & ~ignorable):
        start = int(records[row, START])
        line = body[start : start + _LINE_START_BYTES].split(b"\n")[0]
        ignorable[row] = is_ignorable(line.decode("utf-8", "replace"))
    return ignorable


def _column_names(layout: Layout, filled_counts: Array, lines_before: int) -> list[str]:
    """Return a unique name for each column, or refuse a header that does not fit the rows."""
    names = layout.names or [""] * layout.width
    filled = int(np.median(filled_counts[:_ROWS_JUDGED_FOR_WIDTH]))
    if filled > len(names) or (layout.separator == BLANKS and filled < len(names)):
        message = (
            f"The header has {len(names)} names but the rows have {filled} cells; name every column, "
            "and put quotes around cells that hold the separator, such as decimal commas."
        )
        if layout.header_line is not None:
            header = lines_before + layout.header_line + 1
            message += f" If line {header} is not the header, give --skip-rows {lines_before + layout.other_start}."
        raise InputError(message)
    return unique_names(names)


def _misfits(records: Array, layout: Layout, column_count: int, is_complete: bool) -> Array:
    """Return a mask of the records with too many or too few cells. A text without a last line feed is incomplete."""
    too_long = records[:, FILLED] > column_count
    too_short = records[:, CELLS] < min(column_count, layout.width)
    # Between blanks, the cells of a short row would come under the wrong names, so it is never accepted.
    allows_short_rows = layout.separator != BLANKS and layout.regularity < _LEAST_REGULARITY
    if allows_short_rows:
        too_short[:-1] = False
        if is_complete:  # otherwise the last row may have been cut off within a number
            too_short[-1] = False
    return np.asarray(too_long | too_short)


def _only_records(body: bytes, records: Array, wanted: Array) -> tuple[bytes, Array]:
    """Return a text that has only the records in the mask `wanted` from the first of them on, and their offsets."""
    if wanted.all():
        return body, records[:, START].copy()
    lengths = np.diff(records[:, START], append=len(body)).astype(np.int64)
    text = np.frombuffer(body, np.uint8, offset=records[0, START])[np.repeat(wanted, lengths)].tobytes()
    ends = np.cumsum(lengths[wanted])
    return text, (ends - lengths[wanted]).astype(records.dtype)


def _without_empty_columns(columns: MutableMapping[str, Array]) -> MutableMapping[str, Array]:
    filled = {name: cells for name, cells in columns.items() if not pd.isna(cells).all()}
    return filled or columns


def _is_summary_row(table: Table, row: int) -> bool:
    cells = (table.peek(name)[row] for name in table.columns)
    first_text = next((cell.strip() for cell in cells if isinstance(cell, str) and cell.strip()), "")
    return bool(_SUMMARY_LABEL.fullmatch(first_text))


def _drop_summary_rows(table: Table) -> None:
    """Drop totals and means, which may well have numbers under latitude and longitude."""
    rows = range(len(table))
    is_summary = np.zeros(len(table), bool)
    for row in {*rows[:_SUMMARY_ROWS_AT_TOP], *rows[-_SUMMARY_ROWS_AT_BOTTOM:]}:
        is_summary[row] = _is_summary_row(table, row)
    table.drop(is_summary, "summary row")


def _looks_like_pressure(values: Array) -> bool:
    lowest, highest = _SEA_LEVEL_PRESSURES
    return is_numeric(values) and len(values) > 0 and bool(lowest < np.median(np.nan_to_num(values)) < highest)


def _name_columns_of_paper_format(table: Table, preamble: list[str]) -> None:
    """Name the columns if the file is laid out like Zürcher's: a line `rows,3`, then latitude, longitude and value."""
    if table.has_header or len(table.columns) != 3:
        return
    last_line = next((line for line in reversed(preamble) if not is_ignorable(line)), "")
    announcement = _ROW_COUNT_AND_THREE.fullmatch(last_line.strip().replace('"', ""))
    if not announcement:
        return
    latitude, longitude, values = table.columns.values()
    value_name = "pressure" if _looks_like_pressure(values) else "value"
    table.columns = {"latitude": latitude, "longitude": longitude, value_name: values}
    table.units = {"pressure": "hPa"}
    table.aliases = {"value": "pressure"}
    table.has_paper_format = True
    table.has_header = True
    absent = int(announcement["rows"]) - len(table) - table.dropped.total()
    if absent > 0:
        table.dropped["announced but absent"] = absent


def _is_text(source: Source) -> bool:
    sample = source.text.utf8[:SAMPLE_BYTES]
    binary_count = len(sample) - len(sample.translate(None, delete=_BINARY_BYTES))
    return binary_count <= max(_MOST_BINARY_BYTES, _MOST_BINARY_FRACTION * len(sample))


def _read_text_table(source: Source) -> Table:
    table = read_text(source.text.utf8, source.options.decimal, skip_rows=source.options.skip_rows)
    table.notes += source.text.notes
    table.warnings += source.text.warnings
    return table


TEXT_TABLE = Format("CSV", suffixes=(".csv", ".txt", ".tsv", ".dat"), recognises=_is_text, read=_read_text_table)
