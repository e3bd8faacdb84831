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


def replaced(value: Any, path: str, new: Any) -> Any:
    """Return a copy of nested dataclasses with a new value at a dotted path, such as "field.method.sigma"."""
    name, _, rest = path.partition(".")
    inner = replaced(getattr(value, name), rest, new) if rest else new
    if isinstance(value, Settings) and name == "field":
        return value.with_field(**vars(inner))
    return dataclasses.replace(value, **{name: inner})


def on_same_field(change: Change, asked_with: Settings) -> Change:
    """Return the change, made to act on the field that was active when it was asked for. That may be gone by then."""

    def changed(settings: Settings) -> Settings:
        index = asked_with.active_field
        if len(settings.fields) < len(asked_with.fields):
            variables = [field.variable for field in settings.fields]
            if asked_with.field.variable not in variables:
                return settings
            index = variables.index(asked_with.field.variable)
        if index == settings.active_field:
            return change(settings)
        result = change(dataclasses.replace(settings, active_field=index))
        return dataclasses.replace(result, active_field=settings.active_field)

    return changed


def _parts(*values: Any) -> list[dict[str, Any]] | None:
    """Return the parts of each value by name, if all are the same dataclass or equally long tuples of dataclasses."""
    first = values[0]
    if len({type(value) for value in values}) > 1:
        return None
    if dataclasses.is_dataclass(first):
        return [vars(value) for value in values]
    if isinstance(first, tuple) and all(map(dataclasses.is_dataclass, first)) and len(set(map(len, values))) == 1:
        return [{str(index): entry for index, entry in enumerate(value)} for value in values]
    return None


def changed_paths(before: Any, after: Any, path: str = "") -> frozenset[str]:
    """Return the dotted paths, such as "fields.0.method.sigma", at which two nested dataclasses differ."""
    if before == after:
        return frozenset()
    if (parts := _parts(before, after)) is None:
        return frozenset([path])
    old, new = parts
    paths: set[str] = set()
    for name in old:
        paths |= changed_paths(old[name], new[name], f"{path}.{name}" if path else name)
    return frozenset(paths)


def merged(target: Any, before: Any, after: Any) -> Any:
    """Return `target` with the same changes that turned `before` into `after`."""
    if before == after:
        return target
    if before == target:
        return after
    if isinstance(target, frozenset):
        return (target - (before - after)) | (after - before)
    if (parts := _parts(target, before, after)) is None:
        return after
    current, old, new = parts
    result = {name: merged(current[name], old[name], new[name]) for name in current}
    return tuple(result.values()) if isinstance(target, tuple) else dataclasses.replace(target, **result)


def _edits(states: Sequence[Settings]) -> list[tuple[Settings, Settings]]:
    """Return the settings before and after each edit. The many small changes of one drag make one edit."""
    edits = []
    for _, group in itertools.groupby(itertools.pairwise(states), lambda pair: changed_paths(*pair)):
        pairs = list(group)
        before, _ = pairs[0]
        _, after = pairs[-1]
        edits.append((before, after))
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
    accepted = [remaining]
    for before, after in _edits(states):
        try:
            candidate = merged(remaining, before, after)
            draw(candidate)
        except REFUSALS as refusal:
            error = refusal
        else:
            remaining = candidate
            accepted.append(candidate)
    if remaining == states[-1]:
        raise error
    return Refusal(remaining, [state for state in states if state not in accepted], error)
