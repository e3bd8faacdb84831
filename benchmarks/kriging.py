"""Kriging against gridpp and against one Barnes pass, its frames, and its growth with the number of stations."""

import dataclasses
import subprocess
import sys
from collections.abc import Iterator

import numpy as np
from driver import await_paint, median_frame, open_window, sigma_drag
from harness import PAPER_FILE, Result, paper_grid, paper_stations, peer, seconds, side_by_side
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


def _gridpp_seconds(stations: bv.Stations, grid: bv.Grid) -> float:
    """Time one call with gridpp's own choice of threads. It compiles nothing, so it needs no warm-up."""
    import gridpp

    longitudes, latitudes = np.meshgrid(grid.x, grid.y)
    nodes = gridpp.Grid(latitudes, longitudes)
    points = gridpp.Points(stations.y, stations.x)
    mean = stations.values.mean()
    background = np.full(latitudes.shape, mean)
    at_stations = np.full(len(stations), mean)
    noise = np.full(len(stations), _GRIDPP_NOISE)
    structure = gridpp.BarnesStructure(_GRIDPP_LENGTH)
    return seconds(
        lambda: gridpp.optimal_interpolation(
            nodes, background, points, stations.values, noise, at_stations, structure, _GRIDPP_NEIGHBOURS
        )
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


def _fit_and_analyse(stations: bv.Stations):
    return lambda: bv.analyse(stations, paper_grid(8), bv.Kriging())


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

        yield Result(
            "kriging: a frame of a pan | Barnes's", *medians_in_turns(lambda: pan(kriging), lambda: pan(barnes)), 0.5
        )
        yield Result("kriging: a frame of smoothing | Barnes's of σ", *medians_in_turns(smooth, drag_sigma), 0.5)


def measure() -> Iterator[Result]:
    stations = paper_stations()
    ours, _ = side_by_side(_fit_and_analyse(stations), lambda: None)
    yield Result("kriging: fit, solve, 600 × 300 | gridpp", ours, _gridpp_seconds(stations, paper_grid(8)), 30)

    grid = paper_grid()
    for geometry, their_method in (("plane", "optimized_convolution"), ("sphere", "optimized_convolution_S2")):
        method = bv.analyse(stations, paper_grid(1), bv.Kriging(), geometry).method
        times = side_by_side(
            lambda: bv.analyse(stations, grid, method, geometry),  # noqa: B023 (it is called at once)
            peer(stations, grid, their_method),
            rounds=11,
        )
        yield Result(f"kriging: solve, 2400 × 1200, {geometry} | {their_method}", *times, 1)

    times = side_by_side(_fit_and_analyse(_crowd(100_000)), _fit_and_analyse(_crowd(10_000)), rounds=3)
    yield Result("kriging: 100,000 stations | 10,000", *times, 1 / 15)
    if sys.platform == "linux":
        peak = float(subprocess.run([sys.executable, __file__], capture_output=True, check=True).stdout)
        yield Result("kriging: peak memory of a process with 100,000 | 1 GB", peak, _GIGABYTE, 1, "B")
    yield from _frames()


if __name__ == "__main__":
    import re
    from pathlib import Path

    _fit_and_analyse(_crowd(100_000))()
    print(1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]))
