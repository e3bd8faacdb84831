"""xlsx, xls and ods. A sheet is laid out like a text table, and is read as one."""

import csv
import io
from typing import Any

from ...model.errors import InputError
from ..table import Table, check_rows
from .text import read_text


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        # A fourth decimal keeps 1.013 from being taken for a thousand in a sheet with decimal commas as text.
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(cell) + "0" * ("e" not in repr(cell))
    return " ".join(str(cell).split())


def decode_sheets(data: bytes) -> dict[str, bytes]:
    """Each sheet that is not empty, as tab-separated text."""
    from python_calamine import CalamineWorkbook

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        check_rows(sheet.height, sheet.width)
        if sheet.height:
            text = io.StringIO()
            text.write("\n" * (sheet.start or (0, 0))[0])  # so that messages name the sheet's own rows
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
                map(_as_text, row) for row in sheet.to_python()
            )
            sheets[name] = text.getvalue().encode("utf-8", "replace")
    if not sheets:
        raise InputError("Every sheet is empty; give a row for each station.")
    return sheets


def read_sheet(text: bytes, decimal: str | None) -> Table:
    return read_text(text, decimal, separator="\t")
