"""The covariance: a sum of Gaussians, each twice as wide as the one before."""

import dataclasses
import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ....kernels.covariances import Ladder
from ....model.arrays import Array

#: With a smoother covariance the coefficients cancel beyond what the lattices and the local solves can follow.
MOST_SMOOTHNESS = 2.5
#: With more Gaussians, the narrowest would be lost in the round-off of the widest.
_MOST_GAUSSIANS = 16
#: As a fraction of the sill. With less noise, two stations close together would make the equations singular.
_LEAST_NOISE = 1e-10
#: The lapse rate varies over the width of the Gaussian with this index, which is four station spacings.
_RELIEF_INDEX = 3


class Shape(NamedTuple):
    """The parameters of a covariance, as `Kriging` describes them. Lengths are distances among the sources."""

    smoothness: float
    length: float
    noise: float
    spacing: float
    lapse_variation: float


@dataclass(frozen=True, eq=False)
class Gaussians:
    """A sum of Gaussians of the straight distance, from the narrowest up."""

    widths: Array
    amplitudes: Array

    def __len__(self) -> int:
        return len(self.widths)

    def __call__(self, distances: Array | float) -> Array:
        return np.asarray(self.each_at(distances).sum(axis=-1))

    def each_at(self, distances: Array | float) -> Array:
        """Return every Gaussian at these distances, along a new last axis."""
        with np.errstate(under="ignore"):
            return np.asarray(self.amplitudes * np.exp(-0.5 * (np.expand_dims(distances, -1) / self.widths) ** 2))

    def part(self, first: int, stop: int) -> "Gaussians":
        return Gaussians(self.widths[first:stop], self.amplitudes[first:stop])

    def kept_by(self, smoothing: float) -> Array:
        """Return how much of each a smoothing keeps: all if it is that wide, and nothing if it is half as wide."""
        if not smoothing:
            return np.ones(len(self))
        return np.asarray(np.clip(1 + np.log2(self.widths / smoothing), 0, 1))

    def times(self, factors: Array) -> "Gaussians":
        """Return them with their amplitudes multiplied, and without those at either end that vanish."""
        scaled = dataclasses.replace(self, amplitudes=self.amplitudes * factors)
        remaining = np.flatnonzero(factors)
        return scaled.part(remaining[0], remaining[-1] + 1) if len(remaining) else scaled.part(0, 0)

    def ladder(self, unit: float) -> Ladder:
        """Return them as the kernels take them, where a length of 1 is a distance of `unit`."""
        return Ladder(-0.5 / float(self.widths[-1] * unit) ** 2, self.amplitudes[::-1].copy())


@dataclass(frozen=True, eq=False)
class Covariance:
    """A covariance, scaled so that the semivariance at one station spacing is 1."""

    gaussians: Gaussians
    smoothness: float
    #: The error variance of a station with the usual weight.
    noise: float
    #: The part of the noise that belongs to the field: the Gaussians that would follow below the narrowest.
    unresolved: float
    #: The standard deviation of the lapse rate, times that of the stations' heights.
    lapse_variation: float

    @classmethod
    def of(cls, shape: Shape, extent: float) -> Self:
        """Return the covariance with Gaussians from half the spacing to half the network's extent."""
        spacing = max(shape.spacing, extent / 2 ** (_MOST_GAUSSIANS - 1))
        count = 1 + math.ceil(math.log2(max(extent / spacing, 1.0)))
        widths = spacing / 2 * 2.0 ** np.arange(count)
        smoothness = shape.smoothness
        logarithms = 2 * smoothness * np.log(widths) - 2 * (smoothness + 1) * np.log(np.hypot(shape.length, widths))
        amplitudes = np.exp(logarithms - logarithms.max())
        amplitudes /= amplitudes @ -np.expm1(-0.5 * (spacing / widths) ** 2)
        noise = max(shape.noise**2, _LEAST_NOISE * float(amplitudes.sum()))
        unresolved = min(noise, float(amplitudes[0]) / math.expm1(smoothness * math.log(4)))
        return cls(Gaussians(widths, amplitudes), smoothness, noise, unresolved, shape.lapse_variation)

    @property
    def sill(self) -> float:
        """The variance of the field."""
        return float(self.gaussians.amplitudes.sum())

    @property
    def relief_gaussian(self) -> Gaussians:
        """The covariance of the lapse rate between two places."""
        index = min(_RELIEF_INDEX, len(self.gaussians) - 1)
        return Gaussians(self.gaussians.widths[[index]], np.array([self.lapse_variation**2]))

    @property
    def relief_rung(self) -> int:
        """The place of `relief_gaussian` in the ladder, which counts from the widest."""
        return max(len(self.gaussians) - 1 - _RELIEF_INDEX, 0)
