"""Bytes from disk: limits, gzip and zip, and character encodings."""

import gzip
import io
import zipfile
import zlib
from pathlib import Path
from typing import IO

from ...kernels.threads import current_monitor
from ...model.errors import InputError
from ..table import MAX_BYTES

# No real table packs this well, so a bomb is refused long before it fills the memory.
_MAX_RATIO = 200
_RATIO_APPLIES_FROM = 100_000_000
_CHUNK = 1 << 24
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, zipfile.BadZipFile, NotImplementedError, RuntimeError)


def _check_unpacked(size: int, packed: int) -> None:
    if size > min(MAX_BYTES, max(_RATIO_APPLIES_FROM, _MAX_RATIO * packed)):
        raise InputError(
            f"It unpacks past the limit ({MAX_BYTES / 1e9:g} GB, and {_MAX_RATIO} times its size); unpack and split it."
        )


def _damaged(error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    return InputError(f"The archive is damaged, cut short or locked ({error}); fetch it again, or unpack it yourself.")


def _drain(stream: IO[bytes] | gzip.GzipFile, packed: int) -> bytes:
    chunks: list[bytes] = []
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        _check_unpacked(len(chunks) * _CHUNK - _CHUNK + len(chunk), packed)
        current_monitor()(0.0)
    return b"".join(chunks)


def gunzip(data: bytes) -> bytes:
    try:
        return _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), len(data))
    except _DAMAGE as error:
        raise _damaged(error) from None


def zip_members(data: bytes) -> list[str]:
    """The names of the files in an archive, without the litter that file managers add."""
    try:
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except _DAMAGE as error:
        raise _damaged(error) from None
    _check_unpacked(sum(entry.file_size for entry in entries), len(data))
    names = [entry.filename for entry in entries if entry.filename and not entry.is_dir()]
    return [name for name in names if not name.startswith("__MACOSX") and not Path(name).name.startswith(".")]


def unzip(data: bytes, member: str) -> bytes:
    try:
        return _drain(zipfile.ZipFile(io.BytesIO(data)).open(member), len(data))
    except _DAMAGE as error:
        raise _damaged(error) from None
