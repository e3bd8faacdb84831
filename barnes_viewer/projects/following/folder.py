"""Telling which files of a folder hold further reports for a chart."""

import contextlib
import os
import re
from pathlib import Path

import numpy as np

from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ...observations.reports import Reports, reports_holding
from ..project import SUFFIX
from ..variables import MappedVariables, matching_column
from .watched_file import WatchedFile

#: The names that editors, browsers and copying programs give to a file that is not finished, or to a backup.
_TEMPORARY_NAME = re.compile(
    r"^[.~#]|[~#]$|^tmp|[._-]tmp\b|\.(temp|part|partial|filepart|crdownload|download|swp|bak|old|lock)\b",
    re.IGNORECASE,
)
_NEVER_REPORTS = (SUFFIX, ".png", ".pdf", ".svg", ".gif", ".webp", ".tif", ".tiff", ".dbf", ".shx", ".prj", ".cpg")
#: An exported table of stations has these columns, and no file of reports has.
_EXPORT_COLUMNS = {"buddy score", "suspect", "excluded"}
#: A file under another kind of name belongs to the same network if it shares this fraction of its stations.
_LEAST_SHARED = 0.3
#: Bounds the search for a first file in a large folder.
_MOST_TRIED = 20


def list_files(folder: str) -> dict[str, int]:
    """Return the files that may hold reports, each with the time it was written. The oldest comes first."""
    modified = {}
    with os.scandir(folder) as entries:
        for entry in entries:
            if _TEMPORARY_NAME.search(entry.name) or entry.name.lower().endswith(_NEVER_REPORTS):
                continue
            with contextlib.suppress(OSError):  # it has gone already
                if entry.is_file():
                    modified[entry.path] = entry.stat().st_mtime_ns
    return dict(sorted(modified.items(), key=lambda item: (item[1], item[0])))


def _without_numbers(text: str) -> str:
    return re.sub(r"\d+", "0", text.lower())


def is_named_alike(path: str, other: str) -> bool:
    """Tell whether two names differ only in their numbers, as those of two hours do."""
    return _without_numbers(Path(path).name) == _without_numbers(Path(other).name)


def has_same_suffix(path: str, other: str) -> bool:
    return _without_numbers(Path(path).suffix) == _without_numbers(Path(other).suffix)


def _is_export(reports: Reports) -> bool:
    return reports.parsers.keys() >= _EXPORT_COLUMNS


def holds_a_variable(reports: Reports, variables: MappedVariables) -> bool:
    """Tell whether reports can be added to a chart's: they have one of its variables, in the same coordinates."""
    if _is_export(reports):
        return False
    agreements = []
    for variable in filter(None, variables):
        holder = reports_holding(reports, variable.column)
        if variable.column in holder.parsers:
            agreements.append(holder.crs == variable.crs)
    return bool(agreements) and all(agreements)


def shares_stations(reports: Reports, known: Reports) -> bool:
    """Tell whether two sets of reports come from one network, by their positions."""
    positions = np.unique(reports.x + 1j * reports.y)
    known_positions = np.unique(known.x + 1j * known.y)
    shared = np.isin(positions, known_positions).sum()
    return bool(shared >= _LEAST_SHARED * len(positions))


def newest_file(folder: str, read_options: ReadOptions, variables: MappedVariables = ()) -> str:
    """Return the file of reports that was written last. It must have those of the variables that are known."""
    try:
        paths = list(list_files(folder))
    except OSError as error:
        raise InputError(f"{folder} cannot be listed ({error.strerror}); check the path and your rights.") from None
    for path in reversed(paths[-_MOST_TRIED:]):
        file = WatchedFile(path, read_options)
        file.refresh(known=None)
        if file.reports is None or _is_export(file.reports):
            continue
        with contextlib.suppress(InputError):
            for variable in filter(None, variables):
                matching_column(file.reports, variable.column)
            return path
    wanted = " with the chart's variables" if any(variables) else ""
    raise InputError(f"{folder} has no file of reports{wanted} among its newest; put one there, or name a file in it.")
