"""Frames of the window against the first release's, from a mouse event to the finished picture on an X server."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from results import Result, from_times, setup
from sides import Side, both_sides, in_turns

_GLOBE_METRES = 13.25e6
#: Only a CRS written just so is turned by a drag.
_GLOBE = {
    "name": "globe",
    "crs": "+proj=ortho +lon_0=-20.0000 +lat_0=35.0000 +R=6371004.2",
    "x": 0,
    "y": 0,
    "width": _GLOBE_METRES,
    "height": _GLOBE_METRES,
}


class Chart(NamedTuple):
    sample: str
    #: Attributes of the method and of the view, in place of the sample's.
    method: dict
    view: dict


_PLAIN = Chart("north-america", {"sigma": 2.0, "algorithm": "optimized"}, view={})
_LATTICE = Chart("north-america", {"sigma": 2.0, "algorithm": "lattice"}, view={})
_WORLD = Chart("global", {"sigma": 3.5, "algorithm": "lattice"}, _GLOBE)


class Row(NamedTuple):
    what: str
    #: The method of `window_side.Hand` that makes the frames.
    gesture: str
    target: float | None
    chart: Chart = _PLAIN
    density: int = 1
    #: Whether our side has two more fields, and barbs.
    three_fields: bool = False
    #: A ratio that lies near its target needs more turns to be told from the machine's changing speed.
    turns: int = 4


ROWS = {
    "sigma": Row("σ frame, one field", "sigma", 2.5, turns=16),
    "pan": Row("pan frame, Lambert map", "pan", 3.5, turns=16),
    "zoom": Row("zoom frame, Lambert map", "zoom", 3.5, turns=16),
    "three-sigma": Row("σ frame, three fields and barbs", "sigma", 1.2, three_fields=True),
    "three-pan": Row("pan frame, three fields and barbs", "pan", 1.2, three_fields=True),
    "lattice-sigma": Row("σ frame, one field by lattice", "sigma", None, _LATTICE),
    "lattice-pan": Row("pan frame, one field by lattice", "pan", None, _LATTICE),
    "globe": Row("frame of the turning globe", "turn", 2.5, _WORLD),
    "double-sigma": Row("σ frame, one field, double density", "sigma", 2.5, density=2, turns=8),
    "double-pan": Row("pan frame, Lambert map, double density", "pan", None, density=2),
}


def _show_alike(row: Row, ours: Side, release: Side) -> list[str]:
    """Bring both windows to the row's chart, on maps of one size, and return each side's setup."""
    for side in (ours, release):
        side.call("show_sample", *row.chart)
    if row.three_fields:
        ours.call("add_fields_and_barbs")
    ours.call("rest")
    our_chart = ours.call("describe")
    release.call("resize_map", *our_chart["map"])
    release.call("rest")
    their_chart = release.call("describe")
    for key in ("map", "density", "view", "method", "stations"):
        assert our_chart[key] == their_chart[key], f"The sides differ in {key}: {our_chart[key]}, {their_chart[key]}"
    assert our_chart["density"] == row.density
    width, height = (row.density * length for length in our_chart["map"])
    shared = f"{our_chart['stations']} stations, {width} × {height} pixels"
    return [f"{setup(chart['nodes'], chart['threads'])}, {shared}" for chart in (our_chart, their_chart)]


def measure(names: list[str], turns: int | None, pictures: Path | None) -> Iterator[Result]:
    for density in sorted({ROWS[name].density for name in names}):
        with both_sides("window_side.py", density) as (ours, release):
            for name in names:
                row = ROWS[name]
                if row.density != density:
                    continue
                setups = _show_alike(row, ours, release)
                gestures = [functools.partial(side.call, row.gesture) for side in (ours, release)]
                times = in_turns(*gestures, turns or row.turns)
                if pictures:
                    ours.call("save_screen", str(pictures / f"{name}-ours.png"))
                    release.call("save_screen", str(pictures / f"{name}-release.png"))
                yield from_times(f"{row.what} | first release", times, row.target, setups)
