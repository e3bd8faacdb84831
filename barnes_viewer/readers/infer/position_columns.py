"""Finding the two columns that hold the position: by the user's choice, the format, their names or their content."""

import re
from typing import NamedTuple

import numpy as np

from ...model.crs import is_lonlat
from ...model.file_errors import Ambiguous, listing
from ...model.lazy_pandas import pd
from ...model.lazy_texts import Cells
from ...model.read_options import ReadOptions
from ...observations.column_names import words_in
from ..table import Table, is_datetime, is_numeric
from .angle_parts import without_parts
from .names import EASTING, LATITUDE, LONGITUDE, NORTHING, Vocabulary, find_column
from .notation import looks_numeric
from .numbers import hemisphere_letters
from .position_pairs import half_names, pair_columns, split_pairs

_ROWS_JUDGED = 200
_STARTS_LIKE_NUMBER = re.compile(r"[+−-]?\d")


class _Candidates(NamedTuple):
    """The columns that may hold x, and those that may hold y."""

    x: list[str]
    y: list[str]


def has_positions(table: Table) -> bool:
    """Tell whether the format or the names of the columns show a position."""
    if "x" in table.roles:
        return True
    return _names_two_columns(table) or bool(pair_columns(table))


def _names_two_columns(table: Table) -> bool:
    """Tell whether one column is named like x and another like y. "lat, lon" is named like both."""
    return any(
        candidates.x and candidates.y and candidates.x != candidates.y for candidates in _candidates_by_name(table)
    )


def _from_pairs(table: Table, read_options: ReadOptions) -> tuple[str, str] | None:
    """Return the halves of a column with both coordinates, if the user names it or there is no other position."""
    chosen = [name for name in (read_options.x, read_options.y) if name]
    names_other_columns = read_options.x != read_options.y and all(name in table.columns for name in chosen)
    if len(chosen) == 2 and names_other_columns:
        return None
    if not chosen and ("x" in table.roles or _names_two_columns(table)):
        return None
    names = pair_columns(table)
    if chosen:
        names = [name for name in names if set(chosen) <= {name, *half_names(name)}]
    if not names:
        return None
    name = _the_only(table, names, option="x", meaning="position")
    pair = split_pairs(table, name)
    first, second = half_names(name)
    other_half = {first: second, second: first}
    if read_options.x in other_half:
        return read_options.x, other_half[read_options.x]
    if read_options.y in other_half:
        return other_half[read_options.y], read_options.y
    if pair.doubt:
        table.warnings.append(pair.doubt)
    return pair.x, pair.y


def find_position_columns(table: Table, read_options: ReadOptions, crs: str | None) -> tuple[str, str]:
    """Return the columns for x and y, or raise `Ambiguous`."""
    if halves := _from_pairs(table, read_options):
        return halves
    chosen_x = [find_column(table, read_options.x, option="x")] if read_options.x else []
    chosen_y = [find_column(table, read_options.y, option="y")] if read_options.y else []
    in_degrees, projected = _candidates_by_name(table)
    preferences = [projected, in_degrees] if crs and not is_lonlat(crs) else [in_degrees, projected]
    if "x" in table.roles:
        preferences.insert(0, _Candidates([table.roles["x"]], [table.roles["y"]]))
    for candidates in preferences:
        x_columns = chosen_x or candidates.x
        y_columns = chosen_y or candidates.y
        if x_columns and y_columns:
            x = _the_only(table, x_columns, option="x", meaning="longitude (x)")
            y = _the_only(table, y_columns, option="y", meaning="latitude (y)")
            return x, y

    if not chosen_x and not chosen_y:
        columns = _by_hemisphere_letters(table) or _by_range(table)
        if columns:
            x, y = columns
            table.notes.append(f"Judging by their content, {x} is the longitude and {y} the latitude.")
            return x, y
    raise Ambiguous(
        f"It is not clear which columns are longitude and latitude (among {listing(table.columns)}); "
        "name them with --x and --y, or, if the positions are in a list of stations, give that with --stations.",
        option="x",
        choices=tuple(table.columns),
    )


def _may_hold_numbers(cells: Cells) -> bool:
    if is_numeric(cells):
        return True
    if is_datetime(cells):
        return False
    texts = map(str, cells[:_ROWS_JUDGED])
    return any(looks_numeric(text) or _STARTS_LIKE_NUMBER.match(text) for text in texts)


def _number_columns(table: Table) -> list[str]:
    return [name for name in table.columns if _may_hold_numbers(table.peek(name))]


def _matching(names: list[str], vocabulary: Vocabulary, fallback_words: set[str]) -> list[str]:
    return vocabulary.best_matches(names) or [name for name in names if fallback_words.intersection(words_in(name))]


def _preferring_wgs84(names: list[str]) -> list[str]:
    """Return the columns that name the datum WGS 84, which the map uses, or all of them if none does."""
    return [name for name in names if "wgs84" in "".join(words_in(name))] or names


def _without_whole_degrees(table: Table, names: list[str]) -> list[str]:
    """Return the columns without those that hold only the whole degrees of another, as lat_deg may beside lat."""
    if len(names) < 2:
        return names
    samples = {name: table.peek(name)[:_ROWS_JUDGED] for name in names if is_numeric(table.peek(name))}
    truncated = [np.trunc(np.abs(sample)) for sample in samples.values() if (sample % 1 > 0).any()]

    def is_whole_part(name: str) -> bool:
        return any(np.array_equal(np.abs(samples[name]), whole, equal_nan=True) for whole in truncated)

    return [name for name in names if name not in samples or not is_whole_part(name)]


def _candidates_by_name(table: Table) -> tuple[_Candidates, _Candidates]:
    """Return the columns named like longitude and latitude, and those named like easting and northing."""
    names = without_parts(_number_columns(table))
    # λ and φ also stand for a wavelength and a humidity, so they count only if no name says more.
    longitudes = _matching(names, LONGITUDE, fallback_words={"long", "λ"})
    latitudes = _matching(names, LATITUDE, fallback_words={"φ"})
    in_degrees = _Candidates(
        x=_without_whole_degrees(table, _preferring_wgs84(longitudes)),
        y=_without_whole_degrees(table, _preferring_wgs84(latitudes)),
    )
    others = [name for name in names if name not in longitudes + latitudes]
    projected = _Candidates(
        x=_matching(others, EASTING, fallback_words={"east"}),
        y=_matching(others, NORTHING, fallback_words={"north"}),
    )
    return in_degrees, projected


def _the_only(table: Table, candidates: list[str], option: str, meaning: str) -> str:
    """Return the first candidate, or raise `Ambiguous` if another one has different cells."""
    first, *others = candidates
    if any(not pd.Series(table.columns[first]).equals(pd.Series(table.columns[other])) for other in others):
        raise Ambiguous(
            f"The {meaning} could be {listing(candidates)}; choose with --{option}.", option, tuple(candidates)
        )
    return first


def _by_hemisphere_letters(table: Table) -> tuple[str, str] | None:
    """Return the only column with E or W and the only one with N or S."""
    letters_by_column = {name: hemisphere_letters(cells) for name, cells in table.columns.items()}
    longitudes = [name for name, letters in letters_by_column.items() if letters and letters <= set("EWO")]
    latitudes = [name for name, letters in letters_by_column.items() if letters and letters <= set("NS")]
    if len(longitudes) == 1 and len(latitudes) == 1:
        return longitudes[0], latitudes[0]
    return None


def _by_range(table: Table) -> tuple[str, str] | None:
    """Return the first two of three nameless columns of numbers, if just one passes 90 and so is the longitude."""
    numeric = [name for name, cells in table.columns.items() if is_numeric(cells)]
    if table.has_header or len(numeric) != 3:
        return None
    pair = numeric[:2]
    have_fractions = all((table.columns[name] % 1).any() for name in pair)
    if not have_fractions:
        return None
    largest = {name: float(np.fmax.reduce(np.abs(table.columns[name]))) for name in pair}
    latitude, longitude = sorted(pair, key=lambda name: largest[name])
    if largest[latitude] <= 90 < largest[longitude] <= 360:
        return longitude, latitude
    return None
