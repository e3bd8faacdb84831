"""Whole frames, and the launch."""

import dataclasses
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from driver import await_paint, median_frame, open_window, sigma_drag
from harness import DATA, PAPER_FILE, Result, paper_grid, paper_stations, peer, seconds
from PyQt6.QtCore import QPointF

import barnes_viewer as bv
from barnes_viewer.chart.layers import LAYERS
from barnes_viewer.chart.views import fitted_view
from barnes_viewer.gui.docks import PANELS
from barnes_viewer.gui.startup import application
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import FIRST_SAMPLE, opening_settings, sample_settings
from barnes_viewer.state.changes import replaced
from barnes_viewer.state.settings import View

HERE = Path(__file__).parent
_FIRST_CALL = "from harness import *; print(seconds(peer(paper_stations(), paper_grid())))"


def peer_time() -> float:
    call = peer(paper_stations(), paper_grid())
    return statistics.median([seconds(call) for _ in range(8)][1:])


def paper_settings(store, algorithm: str = "optimized"):
    settings = opening_settings(store, ReadOptions((str(PAPER_FILE),)), Selection(), bv.Barnes(1.0, algorithm))
    return dataclasses.replace(settings, layers=frozenset(layer.name for layer in LAYERS))


def _printed(*arguments: str) -> float:
    return float(subprocess.run([sys.executable, *arguments], cwd=HERE, capture_output=True, check=True).stdout)


def _resident() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _launch() -> float:
    start = time.time()
    return _printed("driver.py") - start


def _drag_on_a_map_of_fixed_width(window) -> float:
    """The window grows by the panels' width, so that the map stays as large."""
    for _ in range(3):
        application().processEvents()
        window.resize(window.width() + 1280 - window.map.width(), 1000)
    await_paint(window)
    return sigma_drag(window)


def _panel_costs(window) -> Iterator[Result]:
    """Only the panel in front computes, so each of them takes its turn there."""
    without = [_drag_on_a_map_of_fixed_width(window)]
    for name in PANELS:
        window.docks.open(name)
    window.docks.open("explanation").choose(window.controller.scene, QPointF(600, 500))
    in_front = {}
    for name in PANELS:
        window.docks.open(name)
        in_front[name] = _drag_on_a_map_of_fixed_width(window)
    window.docks.close_all()
    without.append(_drag_on_a_map_of_fixed_width(window))
    window.resize(1600, 1000)
    for name, time_taken in in_front.items():
        yield Result(
            f"frame with all panels open, {name} in front | none", time_taken, statistics.mean(without), 1 / 1.5
        )


def measure() -> Iterator[Result]:
    with open_window(paper_settings) as window:
        document, first = window.controller.document, window.controller.settings
        flat = View("plate-carree", "EPSG:4326", 11.5, 53.25, 75, 37.5)
        for what, changes in [
            ("optimized, the paper's grid and map", {"view": flat, "step": 1 / 32, "field.geometry": "plane"}),
            ("optimized, Lambert map at screen resolution", {}),
            ("lattice on the sphere, Lambert map", {"field.method": bv.Barnes(1.0)}),
        ]:
            settings = first
            for path, value in changes.items():
                settings = replaced(settings, path, value)
            document.apply(settings)
            await_paint(window)
            turns = [(sigma_drag(window), peer_time()) for _ in range(3)]  # so that a busy spell hits both
            yield Result(f"frame: {what} | peer", *map(statistics.median, zip(*turns, strict=True)), 2)

        document.apply(first)
        await_paint(window)
        yield from _panel_costs(window)

        read_options, selection = ReadOptions((str(DATA / "stations" / "awc_metars.cache.csv"),)), Selection("temp_c")
        globe = fitted_view(window.controller.store.data(read_options, selection).stations, "globe")
        settings = dataclasses.replace(first, read_options=read_options, view=globe)
        document.apply(settings.with_selection(**vars(selection)).with_method(bv.Barnes(2.0)))
        await_paint(window)
        yield Result(
            "frame: turning the globe | peer", median_frame(window, lambda frame: window.map.pan(9, 1)), peer_time(), 1
        )

    with open_window(lambda store: sample_settings(store, FIRST_SAMPLE)) as window:
        loop = [median_frame(window, lambda frame: window.time_bar.step(1), 48), sigma_drag(window)]
        yield Result("frame of a loop | of a slider", *loop, 1 / 1.2)
        if sys.platform == "linux":
            resident = [
                median_frame(window, lambda frame: window.time_bar.step(1), frames) and _resident()
                for frames in (100, 1000)
            ]
            yield Result("memory after 1,000 more frames | before them", *resident[::-1], 1 / 1.05, "B")

    _launch()
    pairs = [(_launch(), _printed("-c", _FIRST_CALL)) for _ in range(3)]
    yield Result("launch to first map | peer's first call", *map(statistics.median, zip(*pairs, strict=True)), 3)
