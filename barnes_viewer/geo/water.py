"""Whether a place lies on water, by the same coasts and lakes that a map draws."""

import functools

import numpy as np

from ..kernels.areas import Edges, clear_by_side
from ..kernels.simd import SINGLE_LANES
from ..model.arrays import Array
from .map_lines import unprojected_lines

#: How many strips of longitude the edges are sorted into, so that a strip holds some dozens of them.
_STRIPS = {"110m": 360, "50m": 2880, "10m": 3600}


def _strip_of(longitude: Array, strips: int) -> Array:
    """Return the strip of each longitude, counted eastwards from 180° W and on past the date line."""
    return np.floor((longitude.astype(np.float64) + 180) * strips / 360).astype(np.int32)


def _in_blocks(quantities: Array, counts: Array) -> Edges:
    """Lay out `[edge, quantity]` for the kernel. The edges come strip by strip, with `counts` of them in each."""
    starts = np.append(0, np.cumsum(np.ceil(counts / SINGLE_LANES).astype(np.int64)))
    first_edges = np.cumsum(counts) - counts
    places = np.repeat(starts[:-1] * SINGLE_LANES - first_edges, counts) + np.arange(len(quantities))
    table = np.full((starts[-1], 4, SINGLE_LANES), np.nan, np.float32)
    table[places // SINGLE_LANES, :, places % SINGLE_LANES] = quantities
    return Edges(table, starts)


@functools.cache
def _edges(layer: str, detail: str) -> Edges:
    strips = _STRIPS[detail]
    longitude, latitude = np.ascontiguousarray(unprojected_lines(layer, detail).T)
    # An edge along a meridian never crosses another meridian. The comparison drops the gaps between pieces too.
    points = np.flatnonzero(np.abs(np.diff(longitude)) > 0)
    start_strip = _strip_of(longitude[points], strips)
    end_strip = _strip_of(longitude[points + 1], strips)
    copies = np.abs(end_strip - start_strip) + 1
    first_copy = np.cumsum(copies) - copies
    strip = np.repeat(np.minimum(start_strip, end_strip) - first_copy, copies) + np.arange(copies.sum())
    turns, strip = np.divmod(strip.astype(np.int16), strips)

    order = np.argsort(strip, kind="stable")
    points = np.repeat(points, copies)[order]
    shift = turns[order] * np.float32(360)
    start, end = longitude[points], longitude[points + 1]
    slope = (latitude[points + 1] - latitude[points]) / (end - start)
    west_latitude = np.where(start < end, latitude[points], latitude[points + 1])
    quantities = np.column_stack([np.minimum(start, end) - shift, np.maximum(start, end) - shift, west_latitude, slope])
    return _in_blocks(quantities, counts=np.bincount(strip, minlength=strips))


def prepare_water(detail: str) -> None:
    """Do the work with which the first call of `is_water` at this scale would begin."""
    _edges("coasts", detail)
    _edges("lakes", detail)


def is_water(longitude: Array, latitude: Array, detail: str) -> Array:
    """Return, for flat arrays of places, whether each lies in the sea or in a lake. A NaN does not."""
    longitude, latitude = (np.require(degrees, np.float64, ["C", "W"]) for degrees in (longitude, latitude))
    is_dry = np.ones(len(longitude), bool)
    clear_by_side(is_dry, longitude, latitude, _edges("coasts", detail), True)
    clear_by_side(is_dry, longitude, latitude, _edges("lakes", detail), False)
    return ~is_dry
