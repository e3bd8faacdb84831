"""Great-circle analysis."""

from collections.abc import Iterator

from harness import DATA, ours, paper_grid, paper_stations, peer, side_by_side
from results import Result

import barnes_viewer as bv


def measure() -> Iterator[Result]:
    stations, grid = paper_stations(), paper_grid()
    theirs = peer(stations, grid, "optimized_convolution_S2")
    on_sphere = ours(stations, grid, "lattice", "sphere")
    yield side_by_side("lattice on the sphere | peer's S2", on_sphere, theirs, 15, rounds=11)
    on_lambert = ours(stations, grid, "optimized", "lambert")
    yield side_by_side("optimized on a Lambert map | peer's S2", on_lambert, theirs, None)
    metars = bv.read_stations(DATA / "stations" / "awc_metars.cache.csv", "temp_c", time="all")
    world = bv.Grid(-179.925, -89.925, 0.15, 2400, 1200)
    yield side_by_side(
        "the globe, σ = 2° | peer's S2 for Europe", ours(metars, world, "lattice", "sphere", 2), theirs, 2
    )
