"""Finding the records of a text table, on all cores."""

import itertools

import numpy as np

from ...kernels.records import RECORD_COLUMNS, scan_records
from ...kernels.threads import run_ranges
from ...model.arrays import Array
from ...model.errors import InputError
from ..table import check_size

#: The text is shared among the threads in pieces of about this size, which stay in the processor's cache.
_PIECE_BYTES = 1 << 19
#: Offsets are int32. A file within the limit on its size may still outgrow them when it is converted to UTF-8.
_MOST_BYTES = np.iinfo(np.int32).max


def _piece_bounds(data: bytes, start: int) -> list[int]:
    """Return the offsets that cut the text from `start` on into pieces of whole lines."""
    bounds = [start]
    while bounds[-1] < len(data):
        line_end = data.find(b"\n", min(bounds[-1] + _PIECE_BYTES, len(data) - 1))
        bounds.append(line_end + 1)
    return bounds


def find_records(data: bytes, start: int, separator: str) -> Array:
    """Return a row for each record from the offset `start` on, with the columns that `kernels.records` names.

    The text must end in a line feed.
    """
    if len(data) > _MOST_BYTES:
        raise InputError(f"As UTF-8 it has more than {_MOST_BYTES / 1e9:.1f} GB, which is the limit; split it.")
    text = np.frombuffer(data, np.uint8)
    bounds = _piece_bounds(data, start)
    line_counts = (int(np.count_nonzero(text[first:stop] == ord("\n"))) for first, stop in itertools.pairwise(bounds))
    first_lines = [0, *itertools.accumulate(line_counts)]
    check_size(first_lines[-1])
    # It is read by columns. With fewer than two rows it would also be in C order, for which Numba compiles anew.
    records = np.empty((max(first_lines[-1], 2), RECORD_COLUMNS), np.int32, order="F")

    if data.find(b'"', start) >= 0:  # a quoted cell may hold line feeds, so a record may span two pieces
        return records[: scan_records(text, start, len(text), 0, ord(separator), records)]

    def scan_piece(piece: int, next_piece: int) -> None:
        scan_records(text, bounds[piece], bounds[next_piece], first_lines[piece], ord(separator), records)

    run_ranges(len(bounds) - 1, 1, scan_piece)
    return records[: first_lines[-1]]
