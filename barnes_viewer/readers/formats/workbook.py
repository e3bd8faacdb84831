"""Workbooks: xlsx, xls and ods. A sheet is laid out like a text table, and is read as one."""

import csv
import io
from typing import Any

from ...model.errors import InputError
from ..table import Table, check_size
from .archives import is_zip, zip_members
from .format import Format, Source
from .isolated import decode_in_subprocess
from .parts import choose_part
from .text import read_text

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
#: A zip archive with one of these members is an xlsx or an ods file.
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "content.xml"}
#: From here on, Python writes a float with an exponent.
_LEAST_WITH_EXPONENT = 1e16


def _is_workbook(source: Source) -> bool:
    if source.data.startswith(_XLS_SIGNATURE):
        return True
    return is_zip(source) and not _WORKBOOK_MEMBERS.isdisjoint(zip_members(source.data))


def _cell_text(cell: Any) -> str:
    if not isinstance(cell, float):
        return " ".join(str(cell).split())
    if cell.is_integer() and abs(cell) < _LEAST_WITH_EXPONENT:
        return str(int(cell))
    text = repr(cell)
    if "e" in text:
        return text
    # A fourth decimal keeps 1.013 from being taken for a thousand in a sheet with decimal commas as text.
    return text + "0"


def _sheet_text(sheet: Any) -> bytes:
    text = io.StringIO()
    if sheet.start:
        first_row, _ = sheet.start
        text.write("\n" * first_row)  # so that messages name the sheet's own rows
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in sheet.to_python():
        writer.writerow(map(_cell_text, row))
    return text.getvalue().encode("utf-8", "replace")


def _decode_sheets(data: bytes) -> dict[str, bytes]:
    """Return each sheet that is not empty as tab-separated text, by its name."""
    from python_calamine import CalamineWorkbook

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        check_size(sheet.height, sheet.width)
        if sheet.height:
            sheets[name] = _sheet_text(sheet)
    if not sheets:
        raise InputError("Every sheet is empty; give a row for each station.")
    return sheets


def _read_workbook(source: Source) -> Table:
    sheets = decode_in_subprocess(_decode_sheets, source.data, format_name="a workbook")

    def read_sheet(name: str) -> Table:
        return read_text(sheets[name], source.options.decimal, separator="\t")

    return choose_part(list(sheets), read_sheet, source.sheet, kind="sheet")


WORKBOOK = Format("workbook", suffixes=(".xlsx", ".xls", ".ods"), recognises=_is_workbook, read=_read_workbook)
