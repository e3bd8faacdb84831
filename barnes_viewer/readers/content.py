"""A file's bytes with their checksum, which is what caches are keyed by."""

import hashlib
from typing import NamedTuple

from .reports import naming
from .unpack import read_bytes


class FileContent(NamedTuple):
    data: bytes
    #: The SHA-256 of the data.
    checksum: str


def read_file(path: str) -> FileContent:
    with naming(path):
        data = read_bytes(path)
    return FileContent(data, hashlib.sha256(data).hexdigest())
