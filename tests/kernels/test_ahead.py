"""The child process that fills the kernel cache. It gets a short list here, in a copy of the package."""

import contextlib
import errno
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from numba.core import caching

import barnes_viewer
from barnes_viewer.kernels import ahead, ahead_child, cache
from barnes_viewer.kernels.jit import kernel
from barnes_viewer.kernels.signatures import FIRST_MAP, LATER

TOY_KERNELS = """
from .jit import kernel

@kernel
def double(number):
    return 2 * number
"""
SIGNATURES = {
    FIRST_MAP: [["kernels.toy.double", "int64"], ["kernels.toy.removed", "int64"]],
    LATER: [["kernels.toy.double", "float64"]],
}
#: Stands in for the window. It prints the child's process id, and ends with its standard input.
PARENT = """
import sys
from barnes_viewer.kernels.ahead import compiling_ahead
with compiling_ahead() as child:
    print(child.pid if child else 0, flush=True)
    sys.stdin.read()
"""
USER = """
from barnes_viewer.kernels.toy import double
print(double(2), double(0.25), len(double.stats.cache_hits), len(double.stats.cache_misses))
"""


@pytest.fixture
def python(tmp_path):
    """A function that starts a program, for which the package has only the toy kernel on its list."""
    package = tmp_path / "barnes_viewer"
    for name in ("kernels", "model"):
        shutil.copytree(Path(barnes_viewer.__file__).with_name(name), package / name, ignore=lambda *_: ["__pycache__"])
    (package / "__init__.py").touch()
    (package / "kernels" / "toy.py").write_text(TOY_KERNELS)
    (package / "kernels" / "signatures.json").write_text(json.dumps(SIGNATURES))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), ahead.SWITCH: "1"}
    with contextlib.ExitStack() as processes:

        def start(program):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            process = subprocess.Popen([sys.executable, "-c", program], cwd=tmp_path, env=environment, **pipes)
            return processes.enter_context(process)

        yield start


def child_of(parent):
    process_id = int(parent.stdout.readline())
    return psutil.Process(process_id) if process_id else None


def await_end(process):
    deadline = time.monotonic() + 120
    with contextlib.suppress(psutil.NoSuchProcess):
        while process.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.02)


def test_a_second_window_fills_the_cache_when_the_first_is_killed_and_a_third_starts_no_child(python, tmp_path):
    first = python(PARENT)
    orphan = child_of(first)
    second = python(PARENT)
    worker = child_of(second)
    first.kill()
    await_end(orphan)
    await_end(worker)
    assert child_of(python(PARENT)) is None
    assert python(USER).stdout.read().split() == [b"4", b"0.5", b"2", b"0"]
    assert not list(tmp_path.rglob("*.tmp.*"))


def test_the_child_ends_with_a_killed_window_although_its_work_is_not_done(python, tmp_path):
    (tmp_path / "barnes_viewer" / "kernels" / "toy.py").write_text("import time; time.sleep(600)")
    parent = python(PARENT)
    child = child_of(parent)
    parent.kill()
    await_end(child)
    assert not list(tmp_path.rglob("complete-*"))


def test_no_child_starts_if_switched_off_or_without_a_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with ahead.compiling_ahead() as child:
        assert child is None
    monkeypatch.delenv(ahead.SWITCH)
    monkeypatch.setattr(ahead, "cache_folder", lambda: None)
    with ahead.compiling_ahead() as child:
        assert child is None


def halve(number):
    return number / 2


def test_the_child_gives_up_on_a_full_disk(monkeypatch, tmp_path):
    def full(path, mode):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(cache, "_CACHE_FOLDER", str(tmp_path))
    monkeypatch.setattr(caching, "open", full, raising=False)
    monkeypatch.setattr("barnes_viewer.kernels.signatures._named", lambda name: compiled)
    compiled = kernel(halve)
    assert not ahead_child._fill_cache([["halve", "int64"], ["halve", "float64"]])
    assert len(compiled.signatures) == 1
