"""Errors about a file, and the wording that they share."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .errors import InputError


class Ambiguous(InputError):
    """The file can be read in more than one way. `option` is the field of `ReadOptions` that settles it."""

    def __init__(self, message: str, option: str, choices: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.option, self.choices = option, choices

    def __reduce__(self) -> tuple[Any, ...]:
        return Ambiguous, (str(self), self.option, self.choices)


def listing(names: Any, most: int = 12) -> str:
    names = [str(name)[:60] for name in names]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


@contextlib.contextmanager
def naming_file(path: str) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        if not getattr(error, "names_file", False):
            error.args = (f"{Path(path).name}: {error}",)
            error.names_file = True  # type: ignore[attr-defined]
        raise
