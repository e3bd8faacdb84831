"""A smooth rim for a field, which on its nodes ends in steps."""

import numpy as np

from ..model.arrays import Array
from .confidence import NodeValues, every_nth_node
from .screen_field import ScreenField

#: `_sums_around` gives this for a node with nothing but defined ones near it.
_FULL = 81
#: The rim runs where this much is defined. It lies a little inside the steps, and so clears their inner corners.
_ON_RIM = 0.7 * _FULL
#: Across a straight rim, the sum changes by about this much from one node to the next.
_SUM_PER_NODE = 0.3 * _FULL
#: An area with no sum as high is an island of a few nodes, which smoothing would wipe out.
_SOLID = 70
#: In nodes.
_LONGEST_TIP = 6
#: In pixels: the width over which the colours end, and the least distance between the nodes that tell the rim.
_SOFTNESS = 1.5
_LEAST_SIZE = 2


def _sums_of_nine(counts: Array) -> Array:
    """Return the sum over each node and the eight around it. The result lacks the outermost nodes."""
    along_y = counts[:-2] + counts[1:-1] + counts[2:]
    return np.asarray(along_y[:, :-2] + along_y[:, 1:-1] + along_y[:, 2:])


def _sums_around(mask: Array) -> Array:
    """Return how much of a mask holds within two nodes of each, with the nearer ones counting more."""
    return _sums_of_nine(_sums_of_nine(np.pad(mask.view(np.uint8), 2, mode="edge")))


def _keep_islands(sums: Array, is_defined: Array) -> None:
    """Raise the sums about each island of a few nodes. The tip of a larger area is no island, and is rounded off."""
    is_near_solid = sums >= _SOLID
    for _ in range(_LONGEST_TIP // 2):
        is_near_solid = _sums_around(is_near_solid) > 0
        is_island = is_defined & ~is_near_solid
        if not is_island.any():
            return
    sums[_sums_around(is_island) > 0] = _FULL


def _step_pixels(field: ScreenField) -> float:
    """Return the size of the rim's steps: that of the coarsest grid that the values have come through."""
    layout = field.layout
    sizes = [layout.size, layout.canvas.pixels_for(layout.nodes.step, layout.nodes.crs)]
    if field.analysis.box_facts:
        sizes.append(layout.canvas.pixels_for(field.analysis.box_facts.step, field.task.stations.crs))
    return max(sizes)


def rim_stride(field: ScreenField) -> int:
    """Return how many of the screen's nodes lie from one node of the rim to the next. It is odd, to have a middle."""
    pixels = min(0.75 * _step_pixels(field), min(field.values.shape) * field.layout.size / 4)
    return 2 * int(pixels / field.layout.size / 2) + 1


def rim_of(field: ScreenField, values: Array) -> NodeValues | None:
    """Return the opacity that ends some values of a field smoothly, or None if they fill the map.

    It is a half on the rim, and goes on beyond 0 and 1 so that it can be interpolated.
    """
    layout = field.layout
    stride = rim_stride(field)
    # Nodes off the map count as defined, because the edge of the map is no rim.
    is_defined = ~(np.isnan(every_nth_node(values, stride)) & every_nth_node(layout.on_map, stride))
    if is_defined.all():
        return None
    sums = _sums_around(is_defined)
    _keep_islands(sums, is_defined)
    size = stride * layout.size
    steepness = max(size, _LEAST_SIZE) / (_SUM_PER_NODE * _SOFTNESS)
    opacity = sums * np.float32(steepness)
    opacity += 0.5 - _ON_RIM * steepness
    return NodeValues(layout.canvas, size, opacity)
