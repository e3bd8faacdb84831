"""The unit of work in a batch: one analysis on one grid. It runs in this process or on a cluster's worker."""

from collections.abc import Callable, Iterable, Iterator

from ..analysis.task import Task
from ..model.errors import InputError
from ..model.grid import Field, Grid

Job = tuple[Task, Grid]
#: Yields, in order, each job's field or the error that it met.
Runner = Callable[[Iterable[Job]], Iterator[Field | InputError]]


def run_job(task: Task, grid: Grid) -> Field | InputError:
    """Return the task's field on the grid. An error is returned, not raised, so that the other jobs can go on."""
    description = task.stations.description
    try:
        return task.field_on(grid)
    except InputError as error:
        origin = ", ".join(part for part in (description.source, description.time) if part)
        return InputError(f"{origin}: {error}")


def run_job_on_worker(task: Task, grid: Grid) -> Field | InputError:
    """Run a job, and work out its expected error too, which would else be left to the machine that sent it."""
    result = run_job(task, grid)
    if isinstance(result, Field):
        _ = result.error
    return result


def run_here(jobs: Iterable[Job]) -> Iterator[Field | InputError]:
    """Run the jobs one after another in this process."""
    for task, grid in jobs:
        yield run_job(task, grid)
