"""Scattered reports of one variable."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .crs import LONLAT, crs_name, is_lonlat
from .errors import InputError, as_floats, set_fields
from .lazy_texts import LazyRows

#: In degrees. Decoders leave a pole a rounding error beyond ±90°.
POLE_TOLERANCE = 1e-6
_LAZY_IDS = "_lazy_ids"


@dataclass(frozen=True)
class Description:
    """What the values of some stations or of a field are, and where they came from.

    `read_stations` fills it in, and `analyse` hands it on to the field. Text that is not known is empty.

    Parameters
    ----------
    variable : str
        The name of the variable.
    unit : str
        The unit of the values, such as "hPa". A first guess is converted to it.
    source : str
        The file or files that were read.
    time : str
        The time of the reports, as a chart's title shows it.
    level : str
        The vertical level, as a chart's title shows it.
    dropped : mapping of str to int
        How many rows were left out, for each reason.
    notes : tuple of str
        Remarks on how the file was read.
    moment : numpy.datetime64, optional
        The time in UTC. None if there is none, or if several are mixed.
    level_value : float, optional
        The level as a number, in the unit that `level` names. None if there is none, or if several are mixed.
    checksum : str
        The SHA-256 of each file that was read.
    warnings : tuple of str
        Doubts about how the file was read, each with a way to settle it.
    quantity : str
        What was measured, such as "air temperature", if that is known.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> description = bv.Description(variable="Pressure", unit="hPa")
    >>> bv.Stations([8.5], [47.4], [1013.2], description=description).description.unit
    'hPa'
    """

    variable: str = ""
    unit: str = ""
    source: str = ""
    time: str = ""
    level: str = ""
    dropped: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    moment: np.datetime64 | None = None
    level_value: float | None = None
    checksum: str = ""
    warnings: tuple[str, ...] = ()
    quantity: str = ""


class Unchanging(NamedTuple):
    """A flat float64 column that nobody will write to again, so that `Stations` need not copy it."""

    numbers: Array


def _numbers(name: str, entries: ArrayLike) -> Array:
    """Return a flat float64 copy, or a view of an `Unchanging` column."""
    if isinstance(entries, Unchanging):
        return entries.numbers.view()
    column = np.atleast_1d(as_floats(name, entries))
    if column.ndim != 1:
        raise InputError(f"{name} has the shape {column.shape}; pass one number for each station.")
    return column


def _finite_numbers(name: str, entries: ArrayLike) -> Array:
    """Return a column that must have a number for every station."""
    column = _numbers(name, entries)
    if not np.isfinite(column).all():
        bad = np.flatnonzero(~np.isfinite(column))
        raise InputError(
            f"{name} is missing or infinite for {len(bad)} of the stations, first at index {bad[0]}; "
            "leave those stations out."
        )
    return column


def _numbers_with_gaps(name: str, entries: ArrayLike) -> Array:
    """Return a column in which NaN stands for a number that is not known."""
    column = _numbers(name, entries)
    infinite = np.flatnonzero(np.isinf(column))
    if len(infinite):
        raise InputError(
            f"{name} is infinite for {len(infinite)} of the stations, first at index {infinite[0]}; "
            "give NaN where it is not known."
        )
    return column


def _labels(name: str, entries: Any) -> Any:
    """Return a flat copy as objects. Labels that a reader has not yet made into strings stay so."""
    if isinstance(entries, LazyRows):
        return entries
    return np.array(entries, dtype=object).reshape(-1)


def _flags(name: str, entries: ArrayLike) -> Array:
    return np.asarray(_finite_numbers(name, np.ravel(as_floats(name, entries))) != 0)


def _column(convert: Callable[[str, ArrayLike], Array]) -> dict[str, Any]:
    """Return the metadata that marks an attribute as having one entry for each station. `convert` checks and copies."""
    return {"convert": convert}


#: For a subclass's further column.
FINITE_COLUMN = _column(_finite_numbers)


def checked_latitudes(latitudes: Array) -> Array:
    """Return the latitudes within ±90°. Raise InputError if one lies beyond by more than a rounding error."""
    if latitudes.min() >= -90 and latitudes.max() <= 90:
        return latitudes
    beyond = np.abs(latitudes) > 90 + POLE_TOLERANCE
    if beyond.any():
        raise InputError(
            f"{latitudes[beyond].flat[0]:g} is not a latitude. x is longitude and y latitude; "
            "for other coordinates name their CRS, or pass crs=None."
        )
    return np.clip(latitudes, -90, 90)


def _check_lengths(columns: dict[str, Array]) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} {len(column)}" for name, column in columns.items())
        raise InputError(f"The lengths differ ({lengths}); give one entry of each for every station.")
    if not len(columns["x"]):
        raise InputError("There are no stations; give at least one.")


def _check_weights(weights: Array) -> None:
    if weights.min() < 0 or weights.max() == 0:
        raise InputError("A weight is negative, or all are 0; give weights of 0 or more, and at least one above 0.")


@dataclass(frozen=True, eq=False, repr=False)
class Stations:
    """The positions of some stations, and the value that each reports.

    Each parameter is also an attribute. The arrays are read-only copies, with one entry for each station.

    Parameters
    ----------
    x, y : array_like
        Longitude and latitude in degrees, or the coordinates of `crs` in its own unit.
    values : array_like
        The reported values, in any one unit. None of them may be missing.
    weights : array_like, optional
        How much each station counts: 0 or more, and 1 by default. A weight of 2 acts like two stations.
        If even the largest is below 1, an analysis scales them all so that it is 1.
    crs : str, int, pyproj.CRS or None
        The coordinate reference system of `x` and `y`. None is a plane with no map.
    ids : array_like, optional
        The stations' names or numbers.
    filled : array_like of bool, optional
        Which values were filled in from other times.
    elevation : array_like, optional
        The height above sea level in metres, with NaN for a station whose height is not known.
    description : Description, optional
        What the values are, and where they came from.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([8.5, 7.4], [47.4, 46.9], [1013.2, 1012.8], elevation=[556, float("nan")])
    >>> len(stations)
    2
    >>> stations.elevation.tolist()
    [556.0, nan]
    """

    x: Array = field(metadata=_column(_finite_numbers))
    y: Array = field(metadata=_column(_finite_numbers))
    values: Array = field(metadata=_column(_finite_numbers))
    weights: Array | None = field(default=None, metadata=_column(_finite_numbers))
    crs: str | None = LONLAT
    _: KW_ONLY
    ids: Array | None = field(default=None, metadata=_column(_labels))
    filled: Array | None = field(default=None, metadata=_column(_flags))
    elevation: Array | None = field(default=None, metadata=_column(_numbers_with_gaps))
    description: Description = field(default_factory=Description)

    def __post_init__(self) -> None:
        columns = {}
        for column in _columns_of(type(self)):
            entries = getattr(self, column.name)
            is_required = column.default is dataclasses.MISSING
            if entries is not None or is_required:
                columns[column.name] = column.metadata["convert"](column.name, entries)
        if not isinstance(self.description, Description | None):
            raise InputError(f"description is a {type(self.description).__name__}; pass a Description, or None.")
        _check_lengths(columns)
        if "weights" in columns:
            _check_weights(columns["weights"])
        crs = crs_name(self.crs)
        if is_lonlat(crs):
            columns["y"] = checked_latitudes(columns["y"])
        if isinstance(columns.get("ids"), LazyRows):
            vars(self)[_LAZY_IDS] = columns.pop("ids")
            del vars(self)["ids"]  # so that `_IdsOnFirstUse` is asked
        for array in columns.values():
            array.flags.writeable = False
        set_fields(self, **columns, crs=crs, description=self.description or Description())

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"Stations({len(self)} values from {self.values.min():g} to {self.values.max():g}, crs={self.crs!r})"


class _IdsOnFirstUse:
    """Makes `Stations.ids` for an instance that has only lazy ones. An instance's own attribute hides it."""

    def __get__(self, stations: Stations | None, owner: type | None = None) -> Array | None:
        if stations is None:
            return None  # the default
        ids = vars(stations)[_LAZY_IDS][:].copy()
        ids.flags.writeable = False
        first_made: Array = vars(stations).setdefault("ids", ids)  # all threads get the same array
        return first_made


# Set here, since the dataclass would take it for the default.
Stations.ids = _IdsOnFirstUse()  # type: ignore[assignment]


def id_at(stations: Stations, index: int) -> Any:
    """Return one station's id, or None if the stations have none. Unlike `ids`, this is quick for any file."""
    if _LAZY_IDS in vars(stations):
        return vars(stations)[_LAZY_IDS].cell(index)
    return None if stations.ids is None else stations.ids[index]


def _columns_of(kind: type[Stations]) -> list[dataclasses.Field[Any]]:
    return [attribute for attribute in dataclasses.fields(kind) if "convert" in attribute.metadata]


def altered(stations: Stations, keep: Array | slice = slice(None), **changes: Any) -> Stations:
    """Return a copy with some attributes replaced, and then with only the rows in `keep`.

    With other values they are plain `Stations`, since a subclass's further columns belong to the old ones.
    """
    kind = Stations if "values" in changes else type(stations)
    attributes = {attribute.name: getattr(stations, attribute.name) for attribute in dataclasses.fields(kind)}
    attributes |= changes
    for column in _columns_of(kind):
        if attributes[column.name] is not None:
            attributes[column.name] = attributes[column.name][keep]
    return kind(**attributes)
