"""The public function `predict_box_error`."""

import dataclasses

from ...model.file_errors import warn_caller
from ...model.grid import Field, Grid
from ...model.stations import Stations
from ..api import check_arguments, check_grid
from ..method import Method
from ..targets import Nodes
from ..task import Task
from .estimate import error_of_problem
from .problem import BoxProblem
from .spot_check import misfit_warnings


def predict_box_error(stations: Stations, grid: Grid, method: Method, geometry: str | None = None) -> Field:
    """Estimate how far Barnes's box filters are from the exact analysis, without running that on the grid.

    To first order, n boxes change each Gaussian weight w by the factor ``−(H(dx/σ) + H(dy/σ)) / 20n``, where
    ``H(t) = t⁴ − 6t² + 3``. The field f is then off by ``−Σ w·(H(dx/σ) + H(dy/σ))·(v − f) / (20n·Σw)``. The estimate
    also allows for the grid's step, and for the width that "convolution" has in place of σ.

    Parameters
    ----------
    stations : Stations
        The reports, as for `analyse`. They may have weights, but may not be directions.
    grid : Grid
        The nodes. The error depends on their step.
    method : Barnes
        One pass of the algorithm "optimized" or "convolution".
    geometry : str, optional
        How distance is measured. The choices and the default are those of `analyse`.

    Returns
    -------
    Field
        The result of `analyse` minus that of the algorithm "naive" in the same geometry, so a map's distortion is
        no part of it. It is in the stations' unit, and NaN where the analysis is undefined.

    Notes
    -----
    It is an estimate, not a bound. It is checked against the exact sum at up to 10,000 nodes. If it misses the error
    there by more than 18 % (RMS), an `InputWarning` names the likely cause, such as few boxes, a coarse grid, or nodes
    far from the stations.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    >>> grid = bv.Grid(x0=0, y0=0, step=0.05, width=41, height=1)
    >>> error = bv.predict_box_error(stations, grid, bv.Barnes(1.0, "optimized", n=10))
    >>> round(float(error.values[0, 0]), 2)
    0.04
    """
    check_arguments(stations, method, first_guess=None)
    check_grid(grid)
    task = Task(stations, method, geometry)
    nodes = Nodes.of(grid, stations.crs)
    problem = BoxProblem.of(task, nodes)
    analysed = task.run(nodes).values
    geometry = task.space(nodes).geometry
    values = error_of_problem(problem, task, analysed)
    if problem:
        warn_caller(misfit_warnings(problem, Task(stations, method, geometry), nodes.grid, analysed, values))
    # An error has the values' unit, but not the levels or the CF name of their quantity.
    variable = f"predicted error of {stations.description.variable or 'the analysis'}"
    description = dataclasses.replace(stations.description, variable=variable, quantity="")
    return Field(values, nodes.grid, method, geometry, description)
