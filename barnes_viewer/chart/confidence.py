"""The confidence in a chart's field, on coarse nodes over the picture."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..analysis.confidence import confidence_at
from ..analysis.space import Space
from ..analysis.task import Task
from ..kernels.cut_lines import PixelNodes, cut_lines
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.arrays import Array
from .canvas import Canvas

#: Below this confidence the data count as thin: isolines are dashed, and symbols such as H and L are best left out.
THIN = 0.7
#: About the distance between the nodes, in pixels.
_NODE_SIZE = 10
#: In pixels. Confidence has no finer detail, however narrow the method's weights are.
_RESOLUTION = 8


@dataclass(frozen=True, eq=False)
class NodeValues:
    """Values on a canvas's nodes, which can be read at any pixel."""

    canvas: Canvas
    #: The distance between the nodes, in pixels.
    size: int
    #: `[row, column]`, counted from the bottom left.
    values: Array

    def at(self, pixels: Array) -> Array:
        """Return the values at pixels `[i, x or y]`; NaN for a pixel that is NaN."""
        rows, columns = self.values.shape
        area = self.canvas.area
        x = np.clip((pixels[:, 0] - area.left) / self.size - 0.5, 0, columns - 1)
        y = np.clip((area.bottom - pixels[:, 1]) / self.size - 0.5, 0, rows - 1)
        result = np.empty(len(pixels))
        bilinear(self.values, Axis(0.0, 1.0, columns), Axis(0.0, 1.0, rows), x, y, result)
        return result

    def cut(self, groups: Iterable[Array], level: float) -> tuple[list[Array], list[Array]]:
        """Return the parts of each group of lines, in pixels, where the values are above a level, and the others."""
        area = self.canvas.area
        return cut_lines(groups, PixelNodes(self.values, float(area.left), float(area.bottom), float(self.size)), level)


class Confidence(NodeValues):
    """How far a field can be trusted: 1 among the stations, and 0 where it is only a guess."""

    def is_thin(self, pixels: Array) -> Array:
        """Return, for each pixel `[i, x or y]`, whether the data are thin there."""
        return np.asarray(self.at(pixels) < THIN)


def _extended_off_the_map(values: Array) -> Array:
    """Give the nodes off the map a neighbour's value, so that the map's edge is not faded for their sake."""
    off_map = np.isnan(values)
    if not off_map.any():
        return values
    padded = np.pad(np.where(off_map, 0, values), 1)
    along_y = np.maximum.reduce([padded[:-2], padded[1:-1], padded[2:]])
    around = np.maximum.reduce([along_y[:, :-2], along_y[:, 1:-1], along_y[:, 2:]])
    return np.where(off_map, around, values)


@functools.lru_cache(maxsize=16)
def _middles(count: int, stride: int) -> Array:
    return np.minimum(np.arange(0, count, stride) + stride // 2, count - 1)


def every_nth_node(values: Array, stride: int) -> Array:
    """Return the values at the middle of each square of `stride` nodes. An odd stride has one."""
    if stride == 1:
        return values
    rows, columns = values.shape
    return values.take(_middles(rows, stride), axis=0).take(_middles(columns, stride), axis=1)


def confidence_on(canvas: Canvas, size: int, task: Task, space: Space) -> Confidence:
    """Return the confidence in a field that is shown on `canvas.nodes(size)`, on every so many of those nodes.

    `space` is the one in which the analysis measured distance.
    """
    stride = 2 * (_NODE_SIZE // size // 2) + 1
    resolution = _RESOLUTION / canvas.pixels_for(1.0, task.stations.crs)
    nodes, _ = canvas.nodes(size * stride)
    if stride > 1:
        nodes.finer, _ = canvas.nodes(size)
    values = confidence_at(task, space, nodes, resolution)
    return Confidence(canvas, size * stride, _extended_off_the_map(values).astype(np.float32))
