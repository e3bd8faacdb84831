"""Tells the terminal what may have been misread, or with --strict refuses to go on."""

from collections.abc import Callable, Iterable

from ..model.errors import InputError
from .terminal import print_problem


class StrictRefusal(InputError):
    """A warning that --strict made an error. It ends a batch, which other bad input does not."""


class Warner:
    """Prints each warning once, however many files, times and levels give it."""

    def __init__(self, strict: bool, show: Callable[[str], None] = print_problem) -> None:
        self._strict = strict
        self._show = show
        self._shown: set[str] = set()

    def warn(self, warnings: Iterable[str], source: str = "") -> None:
        """Print the warnings that are new, after the name of the file that they are about."""
        prefix = f"{source}: " if source else ""
        new = [warning for warning in dict.fromkeys(warnings) if warning not in self._shown]
        if new and self._strict:
            raise StrictRefusal(prefix + " ".join(new))
        for warning in new:
            self._shown.add(warning)
            self._show(f"Warning: {prefix}{warning}")

    def note(self, notes: Iterable[str], source: str = "") -> None:
        """Print the notes that are new. They tell of what may well be right, so --strict lets them pass."""
        prefix = f"{source}: " if source else ""
        for note in notes:
            if note not in self._shown:
                self._shown.add(note)
                self._show(f"Note: {prefix}{note}")
