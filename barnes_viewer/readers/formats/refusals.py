"""The formats that are recognised but not read. Each is refused by its name, with a remedy."""

import codecs
import re
from typing import NamedTuple

from ...model.errors import InputError
from ..table import Table
from .format import Format, Source
from .geopackage import SQLITE_SIGNATURE

_HEAD_BYTES = 4096
_UNPACK = "unpack it, and open the file inside"
_ASK_FOR_TABLE = "ask its provider for the reports as a table, such as CSV"
_EXPORT_POINTS = "export its points from a GIS program as GeoJSON, a GeoPackage or CSV"


class _Refusal(NamedTuple):
    """A format's signature, as a pattern for the start of a file, and the words that refuse it."""

    signature: bytes
    name: str
    remedy: str


_BINARY = [
    # A WMO bulletin's heading may stand before the message. The eighth byte is the edition.
    _Refusal(
        rb".{0,200}?GRIB...[\x01\x02]",
        "GRIB, which holds grids and no station reports",
        "it can be the first guess, so open a file of reports and give this one with --first-guess",
    ),
    _Refusal(rb"GEMPAK DATA MANAGEMENT FILE", "a GEMPAK binary file", "list it as text with sflist or snlist"),
    _Refusal(rb"%PDF-", "a PDF document", f"copy its table into a spreadsheet, or {_ASK_FOR_TABLE}"),
    _Refusal(rb"II[*+]\x00|MM\x00[*+]", "a TIFF or GeoTIFF picture, which has no station reports", _ASK_FOR_TABLE),
    _Refusal(rb"\x89PNG\r\n", "a PNG picture", _ASK_FOR_TABLE),
    _Refusal(rb"\xff\xd8\xff", "a JPEG picture", _ASK_FOR_TABLE),
    _Refusal(rb"GIF8[79]a", "a GIF picture", _ASK_FOR_TABLE),
    _Refusal(rb"RIFF....WEBP", "a WebP picture", _ASK_FOR_TABLE),
    _Refusal(rb"BM....\x00{4}..\x00\x00", "a BMP picture", _ASK_FOR_TABLE),
    _Refusal(rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
    _Refusal(rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    _Refusal(rb"\x28\xb5\x2f\xfd", "packed with zstd", _UNPACK),
    _Refusal(rb"\x04\x22\x4d\x18", "packed with LZ4", _UNPACK),
    _Refusal(rb"\x1f\x9d", "packed with Unix compress (.Z)", _UNPACK),
    _Refusal(re.escape(SQLITE_SIGNATURE), "an SQLite database, but no GeoPackage", "export its table as CSV"),
    _Refusal(rb"ARROW1\x00\x00", "an Arrow or Feather file", "save it as Parquet or CSV"),
    _Refusal(rb"fgb\x03fgb", "a FlatGeobuf file", _EXPORT_POINTS),
    _Refusal(rb"\x0e\x03\x13\x01", "an HDF4 file", "convert it to NetCDF"),
    # The version is followed by the year, month and day, and by a number of rows whose highest byte is 0.
    _Refusal(
        rb"[\x03\x30\x83].[\x01-\x0c][\x01-\x1f]...\x00",
        "a dBASE table (.dbf)",
        "open the shapefile's .shp that has the same name, or save the table as CSV",
    ),
]
#: A header such as "<lat> <lon>" is no markup, so a plain tag counts only if some tag is closed.
_MARKUP = re.compile(rb"\s*<(\?xml|!doctype|!--|html|[a-z][\w:.-]*[\s>].*?(</[a-z]|/>|xmlns))", re.I | re.S)
#: The first that is found anywhere in the start of the markup names it.
_KINDS_OF_MARKUP = [
    _Refusal(rb"<(\w+:)?kml\b", "KML, a kind of XML", _EXPORT_POINTS),
    _Refusal(rb"<gpx\b", "GPX, a kind of XML", _EXPORT_POINTS),
    _Refusal(rb"office:spreadsheet", "a spreadsheet in XML", "open it in a spreadsheet program, and save it as xlsx"),
    _Refusal(
        rb"<(!doctype html|html|body|table|pre)\b",
        "a web page (HTML)",
        "download the data file that the page links to, or copy its table into a spreadsheet",
    ),
    _Refusal(rb"opengis\.net/gml", "GML, a kind of XML", f"{_EXPORT_POINTS}, or {_ASK_FOR_TABLE}"),
    _Refusal(rb"<", "XML", "ask its provider for the reports as CSV or JSON, or convert it to one of those"),
]


def _refusal_for(source: Source) -> _Refusal | None:
    head = source.data[:_HEAD_BYTES]
    for refusal in _BINARY:
        if re.match(refusal.signature, head, re.DOTALL):
            return refusal
    for mark in (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        head = head.removeprefix(mark)
    head = head.replace(b"\x00", b"")  # enough to find tags in UTF-16
    if not _MARKUP.match(head):
        return None
    return next(kind for kind in _KINDS_OF_MARKUP if re.search(kind.signature, head, re.IGNORECASE))


def _is_refused(source: Source) -> bool:
    return _refusal_for(source) is not None


def _refuse(source: Source) -> Table:
    refusal = _refusal_for(source)
    assert refusal is not None
    raise InputError(f"It is {refusal.name}; {refusal.remedy}.")


REFUSED = Format("refused", suffixes=(), recognises=_is_refused, read=_refuse)
