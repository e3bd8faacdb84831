"""Shows a progress bar on standard error."""

import sys
from typing import Any, Self

from .terminal import print_problem

_BAR_FORMAT = "{percentage:3.0f}%|{bar}| {elapsed} elapsed, {remaining} left"
#: tqdm counts whole steps, so the work is divided into this many.
_TOTAL = 1000


class ProgressBar:
    """A bar for use in a `with` block. If `enabled` is None it shows only on a terminal, so that logs stay clean."""

    def __init__(self, enabled: bool | None) -> None:
        self._enabled = sys.stderr.isatty() if enabled is None else enabled
        #: Created at the first progress, so that quick commands show no bar and need not import tqdm.
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def show(self, fraction: float) -> None:
        """Show that this fraction of the work is done."""
        if not self._enabled:
            return
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(total=_TOTAL, file=sys.stderr, bar_format=_BAR_FORMAT)
        self._bar.update(round(fraction * _TOTAL) - self._bar.n)

    def print_problem(self, problem: object) -> None:
        """Print an error or a warning on a line of its own, above the bar."""
        if self._bar is None:
            print_problem(problem)
            return
        with self._bar.external_write_mode(file=sys.stderr):
            print_problem(problem)
