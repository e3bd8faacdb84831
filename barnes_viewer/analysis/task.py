"""`Task`, through which the window, the commands and the library all run an analysis."""

import dataclasses
import math
from dataclasses import dataclass, field

import numpy as np

from ..geo.region import Region
from ..model.arrays import Array
from ..model.errors import InputError
from ..model.first_guess import FirstGuess
from ..model.grid import Field, Grid, with_error
from ..model.memo import Memo
from ..model.stations import Stations
from ..model.units import convert_unit
from ..model.wind import DIVERGENCE, METRES_PER_SECOND, PER_SECOND, SPEED, WindStations, holds_derivative
from .engine import Analysis, blank_beyond_poles, inputs_in, position_tolerance, run_analysis, space_for
from .guess import guess_at
from .heights import Heights, Residuals, residuals_of
from .method import Inputs, Method, Request
from .precision import result_type, rounded
from .quantity_rules import components, holds_directions
from .space import Space, exact_geometry
from .stopwatch import Stopwatch
from .targets import Nodes, Points, Targets
from .wind import AnalysedWind, fixed_components

#: Enough for the fits and solves of the three components of a wind.
_RESULTS_PER_TASK = 18
#: In degrees: the standard deviation of the error of a direction that is drawn at random.
_ERROR_OF_ANY_DIRECTION = 360 / math.sqrt(12)


@dataclass(frozen=True)
class Task:
    """An analysis that is ready to run at any targets: the stations, the method and how distance is measured."""

    stations: Stations
    method: Method
    #: One of `GEOMETRIES`, a PROJ string, or None for the default.
    geometry: str | None = None
    guess: FirstGuess | None = None
    #: The stations that a conformal map is fitted to, by default `stations`. With those of all times here,
    #: the map stays the same while stations come and go.
    network: Stations | None = None
    #: The region that the map is fitted to if the network is too wide for one. With None it follows the targets.
    fit_region: Region | None = None
    #: Holds fits and solves. Tasks that share it repeat none for the same stations.
    memo: Memo = field(default_factory=lambda: Memo(_RESULTS_PER_TASK), compare=False, repr=False)
    #: None for no correction for height.
    heights: Heights | None = None

    @property
    def has_components(self) -> bool:
        """Whether the stations hold a wind or directions, which are analysed by their `components`."""
        return holds_directions(self.stations) or isinstance(self.stations, WindStations)

    def components(self) -> list["Task"]:
        """Return the tasks for the components of a wind, or for the sines and the cosines of directions."""
        if isinstance(self.stations, WindStations):
            of_wind, _ = fixed_components(self.stations, self.geometry)
            return [dataclasses.replace(self, stations=part, guess=None, heights=None) for part in of_wind]
        parts = components(self.stations, self.guess)
        return [dataclasses.replace(self, stations=stations, guess=guess, heights=None) for stations, guess in parts]

    def residuals(self) -> Residuals:
        """Return what the method analyses: the stations' values, less the first guess and the effect of height."""
        return residuals_of(self.stations, self.guess, self.heights)

    def inputs(self) -> Inputs:
        """Return the stations as the method sees them. Of vectors, that is the component that varies most."""
        if self.has_components:
            return max(self.components(), key=lambda part: part.stations.values.var()).inputs()
        residuals = self.residuals()
        stations = residuals.stations
        space = dataclasses.replace(self, stations=stations).space(Points(stations.x, stations.y, stations.crs))
        return inputs_in(space, residuals, self.guess is not None, self.memo)

    def fitted(self) -> "Task":
        """Return the task with its method's open parameters fitted to the stations."""
        if self.method.is_fitted:
            return self
        return dataclasses.replace(self, method=self.method.fitted(self.inputs()))

    def suited(self) -> "Task":
        """Return the fitted task, with its method made suitable if the map is of a divergence or a vorticity."""
        task = self.fitted()
        if holds_derivative(self.stations):
            return dataclasses.replace(task, method=task.method.for_derivatives())
        return task

    def space(self, targets: Targets) -> Space:
        """Return how distance is measured for these targets."""
        return space_for(self.stations, targets, self.method, self.geometry, self.network, self.fit_region, self.memo)

    def wind_at(self, targets: Targets) -> AnalysedWind:
        """Analyse the stations' wind at the targets, with one fit for all components. They must be `WindStations`."""
        assert isinstance(self.stations, WindStations)
        task = dataclasses.replace(self.fitted(), guess=None, heights=None)

        def analyse(part: Stations, where: Targets, geometry: str | None) -> Analysis:
            return dataclasses.replace(task, stations=part, geometry=geometry).run(where)

        return AnalysedWind(self.stations, targets, task.method, self.geometry, analyse)

    def _field_of_wind(self, targets: Targets) -> Analysis:
        """Return the speed, divergence or vorticity of the analysed wind, as the stations' description asks."""
        description = self.stations.description
        if self.guess:
            raise InputError(f"The analysed {description.quantity} takes no first guess; leave it out.")
        wind = self.wind_at(targets)
        if description.quantity == SPEED:
            values = convert_unit(wind.speed, METRES_PER_SECOND, description.unit)
        elif description.quantity == DIVERGENCE:
            values = convert_unit(wind.derivatives.divergence, PER_SECOND, description.unit)
        else:
            values = convert_unit(wind.derivatives.vorticity, PER_SECOND, description.unit)
        values = rounded(values, self.method, result_type(self.method, self.stations))
        return dataclasses.replace(wind.analysis, values=values)

    def run(self, targets: Targets) -> Analysis:
        """Analyse the stations at the targets."""
        if isinstance(self.stations, WindStations):
            return self._field_of_wind(targets)
        method = self.fitted().method
        return run_analysis(
            self.stations,
            targets,
            method,
            self.geometry,
            self.guess,
            self.network,
            self.fit_region,
            self.memo,
            self.heights,
        )

    def _errors_of_directions(self, targets: Targets) -> Array:
        """Return the error in degrees: that of the mean vector across its direction, over its length."""
        sine, cosine = self.components()
        length = np.hypot(sine.run(targets).values, cosine.run(targets).values)
        across = np.hypot(sine._errors_of_values(targets), cosine._errors_of_values(targets)) / math.sqrt(2)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.minimum(np.degrees(across / length), _ERROR_OF_ANY_DIRECTION))

    def _errors_of_values(self, targets: Targets) -> Array:
        residuals = self.residuals()
        space = dataclasses.replace(self, stations=residuals.stations).space(targets)
        targets_in_space = space.convert_targets(targets, position_tolerance(self.method, residuals.stations))
        inputs = inputs_in(space, residuals, self.guess is not None, self.memo)
        if not len(inputs.sources.x) or math.isnan(targets_in_space.bounds[0]):
            return np.full(targets.shape, np.nan)
        target_heights = self.heights.of(targets) if self.heights else None
        request = Request(targets_in_space, Stopwatch(), heights=None if inputs.heights is None else target_heights)
        errors = self.method.errors_at(inputs, request)
        if target_heights is not None:
            errors[np.isnan(target_heights)] = np.nan
        if space.spherical:
            blank_beyond_poles(errors, targets_in_space)
        if self.guess:
            errors[np.isnan(guess_at(self.guess, targets, self.stations.description.unit))] = np.nan
        return errors

    def _errors_of_wind(self, targets: Targets) -> Array:
        """Return the error of the wind along any one direction, taking it to be the same along all."""
        variances = [part._errors_of_values(targets) ** 2 for part in self.components()]
        return convert_unit(np.sqrt(np.sum(variances, axis=0) / 2), METRES_PER_SECOND, self.stations.description.unit)

    @property
    def has_error(self) -> bool:
        """Whether it has `errors`. No method knows that of a divergence or a vorticity."""
        return self.method.has_error and not holds_derivative(self.stations)

    def errors(self, targets: Targets) -> Array | None:
        """Return the standard deviation of the error to expect at the targets, or None if the method knows none."""
        if not self.has_error:
            return None
        task = self.fitted()
        if isinstance(self.stations, WindStations):
            errors = task._errors_of_wind(targets)
        elif holds_directions(self.stations):
            errors = task._errors_of_directions(targets)
        else:
            errors = task._errors_of_values(targets)
        return errors.astype(result_type(self.method, self.stations))

    def _errors_on(self, grid: Grid) -> Array | None:
        return self.errors(Nodes.of(grid, self.stations.crs))

    def field_on(self, grid: Grid) -> Field:
        """Analyse the stations on a grid, and return the result as the public `Field`."""
        task = self.fitted()
        nodes = Nodes.of(grid, self.stations.crs)
        analysis = task.run(nodes)
        result = Field(
            values=analysis.values,
            grid=nodes.grid,
            method=task.method,
            geometry=analysis.space.geometry,
            description=self.stations.description,
            increment=analysis.increment,
        )
        return with_error(result, task._errors_on) if self.has_error else result

    def reference(self, geometry_used: str) -> "Task":
        """Return the task that this one approximates: the exact method, with exact distances."""
        geometry = exact_geometry(geometry_used)
        return Task(self.stations, self.method.exact(), geometry, self.guess, memo=self.memo, heights=self.heights)
