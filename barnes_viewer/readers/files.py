"""Reading a file's bytes from disk, within the limit on size."""

import hashlib
import os
import stat
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError
from ..model.file_errors import naming_file
from .sidecars import SHAPEFILE_SIDECARS, SHAPEFILE_SIGNATURE, sidecar_path

#: Below 2³¹, so that an offset into a text fits in 32 bits.
MAX_BYTES = 2_000_000_000


class FileContent(NamedTuple):
    """A file's bytes with their SHA-256, which caches use as a key."""

    data: bytes
    checksum: str


def read_bytes(path: str) -> bytes:
    """Return the bytes of a regular file. The message of an InputError leaves naming the file to the caller."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError("It is a folder or a device; name a file.")
        if status.st_size > MAX_BYTES:
            raise InputError(
                f"It has {status.st_size / 1e9:.1f} GB, past the limit of {MAX_BYTES / 1e9:g} GB; split it."
            )
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"It cannot be opened ({error.strerror}); check the path and your rights.") from None


def read_sidecar(path: str, suffix: str) -> bytes | None:
    """Return the bytes of the file beside `path` that has this suffix, or None if there is none."""
    sidecar = sidecar_path(path, suffix)
    if sidecar is None:
        return None
    with naming_file(sidecar):
        return read_bytes(sidecar)


def checksum_of(path: str, data: bytes) -> str:
    """Return the SHA-256 of a file's bytes. A shapefile's covers its sidecars too, since they hold the values."""
    digest = hashlib.sha256(data)
    if data.startswith(SHAPEFILE_SIGNATURE):
        for suffix in SHAPEFILE_SIDECARS:
            digest.update(read_sidecar(path, suffix) or b"")
    return digest.hexdigest()


def read_file(path: str) -> FileContent:
    """Return the bytes of a file with their checksum."""
    with naming_file(path):
        data = read_bytes(path)
    return FileContent(data, checksum_of(path, data))
