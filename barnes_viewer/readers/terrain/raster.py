"""Turning the numbers of a gridded file into a terrain: in metres, with gaps marked and the sea at 0."""

import math
from typing import NamedTuple

import numpy as np

from ...geo.basins import DEPRESSIONS, lowest_ground
from ...geo.projection import convert, wrap
from ...model.arrays import Array
from ...model.crs import LONLAT, crs_name
from ...model.errors import InputError
from ...model.terrain import HIGHEST_GROUND, Terrain
from ...model.units import unit_symbol
from .shipped import shipped_terrain

#: A larger grid is thinned. This many nodes take 100 MB.
_MOST_NODES = 25_000_000
_STANDARD_GRAVITY = 9.80665  # m/s²
_METRES_BY_UNIT = {
    "m": 1.0,
    "gpm": 1.0,
    "masl": 1.0,
    "km": 1000.0,
    "dm": 0.1,
    "cm": 0.01,
    "ft": 0.3048,
    "us survey foot": 1200 / 3937,
    "us_survey_foot": 1200 / 3937,
    "ftus": 1200 / 3937,
    "m²/s²": 1 / _STANDARD_GRAVITY,  # a model's surface geopotential
}
#: Files use these for a gap, often without saying so.
_USUAL_GAP_VALUES = (-9999, -32767, -32768, -99999, 32767, 65535)
_LARGEST_NUMBER = 1e7
#: A grid is placed on the Earth by this many nodes along each side.
_SAMPLES_PER_SIDE = 40
#: In metres. Over lower ground the shipped terrain is too rough a measure to compare with.
_LEAST_COMPARED_HEIGHT = 150
#: Heights that are this many times the shipped ones on average, or this much less, may be in another unit.
_SUSPECT_RATIO = 2.5


class Raster(NamedTuple):
    """A grid as its file holds it."""

    x: Array
    y: Array
    #: As `[row, column]`, with NaN for a gap.
    values: Array
    crs: str | None
    unit: str
    #: Above 1 if the file has this many times as many nodes along each axis.
    thinning: int
    warnings: tuple[str, ...] = ()


def thinning_for(rows: int, columns: int) -> int:
    """Return by what factor each axis must be thinned for the grid to fit in memory."""
    return max(1, math.ceil(math.sqrt(rows * columns / _MOST_NODES)))


def metres_per_unit(unit: str) -> float | None:
    """Return the length of a unit of height, or None if it is not one. No unit at all means metres."""
    if not unit.strip():
        return 1.0
    first_word = unit.split()[0]  # as in "meters above sea level"
    is_qualified = unit.lower().split()[1:2] in (["above"], ["asl"], ["a.s.l."], ["amsl"], ["msl"])
    return _METRES_BY_UNIT.get(unit_symbol(first_word if is_qualified else unit).lower())


def _in_metres(raster: Raster) -> Array:
    metres = metres_per_unit(raster.unit)
    if metres is None:
        raise InputError(f"Its values are in {raster.unit!r}, which is no height; choose a file in m, km or ft.")
    is_gap = np.isin(raster.values, _USUAL_GAP_VALUES) | ~(np.abs(raster.values) < _LARGEST_NUMBER)
    heights = np.asarray(np.where(is_gap, np.nan, raster.values) * metres, np.float32)
    if (heights > HIGHEST_GROUND).any():
        raise InputError(
            f"Its heights reach {np.nanmax(heights):g} m, which no ground does; "
            "set the file's unit if they are feet, or its nodata value if that number marks a gap."
        )
    return heights


def _sample_nodes(raster: Raster) -> tuple[Array, Array, tuple[Array, ...]]:
    """Return the longitudes and latitudes of some evenly spread nodes, and their index in the values."""
    rows = np.linspace(0, len(raster.y) - 1, _SAMPLES_PER_SIDE).astype(int)
    columns = np.linspace(0, len(raster.x) - 1, _SAMPLES_PER_SIDE).astype(int)
    x, y = np.meshgrid(raster.x[columns], raster.y[rows])
    longitude, latitude = convert(x, y, raster.crs, LONLAT)
    return wrap(longitude), latitude, np.ix_(rows, columns)


def _may_hold_depression(raster: Raster) -> bool:
    if raster.crs is None:
        return False
    longitude, latitude, _ = _sample_nodes(raster)
    if not np.isfinite(longitude + latitude).all():
        return True
    return any(
        basin.west <= longitude.max()
        and longitude.min() <= basin.east
        and basin.south <= latitude.max()
        and latitude.min() <= basin.north
        for basin in DEPRESSIONS
    )


def _raise_sea_bed(heights: Array, raster: Raster) -> None:
    """Raise the heights below 0 to the surface of the sea, in place. Land below sea level stays."""
    if not _may_hold_depression(raster):
        np.maximum(heights, 0, out=heights)
        return
    for row, y in zip(heights, raster.y, strict=True):
        low = np.flatnonzero(row < 0)
        floors = lowest_ground(*convert(raster.x[low], np.full(len(low), y), raster.crs, LONLAT))
        row[low] = np.maximum(row[low], floors)


def _unit_warnings(heights: Array, raster: Raster) -> list[str]:
    """Return a warning if the file names no unit, and its heights are nothing like the shipped ones."""
    if raster.unit or raster.crs is None:
        return []
    longitude, latitude, index = _sample_nodes(raster)
    own = heights[index]
    known = np.isfinite(own + longitude + latitude)
    if not known.any():
        return []
    shipped = shipped_terrain()
    rows = np.searchsorted(shipped.y[:-1], latitude[known])
    columns = np.searchsorted(shipped.x[:-1], longitude[known])
    expected = float(shipped.values[rows, columns].mean())
    found = float(own[known].mean())
    if expected < _LEAST_COMPARED_HEIGHT or expected / _SUSPECT_RATIO < found < expected * _SUSPECT_RATIO:
        return []
    return [
        f"The terrain names no unit and is taken to be in metres, but it averages {found:.4g} where the ground is "
        f"about {expected:.0f} m high; if it is in ft or km, set that unit in the file."
    ]


def terrain_from(raster: Raster, name: str) -> Terrain:
    """Return the terrain that a file's grid stands for."""
    if min(raster.values.shape) < 2:
        raise InputError("Its grid has fewer than 2 × 2 nodes; choose a larger one.")
    raster = raster._replace(crs=crs_name(raster.crs))
    heights = _in_metres(raster)
    _raise_sea_bed(heights, raster)
    warnings = [*raster.warnings, *_unit_warnings(heights, raster)]
    if raster.thinning > 1:
        warnings.append(
            f"The terrain has more than {_MOST_NODES:,} nodes, and is read {raster.thinning} times coarser; "
            "cut it to your region to keep all its detail."
        )
    return Terrain(raster.x, raster.y, heights, raster.crs, name=name, warnings=tuple(warnings))
