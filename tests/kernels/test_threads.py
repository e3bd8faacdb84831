"""The pool of compute threads."""

import gc
import threading
import weakref

import numpy as np
import pytest

from barnes_viewer.kernels.threads import Cancelled, begin_jobs, limited_to, run_ranges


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
