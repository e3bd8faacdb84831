"""Choosing one layer of a gridded file, whatever its format. A layer is one field at one time and one level."""

import re
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from ...model.arrays import Array
from ...model.errors import InputError
from ...model.file_errors import Ambiguous, listing
from ...observations.guess_match import level_warnings, time_warnings
from ...observations.time_labels import time_label

#: Half the usual interval between a model's analyses.
_TIME_TOLERANCE = np.timedelta64(3, "h")
_NAME_WITH_LEVEL = re.compile(r"(?P<name>.+)@(?P<level>-?\d+(\.\d+)?(e[-+]\d+)?)")
_MOST_FIELDS_LISTED = 60


class Wanted(NamedTuple):
    """What the user and the stations ask of a gridded file."""

    variable: str | None
    sampling: str
    time: np.datetime64 | None
    level: float | None
    #: The level that the user wrote after the variable, as in "t@850". It overrules the stations'.
    named_level: float | None

    @classmethod
    def of(cls, variable: str | None, sampling: str, time: np.datetime64 | None, level: float | None) -> Self:
        """Return the request, with any level split from the variable's name."""
        match = _NAME_WITH_LEVEL.fullmatch(str(variable))
        if match:
            return cls(match["name"], sampling, time, level, named_level=float(match["level"]))
        return cls(variable, sampling, time, level, named_level=None)

    @property
    def sought_level(self) -> float | None:
        return self.level if self.named_level is None else self.named_level


class Layers(NamedTuple):
    """The layers of one field. Each array has an entry for each layer, with NaT or NaN for what is not known."""

    name: str
    valid_times: Array
    #: When each forecast began.
    run_times: Array
    #: Pressures are in hPa.
    levels: Array
    #: The words for a level, with "{}" in place of its number, such as "{} hPa". Empty if there are no levels.
    level_pattern: str


class Choice(NamedTuple):
    """The layer that was chosen."""

    position: int
    time: np.datetime64 | None
    level: str
    warnings: tuple[str, ...]


def field_not_chosen(names: Iterable[str]) -> Ambiguous:
    """Return the error that asks the user to choose among these fields."""
    choices = tuple(names)
    return Ambiguous(
        f"Its fields are {listing(choices, _MOST_FIELDS_LISTED) or 'none'}; choose one with --guess-value.",
        option="variable",
        choices=choices,
    )


def _on_level(layers: Layers, level: float | None) -> Array:
    """Return the positions of the layers on the wanted level, or on the only one."""
    distinct = np.unique(layers.levels)
    if len(distinct) == 1:
        return np.arange(len(layers.levels))
    if level is not None:
        matching = np.flatnonzero(np.isclose(layers.levels, level))
        if len(matching):
            return matching
    choices = tuple(f"{layers.name}@{value:g}" for value in distinct)
    cause = "the stations name none" if level is None else f"none is {level:g}"
    raise Ambiguous(
        f"It has several levels, and {cause}; choose among {listing(choices, _MOST_FIELDS_LISTED)} with --guess-value.",
        option="variable",
        choices=choices,
    )


def _at_time(times: Array, time: np.datetime64 | None) -> Array:
    """Return a mask of the layers that are valid nearest to the wanted time, or at the only one."""
    known = np.unique(times[~np.isnat(times)])
    if not len(known):
        return np.ones(len(times), bool)
    nearest = known[0] if time is None else known[np.abs(known - time).argmin()]
    is_near = time is not None and abs(nearest - time) <= _TIME_TOLERANCE
    if len(known) == 1 or is_near:
        return np.asarray(times == nearest)
    period = f"{time_label(known[0])} to {time_label(known[-1])}"
    cause = "the stations name none" if time is None else f"none within 3 hours of the stations' {time_label(time)}"
    raise InputError(f"It has several times (valid from {period}), and {cause}; give a file with one.")


def choose_layer(layers: Layers, wanted: Wanted) -> Choice:
    """Return the layer on the wanted level that is valid at the wanted time. Of several runs, the latest is taken."""
    fitting = _on_level(layers, wanted.sought_level)
    fitting = fitting[_at_time(layers.valid_times[fitting], wanted.time)]
    runs = layers.run_times[fitting]
    if not np.isnat(runs).any():
        fitting = fitting[runs == runs.max()]
    position = int(fitting[0])

    valid_time = layers.valid_times[position]
    time = None if np.isnat(valid_time) else valid_time
    level = layers.level_pattern.replace("{}", f"{layers.levels[position]:g}")
    warnings = time_warnings(time, wanted.time) + level_warnings(level, wanted.sought_level)
    if len(fitting) > 1:
        warnings.append(
            f"The first guess has {len(fitting)} fields of {layers.name} for one time and level, such as the members "
            "of an ensemble, and the first is used; give a file with only the one that you want."
        )
    return Choice(position, time, level, tuple(warnings))
