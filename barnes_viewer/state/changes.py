"""Changes between settings: moving one onto newer settings, and taking back those that cannot be drawn."""

import dataclasses
import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..model.errors import InputError
from .settings import Settings

#: Background work hands back one of these. Whole settings would undo what the user did in the meantime.
Change = Callable[[Settings], Settings]
#: The errors by which drawing refuses some settings.
REFUSALS = (InputError, MemoryError)


def _have_same_fields(*values: Any) -> bool:
    return dataclasses.is_dataclass(values[0]) and len({type(value) for value in values}) == 1


def changed_paths(before: Any, after: Any, path: str = "") -> frozenset[str]:
    """Return the dotted paths, such as "method.sigma", at which two nested dataclasses differ."""
    if before == after:
        return frozenset()
    if not _have_same_fields(before, after):
        return frozenset([path])
    paths: set[str] = set()
    for field in dataclasses.fields(before):
        inner_path = f"{path}.{field.name}" if path else field.name
        paths |= changed_paths(getattr(before, field.name), getattr(after, field.name), inner_path)
    return frozenset(paths)


def merged(target: Any, before: Any, after: Any) -> Any:
    """Return `target` with the same changes that turned `before` into `after`."""
    if before == after:
        return target
    if before == target:
        return after
    if isinstance(target, frozenset):
        return (target - (before - after)) | (after - before)
    if not _have_same_fields(target, before, after):
        return after
    fields = {
        field.name: merged(*(getattr(value, field.name) for value in (target, before, after)))
        for field in dataclasses.fields(target)
    }
    return dataclasses.replace(target, **fields)


def _edits(states: Sequence[Settings]) -> list[tuple[Settings, Settings]]:
    """Return the settings before and after each edit. The many steps of one drag make one edit."""
    edits = []
    for _, group in itertools.groupby(itertools.pairwise(states), lambda step: changed_paths(*step)):
        steps = list(group)
        edits.append((steps[0][0], steps[-1][1]))
    return edits


class Refusal(NamedTuple):
    """What is left of some settings once the edits that cannot be drawn are taken back."""

    remaining: Settings
    #: The states that held a refused edit. Undo must not return to them.
    refused: list[Settings]
    error: Exception


def take_back_refused(states: Sequence[Settings], draw: Callable[[Settings], object], error: Exception) -> Refusal:
    """Replay the edits that led through `states`, and leave out those for which `draw` raises.

    The first state was drawn, and the last raised `error`. That is raised again if no edit is to blame, as when
    the window has become too small for the first state too.
    """
    remaining = states[0]
    try:
        draw(remaining)
    except REFUSALS:
        raise error from None
    sound = [remaining]
    for before, after in _edits(states):
        try:
            candidate = merged(remaining, before, after)
            draw(candidate)
        except REFUSALS as refusal:
            error = refusal
        else:
            remaining = candidate
            sound.append(candidate)
    if remaining == states[-1]:
        raise error
    return Refusal(remaining, [state for state in states if state not in sound], error)
