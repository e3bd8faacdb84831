"""The read-out in full precision: the nearest node of the grid that was analysed, with all its digits."""

import math

import numpy as np

from ..chart.scene import SceneField
from ..chart.screen_field import Layout
from ..chart.screen_nodes import ScreenNodes
from ..chart.shown import difference_between
from ..geo.projection import wrap
from ..model.crs import is_lonlat
from ..model.number_text import number

#: A node's coordinate is a multiple of the step, and this many digits leave out the round-off of that product.
_COORDINATE_DIGITS = 12


def _nearest_node(layout: Layout, x: float, y: float) -> tuple[int, int] | None:
    """Return the row and the column of the analysed node that is nearest to a pixel; None outside the grid."""
    nodes = layout.nodes
    if isinstance(nodes, ScreenNodes):
        east, north = map(float, layout.canvas.to_map(x, y))
    else:
        east, north = layout.canvas.locate_point(x, y, nodes.crs)
        if is_lonlat(nodes.crs):
            left, right = nodes.bounds[:2]
            east = float(wrap(east, (left + right) / 2))
    if math.isnan(east + north):
        return None
    row = round((north - nodes.rows.start) / nodes.step)
    column = round((east - nodes.columns.start) / nodes.step)
    return (row, column) if 0 <= row < nodes.rows.size and 0 <= column < nodes.columns.size else None


def _node_name(layout: Layout, row: int, column: int) -> str:
    """Name a fixed grid's node by its coordinates, which outlast a zoom, and a screen's by its column and row."""
    nodes = layout.nodes
    draft = "draft " if layout.coarsening > 1 else ""
    if isinstance(nodes, ScreenNodes):
        return f"{draft}screen node ({column}, {row})"
    x = round(nodes.columns.start / nodes.step + column) * nodes.step
    y = round(nodes.rows.start / nodes.step + row) * nodes.step
    unit = "°" if is_lonlat(nodes.crs) else ""
    return f"{draft}node ({number(x, _COORDINATE_DIGITS)}{unit}, {number(y, _COORDINATE_DIGITS)}{unit})"


def _all_digits(value: np.floating) -> str:
    """Write a float32 or a float64 with the digits that tell it from every other."""
    return "undefined" if np.isnan(value) else str(value).replace("-", "−")


def node_text(part: SceneField, x: float, y: float) -> str:
    """Return the analysed node nearest to a pixel, with its value. In a comparison that is A, B and A − B."""
    node = _nearest_node(part.field.layout, x, y)
    if node is None:
        return "undefined"
    name = _node_name(part.field.layout, *node)
    stations = part.data.stations
    values = {"": part.field.analysis.values[node]}
    if part.other:
        a = values[""]
        b = part.other.analysis.values[node]
        values = {"A ": a, "B ": b, "A − B ": difference_between(np.array([a]), np.array([b]), stations)[0]}
    text = ", ".join(label + _all_digits(value) for label, value in values.items())
    unit = "" if text.endswith("undefined") else stations.description.unit
    return f"{name}: {text} {unit}"
