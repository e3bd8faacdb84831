"""Parsing the rows of a text table into columns: plain numbers and ids with our kernels, and the rest with pandas."""

import io
import warnings
from collections.abc import MutableMapping
from typing import NamedTuple

import numpy as np

from ...kernels.plain_numbers import parse_plain_numbers
from ...kernels.plain_text import copy_column
from ...kernels.threads import begin_jobs, current_monitor, monitored, run_ranges
from ...model.arrays import Array
from ...model.errors import InputError
from ...model.lazy_pandas import MOST_ROWS_WITHOUT_PANDAS, pd
from ...model.lazy_texts import LazyTexts
from ..infer.names import names_id_or_time
from ..table import LazyColumns
from .text_lines import BLANKS

#: pandas' quick parser may get the last of 17 digits wrong. The exact one is three times slower, so it has a limit.
_EXACT_UP_TO_BYTES = 8_000_000
#: The kernel's work is shared among the threads, and can be cancelled, in ranges of so many rows.
_ROWS_PER_RANGE = 65_536
#: Ids that do not repeat within so many first rows are taken to be nearly all different.
_FEWEST_DISTINCT_IDS = 30_000
#: These let pandas read a column with gaps as numbers. Rarer marks leave it as text, which `infer` reads later.
_COMMON_MISSING_MARKS = ["", "NA", "NaN", "nan", "N/A", "null", "-", "M", "MM"]


class Rows(NamedTuple):
    """A text that holds only rows of data from the first of them on, and how they are written."""

    text: bytes
    #: The offset of each row in the text.
    starts: Array
    names: list[str]
    separator: str
    decimal_mark: str

    @property
    def start(self) -> int:
        """The offset of the first row. A header may stand before it."""
        return int(self.starts[0]) if len(self.starts) else len(self.text)

    @property
    def has_quotes(self) -> bool:
        return self.text.find(b'"', self.start) >= 0


class _MonitoredStream(io.BytesIO):
    """Gives a header and then the rows, and reports the progress so that the user can watch and cancel."""

    def __init__(self, header: bytes, rows: Rows) -> None:
        super().__init__(rows.text)
        self.seek(rows.start)
        self._unread_header = header
        self._size = max(len(rows.text), 1)
        self._monitor = current_monitor()

    def read(self, size: int | None = -1, /) -> bytes:
        self._monitor(self.tell() / self._size)
        header = self._unread_header
        self._unread_header = b""
        return header or super().read(size)

    read1 = read


def parse_columns(rows: Rows) -> MutableMapping[str, Array]:
    """Return every column: as numbers where they are plain, and else as text."""
    distinct = [name for name in rows.names if _holds_distinct_ids(rows, name)]
    ids: dict[str, LazyTexts] = {}

    def copy_ids() -> None:
        ids.update({name: _text_column(rows, name, rows.starts) for name in distinct})

    with monitored(lambda _: None):  # the numbers report the progress
        finish_ids = begin_jobs([copy_ids] if distinct else [])  # it cannot be split, so it begins first
    columns = plain_number_columns(rows)
    finish_ids()
    others = [name for name in rows.names if name not in ids and (name not in columns or names_id_or_time(name))]
    if _are_short_texts(rows, others):
        columns |= {name: _text_column(rows, name, rows.starts).array for name in others}
    else:
        columns |= columns_from_pandas(rows, others)
    if not distinct:
        return {name: columns[name] for name in rows.names}
    cells = columns | ids
    return LazyColumns({name: cells[name] for name in rows.names})


def _are_short_texts(rows: Rows, names: list[str]) -> bool:
    """Tell whether these columns can do without pandas, because they stay text and are short and plainly written."""
    if not names:
        return True
    is_plain = rows.separator != BLANKS and not rows.has_quotes
    return is_plain and len(rows.starts) <= MOST_ROWS_WITHOUT_PANDAS and all(map(names_id_or_time, names))


def _holds_distinct_ids(rows: Rows, name: str) -> bool:
    """Tell whether a long column has a new id in every row. pandas would spend most of its time looking for repeats."""
    if len(rows.starts) < _FEWEST_DISTINCT_IDS or not names_id_or_time(name):
        return False
    if rows.separator == BLANKS or rows.has_quotes:
        return False
    first_ids = _text_column(rows, name, rows.starts[:_FEWEST_DISTINCT_IDS]).array
    return len(set(first_ids)) == _FEWEST_DISTINCT_IDS


def _text_column(rows: Rows, name: str, starts: Array) -> LazyTexts:
    """Return a column's cells as text, and NaN for the empty ones, in the rows at these offsets."""
    text = np.frombuffer(rows.text, np.uint8)
    lines = np.empty(len(text), np.uint8)
    line_starts = np.empty(len(starts) + 1, np.int32)
    copy_column(text, starts, ord(rows.separator), rows.names.index(name), lines, line_starts)
    lines.resize(line_starts[-1], refcheck=False)  # gives the rest back without a copy
    return LazyTexts(lines, line_starts)


def plain_number_columns(rows: Rows) -> dict[str, Array]:
    """Return the columns that hold nothing but plain numbers. A text with quotes is left to pandas."""
    if rows.has_quotes:
        return {}
    text = np.frombuffer(rows.text, np.uint8)
    values = np.empty((len(rows.names), len(rows.starts)))
    is_plain = np.ones(len(rows.names), bool)
    separator = ord(rows.separator)
    decimal_mark = ord(rows.decimal_mark)

    def parse_range(first: int, stop: int) -> None:
        parse_plain_numbers(text, rows.starts[first:stop], separator, decimal_mark, first, values, is_plain)

    run_ranges(len(rows.starts), _ROWS_PER_RANGE, parse_range)
    return {name: values[index] for index, name in enumerate(rows.names) if is_plain[index]}


def columns_from_pandas(rows: Rows, wanted: list[str]) -> dict[str, Array]:
    """Return the wanted columns. Ids and times stay text, since 007 is not 7."""
    text_columns = {name for name in wanted if names_id_or_time(name)}
    # A header of our own tells pandas the width, even if the first row is short.
    header = rows.separator.join(map(str, range(len(rows.names)))) + "\n"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about columns of mixed types, which `infer` sorts out
            dataframe = pd.read_csv(
                _MonitoredStream(header.encode(), rows),
                sep=r"\s+" if rows.separator == BLANKS else rows.separator,
                header=0,
                names=rows.names,
                usecols=wanted,
                index_col=False,
                dtype=dict.fromkeys(text_columns, object),
                decimal=rows.decimal_mark,
                skipinitialspace=True,
                keep_default_na=False,
                na_values={name: [""] if name in text_columns else _COMMON_MISSING_MARKS for name in wanted},
                float_precision="round_trip" if len(rows.text) - rows.start <= _EXACT_UP_TO_BYTES else None,
                encoding_errors="replace",
            )
    except (ValueError, OverflowError) as error:
        raise _unreadable(str(error).strip()) from None
    if len(dataframe) != len(rows.starts):
        raise _unreadable("its quotes do not pair up")
    return {name: dataframe[name].to_numpy() for name in wanted}


def _unreadable(reason: str) -> InputError:
    return InputError(f"Its rows cannot be read ({reason}); check the separators and quotes.")
