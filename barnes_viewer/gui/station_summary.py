"""The sentences that tell how many stations are used, for the sidebar and the import dialog."""

from ..model.stations import Stations
from ..readers.infer.local_times import ASSUMED_UTC

#: More of the reader's notes would crowd out the controls.
_MAX_NOTES = 3
#: Rows that are dropped for these reasons belong to other charts, so this one does not lack them.
_ELSEWHERE = ("another time", "another level")


def station_count(stations: Stations) -> str:
    """Return in a few words how many stations are used, and how many rows of their time and level are not.

    It also tells if the UTC in the chart's title is only assumed.
    """
    parts = ["1 station" if len(stations) == 1 else f"{len(stations):,} stations"]
    left_out = sum(count for reason, count in dict(stations.description.dropped).items() if reason not in _ELSEWHERE)
    assumes_utc = any(ASSUMED_UTC in note for note in stations.description.notes)
    if left_out and assumes_utc:  # the sidebar is too narrow for the word "rows" as well
        parts.append(f"{left_out:,} left out")
    elif left_out:
        parts.append("1 row left out" if left_out == 1 else f"{left_out:,} rows left out")
    if assumes_utc:
        parts.append("UTC assumed")
    return ", ".join(parts)


def station_summary(stations: Stations) -> str:
    """Return how many stations are used, how many rows were left out and why, and the reader's first notes."""
    description = stations.description
    used = "1 station used." if len(stations) == 1 else f"{len(stations):,} stations used."
    reasons = ", ".join(f"{count:,} ({reason})" for reason, count in dict(description.dropped).items())
    left_out = f"Rows left out: {reasons}." if reasons else "Nothing left out."
    return " ".join([used, left_out, *description.notes[:_MAX_NOTES]])
