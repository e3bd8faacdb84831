"""Wide tables, which have a column for each station or for each date."""

from ...model.read_options import ReadOptions
from ..table import Table


def with_one_row_per_report(table: Table, station_list: Table | None, read_options: ReadOptions) -> Table:
    """Return a wide table with one row for each station and time. Any other table is returned as it is."""
    return table
