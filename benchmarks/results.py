"""One row of the report, and how it is printed."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

_WHAT_WIDTH = 72
HEADING = f"{'ours | theirs':{_WHAT_WIDTH}}{'ours':>12}{'theirs':>12}{'ratio':>10}  target"


class Unavailable(Exception):
    """A group cannot be measured here. The message says what is missing, and how to get it."""


class Result(NamedTuple):
    what: str
    ours: float
    theirs: float
    #: The least ratio theirs / ours that will do; None for a figure that is only listed.
    target: float | None
    #: The nodes and threads of our side, and those of theirs.
    setups: tuple[str, str]
    unit: str = "s"

    @property
    def met(self) -> bool:
        return self.target is None or self.theirs / self.ours >= self.target

    def _amount(self, amount: float) -> str:
        return f"{amount * 1000:9.2f} ms" if self.unit == "s" else f"{amount / 1e6:9.1f} MB"

    def _verdict(self) -> str:
        if self.target is None:
            return ""
        verdict = f"≥ {self.target:.3g}×"
        if self.target < 1:
            verdict += f" (costs {self.ours / self.theirs:.2f}×, at most {1 / self.target:.3g}×)"
        return verdict if self.met else f"{verdict}  MISSED"

    def __str__(self) -> str:
        amounts = self._amount(self.ours) + self._amount(self.theirs)
        figures = f"{self.what:{_WHAT_WIDTH}}{amounts}{self.theirs / self.ours:9.2f}×  {self._verdict()}"
        return f"{figures}\n    ours:   {self.setups[0]}\n    theirs: {self.setups[1]}"


def setup(shape: Sequence[int] | None, threads: int | None) -> str:
    """Describe one side by its grid's width, height and depth, if it has a grid, and by its threads, if known."""
    thread_text = {None: "its own choice of threads", 1: "1 thread"}.get(threads, f"{threads} threads")
    if shape is None:
        return thread_text
    return f"{' × '.join(map(str, shape))} nodes, {thread_text}"


def _with_tail(side: str, times: Sequence[float]) -> str:
    if len(times) == 1:
        return f"{side}; 1 time"
    percentile = statistics.quantiles(times, n=20, method="inclusive")[-1]
    return f"{side}; 95th percentile {percentile * 1000:.2f} ms of {len(times)} times"


def from_times(what: str, times: Sequence[Sequence[float]], target: float | None, setups: Sequence[str]) -> Result:
    """Return the row of two sides' medians, with their 95th percentiles. Ours comes first in both pairs."""
    ours, theirs = times
    tails = _with_tail(setups[0], ours), _with_tail(setups[1], theirs)
    return Result(what, statistics.median(ours), statistics.median(theirs), target, tails)
