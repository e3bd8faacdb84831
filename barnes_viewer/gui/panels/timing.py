"""Every algorithm's time against the number of stations, the grid, σ and n."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...analysis.methods.barnes import ALGORITHMS, BOX_ALGORITHMS, Barnes
from ...analysis.task import Task
from ...chart.compose import Scene
from ...chart.screen_field import fixed_grid
from ...geo.formatting import unit_suffix
from ...lab.timing import Timing, time_analysis
from ...model.errors import InputError
from ...model.grid import Grid
from ...model.stations import altered
from ...state.changes import replaced
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import ChoiceRow, button
from .panel import ONLY_BARNES, Panel, work_step
from .plots import BLUE, GREEN, ORANGE, PINK, RED, Plot, Table, figure

_AXES = {"stations": "Stations", "grid": "Grid nodes", "sigma": "σ", "n": "Repeats n"}
_BUDGET = 0.25  # seconds for each point
_COLOURS = dict(zip(ALGORITHMS, (RED, PINK, ORANGE, BLUE, GREEN), strict=True))


class Measured(NamedTuple):
    amount: float
    algorithm: str
    timing: Timing


def _cases(axis: str, task: Task, grid: Grid) -> list[tuple[float, Task, Grid]]:
    method, count = task.method, len(task.stations)
    assert isinstance(method, Barnes)
    if axis == "stations":
        order = np.random.default_rng(0).permutation(count)
        sizes = sorted({max(1, count // 4**power) for power in range(4)})
        return [
            (size, dataclasses.replace(task, stations=altered(task.stations, order[:size])), grid) for size in sizes
        ]
    if axis == "grid":
        grids = [
            Grid(
                grid.x0, grid.y0, grid.step / f, max(1, round(grid.width * f)), max(1, round(grid.height * f)), grid.crs
            )
            for f in (0.25, 0.5, 1, 2)
        ]
        return [(each.width * each.height, task, each) for each in grids]
    amounts = (
        [method.sigma * factor for factor in (0.25, 0.5, 1, 2, 4)] if axis == "sigma" else [1, 2, 3, 5, 10, 20, 50]
    )
    return [(amount, replaced(task, f"method.{axis}", amount), grid) for amount in amounts]


class TimingPanel(Panel):
    title = "Timing"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.points: list[Measured] = []
        self.axis = self.add(
            ChoiceRow("Against", "What is varied; the rest is as on the map.", lambda _: self.measure())
        )
        self.axis.box.offer(_AXES.items(), "stations")
        self.start = button("Measure", "Time every algorithm on the loaded data.", self.measure)
        self.cancel = button("Cancel", "Stop measuring, and keep what there is.", self.stop)
        self.table = Table("Times in milliseconds", ["", *ALGORITHMS])
        self.add_row(self.start, self.cancel, button("Copy the table", "Copy it for a spreadsheet.", self.table.copy))
        self.plot = self.add(Plot("Stations", "Time (ms)", log_x=True, log_y=True, legend=True), 3)
        self.add(self.table, 2)
        self._timer.timeout.connect(lambda: self.cancel.setEnabled(self.worker.busy))

    def refresh(self, scene: Scene) -> None:
        self.start.setEnabled(isinstance(scene.settings.method, Barnes))
        if not self.points and not self.worker.busy:
            self.tell(
                "Press Measure to time every algorithm on this data and this view."
                if self.start.isEnabled()
                else ONLY_BARNES
            )

    def measure(self) -> None:
        scene, axis = self.controller.scene, self.axis.box.value
        if scene is None or not isinstance(method := scene.settings.method, Barnes):
            return
        base = dataclasses.replace(scene.field.task, method=dataclasses.replace(method, radius=None, min_neighbours=1))
        algorithms = BOX_ALGORITHMS if axis == "n" else ALGORITHMS

        def job() -> Iterator[tuple[Measured, float]]:
            cases = _cases(axis, base, fixed_grid(scene.canvas, base, scene.settings.step or work_step(scene)))
            for done, (amount, task, grid) in enumerate(cases, start=1):
                for algorithm in algorithms:
                    geometry = None if algorithm in BOX_ALGORITHMS and task.geometry == "sphere" else task.geometry
                    varied = dataclasses.replace(replaced(task, "method.algorithm", algorithm), geometry=geometry)
                    try:
                        yield (
                            Measured(amount, algorithm, time_analysis(varied, grid, _BUDGET, self.worker.clock)),
                            done / len(cases),
                        )
                    except InputError:
                        continue  # σ is too small for this grid

        self.stop()
        self.points, self.share = [], 0.0
        self.plot.wipe()
        self.plot.label(
            f"σ ({unit_suffix(base.stations.crs).strip()})" if axis == "sigma" else _AXES[axis], "Time (ms)"
        )
        self.tell("Hollow points, and ≈ in the table, are extrapolated from some of the rows.")
        self.compute(object(), job, lambda result: self._add_point(*result))

    def _add_point(self, point: Measured, share: float) -> None:
        self.points.append(point)
        self.share = share
        own = [each for each in self.points if each.algorithm == point.algorithm]
        solid = [not each.timing.extrapolated for each in own]
        self.plot.curve(
            point.algorithm,
            [each.amount for each in own],
            [1000 * each.timing.seconds for each in own],
            _COLOURS[point.algorithm],
            solid,
        )
        cells = {
            (each.amount, each.algorithm): (
                "≈ " * each.timing.extrapolated + figure(1000 * each.timing.seconds)[0],
                0.0,
            )
            for each in self.points
        }
        amounts = dict.fromkeys(each.amount for each in self.points)
        self.table.fill(
            [figure(amount), *(cells.get((amount, algorithm), "") for algorithm in ALGORITHMS)] for amount in amounts
        )
