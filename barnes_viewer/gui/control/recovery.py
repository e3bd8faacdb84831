"""A copy of unsaved settings that outlives a crash.

Each window writes its own copy, and holds a lock on it. A copy that nobody has locked was left by a crash.
"""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path

import platformdirs
from PyQt6.QtCore import QLockFile, QTimer

from ...projects.project import SUFFIX, save_project
from ...state.settings import Settings
from ..signals import Owned
from .controller import Controller

#: The copy is written this long after an edit, so that a drag does not write it for every frame.
_DELAY_MILLISECONDS = 1000
#: How long closing waits for a copy that is being written, which would otherwise be left behind.
_CLOSE_TIMEOUT_SECONDS = 2


def _folder() -> Path:
    """Return the system's folder for the application's state, where the copies are written."""
    return platformdirs.user_state_path("barnes-viewer", appauthor=False)


def _version_1_folder() -> Path:
    """Return where version 1 wrote its copies on every system. On Linux it is the same as `_folder`."""
    state_home = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    return Path(state_home, "barnes-viewer")


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process has gone
    return lock


def abandoned_copy() -> Path | None:
    """Return the newest copy whose window has gone without closing, if there is one."""
    copies: list[Path] = []
    for folder in {_folder(), _version_1_folder()}:
        with contextlib.suppress(OSError):
            copies += folder.glob(f"unsaved-*{SUFFIX}")
    with contextlib.suppress(OSError):
        for path in sorted(copies, key=os.path.getmtime, reverse=True):
            lock = _lock_for(path)
            if lock.tryLock(0):
                lock.unlock()
                return path
    return None


class Recovery(Owned):
    """Keeps one window's recovery copy. If it cannot be written, as in a read-only home, the window goes without."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._controller = controller
        self.worker = controller.new_worker(fail=lambda error: None, background=False)
        self.path = _folder() / f"unsaved-{secrets.token_hex(6)}{SUFFIX}"
        self._lock = _lock_for(self.path)
        self._unsaved: Settings | None = None
        self._project: str | None = None
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._write)

    def keep(self, unsaved: Settings | None, project: str | None) -> None:
        """Keep a copy of these settings, and of their project file's name. None says that there is nothing to lose."""
        self._unsaved = unsaved
        self._project = project
        if not self._timer.isActive():
            self._timer.start(_DELAY_MILLISECONDS)

    def _write(self) -> None:
        """Write the copy in the background, or delete it if nothing is unsaved."""
        unsaved = self._unsaved
        project = self._project
        store = self._controller.store

        def job() -> Iterator[None]:
            if unsaved is None:
                self.path.unlink(missing_ok=True)
            elif self._claim_path():
                save_project(str(self.path), unsaved, store, copy_of=project)
            yield None

        self.worker.submit(job, deliver=lambda _: None)

    def _claim_path(self) -> bool:
        """Make the folder and lock this window's copy, and tell whether that worked."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def adopt(self, copy: Path) -> None:
        """Make an abandoned copy this window's own, so that it is not offered again."""
        with contextlib.suppress(OSError):
            self._claim_path()
            shutil.move(copy, self.path)  # the two folders may be on different disks

    def end(self) -> None:
        """Stop keeping the copy and delete it, because the window is closing normally."""
        self._timer.stop()
        self.worker.close(_CLOSE_TIMEOUT_SECONDS)
        with contextlib.suppress(OSError):
            self.path.unlink()
        self._lock.unlock()
