"""Finds the folder for compiled kernels. This does without Numba, so that a launch can look there first of all."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .debugging import CHECK_BOUNDS

_SOURCE_FOLDER = Path(__file__).parent


def _folder_name() -> str:
    """Return a name that changes with the source of any kernel, and with the bounds check.

    Numba's own test for stale code misses both an edit to a callee in another file and a change of options.
    """
    source = b"".join(path.read_bytes() for path in sorted(_SOURCE_FOLDER.glob("*.py")))
    name = "kernels-" + hashlib.sha256(source).hexdigest()[:16]
    return name + "-checked" if CHECK_BOUNDS else name


def _parent_folders() -> Iterator[Path]:
    """Yield the places for the cache, the preferred one first."""
    if numba_folder := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(numba_folder)
    yield _SOURCE_FOLDER / "__pycache__"

    import platformdirs  # only a read-only installation gets this far

    yield platformdirs.user_cache_path("barnes-viewer", appauthor=False)


def cache_folder() -> str | None:
    """Return the first cache folder that can be written to, or None."""
    name = _folder_name()
    for parent in _parent_folders():
        folder = Path(parent, name)
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return str(folder)
    return None
