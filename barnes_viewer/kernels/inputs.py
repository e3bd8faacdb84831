"""The stations and the grid axes, in the form that kernels take."""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined
from .simd import Array


class Sources(NamedTuple):
    """Stations as the kernels see them: as contiguous float64 arrays.

    The values are in the stations' unit. The Gaussian sums want them passed through `centred` first.
    """

    x: Array
    y: Array
    weights: Array
    values: Array

    def take(self, chosen: Array | slice) -> "Sources":
        """Return the stations that an index array, a mask or a slice selects."""
        return Sources(self.x[chosen], self.y[chosen], self.weights[chosen], self.values[chosen])


class Axis(NamedTuple):
    """One axis of a grid: `size` nodes from `start` on, `step` apart."""

    start: float
    step: float
    size: int

    @property
    def end(self) -> float:
        """The coordinate of the last node."""
        return self.start + (self.size - 1) * self.step

    def nodes(self) -> Array:
        """Return the coordinate of every node."""
        return self.start + self.step * np.arange(self.size)

    def part(self, first: int, stop: int) -> "Axis":
        """Return the nodes from `first` to before `stop`. Either may lie beyond this axis, which extends it."""
        return Axis(self.start + first * self.step, self.step, stop - first)

    @classmethod
    def covering(cls, low: float, high: float, step: float, margin: int) -> "Axis":
        """Return an axis that covers `low` to `high`, with `margin` more nodes at each end.

        The nodes lie at whole multiples of the step, so that overlapping axes have the same nodes.
        """
        first = math.floor(low / step) - margin
        last = math.floor(high / step) + 1 + margin
        return cls(first * step, step, last - first + 1)


@inlined
def position_on(axis: Axis, coordinate: float, taps: int) -> float:
    """Return a coordinate as a fractional node number, or −1 if the axis lacks so many taps around it."""
    position = (coordinate - axis.start) * (1 / axis.step)
    margin = taps // 2 - 1  # the taps before a point's own cell
    return position if margin <= position < axis.size - margin - 1 else -1.0
