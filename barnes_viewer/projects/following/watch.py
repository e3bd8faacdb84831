"""Polling a chart's files, and working out how the chart changes when reports have arrived.

It polls because a network drive sends no notice of what another machine writes.
"""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...model.read_options import ReadOptions
from ...model.selection import ALL
from ...observations.reports import Reports
from ...readers.concatenate import concatenate
from ...state.changes import Change
from ...state.settings import Settings
from ...state.store import DataStore
from ..variables import MappedVariables, mapped_variables, with_same_variables
from .folder import has_same_suffix, holds_a_variable, is_named_alike, list_files, shares_stations
from .store import FollowedStore
from .times import followed_time, timeline_of
from .watched_file import WatchedFile, latest_time

#: A chart keeps so many of a folder's files, or as many as were opened. That is two days of hourly files.
MOST_FILES = 48


class Arrival(NamedTuple):
    """New reports, and the change that moves a chart on to them. It suits the states in the undo history too."""

    store: DataStore
    change: Change


def _without_paths(read_options: ReadOptions) -> ReadOptions:
    return dataclasses.replace(read_options, paths=())


def _age(file: WatchedFile) -> tuple[int, int]:
    """Return a key that sorts files by their reports' time, or else by when they were written."""
    latest = latest_time(file.reports) if file.reports else None
    return (0 if latest is None else int(latest.astype(np.int64))), file.modified


class Watch:
    """Follows a chart's files and, if a folder is given, the files that arrive there. One thread at a time may call."""

    def __init__(self, folder: str | None = None, go_to_newest: bool = True) -> None:
        self.folder = folder
        #: What the last poll is waiting for; empty if all is well.
        self.note = ""
        self._go_to_newest = go_to_newest
        self._files: dict[str, WatchedFile] = {}
        #: The options that `_files` were first read with, and those that the turn of a month has made of them.
        self._usual_options: set[ReadOptions] = set()
        #: The files that the folder held before, each with the time it was written.
        self._old_files: dict[str, int] | None = None
        self._verdicts: dict[str, tuple[Reports, bool]] = {}
        #: The reports of each file, and of all together, in the last arrival.
        self._parts: list[Reports] = []
        self._joined: Reports | None = None

    def poll(self, settings: Settings, store: DataStore) -> Arrival | None:
        """Look at the files, and return what has arrived since `store` was read, if anything has.

        It raises InputError if the new reports do not suit the chart.
        """
        options = settings.read_options
        if _without_paths(options) not in self._usual_options:  # the user has changed how the files are read
            self._files = {}
            self._usual_options = {_without_paths(options)}
        known = store.reports(options)
        files = [self._refreshed(path, options, known) for path in options.paths]
        self.note = next((file.problem for file in reversed(files) if file.problem), "")
        if any(file.problem and file.reports is None for file in files) and self.folder is None:
            return None
        if self.folder:
            files += self._new_files(self.folder, settings, store)
        files = [file for file in files if file.reports]
        if not self.note and files and files[-1].has_unfinished_line:
            self.note = "The last line is not finished."

        has_news = any(not any(file.reports is part for part in self._parts) for file in files)
        if not files or (known is self._joined and not has_news):
            return None
        return self._arrival(self._kept(files, len(options.paths)) if self.folder else files, settings, store)

    def _refreshed(self, path: str, options: ReadOptions, known: Reports) -> WatchedFile:
        if path not in self._files:
            # Around the turn of a month the chart names none, and a new file begins with that of the others.
            months = [file.read_options.month for file in self._files.values() if file.read_options.month]
            month = options.month or max(months, default=None)
            self._files[path] = WatchedFile(path, dataclasses.replace(options, month=month))
        file = self._files[path]
        file.refresh(known)
        return file

    def _candidates(self, folder: str, paths: tuple[str, ...]) -> list[str]:
        """Return the folder's files that have come or changed since the chart's own, and are of their kind."""
        listing = list_files(folder)
        if self._old_files is None:
            newest_own = max(self._files[path].modified for path in paths)
            self._old_files = {path: modified for path, modified in listing.items() if modified <= newest_own}
        new = [
            path
            for path, modified in listing.items()
            if path not in paths and self._old_files.get(path) != modified and has_same_suffix(path, paths[-1])
        ]
        return new[-MOST_FILES:]

    def _new_files(self, folder: str, settings: Settings, store: DataStore) -> list[WatchedFile]:
        """Return the folder's new files that continue the chart's reports."""
        options = settings.read_options
        try:
            candidates = self._candidates(folder, options.paths)
        except OSError:
            self.note = "The folder cannot be found or opened."
            return []
        self._files = {path: file for path, file in self._files.items() if path in (*options.paths, *candidates)}
        self._verdicts = {path: verdict for path, verdict in self._verdicts.items() if path in candidates}
        known = store.reports(options)
        related = []
        for path in candidates:
            file = self._refreshed(path, options, known)
            named_alike = is_named_alike(path, options.paths[-1])
            if self._is_related(file, named_alike, known, lambda: mapped_variables(settings, store)):
                related.append(file)
            elif named_alike and path == candidates[-1]:
                self.note = file.problem or f"{file.name} lacks the chart's variables or times."
        return related

    def _is_related(
        self, file: WatchedFile, named_alike: bool, known: Reports, variables: Callable[[], MappedVariables]
    ) -> bool:
        reports = file.reports
        if reports is None:
            return False
        judged, verdict = self._verdicts.get(file.path, (None, False))
        if judged is not reports:
            verdict = (
                (reports.times is None) == (known.times is None)
                and (reports.levels is None) == (known.levels is None)
                and holds_a_variable(reports, variables())
                and (named_alike or shares_stations(reports, known))
            )
            self._verdicts[file.path] = reports, verdict
        return verdict

    def _kept(self, files: list[WatchedFile], opened_count: int) -> list[WatchedFile]:
        """Return the newest of a folder's files that are still there. Files without times cannot go together."""
        present = sorted([file for file in files if not file.is_missing] or files, key=_age)
        has_times = all(file.reports and file.reports.times is not None for file in present)
        kept = present[-max(MOST_FILES, opened_count) :] if has_times else present[-1:]
        for file in present:
            if file not in kept and self._old_files is not None:
                self._old_files[file.path] = file.modified
        return kept

    def _arrival(self, files: list[WatchedFile], settings: Settings, store: DataStore) -> Arrival:
        """Join the files' reports, and work out how the chart moves on to them."""
        parts = [file.reports for file in files if file.reports]
        joined = parts[0] if len(parts) == 1 else concatenate(parts)
        months = {file.read_options.month for file in files}
        new_options = dataclasses.replace(
            settings.read_options,
            paths=tuple(file.path for file in files),
            month=months.pop() if len(months) == 1 else None,
        )
        self._usual_options.add(_without_paths(new_options))
        new_store = FollowedStore()
        new_store.adopt(new_options, joined)
        self._parts = parts
        self._joined = joined
        moved = dataclasses.replace(settings, read_options=new_options)
        moved = with_same_variables(moved, mapped_variables(settings, store), new_store)
        change = _change(settings, store, moved, new_store, self._go_to_newest)
        return Arrival(new_store, change)

    def confirm(self) -> None:
        """Note that an arrival is on show. From now on, an earlier time is one that the user has stepped back to."""
        self._go_to_newest = False


def _change(
    before: Settings, old_store: DataStore, after: Settings, new_store: DataStore, go_to_newest: bool
) -> Change:
    """Return the change that gives any state of the document the new files, and moves its time on."""
    old_timeline = timeline_of(before, old_store)
    new_timeline = timeline_of(after, new_store)
    variables = {old.variable: new.variable for old, new in zip(before.fields, after.fields, strict=True)}

    def change(state: Settings) -> Settings:
        options = dataclasses.replace(state.read_options, paths=after.read_options.paths)
        if options.month == before.read_options.month:
            options = dataclasses.replace(options, month=after.read_options.month)
        fields = tuple(
            dataclasses.replace(field, variable=variables.get(field.variable, field.variable)) for field in state.fields
        )
        time = state.time_selection.time
        if go_to_newest and time == before.time_selection.time and time != ALL:
            time = None
        state = dataclasses.replace(state, read_options=options, fields=fields)
        return state.with_selection(time=followed_time(time, old_timeline, new_timeline))

    return change
