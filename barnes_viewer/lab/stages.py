"""The sums inside a Barnes analysis, step by step."""

import dataclasses
from typing import NamedTuple

from ..analysis.engine import sources_in, step_in
from ..analysis.method import Inputs
from ..analysis.methods.barnes import Barnes
from ..analysis.methods.barnes.run import BarnesRun
from ..analysis.stopwatch import Stopwatch
from ..analysis.targets import Targets
from ..analysis.task import Task
from ..model.errors import Array


class Stage(NamedTuple):
    title: str
    #: The sum of the weighted values; else of the weights.
    numerator: bool = False
    #: How often the box has been applied in x and in y; None for all the way.
    repeats: tuple[int, int] | None = None


WEIGHT_SUM = Stage("Denominator: the sum of the weights")


def stages_of(method: Barnes) -> list[Stage]:
    """All that come before the quotient."""
    stages = []
    if method.uses_boxes:
        stages.append(Stage("Injection: each station's weight goes to four nodes", repeats=(0, 0)))
        for done in range(1, method.n + 1):
            stages.append(Stage(f"Weights after box {done} of {method.n} in x", repeats=(done, done - 1)))
            stages.append(Stage(f"Weights after box {done} of {method.n} in y", repeats=(done, done)))
    return [*stages, Stage("Numerator: the weighted sum of the values", numerator=True), WEIGHT_SUM]


def stage_values(task: Task, places: Targets, stage: Stage, slack: float = 1.0) -> Array:
    """Of the first pass, scaled so that a lone station's weight ends up near 1 at its own place."""
    assert isinstance(task.method, Barnes)
    method = dataclasses.replace(task.method, passes=1, correction_sigmas=None)
    space = dataclasses.replace(task, method=method).space(places)
    inputs = Inputs(sources_in(space, task.stations), space.spherical, space.scale, from_guess=False)
    run = BarnesRun(method, inputs, Stopwatch())
    return run.sums_at(
        space.targets(places, method.sigma), step_in(space, places), stage.numerator, stage.repeats, slack
    )
