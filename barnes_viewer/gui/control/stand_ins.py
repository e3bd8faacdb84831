"""Which of a document's Barnes analyses only stand in for a method that could not be fitted."""

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple

from ...analysis.method import Method
from ...analysis.methods.barnes import Barnes
from ...projects.first_method import StandIn, stand_in_for, why_not_fitted
from ...state.settings import Settings
from ...state.store import DataStore


class Substitution(NamedTuple):
    """The method that some settings must have before they are drawn."""

    method: Method
    #: None if `method` is the wanted one, which can be fitted again.
    stand_in: StandIn | None


class StandIns:
    """The stand-ins of one document. It never changes, so any thread may use it.

    They are known by identity: once the user moves a control, the method is another object, and is the user's own.
    """

    def __init__(self, known: Iterable[StandIn | None] = ()) -> None:
        self._known = tuple(stand_in for stand_in in known if stand_in)

    def including(self, stand_in: StandIn | None) -> "StandIns":
        return StandIns([*self._known, stand_in])

    def find(self, method: Method) -> StandIn | None:
        """Return the stand-in that a method is, if it is one."""
        return next((stand_in for stand_in in self._known if stand_in.barnes is method), None)

    def as_wanted(self, settings: Settings) -> Settings:
        """Return the settings with the method that the user asked for."""
        stand_in = self.find(settings.method)
        return settings.with_method(stand_in.wanted) if stand_in else settings

    def substitution(self, drawn: Settings, newest: Settings, store: DataStore, in_loop: bool) -> Substitution | None:
        """Return the change of method that the newest settings need, if any. It fits, so it may take a while."""
        if current := self.find(newest.method):
            can_be_fitted = why_not_fitted(self.as_wanted(newest), store, in_loop) is None
            return Substitution(current.wanted, stand_in=None) if can_be_fitted else None
        stand_in = stand_in_for(newest, store, in_loop)
        if stand_in is None:
            return None
        has_same_stations = drawn.read_options == newest.read_options and drawn.selection == newest.selection
        if has_same_stations and isinstance(drawn.method, Barnes):  # a copy keeps the parameters that are on show
            stand_in = stand_in._replace(barnes=dataclasses.replace(drawn.method))
        return Substitution(stand_in.barnes, stand_in)
