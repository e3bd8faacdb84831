"""Finding the stations' height above sea level, and telling it from the height of a balloon, a cloud or a sensor."""

import numpy as np

from ...model.arrays import Array
from ...model.distinct import factorize, unique
from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ...observations.column_names import without_unit, words_in
from ...observations.reports import number_positions
from ...observations.sampling import thinned
from ..table import Table
from .coordinate_units import metres_per_unit
from .names import IDENTIFIER, LEVEL, PRESSURE, unit_of
from .variables import numeric_fraction, read_variable

#: CF's standard names for the height of the ground or of a station.
_STANDARD_NAMES = {"surface_altitude", "station_altitude", "ground_level_altitude"}
_SURE = "elevation elev elv selv elevacion elevacao stationshoehe stationshohe seehohe seehoehe masl amsl hoh moh"
#: These are also used for the height of a pressure level, an aircraft or a sensor.
_VAGUE = (
    "height hght hgt z alt alti altitude altitud altitudine altura hohe hoehe quota cota hoogte wysokosc vyska "
    "korkeus hojd hoyde hojde magassag rakim высота υψομετρο"
)
#: With one of these, a vague word does mean the station's height.
_OF_STATION = "station stations stn sta site estacion estacao stazione stacji ground surface terrain sea asl msl nn slm"
#: These add nothing. Any other word, as in "cloud base height", makes it another height.
_FILLERS = "of the de la del di above mean level m meter meters metre metres ft feet in uber ueber u value properties"
_SURE_WORDS = frozenset(_SURE.split())
_HEIGHT_WORDS = _SURE_WORDS | frozenset(_VAGUE.split())
_STATION_WORDS = frozenset(_OF_STATION.split())
_ALLOWED_WORDS = _HEIGHT_WORDS | _STATION_WORDS | frozenset(_FILLERS.split())

#: From the shore of the Dead Sea to Mount Everest, in metres.
_LOWEST = -450
_HIGHEST = 8900
#: These lie in that range, at least in feet, but mean missing.
_FILL_VALUES = (-99, -99.9, -99.99, -999, -999.9, -999.99, 9999, 9999.9)
#: The ranges of an altimeter setting in inHg and in hPa, which is also called "alt" or "alti".
_ALTIMETER_RANGES = ((27, 32), (940, 1060))
#: Hardly any network lies higher, but the 500 hPa level does.
_HIGHEST_MEDIAN = 4700
_ROWS_SEARCHED_FOR_CHANGE = 5000
_MOST_CELLS_JUDGED = 500


def read_elevation(table: Table, position_columns: tuple[str, str], read_options: ReadOptions) -> Array | None:
    """Return each row's station elevation in metres, NaN where it is missing, or None if the table gives none."""
    marked = table.roles.get("elevation")
    if marked in table.columns:
        return _in_metres(table, str(marked), read_options)
    others = [name for name in table.columns if name not in position_columns and name != table.roles.get("level")]
    sure = [name for name in others if _surely_names_elevation(table, name)]
    vague = [name for name in others if name not in sure and _may_name_elevation(table, name)]
    for name in sure + vague:
        metres = _in_metres(table, name, read_options)
        if metres is None or _changes_at_a_station(table, metres, position_columns):
            continue
        if name in sure or not _is_another_height(table, name, metres):
            return metres
    return None


def _words(name: str) -> set[str]:
    """Return the words of a name, without its unit and without the path of a nested JSON key."""
    bare = without_unit(name).removesuffix(".value")
    is_path = bare.split(".")[0].lower() in ("location", "position", "coordinates", "geometry", "meta", "metadata")
    return set(words_in(bare.rpartition(".")[2] if is_path else bare))


def _may_name_elevation(table: Table, name: str) -> bool:
    names = (name, table.meanings.get(name, ""))
    return any(words & _HEIGHT_WORDS and words <= _ALLOWED_WORDS for words in map(_words, names))


def _surely_names_elevation(table: Table, name: str) -> bool:
    if table.meanings.get(name) in _STANDARD_NAMES:
        return True
    words = _words(name)
    says_station = bool(words & _STATION_WORDS) and not {"above", "ground"} <= words
    return _may_name_elevation(table, name) and (says_station or bool(words & _SURE_WORDS))


def _in_metres(table: Table, name: str, read_options: ReadOptions) -> Array | None:
    """Return a column in metres, or None if it holds no lengths."""
    if not numeric_fraction(table.columns[name]):
        return None
    try:
        variable = read_variable(table, name, read_options.missing)
    except InputError:  # a column that the user did not ask for must not stop the reading
        return None
    in_feet = not {"ft", "feet"}.isdisjoint(words_in(name))
    factor = metres_per_unit(variable.unit or ("ft" if in_feet else "m"))
    if factor is None:
        return None
    metres = variable.values * factor
    is_missing = np.isin(variable.values, _FILL_VALUES) | (metres < _LOWEST) | (metres > _HIGHEST)
    metres[is_missing] = np.nan
    return None if np.isnan(metres).all() else metres


def _changes_at_a_station(table: Table, metres: Array, position_columns: tuple[str, str]) -> bool:
    """Tell whether the height differs between the rows of most stations that have several, as in a sounding."""
    rows = slice(_ROWS_SEARCHED_FOR_CHANGE)
    has_height = ~np.isnan(metres[rows])
    heights = metres[rows][has_height]
    id_column = table.roles.get("id") or IDENTIFIER.best_match(table.columns)
    station_keys = [[name for name in position_columns if name in table.columns]]
    if id_column:  # a balloon drifts, so its position does not tell the station
        station_keys.append([id_column])
    for names in filter(None, station_keys):
        keys = [factorize(table.columns[name][rows])[0][has_height] for name in names]
        stations = number_positions(keys[0], keys[-1])
        row_counts = np.bincount(stations)
        height_counts = np.bincount(unique(stations + 1j * heights).real.astype(int))
        is_repeated = row_counts > 1
        holds_most_rows = row_counts[is_repeated].sum() > len(heights) / 2
        if holds_most_rows and (height_counts[is_repeated] > 1).mean() > 0.5:
            return True
    return False


def _is_upper_air(table: Table) -> bool:
    """Tell whether the table has a vertical coordinate, or one pressure for all of its stations."""
    if "level" in table.roles or LEVEL.best_match(table.columns):
        return True
    pressures = [thinned(table.columns[name], _MOST_CELLS_JUDGED) for name in PRESSURE.best_matches(table.columns)]
    return any(len(cells) > 2 and len(unique(cells)) == 1 and numeric_fraction(cells) for cells in pressures)


def _is_another_height(table: Table, name: str, metres: Array) -> bool:
    """Tell whether a vaguely named column holds a sensor's height, a pressure level's, or an altimeter setting."""
    known = thinned(metres[~np.isnan(metres)], _MOST_CELLS_JUDGED)
    words = _words(name)
    is_sensor_height = {"above", "ground"} <= words or (len(known) > 2 and np.ptp(known) == 0)
    is_altimeter = bool(words & {"alt", "alti"}) and any(
        low < known.min() and known.max() < high for low, high in _ALTIMETER_RANGES
    )
    is_aloft = unit_of(table, name) == "gpm" or np.median(known) > _HIGHEST_MEDIAN or _is_upper_air(table)
    return bool(is_sensor_height or is_altimeter or is_aloft)
