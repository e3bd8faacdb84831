"""Calls of the Python library against the first release's."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

from harness import DATA, PAPER_FILE, required
from results import Result, from_times
from sides import both_sides, in_turns

_BUFR_FILE = DATA / "stations" / "ecmwf_perf_synop.bufr"


class Row(NamedTuple):
    what: str
    target: float
    #: The method of `library_side.Caller` that prepares the call, and its arguments.
    preparation: tuple
    turns: int = 8
    calls_per_turn: int = 10


ROWS = {
    "plane": Row("lattice in the plane", 1.6, ("analyse_paper", "lattice", "plane"), turns=100),
    "sphere": Row("lattice on the sphere", 1.6, ("analyse_paper", "lattice", "sphere"), turns=40),
    "million": Row("lattice, 10⁶ stations", 2, ("analyse_million",), calls_per_turn=3),
    "lambert": Row("optimized on a Lambert map", 2, ("analyse_paper", "optimized", "lambert"), calls_per_turn=3),
    "bufr": Row(f"decoding {_BUFR_FILE.name}", 2, ("read_bufr", str(_BUFR_FILE)), turns=3, calls_per_turn=1),
}


def measure(names: list[str], turns: int | None) -> Iterator[Result]:
    required(PAPER_FILE)
    with both_sides("library_side.py") as sides:
        for name in names:
            row = ROWS[name]
            setups = [side.call(*row.preparation) for side in sides]
            calls = [functools.partial(side.call, "time_calls", row.calls_per_turn) for side in sides]
            times = in_turns(*calls, turns or row.turns)
            yield from_times(f"{row.what} | first release", times, row.target, setups)
