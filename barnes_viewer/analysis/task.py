"""Everything that an analysis depends on, but for where it is wanted."""

from dataclasses import dataclass

from ..geo.region import Region
from ..model.first_guess import FirstGuess
from ..model.stations import Stations
from .engine import Analysis, run_analysis, space_for
from .method import Method
from .space import Space
from .targets import Targets


def true_geometry(geometry: str) -> str:
    """A conformal map stands in for the sphere."""
    return "plane" if geometry == "plane" else "sphere"


@dataclass(frozen=True)
class Task:
    stations: Stations
    method: Method
    geometry: str | None = None
    guess: FirstGuess | None = None
    #: What a conformal map is fitted to, if not the stations: it must hold still while they come and go.
    network: Stations | None = None
    #: Where that map is fitted if the network is too wide for one. With None it follows the places.
    fit_region: Region | None = None

    def space(self, places: Targets) -> Space:
        """Return how distance is measured for these places."""
        network = self.network or self.stations
        return space_for(network, self.stations, places, self.method, self.geometry, self.fit_region)

    def run(self, places: Targets) -> Analysis:
        return run_analysis(
            self.stations, places, self.method, self.geometry, self.guess, self.network, self.fit_region
        )

    def reference(self, geometry_used: str) -> "Task":
        """The naive sum in the matching geometry."""
        return Task(self.stations, self.method.exact(), true_geometry(geometry_used), self.guess)
