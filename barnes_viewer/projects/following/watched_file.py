"""One file that is looked at again and again, and the last good reports that it held."""

import dataclasses
import os
from pathlib import Path

import numpy as np

from ...model.errors import InputError
from ...model.file_errors import naming_file
from ...model.read_options import ReadOptions
from ...observations.reports import Reports
from ...readers.files import checksum_of, read_bytes
from ...readers.growing import UNFINISHED_NOTE, finished_table
from ...readers.infer.where import NoRowLeft
from ...readers.reports import read_reports
from ...readers.sidecars import sidecar_path

#: A file with other and fewer reports may be in the middle of being written anew. It gets so many polls to finish.
_GRACE_POLLS = 2
#: Coded reports that seem to go back in time by more than this are of the next month.
_LONGEST_STEP_BACK = np.timedelta64(15, "D")

#: Differs whenever a file has been written to or replaced.
Stamp = tuple[int, ...]


def stamp_of(path: str) -> Stamp:
    """Return a file's stamp, or raise OSError. A shapefile's covers the sidecar with its values."""
    values = sidecar_path(path, ".dbf") if path.lower().endswith(".shp") else None
    statuses = [os.stat(file) for file in (path, values) if file]
    return tuple(part for status in statuses for part in (status.st_size, status.st_mtime_ns, status.st_ino))


def latest_time(reports: Reports) -> np.datetime64 | None:
    """Return the time by which nearly all the reports were made, so that a mistyped date does not count."""
    if reports.times is None or np.isnat(reports.times).all():
        return None
    seconds = reports.times[~np.isnat(reports.times)].astype("datetime64[s]").astype(np.int64)
    return np.datetime64(int(np.quantile(seconds, 0.99, method="lower")), "s")


def _is_later(reports: Reports, other: Reports) -> bool:
    time = latest_time(reports)
    other_time = latest_time(other)
    return time is not None and other_time is not None and bool(time > other_time)


class WatchedFile:
    """Reads a file whenever it has changed. Only one thread at a time may call."""

    def __init__(self, path: str, read_options: ReadOptions) -> None:
        self.path = path
        self.read_options = dataclasses.replace(read_options, paths=(path,))
        #: None until the file has held some.
        self.reports: Reports | None = None
        #: Why `reports` are not those of the file as it is now; empty if they are.
        self.problem = ""
        self.is_missing = False
        #: In nanoseconds.
        self.modified = 0
        self._data = b""
        self._stamp: Stamp | None = None
        self._checksum_seen = ""
        self._polls_while_short = 0

    @property
    def name(self) -> str:
        return Path(self.path).name

    @property
    def has_unfinished_line(self) -> bool:
        return self.reports is not None and UNFINISHED_NOTE in self.reports.notes

    def refresh(self, known: Reports | None) -> None:
        """Read the file if it has changed. `known` are the chart's reports so far, from all its files."""
        try:
            stamp = stamp_of(self.path)
            self.is_missing = False
            if stamp == self._stamp:
                return
            self.modified = os.stat(self.path).st_mtime_ns
            with naming_file(self.path):
                data = read_bytes(self.path)
                checksum = checksum_of(self.path, data)
        except (OSError, InputError) as error:
            self.is_missing = isinstance(error, FileNotFoundError)
            self.problem = str(error) if isinstance(error, InputError) else f"{self.name} cannot be found or opened."
            self._stamp = None
            self._checksum_seen = ""
            return
        if checksum == self._checksum_seen:
            # A stamp is trusted only once two reads agree, since some drives keep the time to whole seconds.
            self._stamp = stamp
            return
        self._stamp = None
        self._checksum_seen = checksum
        self._take(data, checksum, known)

    def _take(self, data: bytes, checksum: str, known: Reports | None) -> None:
        """Make the reports in some new bytes the current ones, unless the file seems to be half written."""
        shorter = f"{self.name} is shorter than before; waiting."
        if self.reports and self.reports.checksums.get(self.path) == checksum:  # it is back as it was
            self.problem = ""
            return
        if len(data) < len(self._data) and self._data.startswith(data):
            self.problem = shorter
            return
        try:
            reports = self._parse(data, known)
        except NoRowLeft:
            self.problem = shorter if self.reports else ""
            return
        except InputError as error:
            self.problem = str(error)
            return
        if self._may_be_partial(reports):
            self.problem = shorter
            return
        self.reports = reports
        self.problem = ""
        self._data = data
        self._polls_while_short = 0

    def _may_be_partial(self, reports: Reports) -> bool:
        """Tell whether to wait for more, because the file has been written anew with fewer reports."""
        if self.reports is None or len(reports) >= len(self.reports):
            return False
        is_cut = UNFINISHED_NOTE in reports.notes
        if is_cut and len(reports) < len(self.reports) / 2 and not _is_later(reports, self.reports):
            return True
        self._polls_while_short += 1
        if self._polls_while_short > _GRACE_POLLS:
            return False
        self._checksum_seen = ""  # so that the next poll judges it again
        return True

    def _parse(self, data: bytes, known: Reports | None) -> Reports:
        """Return the reports in the bytes. A month that was given for coded reports moves on when it turns."""

        def read(options: ReadOptions) -> Reports:
            return read_reports(options, lambda path, options: finished_table(path, data, options))

        reports = read(self.read_options)
        month = self.read_options.month
        if month is None or known is None or known.checksums.get(self.path) == reports.checksums[self.path]:
            return reports
        latest = latest_time(reports)
        reached = latest_time(known)
        if latest is None or reached is None or latest >= reached - _LONGEST_STEP_BACK:
            return reports
        next_options = dataclasses.replace(self.read_options, month=str(np.datetime64(month) + 1))
        in_next_month = read(next_options)
        if not _is_later(in_next_month, reports):  # the file has dates of its own
            return reports
        self.read_options = next_options
        return in_next_month
