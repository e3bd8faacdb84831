from types import SimpleNamespace

from numba.core.compiler_lock import global_compiler_lock

from barnes_viewer.analysis.stopwatch import Stopwatch


def test_compiling_is_no_part_of_a_stage(monkeypatch):
    now = [0.0]
    clock = SimpleNamespace(perf_counter=lambda: now[0])
    monkeypatch.setattr("barnes_viewer.analysis.stopwatch.time", clock)
    monkeypatch.setattr("barnes_viewer.analysis.stopwatch._LockWatch.waits.seconds", 0.0)
    stopwatch = Stopwatch()
    now[0] += 1
    with global_compiler_lock:
        now[0] += 10
        with global_compiler_lock:
            now[0] += 100
    now[0] += 2
    stopwatch.lap("sum")
    assert stopwatch.seconds == {"sum": 3}
