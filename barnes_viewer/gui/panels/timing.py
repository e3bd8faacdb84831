"""The panel that times every algorithm against the number of stations, the grid, σ or n."""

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
from ...model.number_text import number
from ...model.stations import altered
from ...state.changes import replaced
from ..control.controller import Controller
from ..map_view import MapView
from ..rows import ChoiceRow
from ..widgets import button
from .panel import Panel, grid_spacing
from .plots import BLUE, GREEN, ORANGE, PINK, RED, Plot, with_unit
from .table import Cell, Table, number_cell, numeric_text

#: What can be varied, and the label of its axis.
_AXES = {"stations": "Stations", "grid": "Grid nodes", "sigma": "σ", "n": "Repeats n"}
#: A measurement that would take longer is extrapolated from part of the grid.
_SECONDS_PER_POINT = 0.25
_COLOURS = dict(zip(ALGORITHMS, (RED, PINK, ORANGE, BLUE, GREEN), strict=True))
#: The values that are tried. All but those of n are relative to the map's own.
_STATION_DIVISORS = (1, 4, 16, 64)
_GRID_REFINEMENTS = (0.25, 0.5, 1, 2)
_SIGMA_FACTORS = (0.25, 0.5, 1, 2, 4)
_N_VALUES = (1, 2, 3, 5, 10, 20, 50)
_INVITATION = "Press Measure to time every algorithm on this data and this view."
_ABOUT_EXTRAPOLATION = "Hollow points, and times marked ≈, are extrapolated from a part of the grid."


class Measured(NamedTuple):
    """One point of the plot."""

    #: The value of what is varied.
    amount: float
    algorithm: str
    timing: Timing


class _Case(NamedTuple):
    """An analysis to time with every algorithm."""

    amount: float
    task: Task
    grid: Grid


def _station_cases(task: Task, grid: Grid) -> Iterator[_Case]:
    """Yield the task with ever more of its stations, picked at random."""
    total = len(task.stations)
    shuffled = np.random.default_rng(0).permutation(total)
    for count in sorted({max(1, total // divisor) for divisor in _STATION_DIVISORS}):
        stations = altered(task.stations, shuffled[:count])
        yield _Case(count, dataclasses.replace(task, stations=stations), grid)


def _grid_cases(task: Task, grid: Grid) -> Iterator[_Case]:
    """Yield the task on ever finer grids over the same area."""
    for refinement in _GRID_REFINEMENTS:
        width = max(1, round(grid.width * refinement))
        height = max(1, round(grid.height * refinement))
        yield _Case(width * height, task, Grid(grid.x0, grid.y0, grid.step / refinement, width, height, grid.crs))


def _cases(axis: str, task: Task, grid: Grid) -> list[_Case]:
    """Return the analyses to time along one of `_AXES`."""
    if axis == "stations":
        return list(_station_cases(task, grid))
    if axis == "grid":
        return list(_grid_cases(task, grid))
    if axis == "sigma":
        assert isinstance(task.method, Barnes)
        sigmas = [task.method.sigma * factor for factor in _SIGMA_FACTORS]
        return [_Case(sigma, replaced(task, "method.sigma", sigma), grid) for sigma in sigmas]
    return [_Case(n, replaced(task, "method.n", n), grid) for n in _N_VALUES]


def _with_algorithm(task: Task, algorithm: str) -> Task:
    """Return the task with another algorithm. Boxes need a plane, so they get the default geometry for the sphere."""
    task = replaced(task, "method.algorithm", algorithm)
    if algorithm in BOX_ALGORITHMS and task.geometry == "sphere":
        return dataclasses.replace(task, geometry=None)
    return task


def _time_cell(timing: Timing) -> Cell:
    milliseconds = number(1000 * timing.seconds, 3)
    return numeric_text(f"≈ {milliseconds}" if timing.extrapolated else milliseconds)


class TimingPanel(Panel):
    """Times the Barnes algorithms on the loaded data, when the user asks."""

    title = "Timing"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.points: list[Measured] = []
        tip = "The quantity to vary. Everything else stays as on the map."
        self.axis = self.add(ChoiceRow("Vary", tip, lambda _: self.measure()))
        self.axis.box.offer(_AXES.items(), "stations")
        self.start = button("Measure", "Time every algorithm on the loaded data.", self.measure)
        self.cancel = button("Cancel", "Stop measuring, and keep the results so far.", self.stop)
        self.table = Table("Times in milliseconds", ["", *ALGORITHMS])
        self.add_row(self.start, self.cancel, button("Copy the table", "Copy it for a spreadsheet.", self.table.copy))
        self.plot = self.add(Plot("Stations", "Time (ms)", log_x=True, log_y=True, legend=True), stretch=3)
        self.add(self.table, stretch=2)
        self._timer.timeout.connect(lambda: self.cancel.setEnabled(self.worker.busy))
        controller.document.opened.connect(self._clear)

    def _clear(self) -> None:
        """Discard the measurements, with any that are under way."""
        self.stop()
        self.points = []
        self.fraction_done = 0.0
        self.plot.clear_curves()
        self.table.fill([])
        self.show_message(_INVITATION)

    def refresh(self, scene: Scene) -> None:
        method = scene.settings.method
        if not isinstance(method, Barnes):
            self.offer_barnes("times the five algorithms that compute Barnes", method)
            return
        self.show_content()
        has_measurements = bool(self.points) or self.worker.busy
        self.show_message(_ABOUT_EXTRAPOLATION if has_measurements else _INVITATION)

    def measure(self) -> None:
        """Discard the last measurements, and start new ones along the chosen axis."""
        scene = self.controller.scene
        if scene is None or not isinstance(scene.settings.method, Barnes):
            return
        axis = self.axis.box.value
        method = dataclasses.replace(scene.settings.method, radius=None, min_neighbours=1)
        task = dataclasses.replace(scene.field.task, method=method)
        self._clear()
        unit = unit_suffix(task.stations.crs).strip() if axis == "sigma" else ""
        self.plot.label(with_unit(_AXES[axis], unit), "Time (ms)")
        self.show_message(_ABOUT_EXTRAPOLATION)
        always_new_key = object()
        self.compute(always_new_key, lambda: self._measurements(scene, task, axis), lambda result: self._add(*result))

    def _measurements(self, scene: Scene, task: Task, axis: str) -> Iterator[tuple[Measured, float]]:
        """Yield each measurement with the fraction of the work that is done. This runs on the worker's thread."""
        grid = fixed_grid(scene.canvas, task, scene.settings.step or grid_spacing(scene))
        cases = _cases(axis, task, grid)
        algorithms = BOX_ALGORITHMS if axis == "n" else ALGORITHMS
        for done, case in enumerate(cases, start=1):
            for algorithm in algorithms:
                varied = _with_algorithm(case.task, algorithm)
                try:
                    timing = time_analysis(varied, case.grid, _SECONDS_PER_POINT, self.worker.clock)
                except InputError:
                    continue  # σ is too small for this grid
                yield Measured(case.amount, algorithm, timing), done / len(cases)

    def _add(self, point: Measured, fraction_done: float) -> None:
        self.points.append(point)
        self.fraction_done = fraction_done
        self._plot_algorithm(point.algorithm)
        self._fill_table()

    def _plot_algorithm(self, algorithm: str) -> None:
        points = [point for point in self.points if point.algorithm == algorithm]
        amounts = [point.amount for point in points]
        milliseconds = [1000 * point.timing.seconds for point in points]
        measured_in_full = [not point.timing.extrapolated for point in points]
        self.plot.curve(algorithm, amounts, milliseconds, _COLOURS[algorithm], solid_dots=measured_in_full)

    def _fill_table(self) -> None:
        """List the times, with a row for each amount and a column for each algorithm."""
        rows: dict[float, dict[str, Cell]] = {}
        for point in self.points:
            row = rows.setdefault(point.amount, dict.fromkeys(ALGORITHMS, ""))
            row[point.algorithm] = _time_cell(point.timing)
        self.table.fill([number_cell(amount), *row.values()] for amount, row in rows.items())
