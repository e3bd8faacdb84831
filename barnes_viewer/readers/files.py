"""A file's bytes with their checksum, which is what caches are keyed by."""

import hashlib
import os
import stat
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError
from ..model.file_errors import naming_file
from .table import MAX_BYTES


class FileContent(NamedTuple):
    data: bytes
    #: The SHA-256 of the data.
    checksum: str


def read_file(path: str) -> FileContent:
    with naming_file(path):
        data = read_bytes(path)
    return FileContent(data, hashlib.sha256(data).hexdigest())


def read_bytes(path: str) -> bytes:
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
