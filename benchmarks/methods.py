"""The other methods, correction passes and the suggestion, at 600 × 300 on the paper's data."""

import statistics
from collections.abc import Iterator

import numpy as np
from harness import (
    Work,
    analysis,
    no_warm_up,
    our_setup,
    paper_grid,
    paper_stations,
    peer,
    peer_setup,
    seconds,
    side_by_side,
)
from results import Result

import barnes_viewer as bv


def measure() -> Iterator[Result]:
    import metpy.interpolate as metpy
    import metrust.calc as metrust

    stations, grid = paper_stations(), paper_grid(8)
    points, values = np.column_stack([stations.x, stations.y]), stations.values.copy()
    nodes = np.column_stack([axis.ravel() for axis in np.meshgrid(grid.x, grid.y)])

    def ours(method) -> Work:
        return analysis(stations, grid, method)

    cressman = Work(lambda: metpy.inverse_distance_to_points(points, values, nodes, 2), peer_setup(grid), no_warm_up)
    yield side_by_side("Cressman, R = 2° | MetPy", ours(bv.Cressman(2)), cressman, 50, rounds=1)

    # MetPy's set-up is paid once however many points there are, so only the rest is scaled up.
    sample = nodes[np.random.default_rng(0).choice(len(nodes), 3000, replace=False)]
    set_up = statistics.median(
        seconds(lambda: metpy.natural_neighbor_to_points(points, values, sample[:2])) for _ in range(3)
    )
    on_sample = Work(lambda: metpy.natural_neighbor_to_points(points, values, sample), peer_setup(), no_warm_up)
    sampled = side_by_side("natural neighbour | MetPy", ours(bv.NaturalNeighbour()), on_sample, 200, rounds=3)
    yield sampled._replace(
        theirs=set_up + (sampled.theirs - set_up) * len(nodes) / len(sample),
        setups=(sampled.setups[0], f"{peer_setup(grid)}, scaled up from {len(sample):,} points"),
    )

    method = bv.Barnes(1, "radius", max_distance=None, radius=3.717, min_neighbours=3)
    options = {"gamma": 1.0, "kappa": 2.0, "kind": "barnes"}
    in_rust = Work(
        lambda: metrust.inverse_distance_to_points(points, values, nodes, 3.717, **options),
        peer_setup(grid, threads=None),
    )
    yield side_by_side("Barnes radius, 3 neighbours | metrust", ours(method), in_rust, 10, rounds=3)

    suggestion = Work(lambda: bv.suggest(stations), our_setup())
    yield side_by_side("suggest | peer", suggestion, peer(stations, paper_grid()), 1 / 20, rounds=3)
    for algorithm in ("optimized", "lattice"):
        works = ours(bv.Barnes(1, algorithm, passes=2)), ours(bv.Barnes(1, algorithm))
        yield side_by_side(f"{algorithm}, two passes | one", *works, 1 / 3, rounds=21)
