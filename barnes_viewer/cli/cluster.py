"""Runs a batch's jobs on a Dask cluster. This is the only code that touches the network."""

import contextlib
import logging
import pickle
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..model.errors import InputError
from ..model.grid import Field
from ..model.version import VERSION
from ..projects.jobs import Job, Runner
from .terminal import print_problem

#: How long to wait for the scheduler to answer, and for it to have a worker.
_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
#: How often to look, during a wait, whether there is a worker.
_POLL_SECONDS = 1
#: One job runs and one waits, so that no thread is idle. More would only hold more results in memory.
_JOBS_PER_THREAD = 2


def _worker_function() -> Callable[[str, bytes], Any]:
    """Return the function that a worker runs. It returns the job's result, or a text on why the worker cannot run it.

    A nested function travels as code, and the job travels as bytes. So the scheduler needs no Barnes Viewer,
    and a worker checks its version before it unpacks anything, however late it joined.
    """

    def run_packed_job(version: str, job: bytes) -> object:
        import importlib
        import pickle

        try:
            installed = importlib.import_module("barnes_viewer.model.version").VERSION
            if installed != version:
                return f"has version {installed} of Barnes Viewer"
            jobs = importlib.import_module("barnes_viewer.projects.jobs")
        except ImportError as error:
            return f"cannot import Barnes Viewer ({error})"
        return jobs.run_job_on_worker(*pickle.loads(job))

    return run_packed_job


@contextlib.contextmanager
def _reporting_failure() -> Iterator[None]:
    """Turn any error from Dask within the block into an InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The cluster failed ({type(error).__name__}: {error}); see the logs of its scheduler and workers."
        ) from None


def _await_worker(client: Any, address: str) -> int:
    """Wait until the cluster has a worker, and return the number of all its workers' threads."""
    deadline = time.monotonic() + _WORKER_SECONDS
    if not client.nthreads():
        print_problem(f"The scheduler at {address} has no worker; waiting up to {_WORKER_SECONDS:g} s for one.")
    while not (threads_by_worker := client.nthreads()):
        if time.monotonic() > deadline:
            raise InputError(f"The scheduler at {address} has no worker; start one with: dask worker {address}")
        time.sleep(_POLL_SECONDS)
    return sum(threads_by_worker.values())


def _await_result(client: Any, address: str, future: Any) -> Field | InputError:
    """Return a job's result. Dask itself would wait for ever once the last worker has gone."""
    with _reporting_failure():
        while True:
            try:
                result = future.result(timeout=_POLL_SECONDS)
                break
            except TimeoutError:
                if future.status == "error":  # the job itself raised the TimeoutError
                    raise
                _await_worker(client, address)
    if isinstance(result, str):
        raise InputError(f"A worker {result}; install version {VERSION} on every worker.")
    return result


def _run_on(client: Any, address: str, jobs: Iterable[Job]) -> Iterator[Field | InputError]:
    """Yield each job's result in order. Only a few jobs are under way at once, which bounds the memory."""
    with _reporting_failure():
        max_pending = _JOBS_PER_THREAD * _await_worker(client, address)
    function = _worker_function()
    pending: deque[Any] = deque()
    for job in jobs:
        with _reporting_failure():
            pending.append(client.submit(function, VERSION, pickle.dumps(job), pure=False))
        if len(pending) >= max_pending:
            yield _await_result(client, address, pending.popleft())
    while pending:
        yield _await_result(client, address, pending.popleft())


@contextlib.contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
    """Connect to a scheduler for the length of a `with` block, and yield a runner that uses it."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install distributed") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f"No Dask scheduler answers at {address}; start one, or leave out --scheduler.") from None
    with client:
        yield lambda jobs: _run_on(client, address, jobs)
