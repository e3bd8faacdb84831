"""Sharing out a short job among threads from inside its kernel.

Each thread calls the kernel once, and takes the job's numbered pieces until none is left. Unlike the ranges of
`threads.run_ranges`, a piece needs no GIL. So pieces can be small, and a thread that wakes late holds nobody up.
A kernel's loop looks like this:

    piece = take_piece(pieces)
    while piece < pieces.stop:
        ...
        piece = take_piece(pieces)
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.core import types
from numba.extending import intrinsic

from .jit import inlined
from .simd import Array
from .threads import current_monitor, run_on_threads, thread_count


class Pieces(NamedTuple):
    """The pieces of a job that no thread has taken yet. They are those from `first[0]` to before `stop`."""

    first: Array
    stop: int

    @classmethod
    def numbered(cls, first: int, stop: int) -> "Pieces":
        return cls(np.array([first], np.int64), stop)

    @property
    def are_all_taken(self) -> bool:
        return bool(self.first[0] >= self.stop)


@intrinsic
def _take_number(typing_context: Any, counter: Any) -> Any:
    """Return `counter[0]` and add 1 to it, in one step that no other thread can come between."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(types.int64, 1), "monotonic")

    return types.int64(counter), generate


@inlined
def take_piece(pieces: Pieces) -> int:
    """Return the number of a piece that no other thread gets. It is `pieces.stop` or more if none is left."""
    number: int = _take_number(pieces.first)
    return number


def run_pieces(count: int, least_per_thread: int, most_per_thread: int, work: Callable[[Pieces], object]) -> None:
    """Have so many pieces done by calls of `work` on all cores.

    Fewer than `least_per_thread` are not worth another thread. After `most_per_thread`, the monitor is asked.
    """
    monitor = current_monitor()
    threads = min(thread_count(), max(count // max(least_per_thread, 1), 1))
    per_round = threads * max(most_per_thread, 1)
    for first in range(0, count, per_round):
        monitor(first / count)
        run_on_threads(threads, functools.partial(work, Pieces.numbered(first, min(first + per_round, count))))
