"""The intermediate sums of a Barnes analysis, as fields that the window can show."""

import dataclasses
from typing import NamedTuple

from ..analysis.engine import sources_in, step_in
from ..analysis.heights import residuals_of
from ..analysis.method import Inputs
from ..analysis.methods.barnes import Barnes
from ..analysis.methods.barnes.run import BarnesRun
from ..analysis.stopwatch import Stopwatch
from ..analysis.targets import Targets
from ..analysis.task import Task
from ..model.arrays import Array
from ..model.errors import InputError
from ..model.wind import WindStations


class Stage(NamedTuple):
    """One intermediate sum of the first pass."""

    title: str
    #: Whether it is the sum of the weighted values. If not, it is the sum of the weights.
    numerator: bool = False
    #: How often the box filter has been applied in x and in y; None for all n times.
    repeats: tuple[int, int] | None = None


WEIGHT_SUM = Stage("Denominator: the sum of the weights")
_WEIGHTED_SUM = Stage("Numerator: the weighted sum of the values", numerator=True)


def stages_of(method: Barnes) -> list[Stage]:
    """Return the stages that come before the final division, in order."""
    stages = []
    if method.uses_boxes:
        stages.append(Stage("Injection: each station's weight goes to four nodes", repeats=(0, 0)))
        for done in range(1, method.n + 1):
            stages.append(Stage(f"Weights after box {done} of {method.n} in x", repeats=(done, done - 1)))
            stages.append(Stage(f"Weights after box {done} of {method.n} in y", repeats=(done, done)))
    return [*stages, _WEIGHTED_SUM, WEIGHT_SUM]


def stage_values(task: Task, targets: Targets, stage: Stage, tolerance_factor: float = 1.0) -> Array:
    """Return a stage's sum at the targets, scaled so that a lone station's final weight peaks near 1.

    `tolerance_factor` multiplies the lattice's usual error tolerance, for a rough sum that is quicker.
    """
    assert isinstance(task.method, Barnes)
    if stage.numerator and isinstance(task.stations, WindStations):
        raise InputError("The wind has a weighted sum for each component; choose one of the file's own variables.")
    method = dataclasses.replace(task.method, passes=1, correction_sigmas=None)
    space = dataclasses.replace(task, method=method).space(targets)
    stations = residuals_of(task.stations, None, task.heights).stations
    inputs = Inputs(sources_in(space, stations), space.spherical, space.scale, from_guess=False)
    return BarnesRun(method, inputs, Stopwatch()).sums_at(
        space.convert_targets(targets, method.position_tolerance * method.sigma),
        step_in(space, targets),
        numerator=stage.numerator,
        repeats=stage.repeats,
        tolerance_factor=tolerance_factor,
    )
