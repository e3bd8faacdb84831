"""Placing labels so that they do not overlap, and finding the highs and lows that get one.

Lengths are in pixels. `taken[row, column]` is a coarse map of the picture, true where a label already stands.
"""

import math

import numpy as np

from .jit import inlined, kernel
from .pixel_blocks import bits_of, lowest_bit
from .simd import LANES, Array, element, load

#: The side of a cell of `taken`.
CELL = 4

# These are chosen by eye.
_LABEL_MARGIN = 4  # kept free around an isoline's label
_MIN_LINE_IN_LABELS = 3  # a line shorter than so many label widths gets none
_MIN_STRAIGHTNESS = 0.975  # the distance between the ends of a label's gap, over the length of line in it
_FIRST_LABEL_OF_LENGTH = 0.3  # the first label goes towards the middle of a short line...
_FIRST_LABEL_OF_SPACING = 0.4  # ...and about half a spacing into a long one

_TINY = 1e-12  # avoids 0 / 0


@inlined
def _claim(taken: Array, x: float, y: float, half_width: float, half_height: float) -> bool:
    """Mark the box around x, y as taken if it is free and inside the picture, and return whether it was."""
    left, right = x - half_width, x + half_width
    top, bottom = y - half_height, y + half_height
    if not (left >= 0 and top >= 0 and right < taken.shape[1] * CELL and bottom < taken.shape[0] * CELL):
        return False
    for marking in (False, True):  # look first, then mark
        for row in range(int(top / CELL), int(bottom / CELL) + 1):
            for column in range(int(left / CELL), int(right / CELL) + 1):
                if marking:
                    taken[row, column] = True
                elif taken[row, column]:
                    return False
    return True


@kernel
def claim_boxes(taken: Array, boxes: Array, granted: Array) -> None:
    """Claim each `boxes[i] = (centre x, centre y, width, height)` in turn, and set `granted[i]` if it was free."""
    for i in range(len(boxes)):
        granted[i] = _claim(taken, boxes[i, 0], boxes[i, 1], boxes[i, 2] / 2, boxes[i, 3] / 2)


@inlined
def _distance(points: Array, a: int, b: int) -> float:
    dx = element(points, 2 * a) - element(points, 2 * b)
    dy = element(points, 2 * a + 1) - element(points, 2 * b + 1)
    return math.sqrt(dx * dx + dy * dy)


@inlined
def _centroid(points: Array, first: int, last: int) -> tuple[float, float]:
    """Return the mean position along a stretch of a line."""
    x = y = length = 0.0
    for i in range(first, last):
        segment = _distance(points, i, i + 1)
        x += segment * (points[i, 0] + points[i + 1, 0]) / 2
        y += segment * (points[i, 1] + points[i + 1, 1]) / 2
        length += segment
    return x / length, y / length


@inlined
def _label_lines(points: Array, width: float, height: float, spacing: float, taken: Array, labels: Array) -> int:
    """Open gaps for labels in straight stretches of NaN-separated lines, in place.

    Fill `labels[i] = (x, y, angle in degrees)`, and return their number.
    """
    count = 0
    first = 0  # of the current line's points
    while first < len(points):
        last = first
        length = 0.0
        while last + 1 < len(points) and not math.isnan(points[last + 1, 0]):
            length += _distance(points, last, last + 1)
            last += 1

        to_next_label = min(_FIRST_LABEL_OF_LENGTH * length, _FIRST_LABEL_OF_SPACING * spacing)
        gap_start = first
        while length > _MIN_LINE_IN_LABELS * width and gap_start < last and count < len(labels):
            to_next_label -= _distance(points, gap_start, gap_start + 1)
            gap_start += 1
            gap_end = gap_start
            gap_length = 0.0
            while to_next_label <= 0 and gap_end < last and gap_length < width:
                gap_length += _distance(points, gap_end, gap_end + 1)
                gap_end += 1
            too_short = gap_length < width or gap_end < gap_start + 2  # a gap needs a point to turn into NaN
            if too_short or _distance(points, gap_start, gap_end) < _MIN_STRAIGHTNESS * gap_length:
                continue

            dx = (points[gap_end, 0] - points[gap_start, 0]) / gap_length
            dy = (points[gap_end, 1] - points[gap_start, 1]) / gap_length
            x, y = _centroid(points, gap_start, gap_end)  # the middle between the ends would lie inside a bend
            # The upright box around the turned label.
            half_width = (abs(dx) * width + abs(dy) * height) / 2 + _LABEL_MARGIN
            half_height = (abs(dy) * width + abs(dx) * height) / 2 + _LABEL_MARGIN
            if _claim(taken, x, y, half_width, half_height):
                labels[count, 0], labels[count, 1] = x, y
                labels[count, 2] = math.degrees(math.atan(dy / (dx + _TINY)))
                count += 1
                for inside in range(gap_start + 1, gap_end):
                    points[inside, 0] = points[inside, 1] = np.nan
                to_next_label = spacing
                gap_start = gap_end
        first = last + 2
    return count


@kernel
def label_groups(
    points: Array, ends: Array, sizes: Array, spacing: float, taken: Array, labels: Array, counts: Array
) -> None:
    """Label joined groups of lines in turn, with labels of `sizes[group, width or height]`, and open gaps for them.

    Fill `labels[group, i] = (x, y, angle in degrees)` and `counts[group]`.
    """
    start = 0
    for group in range(len(ends)):
        lines = points[start : ends[group]]
        counts[group] = _label_lines(lines, sizes[group, 0], sizes[group, 1], spacing, taken, labels[group])
        start = ends[group]


@inlined
def _prominence(values: Array, row: int, column: int, radius: int, sign: float) -> float:
    """Return how far a node stands out from the mean of the square rim `radius` nodes away. `sign` is −1 for a low.

    The result is 0 unless the node is the peak of that square, with defined values near it and on half of the rim.
    """
    peak = sign * values[row, column]
    defined_radius = max(2, radius // 4)
    rim_sum = 0.0
    rim_count = 0
    for ring in range(1, radius + 1):  # outwards, so that most nodes fail at once
        for dy in range(-ring, ring + 1):
            stride = 1 if abs(dy) == ring else 2 * ring  # the ring's whole top and bottom, or only its two sides
            for dx in range(-ring, ring + 1, stride):
                y, x = row + dy, column + dx
                value = sign * values[y, x] if 0 <= y < values.shape[0] and 0 <= x < values.shape[1] else np.nan
                if value > peak or (value == peak and (dy, dx) < (0, 0)):  # the first node of a flat top wins
                    return 0.0
                if math.isnan(value):
                    if ring <= defined_radius:
                        return 0.0
                elif ring == radius:
                    rim_sum += value
                    rim_count += 1
    half_of_rim = 4 * radius
    return peak - rim_sum / rim_count if rim_count >= half_of_rim else 0.0


@inlined
def _turning_nodes(values: Array, first: int) -> np.uint64:
    """Return a bit for each of a vector of nodes that may be higher or lower than both neighbours in its row."""
    if first + LANES >= values.size:
        return np.uint64(2**LANES - 1)
    here = load(values, first)
    return bits_of((here - load(values, first - 1)) * (here - load(values, first + 1)) >= 0)


@kernel
def find_extremes(values: Array, radius: int, min_prominence: float, extremes: Array) -> int:
    """List the highs and lows whose prominence exceeds `min_prominence`, and return their number.

    Each is written as `extremes[i] = (row, column, +1 for a high or −1 for a low, prominence)`.
    `radius` is in nodes.
    """
    count = 0
    rows, columns = values.shape
    for row in range(1, rows - 1):
        for first in range(1, columns - 1, LANES):
            turning = _turning_nodes(values, row * columns + first)
            while turning:
                column = first + int(np.int64(lowest_bit(turning)))
                turning &= turning - np.uint64(1)
                if column >= columns - 1 or count == len(extremes):
                    break
                value = values[row, column]
                over_left = value - values[row, column - 1]
                over_right = value - values[row, column + 1]
                over_next_row = value - values[row + 1, column]
                if not (over_left != 0 and over_left * over_right >= 0 and over_left * over_next_row >= 0):
                    continue
                sign = 1.0 if over_left > 0 else -1.0
                prominence = _prominence(values, row, column, radius, sign)
                if prominence > min_prominence:
                    extremes[count, 0], extremes[count, 1] = row, column
                    extremes[count, 2] = sign
                    extremes[count, 3] = prominence
                    count += 1
    return count
