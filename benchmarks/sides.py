"""The two sides of the comparison with the first release: a process of each version, of which one runs at a time."""

import compileall
import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from results import Unavailable

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
#: In logical pixels. A window opens at 1600 × 1000 on a screen of this size.
_SCREEN_WIDTH = 1920
_SCREEN_HEIGHT = 1200


class Version(NamedTuple):
    name: str
    python: str
    #: The folder that its `barnes_viewer` must come from.
    home: Path
    environment: dict[str, str]


def _inherited(*left_out: str) -> dict[str, str]:
    environment = {name: value for name, value in os.environ.items() if name not in left_out}
    if data := environment.get("BARNES_VIEWER_DATA"):  # a side has another working folder
        environment["BARNES_VIEWER_DATA"] = os.path.abspath(data)
    return environment


def this_version() -> Version:
    """Return the source tree that this file is in, whichever one is installed."""
    compileall.compile_dir(ROOT / "barnes_viewer", quiet=2)  # as pip has done for the release
    search_path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return Version("this version", sys.executable, ROOT / "barnes_viewer", _inherited() | {"PYTHONPATH": search_path})


def first_release() -> Version:
    """Return the first release, which sees only the packages of its own environment."""
    chosen = os.environ.get("BARNES_VIEWER_RELEASE_PYTHON")
    python = Path(chosen or ROOT / ".venv-release/bin/python").absolute()
    if not python.exists():
        remedy = "unset BARNES_VIEWER_RELEASE_PYTHON" if chosen else "install it with 'make first-release'"
        raise Unavailable(f"The first release is not at {python}; {remedy}.")
    environment = _inherited("PYTHONPATH", "PYTHONHOME", "NUMBA_CACHE_DIR")
    return Version("the first release", str(python), python.parent.parent.resolve() / "lib", environment)


@contextlib.contextmanager
def virtual_screen(density: int = 1) -> Iterator[dict[str, str]]:
    """Start an X server, and yield the environment variables that put a window on it."""
    if not shutil.which("Xvfb"):
        raise Unavailable("Windows are timed under Xvfb; on Debian or Ubuntu run: sudo apt-get install xvfb")
    screen = f"{_SCREEN_WIDTH * density}x{_SCREEN_HEIGHT * density}x24"
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", screen, "-dpi", "96", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip()
            if not number:
                raise Unavailable(f"Xvfb did not start; to see why, run: {' '.join(command)}")
            yield {"DISPLAY": f":{number}", "QT_QPA_PLATFORM": "xcb", "QT_SCALE_FACTOR": str(density)}
        finally:
            server.terminate()


class Side:
    """A process of one version, which runs a script that calls `serving.serve`."""

    def __init__(self, version: Version, process: subprocess.Popen) -> None:
        self._version = version
        self._process = process

    def _receive(self) -> Any:
        line = self._process.stdout.readline()
        if not line:
            raise RuntimeError(f"The process of {self._version.name} has ended; its error is above.")
        return json.loads(line)

    def await_start(self) -> None:
        """Wait until the process is ready for calls, and check that it has imported its own version."""
        package = Path(self._receive())
        self._signal(signal.SIGSTOP)
        assert package.is_relative_to(self._version.home), f"{self._version.name} was imported from {package}"

    def call(self, method: str, *arguments: Any) -> Any:
        """Return the result of a method in the process. Between calls it is suspended, with all its children."""
        self._signal(signal.SIGCONT)
        print(json.dumps([method, arguments]), file=self._process.stdin, flush=True)
        result = self._receive()
        self._signal(signal.SIGSTOP)
        return result

    def _signal(self, number: int) -> None:
        os.killpg(self._process.pid, number)


@contextlib.contextmanager
def started(version: Version, script: str, variables: dict[str, str] | None = None) -> Iterator[Side]:
    """Start a script of this folder with a version's Python, an empty working folder and no preferences."""
    with tempfile.TemporaryDirectory() as folder:
        environment = version.environment | {"XDG_CONFIG_HOME": folder, "XDG_STATE_HOME": folder} | (variables or {})
        with subprocess.Popen(
            [version.python, HERE / script],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            process_group=0,
        ) as process:
            try:
                yield Side(version, process)
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


@contextlib.contextmanager
def both_sides(script: str, density: int | None = None) -> Iterator[list[Side]]:
    """Yield our side and the release's. With a `density`, each has a screen, so that no window covers another."""
    with contextlib.ExitStack() as stack:
        sides = []
        for version in (this_version(), first_release()):
            variables = {"BARNES_VIEWER_COMPILE_AHEAD": "0"}  # as at every start but the first
            if density:
                variables |= stack.enter_context(virtual_screen(density))
            sides.append(stack.enter_context(started(version, script, variables)))
        for side in sides:
            side.await_start()
        yield sides


def in_turns(ours: Callable[[], Sequence[float]], theirs: Callable[[], Sequence[float]], turns: int) -> list[list]:
    """Call two measurements alternately, so that a busy spell hits both, and return all the times of each."""
    our_times: list[float] = []
    their_times: list[float] = []
    for _ in range(turns):
        our_times += ours()
        their_times += theirs()
    return [our_times, their_times]
