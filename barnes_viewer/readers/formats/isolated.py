"""Running the decoder of a binary format in a process of its own.

On damaged bytes a C library may crash, hang or write to standard error. In a child process that costs one file
and not the whole program, and a slow decoder can be cancelled.
"""

import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ...kernels.threads import current_monitor
from ...model.errors import InputError

Result = TypeVar("Result")

# A decoder counts as hung after 30 s plus 20 s for each megabyte.
_TIMEOUT_SECONDS = 30
_TIMEOUT_SECONDS_PER_BYTE = 2e-5
_POLL_SECONDS = 0.01
_LONGEST_REASON = 200  # characters

#: The child's arguments are the folder for the two files below, and then the parent's search path for modules.
_CHILD_PROGRAM = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import run_child; run_child(sys.argv[1])"
_REQUEST_FILE = "request"
_ANSWER_FILE = "answer"


class _DecoderError(Exception):
    """The decoder failed on the bytes. The message is the reason."""


def decode_in_subprocess(decoder: Callable[..., Result], data: bytes, *options: object, format_name: str) -> Result:
    """Return `decoder(data, *options)`, computed in a child process. Any failure becomes an InputError.

    The decoder must be a function at the top level of a module, so that it can be pickled.
    """
    timeout = _TIMEOUT_SECONDS + _TIMEOUT_SECONDS_PER_BYTE * len(data)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, _REQUEST_FILE).write_bytes(pickle.dumps((decoder, data, *options)))
        try:
            _start_and_wait(folder, timeout)
            return _read_answer(Path(folder, _ANSWER_FILE))
        except _DecoderError as error:
            raise InputError(
                f"It looks like {format_name} but is damaged or cut short ({error}); fetch or save it again."
            ) from None


def _start_and_wait(folder: str, timeout: float) -> None:
    monitor = current_monitor()
    # Polls are counted, since the clock also runs while the program is suspended, as by Ctrl+Z.
    polls_left = timeout / _POLL_SECONDS
    # -P keeps Python from importing modules that happen to lie in the working directory.
    command = [sys.executable, "-P", "-c", _CHILD_PROGRAM, folder, *sys.path]
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        while child.poll() is None:
            monitor(0.0)  # raises if the user has cancelled
            polls_left -= 1
            if polls_left < 0:
                raise _DecoderError("its decoder never finished")
            time.sleep(_POLL_SECONDS)
    finally:
        child.kill()
        child.wait()


def _read_answer(path: Path) -> Any:
    if not path.exists():
        raise _DecoderError("its decoder crashed")
    answer = pickle.loads(path.read_bytes())  # safe, since our own child wrote it
    if isinstance(answer, Exception):
        raise answer
    return answer


def scratch_folder() -> Path:
    """Return a new folder for a decoder's files. The parent removes it, even if the decoder crashes."""
    return Path(tempfile.mkdtemp())


def run_child(folder: str) -> None:
    """Run the decoder that the parent asks for, and write its result or its error. This is the child's side."""
    tempfile.tempdir = folder
    decoder, *arguments = pickle.loads(Path(folder, _REQUEST_FILE).read_bytes())
    try:
        answer = decoder(*arguments)
    except InputError as error:
        answer = error
    except BaseException as error:  # a panic in a Rust library is no Exception
        reason = " ".join(str(error).split())[:_LONGEST_REASON]
        answer = _DecoderError(reason or type(error).__name__)
    # Renaming makes sure that the parent never reads half an answer.
    partial = Path(folder, "partial")
    partial.write_bytes(pickle.dumps(answer))
    partial.rename(Path(folder, _ANSWER_FILE))
