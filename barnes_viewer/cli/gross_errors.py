"""Words the warnings about gross errors, which an analysis would draw into the field."""

import shlex

from ..observations.exclusion import station_keys
from ..projects.flag_spelling import flag_words
from ..state.dataset import Dataset
from ..verification.buddy import BuddyCheck
from ..verification.gross_errors import gross_errors

#: More would make a line that nobody reads. The table of stations has them all.
_MOST_NAMED = 8


def gross_error_keys(data: Dataset, check: BuddyCheck) -> list[str]:
    """Return the keys of the stations with a gross error that are not yet excluded, the worst first."""
    indices = gross_errors(data.all_stations, check)
    remaining = indices[~data.excluded[indices]]
    return list(dict.fromkeys(station_keys(data.all_stations, remaining.tolist())))


def gross_error_warning(keys: list[str], time: str) -> str:
    """Return a sentence that names the flags which exclude these stations."""
    flags = shlex.join(word for key in keys[:_MOST_NAMED] for word in flag_words("exclude", key))
    subject = "1 station has" if len(keys) == 1 else f"{len(keys)} stations have"
    when = f" at {time}" if time else ""
    cause = f"{subject} a gross error{when} by the buddy check, which the analysis takes as real"
    if len(keys) == 1:
        return f"{cause}; to leave it out, give {flags}"
    if len(keys) <= _MOST_NAMED:
        return f"{cause}; to leave them out, give {flags}"
    return f"{cause}; 'grid -o stations.csv' lists every score. To leave out the worst, give {flags}"
