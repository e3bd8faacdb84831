"""`Task`, through which the window, the commands and the library all run an analysis."""

from dataclasses import dataclass

from ..geo.region import Region
from ..model.first_guess import FirstGuess
from ..model.grid import Field, Grid
from ..model.stations import Stations
from .engine import Analysis, run_analysis, space_for
from .method import Method
from .space import Space, exact_geometry
from .targets import Nodes, Targets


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

    def space(self, targets: Targets) -> Space:
        """Return how distance is measured for these targets."""
        return space_for(self.stations, targets, self.method, self.geometry, self.network, self.fit_region)

    def run(self, targets: Targets) -> Analysis:
        """Analyse the stations at the targets."""
        return run_analysis(
            self.stations, targets, self.method, self.geometry, self.guess, self.network, self.fit_region
        )

    def field_on(self, grid: Grid) -> Field:
        """Analyse the stations on a grid, and return the result as the public `Field`."""
        nodes = Nodes.of(grid, self.stations.crs)
        analysis = self.run(nodes)
        return Field(
            values=analysis.values,
            grid=nodes.grid,
            method=self.method,
            geometry=analysis.space.geometry,
            description=self.stations.description,
            increment=analysis.increment,
        )

    def reference(self, geometry_used: str) -> "Task":
        """Return the task that this one approximates: the exact method, with exact distances."""
        return Task(self.stations, self.method.exact(), exact_geometry(geometry_used), self.guess)
