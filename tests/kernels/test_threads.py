"""The pool of compute threads."""

import gc
import weakref

import numpy as np

from barnes_viewer.kernels.threads import Cancelled, limited_to, run_ranges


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
