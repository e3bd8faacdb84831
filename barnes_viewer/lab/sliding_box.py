"""The box filters in one dimension, on a few made-up stations, with the result of every round."""

import math
from typing import NamedTuple

import numpy as np

from ..analysis.methods.barnes import Barnes
from ..analysis.methods.barnes.box_grid import box_for
from ..kernels.boxes import Box
from ..model.arrays import Array

#: The grid is so coarse that each node under the box can be seen.
SIGMA_IN_STEPS = 6
NODES = np.arange(81.0)
STATION_NODES = np.array([8, 19, 27, 45, 58, 72])
STATION_VALUES = np.array([2.0, 4.0, 3.0, 1.5, 4.5, 2.5])


class Sums(NamedTuple):
    """The weighted sum of the values, and the sum of the weights, at each of `NODES`."""

    numerator: Array
    denominator: Array

    @property
    def quotient(self) -> Array:
        """The analysis. It is NaN where no station's weight has arrived."""
        return self.numerator / np.where(self.denominator > 0, self.denominator, np.nan)


class SlidingBox(NamedTuple):
    """What n rounds of a box make of the stations, and what the Gaussian does."""

    box: Box
    #: The stations on the grid, and then the sums after each round.
    rounds: list[Sums]
    #: The Gaussian's sums, with the same area as those of the rounds.
    exact: Sums

    @property
    def last_move(self) -> int:
        """The number of moves, of one node each, that all rounds take."""
        return self.box.n * len(NODES)

    def place(self, move: int) -> tuple[int, int]:
        """Return the round, from 1, and how many nodes it has finished, after some moves."""
        finished_rounds = max(0, move - 1) // len(NODES)
        return finished_rounds + 1, move - finished_rounds * len(NODES)

    def largest_error(self, round_number: int) -> float:
        """Return the largest difference between a round's quotient, where it has one, and the exact result."""
        return float(np.nanmax(np.abs(self.rounds[round_number].quotient - self.exact.quotient)))


def box_weights(box: Box) -> Array:
    """Return the weights of one box: α, 2·T + 1 ones, and α again."""
    return np.pad(np.ones(2 * box.half_width + 1), 1, constant_values=box.tail)


def sliding_box(method: Barnes) -> SlidingBox:
    """Filter the stations n times with the method's box, or with the optimized box if the method has none.

    The first round is a moving sum and the others are moving means, so that all fit on one axis.
    The factor between a sum and a mean cancels in the quotient.
    """
    box = box_for(method, SIGMA_IN_STEPS)
    weights = box_weights(box)
    # What spreads beyond the ends comes back in later rounds, so the grid is wider than what is shown.
    shown = slice(box.reach, box.reach + len(NODES))
    sums = np.zeros((2, len(NODES) + 2 * box.reach))
    sums[0, box.reach + STATION_NODES] = STATION_VALUES
    sums[1, box.reach + STATION_NODES] = 1
    rounds = [Sums(*sums[:, shown])]
    for finished_rounds in range(box.n):
        divisor = weights.sum() if finished_rounds else 1
        sums = np.array([np.convolve(row, weights / divisor, mode="same") for row in sums])
        rounds.append(Sums(*sums[:, shown]))

    gaussians = np.exp(-(((NODES[:, None] - STATION_NODES) / SIGMA_IN_STEPS) ** 2) / 2)
    gaussians *= weights.sum() / (math.sqrt(2 * math.pi) * SIGMA_IN_STEPS)
    return SlidingBox(box, rounds, Sums(gaussians @ STATION_VALUES, gaussians.sum(axis=1)))
