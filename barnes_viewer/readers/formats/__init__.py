"""Telling a file's format from its content, never from its name."""

import functools
import hashlib
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ...model.errors import InputError
from ...model.file_errors import Ambiguous, listing
from ..encodings import as_utf8
from ..files import read_bytes
from ..infer.positions import has_positions
from ..table import Table
from .bufr import decode_bufr
from .frames import read_json
from .isolated import decode_apart
from .netcdf import NETCDF_STARTS, decode_netcdf
from .text import read_text
from .unpack import gunzip, unzip, zip_members
from .workbook import decode_sheets, read_sheet

_BUFR = re.compile(rb"BUFR[\x00-\x1f][\x00-\xff]{2}[\x02-\x04]")
_JSON = re.compile(rb'\s*(\{\s*["}]|\[\s*[{\[\]])')
_MAX_NESTING = 2
_MOST_PARTS_TRIED = 20


def _pick(parts: dict[str, Callable[[], Table]], wanted: str | None, what: str) -> Table:
    """The part that was asked for, or the only one that holds stations."""
    if wanted in parts or (len(parts) == 1 and (wanted is None or what != "sheet")):
        return parts[wanted if wanted in parts else next(iter(parts))]()
    if wanted is not None or not parts:
        raise InputError(f"It has no {what} {wanted or 'with data'!r}; choose among: {listing(parts) or 'none'}.")
    tables, failure = {}, None
    for name, read in parts.items() if len(parts) <= _MOST_PARTS_TRIED else ():
        try:
            tables[name] = read()
        except InputError as error:
            failure = failure or error
    if failure and not tables:
        raise failure
    usable = [name for name, table in tables.items() if has_positions(table)] or list(tables) or list(parts)
    if len(usable) > 1:
        raise Ambiguous(
            f"It has more than one {what} ({listing(usable)}); choose with --sheet.", "sheet", tuple(usable)
        )
    tables[usable[0]].notes.append(f"Of {len(parts)} {what}s, only {usable[0]!r} holds stations.")
    return tables[usable[0]]


def _choose(parts: dict[str, Callable[[], Table]], wanted: str | None, what: str) -> Table:
    table = _pick(parts, wanted, what)
    if len(parts) > 1:
        table.sheets = tuple(parts)
    return table


def _read(data: bytes, sheet: str | None, decimal: str | None, encoding: str | None, depth: int = 0) -> Table:
    if not data or data.isspace():
        raise InputError("It is empty; choose a file with station reports.")
    if depth > _MAX_NESTING:
        raise InputError("It is an archive within archives; unpack it yourself.")
    if data.startswith(b"\x1f\x8b"):
        return _read(gunzip(data), sheet, decimal, encoding, depth + 1)
    members = zip_members(data) if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) else None
    if data.startswith(b"\xd0\xcf\x11\xe0") or {"[Content_Types].xml", "content.xml"} & set(members or ()):
        sheets = decode_apart(decode_sheets, data, "a workbook")
        return _choose(
            {name: functools.partial(read_sheet, text, decimal) for name, text in sheets.items()}, sheet, "sheet"
        )
    if members is not None:

        def read_member(name: str) -> Table:
            return _read(unzip(data, name), None if sheet == name else sheet, decimal, encoding, depth + 1)

        return _choose({name: functools.partial(read_member, name) for name in members}, sheet, "member")
    if data.startswith(NETCDF_STARTS):
        return decode_apart(decode_netcdf, data, "NetCDF")
    if _BUFR.search(data[:1000]):
        return decode_apart(decode_bufr, data, "BUFR")
    text, notes = as_utf8(data, encoding)
    if _JSON.match(text):
        table = _choose(
            {name: functools.partial(lambda t: t, each) for name, each in read_json(text).items()}, sheet, "list"
        )
    else:
        table = read_text(text, decimal)
    table.notes += notes
    return table


def read_table(path: str, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None) -> Table:
    data = read_bytes(path)
    with ThreadPoolExecutor(1) as beside:
        digest = beside.submit(hashlib.sha256, data)
        table = _read(data, sheet, decimal, encoding)
    table.checksum = digest.result().hexdigest()
    return table
