"""Text tables."""

import dataclasses
import io
import re
import warnings

import numpy as np
import pandas as pd

from ...kernels.records import FIELDS, FILLED, LINE, START, parse_plain_numbers, scan_records
from ...kernels.threads import current_monitor, run_ranges
from ...model.errors import Array, InputError
from ..infer.names import IDENTIFIER, TIME, rank
from ..table import Table, check_rows, unique_names
from .layout import BLANKS, COMMENT_MARKS, Layout, find_layout, is_aside

_SAMPLE_BYTES = 1 << 18
_SAMPLE_LINES = 300
# pandas' quick parser may be off in the last of 17 digits; the exact one is three times slower.
_EXACT_UP_TO_BYTES = 8_000_000
_COMMON_MISSING = ["", "NA", "NaN", "nan", "N/A", "null", "-", "M", "MM"]
_SUMMARY = re.compile(
    r"(total|totals|totale|totaal|sum|summe|somme|suma|gesamt|mean|average|avg|mittel|mittelwert|durchschnitt|moyenne|"
    r"media|promedio|gemiddelde|median|minimum|maximum|count|subtotal|grand total|std)\s*(:.*|\(.*)?",
    re.I,
)


class _Monitored(io.BytesIO):
    """The rows, after a header that tells pandas their width even if the first of them is short."""

    def __init__(self, header: bytes, body: bytes) -> None:
        super().__init__(body)
        self._header, self._size, self._monitor = header, max(len(body), 1), current_monitor()

    def read(self, size: int | None = -1, /) -> bytes:
        self._monitor(self.tell() / self._size)
        header, self._header = self._header, b""
        return header or super().read(size)

    read1 = read


def _count_lines(data: bytes) -> int:
    text = np.frombuffer(data, np.uint8)
    return sum(
        int(np.count_nonzero(text[start : start + _SAMPLE_BYTES] == 10)) for start in range(0, len(text), _SAMPLE_BYTES)
    )


def _first_lines(data: bytes) -> list[str]:
    start = data[:_SAMPLE_BYTES]
    if len(start) - len(start.translate(None, bytes([*range(9), *range(14, 26)]))) > max(20, len(start) / 50):
        raise InputError("It is neither text nor a format known here; save it as CSV, Excel, JSON, NetCDF or BUFR.")
    lines = start.decode("utf-8", "replace").split("\n")
    lines = lines[:-1] if len(data) > len(start) and len(lines) > 1 else lines
    preamble = next((number for number, line in enumerate(lines) if not is_aside(line)), 0)
    return [line[:20_000] for line in lines[: preamble + _SAMPLE_LINES]]


def _cut_at_gutters(data: bytes, layout: Layout) -> bytes | None:
    """Aligned columns may have blank cells, and names with spaces: turn the gutters into tabs."""
    lines = data.decode("utf-8", "replace").expandtabs().split("\n")
    body = [line for line in lines[layout.skipped : layout.skipped + 5000] if not is_aside(line)]
    length = max(map(len, body), default=0)
    if not layout.names or not 0 < length < 5000:
        return None
    inked = (np.array([line.ljust(length) for line in body]).view("U1").reshape(-1, length) != " ").any(axis=0)
    starts = np.flatnonzero(inked & ~np.append(False, inked[:-1])).tolist()
    wide = [start for start in starts if not inked[max(start - 2, 0) : start].any()]
    cuts = next((each for each in (starts, wide) if len(each) == len(layout.names)), None)
    if cuts is None:
        return None
    spans = list(zip([0, *cuts[1:]], [*cuts[1:], None], strict=True))

    def cut(line: str) -> str:
        if is_aside(line):
            return line
        if any(line[start - 1 : start].strip() for start in cuts[1:]):
            return "\x01"  # out of line: counted as malformed
        return "\t".join(line[start:stop].strip() for start, stop in spans)

    return "\n".join(lines[: layout.skipped] + [cut(line) for line in lines[layout.skipped :]]).encode()


def _mend_blank_separated(data: bytes, layout: Layout) -> tuple[bytes, Layout]:
    if layout.regularity == 1 and len(layout.names) in (0, layout.width):
        return data, layout
    joined = re.sub(rb"(\d[-./]\d\d?[-./]\d+) (\d\d?:\d\d)", rb"\1T\2", data)
    wide_gaps = re.sub(rb"(?m)^[ \t]+|[ \t]+$", b"", data)
    for candidate, separator in ((joined, BLANKS), (re.sub(rb"[ \t]{2,}", b"\t", wide_gaps), "\t")):
        try:
            other = find_layout(_first_lines(candidate), separator)
        except InputError:
            continue
        if other.regularity == 1 and len(other.names) == other.width:
            return candidate, other
    if aligned := _cut_at_gutters(data, layout):
        return aligned, dataclasses.replace(layout, separator="\t", width=len(layout.names))
    return data, layout


def _column_names(layout: Layout, records: Array) -> list[str]:
    names = layout.names or [""] * layout.width
    filled = int(np.median(records[:1000, FILLED]))
    if filled > len(names) or (layout.separator == BLANKS and filled < len(names)):
        raise InputError(
            f"The header has {len(names)} names but the rows have {filled} cells; name every column, "
            "and put quotes around cells that hold the separator, such as decimal commas."
        )
    return unique_names(names)


def _asides(text: Array, records: Array) -> Array:
    """Blank lines and comments."""
    aside = records[:, FILLED] == 0
    marks = np.zeros(256, bool)
    marks[[ord(mark[0]) for mark in (*COMMENT_MARKS, "=")]] = True
    for row in np.flatnonzero(marks.take(text.take(records[:, START])) | (records[:, FIELDS] < 2)):
        start = records[row, START]
        aside[row] = aside[row] or is_aside(
            text[start : start + 80].tobytes().split(b"\n")[0].decode("utf-8", "replace")
        )
    return aside


def _plain_columns(body: bytes, starts: Array, names: list[str], separator: str, decimal: str) -> dict[str, Array]:
    """The columns that hold nothing but plain numbers: several times quicker than through pandas."""
    if b'"' in body:
        return {}
    text, values, plain = np.frombuffer(body, np.uint8), np.empty((len(names), len(starts))), np.ones(len(names), bool)
    marks = ord(separator), ord(decimal)
    run_ranges(
        len(starts),
        65_536,
        lambda first, stop: parse_plain_numbers(text, starts[first:stop], *marks, first, values, plain),
    )
    return {name: values[index] for index, name in enumerate(names) if plain[index]}


def _parse(body: bytes, starts: Array, names: list[str], separator: str, decimal: str) -> dict[str, Array]:
    verbatim = [name for name in names if rank(name, IDENTIFIER) or rank(name, TIME)]
    columns = _plain_columns(body, starts, names, separator, decimal)
    if rest := [name for name in names if name not in columns or name in verbatim]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about columns of mixed types, which the next step sorts out
            frame = pd.read_csv(
                _Monitored(separator.join(map(str, range(len(names)))).encode() + b"\n", body),
                sep=r"\s+" if separator == BLANKS else separator,
                header=0,
                names=names,
                usecols=rest,
                index_col=False,
                dtype=dict.fromkeys(verbatim, object),
                decimal=decimal,
                skipinitialspace=True,
                keep_default_na=False,
                na_values={name: [""] if name in verbatim else _COMMON_MISSING for name in rest},
                float_precision="round_trip" if len(body) <= _EXACT_UP_TO_BYTES else None,
                encoding_errors="replace",
            )
        if len(frame) != len(starts):
            raise ValueError("its quotes do not pair up")
        columns |= {name: frame[name].to_numpy() for name in rest}
    return {name: columns[name] for name in names}


def _drop_summaries(table: Table) -> None:
    """Totals and means stand at either end, and may well have numbers under latitude and longitude."""
    summary = np.zeros(len(table), bool)
    for row in {*range(min(3, len(table))), *range(max(len(table) - 10, 0), len(table))}:
        cells = (cells[row] for cells in table.columns.values())
        label = next((cell for cell in cells if isinstance(cell, str) and cell.strip()), "")
        summary[row] = bool(_SUMMARY.fullmatch(label.strip()))
    table.drop(summary, "summary row")


def _name_counted_triples(table: Table, first_line: str) -> None:
    """The format of Zürcher's data: a line `rows,3`, then latitude, longitude and value."""
    counted = re.fullmatch(r"[,;\s]*(\d+)[,;\s]+3[,;\s]*", first_line.strip().replace('"', ""))
    if not counted or table.named or len(table.columns) != 3:
        return
    latitude, longitude, values = table.columns.values()
    pressure = values.dtype.kind in "if" and len(values) > 0 and 850 < np.median(np.nan_to_num(values)) < 1100
    table.columns = {"latitude": latitude, "longitude": longitude, "pressure" if pressure else "value": values}
    table.units, table.named, table.aliases = {"pressure": "hPa"}, True, {"value": "pressure"}
    if (absent := int(counted[1]) - len(table) - sum(table.dropped.values())) > 0:
        table.dropped["announced but absent"] = absent


def read_text(data: bytes, decimal: str | None, separator: str | None = None) -> Table:
    """`data` is UTF-8 with line feeds."""
    check_rows(line_count := _count_lines(data))
    lines = _first_lines(data)
    layout = find_layout(lines, separator)
    if layout.separator == BLANKS:
        data, layout = _mend_blank_separated(data, layout)
    offset = 0
    for _ in range(layout.skipped):
        offset = data.find(b"\n", offset) + 1 or len(data)
    ended = data.endswith(b"\n")
    body = data[offset:] if ended else data[offset:] + b"\n"
    text, records = np.frombuffer(body, np.uint8), np.empty((line_count + 1, 4), np.int32, order="F")
    records = records[: scan_records(text, ord(layout.separator), records)]
    lengths = np.diff(records[:, START], append=np.int32(len(text)))
    wanted = ~_asides(text, records)
    if not wanted.any():
        raise InputError("It has a header but no rows; give a row for each station.")
    names = _column_names(layout, records[: 5000 + wanted.argmax()][wanted[: 5000 + wanted.argmax()]])
    check_rows(len(records), len(names))
    # With blanks for separators a short row has its cells under the wrong names; a short last row is cut off.
    short = records[:, FIELDS] < min(len(names), layout.width)
    if layout.separator != BLANKS and layout.regularity < 0.9:
        short[: None if ended else -1] = False  # the writer leaves out empty cells at the end
    malformed = wanted & (short | (records[:, FILLED] > len(names)))
    wanted &= ~malformed
    if not wanted.all():
        body = text[np.repeat(wanted, lengths)].tobytes()
    marks = {"point": ".", "comma": ",", None: layout.decimal_marks}[decimal]
    try:
        starts = np.cumsum(lengths[wanted]) - lengths[wanted]
        columns = _parse(
            body, starts, names, layout.separator, "," if "," in marks and layout.separator != "," else "."
        )
    except (ValueError, OverflowError) as error:
        raise InputError(f"Its rows cannot be read ({str(error).strip()}); check the separators and quotes.") from None
    numbers = records[:, LINE] + layout.skipped + 1
    table = Table(columns, dict(zip(names, layout.units, strict=False)), lines=numbers[wanted], decimal_marks=marks)
    table.named = bool(layout.names)
    if not table.named:
        table.columns = {name: cells for name, cells in columns.items() if not pd.isna(cells).all()} or columns
    if malformed.any():
        table.dropped["malformed row"] = int(malformed.sum())
        table.notes.append(f"Line {numbers[malformed][0]} is the first that does not fit the {len(names)} columns.")
    if hidden := int((~wanted & ~malformed & (records[:, FILLED] == len(names))).sum()):
        table.dropped["commented out"] = hidden  # it has the shape of a row, so it may have been meant as one
    _drop_summaries(table)
    if layout.skipped:
        _name_counted_triples(
            table, next((line for line in reversed(lines[: layout.skipped]) if not is_aside(line)), "")
        )
    return table
