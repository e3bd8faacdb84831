"""Whether a place lies on water, by the same coasts and lakes that a map draws."""

import functools
from typing import NamedTuple

import numpy as np

from ..kernels.areas import count_edges_above
from ..model.arrays import Array
from .map_lines import unprojected_lines
from .projection import wrap

#: How many strips of longitude the edges are sorted into, so that a strip holds some dozens of them.
_STRIPS = {"110m": 360, "50m": 720, "10m": 3600}


class _Edges(NamedTuple):
    """The edges of some rings, sorted into strips of longitude. An edge is listed in each strip that it enters."""

    #: The rows hold the first longitude, the second longitude, the first latitude and the slope.
    table: Array
    #: Each strip's first column in the table, and then the table's length.
    starts: Array


def _strip_of(longitude: Array, strips: int) -> Array:
    """Return the strip of each longitude, counted eastwards from 180° W and on past the date line."""
    return np.floor((longitude.astype(np.float64) + 180) * strips / 360).astype(np.int32)


@functools.cache
def _edges(layer: str, detail: str) -> _Edges:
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
    table = np.array([start - shift, end - shift, latitude[points], slope])
    return _Edges(table, starts=np.searchsorted(strip[order], np.arange(strips + 1, dtype=np.int16)))


def is_water(longitude: Array, latitude: Array, detail: str) -> Array:
    """Return, for flat arrays of places, whether each lies in the sea or in a lake. A NaN does not."""
    on_globe = np.isfinite(longitude + latitude)
    x = wrap(longitude[on_globe]).astype(np.float32)
    x[x == 180] = -180
    y = latitude[on_globe].astype(np.float32)
    strips = _strip_of(x, _STRIPS[detail])

    def is_inside(layer: str, x: Array, y: Array, strips: Array) -> Array:
        # The North Pole is outside all rings, so the way there from inside crosses an odd number of edges.
        edges = _edges(layer, detail)
        counts = np.empty(len(x), np.int32)
        count_edges_above(edges.table, edges.starts, strips, x, y, counts)
        return np.asarray(counts & 1 == 1)

    is_land = is_inside("coasts", x, y, strips)
    ashore = np.flatnonzero(is_land)
    is_land[ashore] = ~is_inside("lakes", x[ashore], y[ashore], strips[ashore])
    water = np.zeros(len(longitude), bool)
    water[on_globe] = ~is_land
    return water
