"""Which of a document's Barnes analyses only stand in for a method that could not be fitted."""

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple

from ...analysis.method import Method
from ...analysis.methods.barnes import Barnes
from ...projects.first_method import StandIn, stand_in_for, why_not_fitted
from ...state.fields import at_common_time, fields_at_time, with_active_field_present
from ...state.settings import Settings
from ...state.store import DataStore


class Substitution(NamedTuple):
    """What some settings must become before they are drawn."""

    settings: Settings
    #: The stand-ins that they have gained.
    stand_ins: list[StandIn]


def _with_time_and_active_field(drawn: Settings, newest: Settings, store: DataStore) -> Settings:
    """Return settings of several fields with one time for all, and with an active field that has reports then."""
    if len(newest.fields) == 1:
        return newest
    # An edit clears the time to ask for one that suits the active field.
    leader = 0 if drawn.time_selection.time is None else newest.active_field
    newest = at_common_time(newest, store, leader)
    is_known_variable = any(field.variable == newest.field.variable for field in drawn.fields)
    if is_known_variable:
        return with_active_field_present(newest, store)
    store.data_for(newest)  # a choice that has no reports is refused with the reason, and not just left out
    return newest


class StandIns:
    """The stand-ins of one document. It never changes, so any thread may use it.

    They are known by identity: once the user moves a control, the method is another object, and is the user's own.
    """

    def __init__(self, known: Iterable[StandIn] = ()) -> None:
        self._known = tuple(known)

    def including(self, stand_ins: Iterable[StandIn]) -> "StandIns":
        return StandIns([*self._known, *stand_ins])

    def find(self, method: Method) -> StandIn | None:
        """Return the stand-in that a method is, if it is one."""
        return next((stand_in for stand_in in self._known if stand_in.barnes is method), None)

    def as_wanted(self, settings: Settings) -> Settings:
        """Return the settings with the methods that the user asked for."""
        for index, field in enumerate(settings.fields):
            if stand_in := self.find(field.method):
                settings = settings.with_method_at(index, stand_in.wanted)
        return settings

    def substitution(self, drawn: Settings, newest: Settings, store: DataStore, in_loop: bool) -> Substitution | None:
        """Return the change that the newest settings need, if any. It fits, so it may take a while."""
        settings = _with_time_and_active_field(drawn, newest, store)
        gained = []
        for index, alone in fields_at_time(settings, store, settings.fields_in_use).present.items():
            if current := self.find(alone.method):
                if why_not_fitted(self.as_wanted(alone), store, in_loop) is None:
                    settings = settings.with_method_at(index, current.wanted)
            elif stand_in := stand_in_for(alone, store, in_loop):
                if index < len(drawn.fields):
                    stand_in = _like_the_drawn_one(stand_in, drawn.alone(index), alone)
                settings = settings.with_method_at(index, stand_in.barnes)
                gained.append(stand_in)
        return None if settings is newest else Substitution(settings, gained)


def _like_the_drawn_one(stand_in: StandIn, drawn: Settings, newest: Settings) -> StandIn:
    """Return the stand-in with the parameters that are on show, if they are for the same stations."""
    has_same_stations = drawn.read_options == newest.read_options and drawn.selection == newest.selection
    if has_same_stations and isinstance(drawn.method, Barnes):
        return stand_in._replace(barnes=dataclasses.replace(drawn.method))  # a copy, to be known by identity
    return stand_in
