"""The five algorithms in the plane."""

import tracemalloc
import warnings
from collections.abc import Iterator

from harness import Work, million_stations, ours, paper_grid, paper_stations, peer, side_by_side
from results import Result

import barnes_viewer as bv


def peak_memory(work) -> float:
    """Kernels allocate nothing themselves, so NumPy's arrays are all there is."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> Iterator[Result]:
    from easyclimate_rust._easyclimate_rust import barnes as rust_barnes

    stations, grid, small = paper_stations(), paper_grid(), paper_grid(8)
    for algorithm, method, target in [
        ("lattice", "optimized_convolution", 20),
        ("optimized", "optimized_convolution", 8),
        ("convolution", "convolution", 8),
    ]:
        works = ours(stations, grid, algorithm), peer(stations, grid, method)
        yield side_by_side(f"{algorithm} | peer's {method}", *works, target, rounds=11)
    for algorithm in ("lattice", "optimized"):
        works = ours(stations, grid, algorithm), peer(stations, grid, barnes=rust_barnes)
        yield side_by_side(f"{algorithm} | easyclimate-rust's optimized_convolution", *works, None)
    for algorithm, rounds in (("radius", 3), ("naive", 1)):
        works = ours(stations, small, algorithm), peer(stations, small, algorithm)
        yield side_by_side(f"{algorithm} | peer's {algorithm}", *works, 10, rounds)
    boxes = ours(stations, grid, "optimized")
    warnings.filterwarnings("ignore", "In a spot check")  # only its time counts here
    predict = Work(lambda: bv.predict_box_error(stations, grid, bv.Barnes(1.0, "optimized"), "plane"), boxes.setup)
    yield side_by_side("predict_box_error | the optimized analysis", predict, boxes, None, rounds=11)

    crowd = million_stations()
    for algorithm, target in (("optimized", 2), ("lattice", 0.5)):
        yield side_by_side(f"{algorithm}, 10⁶ stations | peer", ours(crowd, grid, algorithm), peer(crowd, grid), target)

    large = paper_grid(32 * 10**0.5)
    output_bytes = 4 * large.width * large.height
    for algorithm in ("optimized", "lattice"):
        work = ours(stations, large, algorithm)
        yield side_by_side(f"{algorithm}, 10× the nodes | 1×", work, ours(stations, grid, algorithm), 1 / 12, rounds=11)
        what = f"{algorithm}, peak memory at 10× | the output"
        yield Result(what, peak_memory(work), output_bytes, 1 / 3, (work.setup, "float32"), "B")
