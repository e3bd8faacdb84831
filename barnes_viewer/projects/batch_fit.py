"""Keeps one fit through a batch of several files, as the store does through the times of one."""

from collections.abc import Iterable

from ..analysis.method import Method
from ..model.errors import InputError
from ..state.settings import Settings
from ..state.store import DataStore


def first_fit(parts: Iterable[Settings], store: DataStore, in_loop: bool) -> Method | None:
    """Return the method as it is fitted to the first input that allows a fit, or None if none does."""
    for part in parts:
        if part.method.is_fitted:
            return part.method
        try:
            # Not `store.task`, through which a command would warn of an input before its turn.
            return DataStore.task(store, part, in_loop).method
        except InputError:  # the batch meets the same error in this input's turn, and reports it
            continue
    return None
