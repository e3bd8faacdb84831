"""The stations' names in a list of stations."""

from ..model.read_options import ReadOptions
from ..observations.station_names import name_column
from .infer.positions import read_positions
from .reports import read_station_list


def listed_names(read_options: ReadOptions) -> dict[complex, object]:
    """Return the names by their position x + iy, which the reports took from the same list. There may be none."""
    if not read_options.stations:
        return {}
    table = read_station_list(read_options.stations, read_options)
    column = name_column(list(table.columns))
    if column is None:
        return {}
    positions = read_positions(table, read_options)
    return dict(zip((positions.x + 1j * positions.y).tolist(), table.columns[column], strict=True))
