"""The pool of compute threads."""

import gc
import os
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from barnes_viewer.kernels.cores import Helpers
from barnes_viewer.kernels.pieces import run_pieces
from barnes_viewer.kernels.threads import Cancelled, begin_jobs, limited_to, monitored, run_on_threads, run_ranges


def test_a_cancelled_job_frees_its_arrays_without_the_garbage_collector():
    def job(array):
        def work(start, stop):
            raise Cancelled(len(array))

        try:
            with limited_to(1):
                run_ranges(4, 1, work)
        except Cancelled:
            return weakref.ref(array)

    gc.disable()
    try:
        reference = job(np.zeros(10))
        assert reference() is None
    finally:
        gc.enable()


def test_jobs_begin_before_the_caller_joins_in():
    has_begun = threading.Event()
    with limited_to(2):
        finish = begin_jobs([has_begun.set])
    assert has_begun.wait(timeout=60)
    finish()


@pytest.mark.parametrize("threads", [1, 3])
def test_finishing_does_each_job_once_and_raises_its_error(threads):
    done = []
    with limited_to(threads):
        begin_jobs([lambda number=number: done.append(number) for number in range(20)])()
        finish = begin_jobs([lambda: 1 / 0])
    assert sorted(done) == list(range(20))
    with pytest.raises(ZeroDivisionError):
        finish()


@pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs Linux and two cores")
def test_a_helper_has_all_the_callers_cores_but_one():
    cores = os.sched_getaffinity(0)
    helpers = Helpers()
    with ThreadPoolExecutor(1, initializer=helpers.enrol) as pool:
        pool.submit(helpers.avoid_this_core).result()  # a helper's own call changes nothing
        assert pool.submit(os.sched_getaffinity, 0).result() == cores
        helpers.avoid_this_core()
        left = pool.submit(os.sched_getaffinity, 0).result()
    assert left < cores
    assert len(left) == len(cores) - 1
    assert os.sched_getaffinity(0) == cores


@pytest.mark.parametrize("threads", [1, 3])
def test_pieces_are_handed_out_in_rounds_with_the_monitor_between(threads):
    rounds = set()
    progress = []
    with limited_to(threads), monitored(progress.append):
        run_pieces(10, 1, 6 // threads, lambda pieces: rounds.add((int(pieces.first[0]), pieces.stop)))
    assert rounds == {(0, 6), (6, 10)}
    assert progress == [0, 0.6]


def test_a_helpers_error_reaches_the_caller():
    caller = threading.current_thread()
    has_begun = threading.Event()

    def job():
        if threading.current_thread() is not caller:
            has_begun.set()
            raise ZeroDivisionError
        assert has_begun.wait(timeout=60)

    with pytest.raises(ZeroDivisionError):
        run_on_threads(2, job)
