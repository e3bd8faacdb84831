"""Checking that few rows were lost to faults of the file. Rows that are merely missing or not chosen do not count."""

import numpy as np

from .series import Series

#: Real files have a few bad rows. Beyond this fraction, the file was more likely misread.
_MANY = 0.1
_MEND_CELLS = "mend those cells, or empty them"
_MEND_FILE = "check that the file is whole and holds only one table"
_FETCH_AGAIN = "check that the file is whole, or fetch it again"
#: The words that mark a reason for dropping rows as a fault, each with its remedy. The first that fits counts.
_REMEDIES = {
    "station list": "give a list of stations that has each of them once",
    "malformed": _MEND_FILE,
    "absent": _FETCH_AGAIN,
    "damaged": _FETCH_AGAIN,
    "garbled": _FETCH_AGAIN,
    "unreadable time": "write their times like 2020-07-27T12:00",
    "impossible position": "check that the right columns and coordinate system were taken",
    "impossible": _MEND_FILE,
    "unreadable": _MEND_CELLS,
}


def loss_warnings(series: Series, row_count: int) -> tuple[str, ...]:
    """Return a warning for each fault that cost many rows. `row_count` is how many reports belong to the variable."""
    reports = series.reports
    file_row_count = len(reports) + reports.dropped.total()
    losses = [(reason, count, file_row_count) for reason, count in reports.dropped.items()]
    losses += [(reason, count, row_count) for reason, count in series.mask.counts().items()]
    if reports.times is not None:
        has_no_time = np.isnat(reports.times)
        if not has_no_time.all():  # or else the times are not used
            count = int(np.count_nonzero(has_no_time & series.mask.kept))
            losses.append(("missing or unreadable time", count, row_count))

    warnings = []
    for reason, count, total in losses:
        remedy = next((remedy for words, remedy in _REMEDIES.items() if words in reason), None)
        is_chosen = reason.startswith("another ")  # a column's name may follow, with any words in it
        if remedy and not is_chosen and count > max(1, _MANY * total):
            warnings.append(f"{count:,} of {total:,} rows are left out ({reason}); {remedy}.")
    return tuple(warnings)
