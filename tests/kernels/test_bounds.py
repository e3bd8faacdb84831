"""The mode that checks bounds. It is chosen on import, so each setting gets a process of its own."""

import os
import subprocess
import sys

# The array is the middle of a larger one, so that an unchecked access does no harm.
PROGRAM = """
import numpy as np
from barnes_viewer.kernels.bounds import check_flat_index
from barnes_viewer.kernels.jit import inlined, kernel
from barnes_viewer.kernels.simd import doubles, lane_sum, load, prefetch, store

@kernel
def loading(array, at):
    return lane_sum(load(array, at))

@kernel
def storing(array, at):
    store(array, at, doubles(1))

@inlined
def set_element(array, at):
    array[at] = 1

@kernel
def indexing(array, at):
    set_element(array, at)

@kernel
def flat_indexing(array, at):
    check_flat_index(array, at)
    array.flat[at] = 1

@kernel
def prefetching(array, at):
    prefetch(array, at)

for access in (loading, storing, indexing, flat_indexing, prefetching):
    for dtype in ("float64", "float32"):
        allowed = []
        for at in range(-25, 25):
            memory = np.zeros(120, dtype)
            try:
                access(memory[50:70], at)
                allowed.append(at)
            except IndexError:
                assert not memory.any()
        print(access.__name__, dtype, min(allowed), max(allowed))
"""


def allowed_indices(folder, setting):
    """Return the lowest and the highest index that each access takes in an array of 20 elements."""
    program = folder / "accesses.py"
    if not program.exists():  # writing it again would hide a stale cache
        program.write_text(PROGRAM)
    environment = {**os.environ, "BARNES_VIEWER_CHECK_BOUNDS": setting, "NUMBA_CACHE_DIR": str(folder)}
    run = subprocess.run([sys.executable, program], env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    lines = [line.split() for line in run.stdout.splitlines()]
    return {(access, dtype): (int(lowest), int(highest)) for access, dtype, lowest, highest in lines}


def test_an_access_out_of_bounds_raises_only_in_the_checking_mode(tmp_path):
    everything = (-25, 24)
    assert set(allowed_indices(tmp_path, "0").values()) == {everything}
    assert allowed_indices(tmp_path, "1") == {
        ("loading", "float64"): (0, 12),
        ("loading", "float32"): (0, 4),
        ("storing", "float64"): (0, 12),
        ("storing", "float32"): (0, 12),
        ("indexing", "float64"): (-20, 19),  # a negative index counts from the end
        ("indexing", "float32"): (-20, 19),
        ("flat_indexing", "float64"): (0, 19),
        ("flat_indexing", "float32"): (0, 19),
        ("prefetching", "float64"): everything,
        ("prefetching", "float32"): everything,
    }
