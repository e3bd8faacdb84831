"""How compiled kernels are kept. A cache that is damaged or cannot be written costs a compile, and nothing else."""

import contextlib
import pickle
import threading
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.caching import FunctionCache, _CacheLocator
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from .cache_folder import cache_folder
from .shortcuts import replaced, without_timing_llvm

_CACHE_FOLDER = cache_folder()
#: Is held while files are written, and while Numba is told where they go.
writing = threading.Lock()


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


class _CachedLibrary(JITCodeLibrary):
    """A kernel's code from the cache. Its LLVM bitcode is parsed only if another kernel inlines it, which is rare."""

    _shared_module: Any

    @classmethod
    def _unserialize(cls, code_generator: Any, state: Any) -> "_CachedLibrary":
        name, _, (machine_code, bitcode) = state
        library = cls(code_generator, name)
        library._bitcode = bitcode
        library.enable_object_caching()
        library._set_compiled_object(machine_code)
        library._finalize_final_module()
        return library

    def _get_module_for_linking(self) -> Any:
        if self._shared_module is None:
            self._shared_module = llvm.parse_bitcode(self._bitcode)
        return self._shared_module

    def get_pointer_to_function(self, name: str) -> int:
        return int(self._codegen._engine.get_function_address(name))


class _KernelCache(FunctionCache):
    """Numba's cache for one kernel, made to survive damaged files and a full disk."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first load all that it needs for compiling, SciPy's linear algebra included, in about 0.3 s.
        # Machine code that does without Numba's runtime needs none of that.
        with (
            replaced(target_context.codegen(), "_library_class", _CachedLibrary),
            without_timing_llvm(),
            self._guard_against_spurious_io_errors(),
        ):
            return self._load_overload(sig, target_context)

    def holds(self, argument_types: Any, target_context: Any) -> bool:
        """Tell whether the code for these types is on disk, and sound."""
        key = self._index_key(argument_types, target_context.codegen())
        return self._cache_file.load(key) is not None

    def save_overload(self, sig: Any, data: Any) -> None:
        with (
            writing,
            contextlib.suppress(OSError),  # on a full disk the kernel still runs from memory
            # Inlined functions use no Python objects. Keeping their globals would have each load import their modules.
            replaced(CompileResult, "_find_referenced_environments", lambda _: []),
        ):
            super().save_overload(sig, data)


def enable_caching(dispatcher: Any) -> None:
    """Keep a Numba function's compiled code on disk, if there is a place for it."""
    if not _CACHE_FOLDER:
        return
    try:
        with (
            writing,  # or two threads that import kernels could leave these replacements in place
            replaced(numba.config, "CACHE_DIR", _CACHE_FOLDER),
            replaced(_CacheLocator, "ensure_cache_path", lambda _: None),  # Numba would try to write for each kernel
        ):
            cache = _KernelCache(dispatcher.py_func)
    except (OSError, RuntimeError):  # Numba found no source file
        return
    # Numba falls back to folders of its own, where an edited kernel's callers would stay stale.
    if Path(cache.cache_path).is_relative_to(_CACHE_FOLDER):
        dispatcher._cache = cache


def is_cached(dispatcher: Any, argument_types: Any) -> bool:
    """Tell whether another process would find a kernel's code for these types."""
    cache = dispatcher._cache
    return isinstance(cache, _KernelCache) and cache.holds(argument_types, dispatcher.targetctx)
