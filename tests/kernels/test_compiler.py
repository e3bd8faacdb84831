"""The shortened compiler, and the watch on it."""

import gc
import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from barnes_viewer.kernels import cache
from barnes_viewer.kernels.compile_watch import CompileWatch
from barnes_viewer.kernels.jit import inlined, kernel


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_CACHE_FOLDER", str(tmp_path))


@inlined
def _cube(number):
    return number**3


def _cube_of_larger(first, second):
    return _cube(max(first, second))


def test_a_program_that_uses_numba_itself_is_not_disturbed():
    assert kernel(_cube_of_larger)(2.0, 3.0) == 27
    assert gc.isenabled()

    @numba.njit
    def allocating(size):
        return np.full(size, max(2.0, 3.0) ** 3)

    assert allocating(2).tolist() == [27, 27]


NUMBA_FIRST = """
import numba
from barnes_viewer.kernels.jit import kernel

assert numba.njit(lambda number: number + 1)(1) == 2
assert kernel(lambda first, second: int(max(first, second)))(2.5, 3.5) == 3
"""


def test_a_kernel_compiles_in_a_program_that_has_used_numba_before(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", NUMBA_FIRST], env=environment, check=True)


def test_the_watch_counts_a_kernel_once_whatever_it_inlines():
    @inlined
    def halve(number):
        return number / 2

    def quarter(number):
        return halve(halve(number))

    watch = CompileWatch()
    assert numba.njit(quarter)(8.0) == 2
    watch.close()
    assert watch.count == 1
    assert not watch.is_compiling


def _sum_with_lag(rows, limits):
    """Variables of this kernel are assigned once, in one branch, and in a loop that reads their last value."""
    low, high = limits
    total = previous = 0.0
    for index in range(len(rows)):
        row = rows[index, 1:]
        if row[0] < low:
            continue
        scale = high if row[-1] > high else 1
        for number in row:
            total += scale * previous
            previous = number
    return total


def test_a_kernel_gives_what_python_gives():
    rows = np.random.default_rng(1).integers(0, 10, (30, 4)).astype(float)
    assert kernel(_sum_with_lag)(rows, (2.5, 6)) == _sum_with_lag(rows, (2.5, 6))


def _last(pair):
    return pair[1]


def test_a_whole_number_that_does_not_fit_is_refused():
    compiled = kernel(_last)
    assert compiled((0.5, np.int64(3))) == 3
    with pytest.raises(OverflowError):
        compiled.overloads[compiled.signatures[0]].entry_point((0.5, 2**70))


def _digits(start, stop, step):
    """Write down the numbers of three ranges, as the digits of one number."""
    digits = 0
    for number in range(start, stop):
        digits = 10 * digits + number
    for number in range(start, stop, step):
        digits = 10 * digits + number
    for count, number in enumerate(range(stop)):
        digits = 10 * digits + count + number
    return digits


def test_loops_run_as_in_python():
    compiled = kernel(_digits)
    for arguments in [(1, 4, 2), (4, 1, -2), (3, 3, 1), (-2, -1, 5)]:
        assert compiled(*arguments) == _digits(*arguments)
    with pytest.raises(ValueError, match="must not be zero"):
        compiled(1, 4, 0)


def _extremes(first, second):
    return min(first, second), max(first, second), min(first, 1), max(first, second, 2)


def test_min_and_max_choose_as_in_python():
    compiled = kernel(_extremes)
    for arguments in [(0.5, 3.0), (3.0, -0.5), (np.nan, 1.0), (1.0, np.nan)]:
        np.testing.assert_array_equal(compiled(*arguments), _extremes(*arguments))
