"""The store of a document whose files may be half written."""

from ...model.read_options import ReadOptions
from ...observations.reports import Reports
from ...readers.growing import read_finished_table
from ...readers.reports import read_reports
from ...state.store import DataStore


class FollowedStore(DataStore):
    """Reads only finished lines, so that not even an undo or another import option can draw a number that is cut."""

    def copy(self) -> "FollowedStore":
        other = FollowedStore()
        vars(other).update(vars(super().copy()))
        return other

    def _read(self, read_options: ReadOptions) -> Reports:
        return read_reports(read_options, read_finished_table)
