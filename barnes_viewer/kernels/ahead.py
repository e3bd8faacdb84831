"""Starts the child process that fills the kernel cache while the window runs. `ahead_child` is its side.

Nothing here imports Numba, so the child is at work while this process still loads its libraries.
"""

import contextlib
import hashlib
import importlib.util
import os
import platform
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from .cache_folder import cache_folder

#: With this environment variable set to 0, each kernel is compiled at its first call.
SWITCH = "BARNES_VIEWER_COMPILE_AHEAD"

#: The child's arguments are the path of the marker, and then the parent's search path for modules.
_CHILD_PROGRAM = f"""
import gc, sys
gc.disable()
sys.path[:] = sys.argv[2:]
from {__name__}_child import run
run(sys.argv[1])
"""
#: How long the child has to end by itself. Killing it does no harm, since each file appears whole or not at all.
_WAIT_SECONDS = 0.2


def _marker(folder: str) -> Path:
    """Return the path of the file which says that the cache is complete.

    Its name changes with whatever makes Numba compile anew. The folder's own name covers the kernels' source.
    """
    numba = importlib.util.find_spec("numba")
    assert numba and numba.origin
    circumstances = [
        Path(__file__).with_name("signatures.json").read_bytes(),
        __file__,  # Numba keeps the kernels of each installation apart
        Path(numba.origin).stat().st_mtime,
        sys.version,
        platform.node(),  # machines with different processors may share a home folder
    ]
    digest = hashlib.sha256(repr(circumstances).encode()).hexdigest()
    return Path(folder, f"complete-{digest[:16]}")


def _start_child() -> "subprocess.Popen[bytes] | None":
    """Start the child, unless there is nothing for it to do or no place for its work."""
    if os.environ.get(SWITCH) == "0":
        return None
    folder = cache_folder()
    if folder is None:
        return None
    marker = _marker(folder)
    if marker.exists():
        return None
    try:
        return subprocess.Popen(
            # -P keeps Python from importing modules that happen to lie in the working directory.
            [sys.executable, "-P", "-c", _CHILD_PROGRAM, str(marker), *sys.path],
            stdin=subprocess.PIPE,  # the child ends when this closes, which it does even if this process is killed
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # its idle threads would spin
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None


@contextlib.contextmanager
def compiling_ahead() -> Iterator["subprocess.Popen[bytes] | None"]:
    """Have the missing kernels compiled into the cache until the block ends. Yield the child, if one is needed."""
    child = _start_child()
    try:
        yield child
    finally:
        if child and child.stdin:
            child.stdin.close()
            try:
                child.wait(_WAIT_SECONDS)
            except subprocess.TimeoutExpired:  # it is still importing, or gets no turn on a busy machine
                child.kill()
