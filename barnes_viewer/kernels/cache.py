"""Where compiled kernels are kept. A cache that is damaged or cannot be written costs a compile, and nothing else."""

import contextlib
import hashlib
import os
import pickle
import tempfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from .bounds import CHECK_BOUNDS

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


def _cache_folder() -> str | None:
    """Return the first cache folder that can be written to, or None."""
    name = _folder_name()
    for parent in _parent_folders():
        folder = Path(parent, name)
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return str(folder)
    return None


_CACHE_FOLDER = _cache_folder()


class _CheckedFiles:
    """Numba's index and data files for one kernel, with a checksum and the key stored in each entry.

    The checksum keeps damaged machine code from running. The key exposes an index that points to the
    code for other argument types, which is what a failed write can leave behind.
    """

    def __init__(self, files: Any) -> None:
        self._files = files

    def load(self, key: Any) -> Any:
        """Return the compiled code, or None if it is missing or damaged."""
        try:
            entry = self._files.load(key)
            if entry is None:
                return None
            checksum, content = entry
            if zlib.crc32(content) != checksum:
                return None
            stored_key, code = pickle.loads(content)
        except Exception:  # a damaged pickle can raise anything
            return None
        return code if stored_key == key else None

    def save(self, key: Any, code: Any) -> None:
        """Store the compiled code, replacing whatever is damaged."""
        content = dumps((key, code))
        entry = zlib.crc32(content), content
        try:
            self._files.save(key, entry)
        except Exception:  # Numba reads the old index first, so start a new one
            self.flush()
            self._files.save(key, entry)

    def flush(self) -> None:
        """Empty the index."""
        self._files.flush()


class _KernelCache(FunctionCache):
    """Numba's cache for one kernel, made to survive damaged files and a full disk."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # on a full disk the kernel still runs from memory
            super().save_overload(sig, data)


def enable_caching(dispatcher: Any) -> None:
    """Keep a Numba function's compiled code on disk, if there is a place for it."""
    if not _CACHE_FOLDER:
        return
    config: Any = numba.config
    previous_folder = config.CACHE_DIR
    config.CACHE_DIR = _CACHE_FOLDER
    try:
        cache = _KernelCache(dispatcher.py_func)
    except (OSError, RuntimeError):  # Numba found no folder that it can write to
        return
    finally:
        config.CACHE_DIR = previous_folder
    # Numba falls back to folders of its own, where an edited kernel's callers would stay stale.
    if Path(cache.cache_path).is_relative_to(_CACHE_FOLDER):
        dispatcher._cache = cache
