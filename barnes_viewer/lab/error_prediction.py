"""The predicted RMSE of the box filters for every n, its bound, and the n that meets a tolerance."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.box_error.bound import error_bounds
from ..analysis.box_error.doubts import doubts_about_prediction
from ..analysis.box_error.estimate import KernelMisfit, first_order_error
from ..analysis.box_error.problem import BoxProblem
from ..analysis.methods.barnes import BOX_ALGORITHMS, Barnes
from ..analysis.methods.barnes.box_grid import box_for
from ..analysis.space import exact_geometry
from ..analysis.targets import Nodes
from ..analysis.task import Task
from ..model.arrays import Array
from ..model.errors import InputError
from ..model.grid import Grid
from ..model.number_text import number
from .convergence import Row

#: The most repeats that Barnes takes.
_LARGEST_N = 100
#: The estimate is called unreliable if the measured RMSE differs from it by more than this share.
_RELIABLE_WITHIN = 0.2
#: The bound is slow, so it is taken at these n, which are about evenly spaced on a logarithmic axis.
_BOUND_REPEATS = (1, 2, 3, 4, 6, 8, 10, 14, 20, 28, 38, 50)
#: And it is taken at a sample of the nodes, with about this many pairs of a node and a station.
_SAMPLED_PAIRS = 1_000_000
_MIN_SAMPLED_NODES = 30
_OTHER_CAUSES = "The prediction is unreliable here. It fails far from the stations, and leaves out round-off."


class Prediction(NamedTuple):
    """The RMSE to expect over a region, in the stations' unit."""

    #: The 1/n law is this divided by n.
    law_constant: float
    #: The RMSE that the map's distortion causes by itself; 0 in the plane.
    distortion: float
    #: For each box algorithm the RMSE by n, with the distortion. An n that the grid is too coarse for is left out.
    rmse: dict[str, dict[int, float]]
    #: The analysis, apart from its algorithm and its n, and how fine its grid is.
    method: Barnes
    sigma_in_steps: float

    def doubts(self, algorithm: str, n: int) -> list[str]:
        """Return the reasons not to trust one entry of `rmse`."""
        method = dataclasses.replace(self.method, algorithm=algorithm, n=n)
        return doubts_about_prediction(method, box_for(method, self.sigma_in_steps), self.sigma_in_steps)


class Bound(NamedTuple):
    """The RMS of the bound on the error of "optimized" at some n, with the map's distortion."""

    repeats: tuple[int, ...]
    rms: list[float]


def _mean(values: Array) -> float:
    """Return the mean of the values that are defined, or NaN if none is."""
    defined = values[np.isfinite(values)]
    return float(defined.mean()) if len(defined) else math.nan


def _rms(values: Array) -> float:
    return math.sqrt(_mean(values**2))


class ErrorStudy:
    """Predicts and bounds the RMSE that `convergence` measures over the same grid.

    Raises InputError if the task has no prediction, or if the field is undefined all over the grid.
    """

    def __init__(self, task: Task, grid: Grid) -> None:
        assert isinstance(task.method, Barnes)
        self._method = task.method.with_parameter("algorithm", "optimized").with_parameter("n", max(_BOUND_REPEATS))
        self._task = dataclasses.replace(task, method=self._method)
        self._nodes = Nodes.of(grid, task.stations.crs)
        problem = BoxProblem.of(self._task, self._nodes)
        distortion = self._distortion_field()
        #: The flat indices of the nodes at which the field is defined.
        self._defined = np.flatnonzero(np.isfinite(distortion))
        if problem is None or not len(self._defined):
            raise InputError("No station reaches the box; drag it onto the field.")
        self._problem = problem
        self._distortion = distortion[self._defined]

    def _distortion_field(self) -> Array:
        """Return the flat analysis with Gaussians in the task's geometry, minus that with exact distances."""
        geometry = self._task.space(self._nodes).geometry
        gaussians = dataclasses.replace(self._method, algorithm="lattice", quantize_bits=0)
        task = dataclasses.replace(self._task, method=gaussians, geometry=geometry)
        values = exact = task.run(self._nodes).values
        if exact_geometry(geometry) != geometry:
            exact = dataclasses.replace(task, geometry=exact_geometry(geometry)).run(self._nodes).values
        return np.ravel(values - exact)

    def prediction(self) -> Prediction:
        """Return the estimate for every n. It is linear in the kernel's misfit, so two fields serve them all."""
        of_variance, of_kurtosis = (
            first_order_error(self._problem, misfit).ravel()[self._defined]
            for misfit in (KernelMisfit(1.0, 0.0), KernelMisfit(0.0, 1.0))
        )
        fields = of_variance, of_kurtosis, self._distortion
        mean_products = np.array([[_mean(one * other) for one in fields] for other in fields])

        def rmse_with(misfit: KernelMisfit, with_distortion: bool) -> float:
            factors = np.array([misfit.excess_variance, misfit.excess_kurtosis, float(with_distortion)])
            return math.sqrt(max(factors @ mean_products @ factors, 0.0))

        rmse: dict[str, dict[int, float]] = {algorithm: {} for algorithm in BOX_ALGORITHMS}
        for algorithm in BOX_ALGORITHMS:
            for n in range(1, _LARGEST_N + 1):
                method = dataclasses.replace(self._method, algorithm=algorithm, n=n)
                try:
                    misfit = KernelMisfit.of(self._problem.with_method(method))
                except InputError:  # the grid is too coarse for so many plain boxes
                    break
                rmse[algorithm][n] = rmse_with(misfit, with_distortion=True)
        return Prediction(
            law_constant=rmse_with(KernelMisfit.of_ideal_boxes(1), with_distortion=False),
            distortion=_rms(self._distortion),
            rmse=rmse,
            method=self._method,
            sigma_in_steps=self._problem.sigma_in_steps,
        )

    def _sample(self) -> tuple[Array, Array]:
        """Return some indices into the defined nodes, and how many of those nodes each stands for.

        An even sample could miss a lone shower, so half of the chances follow the square of the predicted error.
        """
        node_count = len(self._defined)
        count = max(_SAMPLED_PAIRS // len(self._problem.sources.x), _MIN_SAMPLED_NODES)
        if count >= node_count:
            return np.arange(node_count), np.ones(node_count)
        errors = first_order_error(self._problem, KernelMisfit.of_ideal_boxes(1)).ravel()[self._defined]
        squares = np.nan_to_num(errors) ** 2
        chances = squares + (squares.mean() or 1.0)
        chances /= chances.sum()
        sample = np.random.default_rng(0).choice(node_count, count, p=chances)
        return sample, 1 / (count * chances[sample])

    def bound(self) -> Bound:
        """Return the RMS of the boxes' bound over a sample of the nodes, plus that of the distortion over all.

        The distortion can be nearly all of the error, so a sample of it could put the bound below the measured RMSE.
        """
        sample, nodes_stood_for = self._sample()
        chosen = self._defined[sample]
        methods = [self._method.with_parameter("n", n) for n in _BOUND_REPEATS]
        boxes = [self._problem.with_method(method).box for method in methods]
        rms = []
        for bound, method in zip(error_bounds(self._problem, boxes, chosen), methods, strict=True):
            analysed = dataclasses.replace(self._task, method=method).run(self._nodes).values
            is_reached = np.isfinite(analysed.ravel()[self._defined])
            sum_of_squares = np.nansum((nodes_stood_for * bound**2)[is_reached[sample]])
            of_boxes = math.sqrt(sum_of_squares / max(is_reached.sum(), 1))
            rms.append(of_boxes + _rms(self._distortion[is_reached]))
        return Bound(_BOUND_REPEATS, rms)


class Choice(NamedTuple):
    """The answer to a tolerance."""

    #: None if no n will do.
    n: int | None
    text: str


def _amount(value: float, unit: str) -> str:
    return f"{number(value)} {unit}".strip()


def _why_no_n(prediction: Prediction, algorithm: str, tolerance: float, unit: str) -> str:
    if prediction.distortion > tolerance:
        return (
            f"No n will do: the map's distortion alone causes an RMSE of {_amount(prediction.distortion, unit)}. "
            "Use the algorithm 'lattice' on the sphere."
        )
    if not prediction.rmse[algorithm]:
        return f"No n will do: the grid is too coarse for '{algorithm}'. Use the algorithm 'lattice'."
    best_n, least = min(prediction.rmse[algorithm].items(), key=lambda item: item[1])
    return (
        f"No n will do: the least predicted RMSE is {_amount(least, unit)}, at n = {best_n}. "
        "Use the algorithm 'lattice'."
    )


def choose_n(prediction: Prediction, rows: Sequence[Row], algorithm: str, tolerance: float, unit: str) -> Choice:
    """Return the least n whose predicted RMSE is within the tolerance. The measured `rows` say how far to trust it."""
    predicted = prediction.rmse[algorithm]
    n = next((n for n, rmse in predicted.items() if rmse <= tolerance), None)
    if n is None:
        return Choice(None, _why_no_n(prediction, algorithm, tolerance, unit))

    trials = {row.n: getattr(row, algorithm) for row in rows}
    measured = {n: trial.rmse for n, trial in trials.items() if trial and math.isfinite(trial.rmse)}
    text = f"With n = {n} the predicted RMSE is {_amount(predicted[n], unit)}"
    text += f", and the measured one {_amount(measured[n], unit)}." if n in measured else "."
    if n not in measured:
        text = " ".join([text, *prediction.doubts(algorithm, n)])
    elif abs(predicted[n] - measured[n]) > _RELIABLE_WITHIN * measured[n]:
        text = " ".join([text, *(prediction.doubts(algorithm, n) or [_OTHER_CAUSES])])
    if n in measured and measured[n] > tolerance:
        enough = next((n for n, rmse in measured.items() if rmse <= tolerance), None)
        text += f" As measured, it takes n = {enough}." if enough else f" As measured, no n up to {max(measured)} does."
    return Choice(n, text)
