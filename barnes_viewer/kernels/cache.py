"""Where compiled kernels are kept. A cache that is damaged or cannot be written costs a compile, and nothing else."""

import contextlib
import hashlib
import os
import pickle
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


def _cache_folder() -> str | None:
    """Return a writable folder named after all the kernels' source, or None.

    Numba's own check misses an edit to a callee in another file.
    """
    here = Path(__file__).parent
    source = b"".join(path.read_bytes() for path in sorted(here.glob("*.py")))
    name = "kernels-" + hashlib.sha256(source).hexdigest()[:16]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    parents = [os.environ.get("NUMBA_CACHE_DIR"), here / "__pycache__", Path(user_cache, "barnes-viewer")]
    for parent in filter(None, parents):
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
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = _CACHE_FOLDER
    try:
        cache = _KernelCache(dispatcher.py_func)
    except (OSError, RuntimeError):  # Numba found no folder that it can write to
        return
    finally:
        config.CACHE_DIR = users_folder
    # Numba falls back to folders of its own, where an edited kernel's callers would stay stale.
    if Path(cache.cache_path).is_relative_to(_CACHE_FOLDER):
        dispatcher._cache = cache
