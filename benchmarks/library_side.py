"""Calls the library of either version as the parent process asks."""

from collections.abc import Callable

from harness import million_stations, our_setup, ours, paper_grid, paper_stations, seconds
from serving import serve

import barnes_viewer as bv


class Caller:
    """Each method but the last prepares a call, and returns its setup."""

    _call: Callable[[], object]

    def _analyse(self, stations: bv.Stations, algorithm: str, geometry: str) -> str:
        grid = paper_grid()
        self._call = ours(stations, grid, algorithm, geometry)
        self._call()  # loads the kernels
        return f"{our_setup(grid)}, {len(stations)} stations"

    def analyse_paper(self, algorithm: str, geometry: str) -> str:
        return self._analyse(paper_stations(), algorithm, geometry)

    def analyse_million(self) -> str:
        return self._analyse(million_stations(), "lattice", "plane")

    def read_bufr(self, path: str) -> str:
        self._call = lambda: bv.read_stations(path, "airTemperatureAt2M")
        paper_stations()  # imports the readers
        return f"{our_setup()} available"

    def time_calls(self, count: int) -> list[float]:
        return [seconds(self._call) for _ in range(count)]


if __name__ == "__main__":
    serve(Caller())
