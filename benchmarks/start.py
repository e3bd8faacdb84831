"""The time from starting `barnes-viewer` to its finished opening chart on the screen, against the first release's."""

import functools
import tempfile
import time
from collections.abc import Iterator
from typing import NamedTuple

from results import Result, from_times, setup
from sides import Version, first_release, in_turns, started, this_version, virtual_screen


class Row(NamedTuple):
    what: str
    target: float
    turns: int
    has_cache: bool


ROWS = {
    "warm": Row("first map, warm kernel cache", 1.3, turns=5, has_cache=True),
    "empty": Row("first map, empty kernel cache", 2, turns=3, has_cache=False),
}


def fill_cache(version: Version, screen: dict[str, str]) -> str:
    """Start a version once, untimed, until it has compiled all that it will. Return its setup."""
    with started(version, "window_side.py", screen) as side:
        side.await_start()
        side.call("rest")
        chart = side.call("describe")
    return setup(chart["nodes"], chart["threads"])


def launch(version: Version, screen: dict[str, str], has_cache: bool) -> list[float]:
    """Return the seconds of one start, as a turn of `in_turns`."""
    with tempfile.TemporaryDirectory() as empty:
        variables = screen if has_cache else screen | {"NUMBA_CACHE_DIR": empty}
        start = time.time()
        with started(version, "window_side.py", variables) as side:
            side.await_start()
            return [side.call("first_map_time") - start]


def measure(names: list[str], turns: int | None) -> Iterator[Result]:
    versions = this_version(), first_release()
    with virtual_screen() as screen:
        setups = [fill_cache(version, screen) for version in versions]
        for name in names:
            row = ROWS[name]
            launches = [functools.partial(launch, version, screen, row.has_cache) for version in versions]
            times = in_turns(*launches, turns or row.turns)
            yield from_times(f"{row.what} | first release", times, row.target, setups)
