"""Binary decoders run in a process of their own.

On damaged bytes their C libraries may crash, hang or write to standard error. Here that costs
one file and not the whole program, and a slow one can be cancelled.
"""

import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from ...kernels.threads import current_monitor
from ...model.errors import InputError

Result = TypeVar("Result")

_PATIENCE_SECONDS = 30
_TIMEOUT_PER_BYTE = 2e-5
_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"


def _damaged(kind: str, reason: object) -> InputError:
    return InputError(f"It looks like {kind} but is damaged or cut short ({reason}); fetch or save it again.")


def decode_apart(decoder: Callable[..., Result], data: bytes, kind: str, *options: object) -> Result:
    monitor = current_monitor()
    deadline = time.monotonic() + _PATIENCE_SECONDS + _TIMEOUT_PER_BYTE * len(data)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "given").write_bytes(pickle.dumps((decoder, data, *options)))
        command = [sys.executable, "-P", "-c", _START, folder, *sys.path]
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        try:
            while child.poll() is None:
                monitor(0.0)
                if time.monotonic() > deadline:
                    raise _damaged(kind, "its decoder never finished")
                time.sleep(0.01)
        finally:
            child.kill()
            child.wait()
        if not Path(folder, "answer").exists():
            raise _damaged(kind, "its decoder crashed")
        outcome, result = pickle.loads(Path(folder, "answer").read_bytes())  # written by our own child
    if outcome == "failed":
        raise result if isinstance(result, InputError) else _damaged(kind, result)
    return result


def serve(folder: str) -> None:
    """The child's side."""
    decoder, *arguments = pickle.loads(Path(folder, "given").read_bytes())
    try:
        answer = "done", decoder(*arguments)
    except InputError as error:
        answer = "failed", error
    except BaseException as error:  # a panic in Rust is no Exception
        answer = "failed", " ".join(str(error).split())[:200] or type(error).__name__
    Path(folder, "partial").write_bytes(pickle.dumps(answer))
    Path(folder, "partial").rename(Path(folder, "answer"))
