"""The first lines of a text file as they are written, even if no table can be made of them."""

import dataclasses

import numpy as np

from ...model.read_options import ReadOptions
from ..table import Table
from . import archives, text, workbook
from .format import Source

_HEAD_BYTES = 1 << 18
_COLUMN = "line"


def _table_of_lines(source: Source) -> Table:
    """Return the lines as a table's only column, since that is what an archive hands on from its member."""
    for archive in archives.ARCHIVES:
        if archive.recognises(source) and not workbook.WORKBOOK.recognises(source):
            return archive.read(source)
    head = source.data
    if len(head) > _HEAD_BYTES:  # a cut within a character would change the encoding that is found
        head = head[:_HEAD_BYTES].rpartition(b"\n")[0] or head[:_HEAD_BYTES]
    start = dataclasses.replace(source, data=head)
    is_text = text.TEXT_TABLE.recognises(start)
    lines = start.text.utf8.decode(errors="replace").removesuffix("\n").split("\n") if is_text else []
    return Table({_COLUMN: np.array(lines, object)})


def first_lines(data: bytes, options: ReadOptions, most: int) -> list[str]:
    """Return the first lines of a text, which may be packed. A binary file has none."""
    table = _table_of_lines(Source(data, options.sheet, options, read_any=_table_of_lines))
    return list(table.columns[_COLUMN][:most])
