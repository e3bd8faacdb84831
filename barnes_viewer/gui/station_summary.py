"""The sentences that tell how many stations are used, for the sidebar and the import dialog."""

from ..model.stations import Stations

#: More of the reader's notes would crowd out the controls.
_MAX_NOTES = 3


def station_summary(stations: Stations) -> str:
    """Return how many stations are used, how many rows were left out and why, and the reader's first notes."""
    description = stations.description
    used = "1 station used." if len(stations) == 1 else f"{len(stations):,} stations used."
    reasons = ", ".join(f"{count:,} ({reason})" for reason, count in dict(description.dropped).items())
    left_out = f"Rows left out: {reasons}." if reasons else "Nothing left out."
    return " ".join([used, left_out, *description.notes[:_MAX_NOTES]])
