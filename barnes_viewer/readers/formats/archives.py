"""gzip and zip archives, which may hold a file in any format."""

import contextlib
import dataclasses
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ...kernels.threads import current_monitor
from ...model.errors import InputError
from ..files import MAX_BYTES
from ..table import Table
from .format import Format, Source
from .parts import choose_part

_GZIP_SIGNATURE = b"\x1f\x8b"
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")  # the second is an empty archive
#: No real table packs this well, so a decompression bomb is refused long before it fills the memory.
_MAX_RATIO = 200
_RATIO_APPLIES_FROM = 100_000_000  # bytes
#: Allows a gzipped file in a zip archive, but not an archive that holds itself.
_MAX_DEPTH = 2
#: The limits are checked, and the user can cancel, after each chunk.
_CHUNK_BYTES = 1 << 24
_DAMAGE_ERRORS = (OSError, EOFError, ValueError, zlib.error, zipfile.BadZipFile, NotImplementedError, RuntimeError)


@contextlib.contextmanager
def _reporting_damage() -> Iterator[None]:
    """Turn the many errors that a damaged archive can cause into an InputError."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE_ERRORS as error:
        raise InputError(
            f"The archive is damaged, cut short or locked ({error}); fetch it again, or unpack it yourself."
        ) from None


def _check_unpacked_size(size: int, packed_size: int) -> None:
    is_bomb = size > _RATIO_APPLIES_FROM and size > _MAX_RATIO * packed_size
    if is_bomb or size > MAX_BYTES:
        raise InputError(
            f"It unpacks past the limit ({MAX_BYTES / 1e9:g} GB, and {_MAX_RATIO} times its size); unpack and split it."
        )


def _read_within_limits(stream: IO[bytes] | gzip.GzipFile, packed_size: int) -> bytes:
    monitor = current_monitor()
    chunks = []
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        chunks.append(chunk)
        size += len(chunk)
        _check_unpacked_size(size, packed_size)
        monitor(0.0)  # raises if the user has cancelled
    return b"".join(chunks)


def _read_unpacked(archive: Source, data: bytes, sheet: str | None) -> Table:
    """Read what an archive held, in whichever format it has."""
    if archive.depth >= _MAX_DEPTH:
        raise InputError("It is an archive within archives; unpack it yourself.")
    return archive.read_any(dataclasses.replace(archive, data=data, sheet=sheet, depth=archive.depth + 1))


def _is_gzip(source: Source) -> bool:
    return source.data.startswith(_GZIP_SIGNATURE)


def _read_gzip(source: Source) -> Table:
    with _reporting_damage():
        data = _read_within_limits(gzip.GzipFile(fileobj=io.BytesIO(source.data)), len(source.data))
    return _read_unpacked(source, data, source.sheet)


def is_zip(source: Source) -> bool:
    """Tell whether the source is a zip archive."""
    return source.data.startswith(_ZIP_SIGNATURES)


def zip_members(data: bytes) -> list[str]:
    """Return the names of the files in a zip archive, without the hidden ones that file managers add."""
    with _reporting_damage():
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    _check_unpacked_size(sum(entry.file_size for entry in entries), len(data))
    names = [entry.filename for entry in entries if entry.filename and not entry.is_dir()]
    return [name for name in names if not name.startswith("__MACOSX") and not Path(name).name.startswith(".")]


def _read_zip(source: Source) -> Table:
    members = zip_members(source.data)

    def read_member(name: str) -> Table:
        with _reporting_damage(), zipfile.ZipFile(io.BytesIO(source.data)) as archive, archive.open(name) as member:
            data = _read_within_limits(member, len(source.data))
        inner_sheet = None if source.sheet == name else source.sheet
        return _read_unpacked(source, data, inner_sheet)

    # If there is only one member, the user's choice may be meant for a sheet inside it.
    wanted = None if len(members) == 1 else source.sheet
    return choose_part(members, read_member, wanted, kind="member")


GZIP = Format("gzip", suffixes=(".gz",), recognises=_is_gzip, read=_read_gzip)
ZIP = Format("zip", suffixes=(".zip",), recognises=is_zip, read=_read_zip)
