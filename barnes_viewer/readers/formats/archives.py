"""Archives (zip, tar) and packed files (gzip, xz, bzip2), which may hold a file in any format."""

import bz2
import contextlib
import dataclasses
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from ...kernels.threads import current_monitor
from ...model.errors import InputError
from ..files import MAX_BYTES
from ..sidecars import sidecar_among, without_sidecars
from ..table import Table
from .format import Format, Source
from .parts import choose_part

_TAR_SIGNATURES = (b"ustar\x00", b"ustar  \x00")
_TAR_SIGNATURE_OFFSET = 257
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")  # the second is an empty archive
#: No real table packs this well, so a decompression bomb is refused long before it fills the memory.
_MAX_RATIO = 200
_RATIO_APPLIES_FROM = 100_000_000  # bytes
#: Allows a gzipped file in a zip archive, but not an archive that holds itself.
_MAX_DEPTH = 2
#: The limits are checked, and the user can cancel, after each chunk.
_CHUNK_BYTES = 1 << 24
_DAMAGE_ERRORS = (
    OSError,
    EOFError,
    ValueError,
    zlib.error,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    NotImplementedError,
    RuntimeError,
)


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


def _read_within_limits(stream: IO[bytes], packed_size: int) -> bytes:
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


def _compression(name: str, suffixes: tuple[str, ...], signature: bytes, unpack: Callable[[IO[bytes]], Any]) -> Format:
    """Return the format of one packed file. `signature` is a pattern, and `unpack` opens a stream of the content."""

    def recognises(source: Source) -> bool:
        return re.match(signature, source.data) is not None

    def read(source: Source) -> Table:
        with _reporting_damage():
            data = _read_within_limits(unpack(io.BytesIO(source.data)), len(source.data))
        return _read_unpacked(source, data, source.sheet)

    return Format(name, suffixes, recognises, read)


def _without_hidden(names: list[str]) -> list[str]:
    return [name for name in names if not name.startswith("__MACOSX") and not Path(name).name.startswith(".")]


def _read_one_member(source: Source, members: list[str], open_member: Callable[[str], Any]) -> Table:
    """Read the member that the user wants, or else the only one with stations."""

    def unpack(name: str) -> bytes:
        with _reporting_damage(), open_member(name) as member:
            return _read_within_limits(member, len(source.data))

    def read_member(name: str) -> Table:
        def sidecar(suffix: str) -> bytes | None:
            sidecar_name = sidecar_among(members, name, suffix)
            return unpack(sidecar_name) if sidecar_name else None

        inner_sheet = None if source.sheet == name else source.sheet
        return _read_unpacked(dataclasses.replace(source, sidecar=sidecar), unpack(name), inner_sheet)

    choices = without_sidecars(members)
    # If there is only one member, the user's choice may be meant for a sheet inside it.
    wanted = None if len(choices) == 1 else source.sheet
    return choose_part(choices, read_member, wanted, kind="member")


def is_zip(source: Source) -> bool:
    """Tell whether the source is a zip archive."""
    return source.data.startswith(_ZIP_SIGNATURES)


def zip_members(data: bytes) -> list[str]:
    """Return the names of the files in a zip archive, without the hidden ones that file managers add."""
    with _reporting_damage():
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    _check_unpacked_size(sum(entry.file_size for entry in entries), len(data))
    return _without_hidden([entry.filename for entry in entries if entry.filename and not entry.is_dir()])


def _read_zip(source: Source) -> Table:
    members = zip_members(source.data)
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        return _read_one_member(source, members, archive.open)


def _is_tar(source: Source) -> bool:
    return source.data.startswith(_TAR_SIGNATURES, _TAR_SIGNATURE_OFFSET)


def _read_tar(source: Source) -> Table:
    with _reporting_damage():
        archive = tarfile.TarFile(fileobj=io.BytesIO(source.data))
        entries = {entry.name: entry for entry in archive if entry.isfile()}
    _check_unpacked_size(sum(entry.size for entry in entries.values()), len(source.data))
    return _read_one_member(source, _without_hidden(list(entries)), lambda name: archive.extractfile(entries[name]))


GZIP = _compression("gzip", (".gz", ".tgz"), rb"\x1f\x8b", gzip.open)
XZ = _compression("xz", (".xz",), rb"\xfd7zXZ\x00", lzma.open)
#: The size of the blocks is followed by the mark of a block, or by that of the end.
BZIP2 = _compression("bzip2", (".bz2",), rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.open)
ZIP = Format("zip", suffixes=(".zip",), recognises=is_zip, read=_read_zip)
TAR = Format("tar", suffixes=(".tar",), recognises=_is_tar, read=_read_tar)
ARCHIVES = (GZIP, XZ, BZIP2, ZIP, TAR)
