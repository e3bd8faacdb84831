"""A damaged or unwritable cache of compiled kernels."""

import errno
import os

import pytest
from numba.core import caching

from barnes_viewer.kernels import cache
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
