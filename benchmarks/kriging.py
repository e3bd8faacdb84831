"""Kriging against gridpp and against one Barnes pass, its frames, and its growth with the number of stations."""

import dataclasses
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np
from driver import await_paint, median_frame, open_window, sigma_drag, window_setup
from harness import (
    PAPER_FILE,
    Work,
    analysis,
    our_setup,
    paper_grid,
    paper_stations,
    peer,
    peer_setup,
    seconds,
    side_by_side,
)
from results import Result
from window import medians_in_turns

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import default_settings

_GRIDPP_NEIGHBOURS = 30
#: In metres, and the ratio of the reports' error variance to the field's: about what the fit finds.
_GRIDPP_LENGTH = 200_000
_GRIDPP_NOISE = 0.01
_GIGABYTE = 1e9


def _gridpp(stations: bv.Stations, grid: bv.Grid) -> Callable[[], object]:
    """Return a call of gridpp with its own choice of threads."""
    import gridpp

    longitudes, latitudes = np.meshgrid(grid.x, grid.y)
    nodes = gridpp.Grid(latitudes, longitudes)
    points = gridpp.Points(stations.y, stations.x)
    mean = stations.values.mean()
    background = np.full(latitudes.shape, mean)
    at_stations = np.full(len(stations), mean)
    noise = np.full(len(stations), _GRIDPP_NOISE)
    structure = gridpp.BarnesStructure(_GRIDPP_LENGTH)
    return lambda: gridpp.optimal_interpolation(
        nodes, background, points, stations.values, noise, at_stations, structure, _GRIDPP_NEIGHBOURS
    )


def _crowd(count: int) -> bv.Stations:
    """Return random stations in the paper's region, with waves of all lengths and a little noise."""
    random = np.random.default_rng(0)
    x = random.uniform(-26, 49, count)
    y = random.uniform(34.5, 72, count)
    values = random.normal(1013, 0.2, count)
    for wavelength in np.geomspace(0.3, 60, num=60):
        angle, phase = random.uniform(0, 2 * np.pi, 2)
        along = x * np.cos(angle) + y * np.sin(angle)
        values += 0.15 * wavelength**0.75 * np.sin(2 * np.pi * along / wavelength + phase)
    return bv.Stations(x, y, values)


def _fit_and_analyse(stations: bv.Stations) -> Work:
    return analysis(stations, paper_grid(8), bv.Kriging(), geometry=None)


def _against_gridpp(stations: bv.Stations) -> Result:
    """gridpp is slow and compiles nothing, so it is called only once."""
    ours = _fit_and_analyse(stations)
    ours()
    our_seconds = statistics.median(seconds(ours) for _ in range(7))
    theirs = _gridpp(stations, paper_grid(8))
    start = time.process_time()
    their_seconds = seconds(theirs)
    busy_cores = (time.process_time() - start) / their_seconds
    their_setup = f"{peer_setup(paper_grid(8), threads=None)} ({busy_cores:.1f} cores busy)"
    return Result("kriging: fit and solve | gridpp", our_seconds, their_seconds, 30, (ours.setup, their_setup))


def _frames() -> Iterator[Result]:
    def paper_settings(store):
        return default_settings(store, ReadOptions((str(PAPER_FILE),)), Selection(), bv.Barnes(1.0))

    with open_window(paper_settings) as window:
        barnes = window.controller.settings
        kriging = barnes.with_method(bv.Kriging())

        def show(settings):
            window.controller.document.apply(settings)
            await_paint(window)

        def pan(settings):
            show(settings)
            return median_frame(window, lambda frame: window.map.pan(right=7, down=1), frames=30)

        def smooth():
            show(kriging.with_method(dataclasses.replace(kriging.method, smoothing=0.1)))
            slider = window.method.parameters["smoothing"].slider
            start = slider.value()
            return median_frame(window, lambda frame: slider.setValue(start + frame + 1), frames=30)

        def drag_sigma():
            show(barnes)
            return sigma_drag(window)

        show(kriging)
        kriging_setup = window_setup(window)
        show(barnes)
        setups = kriging_setup, window_setup(window)
        times = medians_in_turns(lambda: pan(kriging), lambda: pan(barnes))
        yield Result("kriging: a frame of a pan | Barnes's", *times, 0.5, setups)
        times = medians_in_turns(smooth, drag_sigma)
        yield Result("kriging: a frame of smoothing | Barnes's of σ", *times, 0.5, setups)


def measure() -> Iterator[Result]:
    stations = paper_stations()
    yield _against_gridpp(stations)

    grid = paper_grid()
    for geometry, their_method in (("plane", "optimized_convolution"), ("sphere", "optimized_convolution_S2")):
        method = bv.analyse(stations, paper_grid(1), bv.Kriging(), geometry).method
        works = analysis(stations, grid, method, geometry), peer(stations, grid, their_method)
        yield side_by_side(f"kriging: solve, {geometry} | {their_method}", *works, 1, rounds=11)

    works = _fit_and_analyse(_crowd(100_000)), _fit_and_analyse(_crowd(10_000))
    yield side_by_side("kriging: 100,000 stations | 10,000", *works, 1 / 15, rounds=3)
    if sys.platform == "linux":
        peak = float(subprocess.run([sys.executable, __file__], capture_output=True, check=True).stdout)
        setups = our_setup(paper_grid(8)), "a fixed limit"
        yield Result("kriging: peak memory of a process with 100,000 | 1 GB", peak, _GIGABYTE, 1, setups, "B")
    yield from _frames()


if __name__ == "__main__":
    import re
    from pathlib import Path

    _fit_and_analyse(_crowd(100_000))()
    print(1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]))
