"""Errors and warnings about a file, and the wording that they share."""

import contextlib
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from .errors import InputError

_LONGEST_LISTED_NAME = 60  # characters: a damaged file can have a whole page for a column's name


class Ambiguous(InputError):
    """The file can be read in more than one way, and the user must choose.

    `option` names the setting that decides, usually a field of `ReadOptions`. `choices` are its possible values.
    """

    def __init__(self, message: str, option: str, choices: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices

    def __reduce__(self) -> tuple[Any, ...]:
        """Keep the option and the choices when the error is sent from a decoder's process."""
        return Ambiguous, (str(self), self.option, self.choices)


class InputWarning(UserWarning):
    """The warning that is given when input may have been misread. Its message names the doubt and how to settle it.

    Examples
    --------
    >>> import pandas, warnings
    >>> import barnes_viewer as bv
    >>> table = pandas.DataFrame({"lat": [47, 46, 45, 44], "lon": [8, 7, 6, 5], "temp": [5, 6, "warm", "hot"]})
    >>> with warnings.catch_warnings(record=True, action="always", category=bv.InputWarning) as caught:
    ...     stations = bv.read_stations(table)
    >>> print(caught[0].message)
    DataFrame: 2 of 4 rows are left out (unreadable value); mend those cells, or empty them.
    """


def warn_caller(sentences: Iterable[str], source: str = "", helpers: int = 0) -> None:
    """Give an InputWarning for each sentence, pointing at the caller of a public function.

    `helpers` is the number of calls between that function and this one.
    """
    prefix = f"{source}: " if source else ""
    for sentence in sentences:
        warnings.warn(prefix + sentence, InputWarning, stacklevel=3 + helpers)


def listing(names: Iterable[object], most: int = 12) -> str:
    """Join names with commas for a message, and count those beyond the first `most`.

    >>> listing(["lat", "lon", "temp"], most=2)
    'lat, lon and 1 more'
    """
    texts = [str(name)[:_LONGEST_LISTED_NAME] for name in names]
    listed = ", ".join(texts[:most])
    if len(texts) > most:
        return f"{listed} and {len(texts) - most} more"
    return listed


@contextlib.contextmanager
def naming_file(path: str) -> Iterator[None]:
    """Put the file's name before the message of any InputError that does not name a file yet."""
    try:
        yield
    except InputError as error:
        if not getattr(error, "names_file", False):
            error.args = (f"{Path(path).name}: {error}",)
            error.names_file = True  # type: ignore[attr-defined]
        raise
