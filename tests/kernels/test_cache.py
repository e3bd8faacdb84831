"""Where the cache of compiled kernels goes, and what happens if it is damaged or cannot be written."""

import errno
import os
import sys

import pytest
from numba.core import caching

from barnes_viewer.kernels import cache, cache_folder
from barnes_viewer.kernels.jit import kernel


def double(number):
    return 2 * number


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_CACHE_FOLDER", str(tmp_path))
    return tmp_path


def comes_from_the_cache(number=21):
    """Call the kernel as a new process would, and check its result."""
    compiled = kernel(double)
    assert compiled(number) == 2 * number
    return bool(compiled.stats.cache_hits)


def with_a_part_overwritten(content):
    start = len(content) // 4
    return content[:start] + bytes(8 * [0xFF]) + bytes(200) + content[start + 208 :]


def fail_to_write(monkeypatch, suffix, code):
    def failing_open(path, mode):
        if "w" in mode and suffix in path:
            raise OSError(code, os.strerror(code))
        return open(path, mode)

    monkeypatch.setattr(caching, "open", failing_open, raising=False)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"], ids=["index", "data"])
@pytest.mark.parametrize(
    "damage",
    [lambda content: b"", lambda content: content[:-40], lambda content: content[::-1], with_a_part_overwritten],
    ids=["emptied", "cut short", "garbled", "overwritten within"],
)
def test_a_damaged_file_is_compiled_again_and_healed(folder, pattern, damage):
    assert not comes_from_the_cache()
    (path,) = folder.rglob(pattern)
    path.write_bytes(damage(path.read_bytes()))
    assert not comes_from_the_cache()
    assert comes_from_the_cache()


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EIO])
def test_a_kernel_runs_when_the_disk_fails_and_is_cached_once_it_works(folder, monkeypatch, suffix, code):
    with monkeypatch.context() as failing:
        fail_to_write(failing, suffix, code)
        assert not comes_from_the_cache()
    assert not comes_from_the_cache()
    assert comes_from_the_cache()


def test_a_failed_write_does_not_leave_the_code_for_other_types_in_use(folder, monkeypatch):
    assert not comes_from_the_cache(21)
    next(folder.rglob("*.nbi")).unlink()
    with monkeypatch.context() as failing:
        fail_to_write(failing, ".nbc", errno.ENOSPC)
        assert not comes_from_the_cache(0.25)
    assert not comes_from_the_cache(0.25)


def test_a_kernel_runs_when_no_folder_can_be_made(folder, monkeypatch):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "makedirs", full)
    assert not comes_from_the_cache()
    assert not list(folder.iterdir())


@pytest.fixture
def read_only_package(tmp_path, monkeypatch):
    """Pretend that the kernels are installed where no cache can be made, for a user whose home is `tmp_path`."""
    package = tmp_path / "package"
    package.mkdir()
    (package / "__pycache__").touch()  # a file in the way stops root too
    monkeypatch.setattr(cache_folder, "_SOURCE_FOLDER", package)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    return package


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have other folders")
def test_the_order_of_the_places_for_the_cache(read_only_package, tmp_path, monkeypatch):
    def parent():
        return os.path.relpath(os.path.dirname(cache_folder.cache_folder()), tmp_path)

    assert parent() == ".cache/barnes-viewer"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "xdg"))
    assert parent() == "xdg/barnes-viewer"
    (read_only_package / "__pycache__").unlink()
    assert parent() == "package/__pycache__"
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    assert parent() == "numba"


def test_edited_kernels_and_checked_kernels_get_folders_of_their_own(read_only_package, monkeypatch):
    monkeypatch.setattr(cache_folder, "CHECK_BOUNDS", False)
    original = cache_folder._folder_name()
    (read_only_package / "callee.py").write_text("EDITED = True")
    edited = cache_folder._folder_name()
    monkeypatch.setattr(cache_folder, "CHECK_BOUNDS", True)
    checked = cache_folder._folder_name()
    assert len({original, edited, checked}) == 3
