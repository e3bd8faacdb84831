"""Turning a file's bytes into a table. Its format is told from its content, never from its name."""

import functools
from concurrent.futures import ThreadPoolExecutor

from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ..files import checksum_of, read_bytes, read_sidecar
from ..table import Table
from . import (
    archives,
    bufr,
    geopackage,
    json_records,
    metar,
    netcdf,
    parquet,
    refusals,
    shapefile,
    synop,
    text,
    workbook,
)
from .format import Format, Source

#: The first format that recognises a file reads it, so a special case must stand before the general one.
FORMATS: list[Format] = [
    archives.GZIP,
    archives.XZ,
    archives.BZIP2,
    workbook.WORKBOOK,  # xlsx and ods are zip archives
    archives.ZIP,
    archives.TAR,
    shapefile.SHAPEFILE,
    geopackage.GEOPACKAGE,
    parquet.PARQUET,
    netcdf.NETCDF,
    bufr.BUFR,
    refusals.REFUSED,  # some of these would pass for text
    json_records.JSON,
    metar.METAR,
    synop.SYNOP,
    text.TEXT_TABLE,  # recognises any text
]


def file_suffixes() -> list[str]:
    """Return the usual endings of the files that can be read, such as ".csv", for the Open dialog's filter."""
    return sorted({suffix for file_format in FORMATS for suffix in file_format.suffixes})


def read_table(path: str, options: ReadOptions) -> Table:
    """Read a file in any of the formats."""
    data = read_bytes(path)
    with ThreadPoolExecutor(max_workers=1) as pool:
        checksum = pool.submit(checksum_of, path, data)  # on another core, while the table is parsed
        table = parse_table(path, data, options)
    table.checksum = checksum.result()
    return table


def parse_table(path: str, data: bytes, options: ReadOptions) -> Table:
    """Return the table in a file's bytes, without its checksum."""
    sidecar = functools.partial(read_sidecar, path)
    return _read_any(Source(data, options.sheet, options, read_any=_read_any, sidecar=sidecar))


def format_of(data: bytes, options: ReadOptions) -> Format | None:
    """Return the format that would read a file's bytes, if any would."""
    source = Source(data, options.sheet, options, read_any=_read_any)
    return next((file_format for file_format in FORMATS if file_format.recognises(source)), None)


def _read_any(source: Source) -> Table:
    if not source.data or source.data.isspace():
        raise InputError("It is empty; choose a file with station reports.")
    for file_format in FORMATS:
        if file_format.recognises(source):
            return file_format.read(source)
    known = ", ".join(file_format.name for file_format in FORMATS if file_format is not refusals.REFUSED)
    raise InputError(f"It is neither text nor a format known here ({known}); save it in one of those.")
