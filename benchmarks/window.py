"""Times whole frames of the window, and its launch."""

import dataclasses
import functools
import os
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from driver import HEIGHT, WIDTH, await_paint, median_frame, open_window, sigma_drag, window_setup
from harness import DATA, PAPER_FILE, paper_grid, paper_stations, peer, peer_setup, required, seconds
from PyQt6.QtCore import QPointF
from results import Result, from_times
from sides import HERE, in_turns, this_version, virtual_screen
from start import fill_cache, launch

import barnes_viewer as bv
from barnes_viewer.chart.layers import LAYERS
from barnes_viewer.chart.views import fitted_view
from barnes_viewer.gui.docks import PANELS
from barnes_viewer.gui.startup import application
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.samples import PLAIN_SAMPLE, sample_settings
from barnes_viewer.state.changes import replaced
from barnes_viewer.state.settings import View

_PEER_FIRST_CALL = "from harness import *; print(seconds(peer(paper_stations(), paper_grid())))"
#: The map's width in pixels while panels are compared.
_MAP_WIDTH = 1280
#: Our side and the peer's take this many turns, so that a busy spell of the machine hits both.
_TURNS = 3
#: The loop's limit is narrow, so it takes more.
_LOOP_TURNS = 15
_PEER_SETUP = peer_setup(paper_grid())


def peer_time() -> float:
    """Return the median seconds of the peer's analysis of the paper's case, once it is compiled."""
    call = peer(paper_stations(), paper_grid())
    call()
    return statistics.median(seconds(call) for _ in range(5))


def paper_settings(store, algorithm: str = "optimized"):
    """Return the settings for the paper's stations, with every layer on."""
    settings = default_settings(store, ReadOptions((str(PAPER_FILE),)), Selection(), bv.Barnes(1.0, algorithm))
    return dataclasses.replace(settings, layers=frozenset(layer.name for layer in LAYERS))


def medians_in_turns(
    ours: Callable[[], float], theirs: Callable[[], float], turns: int = _TURNS
) -> tuple[float, float]:
    """Call two measurements alternately, and return the median of each."""
    our_times = []
    their_times = []
    for _ in range(turns):
        our_times.append(ours())
        their_times.append(theirs())
    return statistics.median(our_times), statistics.median(their_times)


def _resident_bytes() -> float:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE")


def _show(window, settings) -> None:
    window.controller.document.apply(settings)
    await_paint(window)


def _drag_on_a_map_of_fixed_width(window) -> float:
    """Time a drag of σ. The window first grows by the panels' width, so that the map stays as large."""
    for _ in range(3):  # the layout takes a few rounds to settle
        application().processEvents()
        window.resize(window.width() + _MAP_WIDTH - window.map.width(), HEIGHT)
    await_paint(window)
    return sigma_drag(window)


def _slider_frames(window, first_settings) -> Iterator[Result]:
    """Compare a frame with the peer's analysis, for three algorithms and maps."""
    paper_view = View("plate-carree", "EPSG:4326", 11.5, 53.25, 75, 37.5)
    changes_by_case = {
        "optimized, the paper's grid and map": {"view": paper_view, "step": 1 / 32, "field.geometry": "plane"},
        "optimized, Lambert map at screen resolution": {},
        "lattice on the sphere, Lambert map": {"field.method": bv.Barnes(1.0)},
    }
    for case, changes in changes_by_case.items():
        settings = first_settings
        for path, value in changes.items():
            settings = replaced(settings, path, value)
        _show(window, settings)
        ours, theirs = medians_in_turns(lambda: sigma_drag(window), peer_time)
        yield Result(f"frame: {case} | peer", ours, theirs, 2, (window_setup(window), _PEER_SETUP))


def _panel_frames(window, first_settings) -> Iterator[Result]:
    """Compare frames with and without panels. Only the panel in front computes, so each takes its turn there."""
    _show(window, first_settings)

    def with_panels(in_front: str) -> float:
        for name in PANELS:
            window.docks.open(name)
        window.docks.open("explanation").choose(window.controller.scene, QPointF(600, 500))
        window.docks.open(in_front)
        return _drag_on_a_map_of_fixed_width(window)

    def without_panels() -> float:
        window.docks.close_all()
        return _drag_on_a_map_of_fixed_width(window)

    for name in PANELS:
        times = medians_in_turns(functools.partial(with_panels, name), without_panels)
        yield Result(
            f"frame with all panels open, {name} in front | none", *times, 1 / 1.5, (window_setup(window),) * 2
        )
    window.resize(WIDTH, HEIGHT)


def _globe_frames(window, first_settings) -> Iterator[Result]:
    """Compare a frame of the turning globe, with worldwide reports, with the peer's analysis."""
    read_options = ReadOptions((str(DATA / "stations" / "awc_metars.cache.csv"),))
    selection = Selection("temp_c")
    globe = fitted_view(window.controller.store.data(read_options, selection).stations, "globe")
    settings = dataclasses.replace(first_settings, read_options=read_options, view=globe)
    _show(window, settings.with_selection(**vars(selection)).with_method(bv.Barnes(2.0)))
    turning = median_frame(window, lambda frame: window.map.pan(right=9, down=1))
    yield Result("frame: turning the globe | peer", turning, peer_time(), 1, (window_setup(window), _PEER_SETUP))


def _loop_frames(window) -> Iterator[Result]:
    """Compare a frame of a loop with one of a slider, and check that a long loop does not use up memory."""

    def play(frames: int) -> float:
        """Step through the times as Play does, but without waiting for its timer."""
        window.controller.document.hold(True)
        window.controller.set_viewport(in_loop=True)
        median = median_frame(window, lambda frame: window.time_bar.step(1), frames)
        window.controller.document.hold(False)
        window.controller.set_viewport(in_loop=False)
        return median

    setups = (window_setup(window),) * 2
    times = medians_in_turns(lambda: play(frames=48), lambda: sigma_drag(window), _LOOP_TURNS)
    yield Result("frame of a loop | of a slider", *times, 1 / 1.2, setups)
    if sys.platform == "linux":
        play(frames=100)
        before = _resident_bytes()
        play(frames=1000)
        yield Result("memory after 1,000 more frames | before them", _resident_bytes(), before, 1 / 1.05, setups, "B")


def _launch_against_first_call() -> Result:
    """Compare the start of the command with the peer's first call in a new process, which compiles."""

    def first_call() -> list[float]:
        return [
            float(subprocess.check_output([sys.executable, "-c", _PEER_FIRST_CALL], cwd=HERE, env=version.environment))
        ]

    version = this_version()
    with virtual_screen() as screen:
        our_setup = fill_cache(version, screen)
        times = in_turns(lambda: launch(version, screen, has_cache=True), first_call, _TURNS)
    return from_times("launch to first map | peer's first call", times, 3, (our_setup, _PEER_SETUP))


def measure() -> Iterator[Result]:
    required(PAPER_FILE)
    with open_window(paper_settings) as window:
        first_settings = window.controller.settings
        yield from _slider_frames(window, first_settings)
        yield from _panel_frames(window, first_settings)
        yield from _globe_frames(window, first_settings)

    with open_window(lambda store: sample_settings(store, PLAIN_SAMPLE)) as window:
        yield from _loop_frames(window)

    yield _launch_against_first_call()
