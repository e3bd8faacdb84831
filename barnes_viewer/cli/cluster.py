"""Running a batch's jobs on a Dask cluster. This is the only code that touches the network."""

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
from ..projects.batch import Job, Runner
from . import complain

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_POLL_SECONDS = 1


def _worker_function() -> Callable[[str, bytes], Any]:
    """Return what a worker runs: it gives the job's result, or a text that says why this worker is unfit.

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
            export = importlib.import_module("barnes_viewer.projects.batch")
        except ImportError as error:
            return f"cannot import Barnes Viewer ({error})"
        return export.run_job(*pickle.loads(job))

    return run_packed_job


@contextlib.contextmanager
def _reporting_failure() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The cluster failed ({type(error).__name__}: {error}); see the logs of its scheduler and workers."
        ) from None


def _await_worker(client: Any, address: str) -> int:
    """Return the number of the workers' threads, once there is one."""
    deadline = time.monotonic() + _WORKER_SECONDS
    if not client.nthreads():
        complain(f"The scheduler at {address} has no worker; waiting up to {_WORKER_SECONDS:g} s for one.")
    while not (threads := client.nthreads()):
        if time.monotonic() > deadline:
            raise InputError(f"The scheduler at {address} has no worker; start one with: dask worker {address}")
        time.sleep(_POLL_SECONDS)
    return sum(threads.values())


def _await_result(client: Any, address: str, future: Any) -> Field | InputError:
    """Return a job's result. Dask itself would wait for ever once the last worker has gone."""
    with _reporting_failure():
        while True:
            try:
                result = future.result(timeout=_POLL_SECONDS)
                break
            except TimeoutError:
                if future.status == "error":  # the job's own
                    raise
                _await_worker(client, address)
    if isinstance(result, str):
        raise InputError(f"A worker {result}; install version {VERSION} on every worker.")
    return result


def _run_on(client: Any, address: str, jobs: Iterable[Job]) -> Iterator[Field | InputError]:
    """Yield each job's result in order. Only a few jobs are under way at once, which bounds the memory."""
    with _reporting_failure():
        most = 2 * _await_worker(client, address)
    function = _worker_function()
    under_way = deque[Any]()
    for job in jobs:
        with _reporting_failure():
            under_way.append(client.submit(function, VERSION, pickle.dumps(job), pure=False))
        if len(under_way) >= most:
            yield _await_result(client, address, under_way.popleft())
    while under_way:
        yield _await_result(client, address, under_way.popleft())


@contextlib.contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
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
