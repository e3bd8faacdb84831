"""Which time a chart shows once new reports have arrived."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.errors import InputError
from ...model.selection import ALL
from ...observations.time_parsing import parse_time
from ...state.settings import Settings
from ...state.store import DataStore
from ..variables import summary_of

#: The first few reports of an hour make no chart. It counts once it has this fraction of the usual stations.
_LEAST_FILLED = 0.1
_LEAST_STATIONS = 3


class Timeline(NamedTuple):
    """The times of a chart's reports."""

    times: Array
    #: The latest time with enough reports for a chart; None if the reports have no times.
    newest: np.datetime64 | None


def timeline_of(settings: Settings, store: DataStore) -> Timeline:
    """Return the times of the first visible field."""
    index = settings.visible_fields[0]
    summary = summary_of(settings, index, store)
    usual = max(len(sample) for sample in summary.samples)
    enough = max(_LEAST_FILLED * usual, min(_LEAST_STATIONS, usual))
    for time in summary.times[::-1]:
        try:
            data = store.data_for(settings.alone(index).with_selection(time=str(time)))
        except InputError:
            continue
        if len(data.all_stations) >= enough:
            return Timeline(summary.times, time)
    return Timeline(summary.times, None)


def followed_time(chosen: str | None, before: Timeline, after: Timeline) -> str | None:
    """Return the time to show in place of the chosen one: the newest, unless the user has stepped back from that."""
    if chosen == ALL:
        return chosen
    if after.newest is None or len(after.times) == 1:
        return None
    if chosen is None:
        return str(after.newest)
    time = parse_time(chosen)
    is_still_there = after.times[0] <= time <= after.times[-1]
    has_stepped_back = before.newest is not None and time < before.newest
    if is_still_there and (has_stepped_back or time >= after.newest):
        return chosen
    return str(after.newest)
