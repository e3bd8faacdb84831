"""Checks the estimate of the box filters' error against the exact sum at a sample of the nodes."""

import numpy as np

from ...model.arrays import Array
from ...model.grid import Grid
from ...model.number_text import number
from ..targets import Points
from ..task import Task
from .doubts import doubts_about_prediction
from .problem import BoxProblem

_SAMPLED_NODES = 10_000
#: As a share of the measured error. It is below a fifth, because the sample's misfit differs from the whole grid's.
_MOST_MISFIT = 0.18
#: As a share of the values' range. A smaller misfit may be the error of the lattice that gives the exact sum.
_LATTICE_ERROR = 1e-5
_DOUBT_ABOUT_VOIDS = "It is worst far from the stations; use a larger n or σ, or a grid that stays among them."


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def misfit_warnings(problem: BoxProblem, task: Task, grid: Grid, analysed: Array, predicted: Array) -> list[str]:
    """Return a warning, with the likely causes, if the errors `predicted` for `analysed` miss the measured ones.

    The task must name the geometry in which the boxes ran, and the grid its CRS.
    """
    defined = np.flatnonzero(np.isfinite(analysed))
    if not len(defined):
        return []
    sample = defined[np.linspace(0, len(defined) - 1, min(len(defined), _SAMPLED_NODES)).astype(int)]
    rows, columns = np.divmod(sample, grid.width)
    exact_method = problem.method.exact().with_parameter("algorithm", "lattice").with_parameter("max_distance", None)
    exact = Task(task.stations, exact_method, task.geometry).run(Points(grid.x[columns], grid.y[rows], grid.crs))
    measured = analysed[rows, columns] - exact.values
    error = _rms(measured)
    misfit = _rms(predicted[rows, columns] - measured)

    values = task.stations.values
    round_off = _LATTICE_ERROR * np.ptp(values) + np.finfo(np.float32).eps * np.abs(values).max()
    if misfit <= max(_MOST_MISFIT * error, round_off):
        return []
    finding = f"In a spot check, the prediction is off by {number(misfit)} in an error of {number(error)} (RMS)."
    doubts = doubts_about_prediction(problem.method, problem.box, problem.sigma_in_steps)
    return [" ".join([finding, *(doubts or [_DOUBT_ABOUT_VOIDS])])]
