"""Writes files atomically, so that a full disk or a killed process leaves the old file whole."""

import contextlib
import os
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..model.errors import InputError

#: Keeps the name of the partial file within what file systems allow.
_MAX_STEM_LENGTH = 100


def check_output(path: str, inputs: Iterable[str | None] = ()) -> None:
    """Raise InputError if the path cannot be written, or is one of the inputs. Call it before long work."""
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise InputError(f"The folder of {path} does not exist; create it, or write elsewhere.")
    if target.exists() and not target.is_file():
        raise InputError(f"{path} is a folder or a device; name a file.")
    if target.exists() and _is_among(target, inputs):
        raise InputError(f"{path} is one of the inputs and would be overwritten; choose another name.")
    if target.exists() and _is_write_protected(target):
        raise InputError(f"{path} is write-protected; allow writing to it, or choose another name.")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"{path} cannot be written, since its folder is write-protected; write elsewhere.")


def _is_among(file: Path, paths: Iterable[str | None]) -> bool:
    """Return whether one of the paths leads to this file, perhaps through a link."""
    return any(path and os.path.exists(path) and file.samefile(path) for path in paths)


def _is_write_protected(file: Path) -> bool:
    """Return whether writing is forbidden. The mode counts too, since root has access to everything."""
    writable = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
    return not file.stat().st_mode & writable or not os.access(file, os.W_OK)


def _copy_permissions(old: Path, new: Path) -> None:
    """Give the new file the old one's group, owner, mode and access list, as far as this user may."""
    status = old.stat()
    if hasattr(os, "chown"):
        with contextlib.suppress(OSError):
            os.chown(new, uid=-1, gid=status.st_gid)
            os.chown(new, uid=status.st_uid, gid=-1)
    shutil.copystat(old, new)
    os.utime(new)  # copystat also copied the old times
    if new.stat().st_gid != status.st_gid:  # the old group's rights must not pass to another
        mode_without_group = stat.S_IMODE(status.st_mode) & ~stat.S_IRWXG
        rights_of_others = status.st_mode & stat.S_IRWXO
        rights_of_group = rights_of_others << 3  # the same rights, in the group's bits
        new.chmod(mode_without_group | rights_of_group)


def _sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut. Windows and some network disks cannot, and the file is in place anyway."""
    with contextlib.suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


@contextlib.contextmanager
def replacing(path: str) -> Iterator[str]:
    """Yield the path of a partial file to write to. It replaces `path` only if the block ends without an error."""
    check_output(path)
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".{target.stem[:_MAX_STEM_LENGTH]}.{secrets.token_hex(4)}.partial{target.suffix}")
    # The old file may be private, so its replacement is too, until it gets the old permissions.
    mode = 0o600 if target.exists() else 0o666
    try:
        partial.touch(mode, exist_ok=False)
        yield str(partial)
        check_output(path)  # the work may have taken long
        with open(partial, "rb+") as written:
            if target.exists():
                _copy_permissions(target, partial)
            os.fsync(written.fileno())
        partial.replace(target)
        _sync_folder(target.parent)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror or error}); free some space, or write elsewhere."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_bytes(path: str, content: bytes) -> None:
    """Write a whole file atomically."""
    with replacing(path) as partial:
        Path(partial).write_bytes(content)
