"""A copy of unsaved settings that outlives a crash."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from PyQt6.QtCore import QLockFile, QTimer

from ...projects.project import SUFFIX, save_project
from ...state.settings import Settings
from ..signals import Owned
from .controller import Controller

_DELAY_MILLISECONDS = 1000


def _folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"), "barnes-viewer")


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process has gone
    return lock


def abandoned() -> Path | None:
    """The newest copy whose window has gone without closing."""
    with contextlib.suppress(OSError):
        for path in sorted(_folder().glob(f"unsaved-*{SUFFIX}"), key=os.path.getmtime, reverse=True):
            if (lock := _lock_for(path)).tryLock(0):
                lock.unlock()
                return path
    return None


class Recovery(Owned):
    """If the copy cannot be written, as in a read-only home, the window just goes without."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._controller, self.worker = controller, controller.new_worker(lambda error: None, background=False)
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
        unsaved = self._unsaved
        project = self._project
        store = self._controller.store

        def job() -> Iterator[None]:
            if unsaved is None:
                self.path.unlink(missing_ok=True)
            else:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                if self._lock.isLocked() or self._lock.tryLock(0):
                    save_project(str(self.path), unsaved, store, copy_of=project)
            yield None

        self.worker.submit(job, lambda _: None)

    def adopt(self, abandoned_copy: Path) -> None:
        with contextlib.suppress(OSError):
            self._lock.tryLock(0)
            abandoned_copy.replace(self.path)

    def end(self) -> None:
        self._timer.stop()
        self.worker.close(2)
        with contextlib.suppress(OSError):
            self.path.unlink()
        self._lock.unlock()
