"""Reading a file that another program may still be writing."""

from ..model.errors import InputError
from ..model.read_options import ReadOptions
from .encodings import wide_encoding
from .files import checksum_of, read_bytes
from .formats import format_of, json_records, metar, parse_table, synop, text
from .table import Table

UNFINISHED_NOTE = "The last line has no line end yet, and is left out because the file is being followed."
#: For each format of text, what may end a record besides a line end. The other formats notice a cut themselves.
_END_MARKS = {
    text.TEXT_TABLE.name: "",
    metar.METAR.name: "=",
    synop.SYNOP.name: "=",
}


def _through_last(data: bytes, marks: str) -> bytes:
    """Return the text up to and including the last of some characters."""
    encoding = wide_encoding(data)
    if encoding is None:
        return data[: max(data.rfind(mark.encode()) for mark in marks) + 1]
    decoded = data.decode(encoding, "ignore")
    return decoded[: max(decoded.rfind(mark) for mark in marks) + 1].encode(encoding)


def finished_part(data: bytes, options: ReadOptions) -> bytes:
    """Return a file's bytes without a last line that may have been cut, as in the middle of a number."""
    file_format = format_of(data, options)
    if file_format is json_records.JSON:
        is_closed = data.rstrip().endswith((b"}", b"]"))
        return data if is_closed else _through_last(data, "\n")
    if file_format is None or file_format.name not in _END_MARKS:
        return data
    return _through_last(data, "\r\n" + _END_MARKS[file_format.name])


def finished_table(path: str, data: bytes, options: ReadOptions) -> Table:
    """Return the table in a file's finished lines. Its checksum is that of the whole file."""
    finished = finished_part(data, options)
    if not finished.strip():
        raise InputError("It has no whole line yet; wait until it is written.")
    table = parse_table(path, finished, options)
    table.checksum = checksum_of(path, data)
    if data[len(finished) :].strip():
        table.notes.append(UNFINISHED_NOTE)
    return table


def read_finished_table(path: str, options: ReadOptions) -> Table:
    """Read the finished lines of a file."""
    return finished_table(path, read_bytes(path), options)
