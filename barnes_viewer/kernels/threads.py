"""The one place that owns compute threads, with progress and cancellation.

Kernels are serial and release the GIL; a pool of plain threads runs them side by side. Numba's
own threading layers are never entered, so callers may use threads of their own under any layer.
"""

import contextlib
import itertools
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any

import numba

from .cores import Helpers

#: Called from any thread with the fraction of the current job that is done. It stops the work by raising.
Monitor = Callable[[float], None]
Job = Callable[[], object]

_monitor: ContextVar[Monitor | None] = ContextVar("monitor", default=None)
_thread_limit: ContextVar[int | None] = ContextVar("thread_limit", default=None)
_pool: ThreadPoolExecutor
_helpers: Helpers


class Cancelled(Exception):
    """Raised by a monitor to abandon work that nobody waits for any more."""


def _start_pool() -> None:
    global _pool, _helpers
    _helpers = Helpers()
    # Threads start on demand; the spare ones stand in for those that a paused job holds.
    _pool = ThreadPoolExecutor(thread_name_prefix="barnes", max_workers=8 * thread_count(), initializer=_helpers.enrol)


def thread_count() -> int:
    """Return the number of threads to use: one for each core, unless NUMBA_NUM_THREADS or `limited_to` is set."""
    return _thread_limit.get() or int(numba.config.NUMBA_NUM_THREADS)


@contextlib.contextmanager
def limited_to(threads: int) -> Iterator[None]:
    """Run the work that this thread starts inside the block on so many threads."""
    token = _thread_limit.set(threads)
    try:
        yield
    finally:
        _thread_limit.reset(token)


@contextlib.contextmanager
def monitored(monitor: Monitor) -> Iterator[None]:
    """Report all work that this thread starts inside the block to `monitor`."""
    token = _monitor.set(monitor)
    try:
        yield
    finally:
        _monitor.reset(token)


def current_monitor() -> Monitor:
    """Return this thread's monitor, or one that does nothing."""
    return _monitor.get() or (lambda progress: None)


def _begin_on_helpers(job: Job, count: int) -> list[Future[Any]]:
    if count > 0:
        _helpers.avoid_this_core()
    return [_pool.submit(job) for _ in range(count)]


def _await_begun(helpers: list[Future[Any]]) -> None:
    """Wait for the helpers that have begun, and call off the others."""
    for helper in helpers:
        if not helper.cancel():
            helper.result()


def _begin_ranges(total: int, size: int, work: Callable[[int, int], object], helper_count: int) -> Callable[[], None]:
    """Begin the work of `run_ranges` on other threads. Return a function that joins in, and waits for the end."""
    monitor = current_monitor()
    starts = itertools.count(0, size)
    failures: list[BaseException] = []

    def take_ranges() -> None:
        try:
            for start in starts:  # shared, so each range goes to one thread
                if failures or start >= total:
                    break
                monitor(start / total)
                work(start, min(start + size, total))
        except BaseException as failure:
            failures.append(failure)

    helpers = _begin_on_helpers(take_ranges, helper_count)

    def finish() -> None:
        take_ranges()
        _await_begun(helpers)
        if failures:
            try:
                raise failures[0]
            finally:
                failures.clear()  # the traceback leads back to this list, and that cycle would keep the job's arrays

    return finish


def run_ranges(total: int, size: int, work: Callable[[int, int], object]) -> None:
    """Call `work(start, stop)` on all cores, for consecutive ranges of `size` that cover `total`."""
    size = max(1, size)
    threads = min(thread_count(), divide_up(total, size))
    finish = _begin_ranges(total, size, work, helper_count=threads - 1)  # the calling thread works too
    finish()


def run_on_threads(count: int, job: Job) -> None:
    """Run a job on this thread, and at the same time on up to `count - 1` others that can begin before it ends."""
    helpers = _begin_on_helpers(job, count - 1)
    try:
        job()
    finally:
        _await_begun(helpers)


def begin_jobs(jobs: list[Job]) -> Callable[[], None]:
    """Begin some jobs on the other cores, in their order. Return a function that does the rest, and waits for all."""
    helper_count = min(thread_count() - 1, len(jobs))
    return _begin_ranges(len(jobs), 1, lambda index, _: jobs[index](), helper_count)


def range_size(total: int, per_thread: int = 2, multiple: int = 1) -> int:
    """Return the range size that gives each thread `per_thread` ranges, rounded up to a multiple."""
    size = divide_up(total, thread_count() * per_thread)
    return round_up(max(1, size), multiple)


def divide_up(count: int, divisor: int) -> int:
    """Divide whole numbers, rounding up."""
    return -(-count // divisor)


def round_up(count: int, multiple: int) -> int:
    """Round a whole number up to a multiple."""
    return divide_up(count, multiple) * multiple


_start_pool()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_pool)  # threads do not survive a fork
