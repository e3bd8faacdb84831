"""Reading a file's bytes from disk, within the limit on size."""

import hashlib
import os
import stat
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError
from ..model.file_errors import naming_file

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


def read_file(path: str) -> FileContent:
    """Return the bytes of a file with their checksum."""
    with naming_file(path):
        data = read_bytes(path)
    return FileContent(data, hashlib.sha256(data).hexdigest())
