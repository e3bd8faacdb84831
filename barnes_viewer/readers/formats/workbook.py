"""Workbooks: xlsx, xls and ods. A sheet is laid out like a text table, and is read as one."""

import csv
import datetime
import io
from typing import Any

from ...model.errors import InputError
from ...model.read_options import DECIMAL_MARKS
from ..infer.notation import evident_decimal_marks, has_ambiguous_mark, looks_numeric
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


def _number_text(number: float, decimal_mark: str) -> str:
    """Write a typed number so that it can be read in only one way."""
    if number.is_integer() and abs(number) < _LEAST_WITH_EXPONENT:
        return str(int(number))
    text = repr(number)
    if has_ambiguous_mark(text):  # a fourth decimal keeps 1.013 from being taken for a thousand
        text += "0"
    return text.replace(".", decimal_mark)


def _duration_text(duration: datetime.timedelta) -> str:
    """Write a duration as a clock does. A sheet stores the time of day 24:00 as one."""
    minutes, seconds = divmod(round(duration.total_seconds()), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours:02}:{minutes:02}:{seconds:02}"


def _cell_text(cell: Any, decimal_mark: str) -> str:
    if isinstance(cell, float):
        return _number_text(cell, decimal_mark)
    if isinstance(cell, datetime.timedelta):
        return _duration_text(cell)
    return " ".join(str(cell).split())


def _decimal_marks_by_column(rows: list[list[Any]], decimal: str | None) -> list[str]:
    """Return the mark to write each column's typed numbers with: that of the numbers which stand there as text."""
    texts_by_column = [{cell for cell in column if isinstance(cell, str)} for column in zip(*rows, strict=True)]
    marked_numbers = [
        [text for text in texts if ("," in text or "." in text) and looks_numeric(text)] for texts in texts_by_column
    ]
    if decimal:
        sheet_marks = DECIMAL_MARKS[decimal]
    else:
        sheet_marks = evident_decimal_marks(text for texts in marked_numbers for text in texts)
    return ["," if texts and sheet_marks == "," else "." for texts in marked_numbers]


def _sheet_text(sheet: Any, decimal: str | None) -> bytes:
    text = io.StringIO()
    if sheet.start:
        first_row, _ = sheet.start
        text.write("\n" * first_row)  # so that messages name the sheet's own rows
    rows = sheet.to_python()
    decimal_marks = _decimal_marks_by_column(rows, decimal)
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(map(_cell_text, row, decimal_marks))
    return text.getvalue().encode("utf-8", "replace")


def _decode_sheets(data: bytes, decimal: str | None) -> dict[str, bytes]:
    """Return each sheet that is not empty as tab-separated text, by its name."""
    from python_calamine import CalamineWorkbook

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        check_size(sheet.height, sheet.width)
        if sheet.height:
            sheets[name] = _sheet_text(sheet, decimal)
    if not sheets:
        raise InputError("Every sheet is empty; give a row for each station.")
    return sheets


def _read_workbook(source: Source) -> Table:
    sheets = decode_in_subprocess(_decode_sheets, source.data, source.options.decimal, format_name="a workbook")

    def read_sheet(name: str) -> Table:
        return read_text(sheets[name], source.options.decimal, separator="\t", skip_rows=source.options.skip_rows)

    return choose_part(list(sheets), read_sheet, source.sheet, kind="sheet")


WORKBOOK = Format("workbook", suffixes=(".xlsx", ".xls", ".ods"), recognises=_is_workbook, read=_read_workbook)
