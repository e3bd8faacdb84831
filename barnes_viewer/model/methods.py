"""The parameters of each method of analysis."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from .errors import InputError, one_of, positive, refuse_units, set_fields, whole

ALGORITHMS = ("naive", "radius", "convolution", "optimized", "lattice")
BOX_ALGORITHMS = ("convolution", "optimized")
MAX_N = 100
MAX_PASSES = 5
MAX_NEIGHBOURS = 1000
FLOAT32_BITS = 29
#: `radius` takes the stations whose Gaussian is above 0.001.
RADIUS_IN_SIGMAS = math.sqrt(-2 * math.log(0.001))


def _lengths(name: str, given: Any, most: int) -> tuple[float, ...]:
    """Check one length or a list of them, and return a tuple."""
    refuse_units(name, given)
    lengths = (given,)
    if hasattr(given, "__len__") and not isinstance(given, str | bytes | Mapping):
        with contextlib.suppress(TypeError):  # an array of no dimensions cannot be listed
            lengths = tuple(given)
    if not 1 <= len(lengths) <= most:
        raise InputError(f"{name} is given {len(lengths)} times; give from 1 to {most}.")
    return tuple(positive(name, length) for length in lengths)


def _switch(name: str, given: Any) -> bool:
    try:
        return bool(given)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {given!r}; give True or False.") from None


@dataclass(frozen=True)
class Barnes:
    """The mean of the stations, weighted by `c · exp(−d²/2σ²)` (Barnes 1964).

    sigma: in degrees of arc for longitude/latitude data, else in the unit of the coordinates.
    algorithm: "naive", "radius", "convolution", "optimized" (Zürcher 2023) or "lattice".
    n: how often "convolution" and "optimized" apply their box.
    passes, gamma: each pass after the first analyses the residuals with γκ, where κ = 2σ².
    max_distance: a point is undefined where the weights sum to less than one station's at so many σ.
        None turns this mask off. On a grid, "lattice" then still ends about 8σ from the stations.
    quantize_bits: the mantissa bits rounded away. 29 gives a float32 result, any other float64.
    centre: subtract the middle of the values' range before summing, which lessens round-off.
    correction_sigmas: σ of each pass after the first, instead of `passes` and `gamma`.
    radius, min_neighbours: for the algorithm "radius", how far stations count, and how many must.
    """

    sigma: float
    algorithm: str = "lattice"
    n: int = 4
    passes: int = 1
    gamma: float = 0.3
    max_distance: float | None = 3.5
    quantize_bits: int = FLOAT32_BITS
    _: KW_ONLY
    centre: bool = True
    correction_sigmas: Sequence[float] | None = None
    radius: float | None = None
    min_neighbours: int = 1

    def __post_init__(self) -> None:
        set_fields(
            self,
            sigma=positive("σ (sigma)", self.sigma),
            algorithm=one_of("algorithm", self.algorithm, ALGORITHMS),
            n=whole("n", self.n, 1, MAX_N),
            passes=whole("passes", self.passes, 1, MAX_PASSES),
            gamma=positive("γ (gamma)", self.gamma),
            max_distance=None if self.max_distance is None else positive("max_distance", self.max_distance),
            quantize_bits=whole("quantize_bits", self.quantize_bits, 0, 52),
            centre=_switch("centre", self.centre),
            radius=None if self.radius is None else positive("The radius", self.radius),
            min_neighbours=whole("min_neighbours", self.min_neighbours, 1, MAX_NEIGHBOURS),
        )
        if self.correction_sigmas is not None:
            sigmas = _lengths("A correction's σ", self.correction_sigmas, MAX_PASSES - 1)
            if self.passes not in (1, len(sigmas) + 1):
                raise InputError(
                    f"{self.passes} passes do not go with {len(sigmas)} corrections; give one or the other."
                )
            set_fields(self, correction_sigmas=sigmas, passes=len(sigmas) + 1)
        if self.algorithm != "radius" and (self.radius is not None or self.min_neighbours > 1):
            raise InputError(
                "A radius and min_neighbours belong to the algorithm 'radius'; choose it, or leave them out."
            )
        if self.gamma > 1:
            raise InputError(f"γ (gamma) is {self.gamma:g}; give a number above 0 and up to 1.")


@dataclass(frozen=True)
class Cressman:
    """The mean of the stations within the radius R, weighted by `c · (R² − d²)/(R² + d²)` (Cressman 1959).

    With a decreasing list of radii, each after the first corrects the residuals wherever it finds
    `min_neighbours` stations.
    """

    radius: float | Sequence[float]
    min_neighbours: int = 3

    def __post_init__(self) -> None:
        radii = _lengths("The radius", self.radius, MAX_PASSES)
        if list(radii) != sorted(radii, reverse=True):
            raise InputError(f"The radii {radii} grow; give them from the largest to the smallest.")
        least = whole("min_neighbours", self.min_neighbours, 1, MAX_NEIGHBOURS)
        set_fields(self, radius=radii if len(radii) > 1 else radii[0], min_neighbours=least)


@dataclass(frozen=True)
class InverseDistance:
    """The mean weighted by `c / d^power` (Shepard 1968). On a station it is that station's value.

    It takes the stations within `radius`, or the `neighbours` nearest, or with both the nearest within the radius.
    """

    radius: float | None = None
    power: float = 2
    min_neighbours: int = 3
    _: KW_ONLY
    neighbours: int | None = None

    def __post_init__(self) -> None:
        if self.radius is None and self.neighbours is None:
            raise InputError("Inverse distance does not know which stations to take; give a radius, or neighbours.")
        set_fields(
            self,
            radius=None if self.radius is None else positive("The radius", self.radius),
            power=positive("The power", self.power),
            min_neighbours=whole("min_neighbours", self.min_neighbours, 1, MAX_NEIGHBOURS),
            neighbours=None if self.neighbours is None else whole("neighbours", self.neighbours, 1, MAX_NEIGHBOURS),
        )
        if self.neighbours is not None and self.neighbours < self.min_neighbours:
            raise InputError(
                f"{self.neighbours} neighbours are fewer than min_neighbours; lower that to {self.neighbours}."
            )


@dataclass(frozen=True)
class NaturalNeighbour:
    """Sibson's (1981) mean, weighted by the area that a point takes from each station's Voronoi cell.

    It is undefined outside the stations' convex hull. Stations at one position count as their mean.
    """


@dataclass(frozen=True)
class Nearest:
    """The value of the nearest station. Stations at one position count as their mean."""


Method = Barnes | Cressman | InverseDistance | NaturalNeighbour | Nearest
METHODS: dict[str, type[Method]] = {
    "barnes": Barnes,
    "cressman": Cressman,
    "inverse-distance": InverseDistance,
    "natural-neighbour": NaturalNeighbour,
    "nearest": Nearest,
}


def method_name(method: Method) -> str:
    return next(name for name, kind in METHODS.items() if isinstance(method, kind))


def pass_widths(method: Barnes) -> tuple[float, ...]:
    """σ of each pass."""
    return (method.sigma, *(method.correction_sigmas or [method.sigma * math.sqrt(method.gamma)] * (method.passes - 1)))


def radii(method: Cressman) -> tuple[float, ...]:
    return tuple(method.radius) if isinstance(method.radius, Sequence) else (method.radius,)


def uses_boxes(method: Method) -> bool:
    return isinstance(method, Barnes) and method.algorithm in BOX_ALGORITHMS


def finest_width(method: Method) -> float | None:
    """The field has no detail much finer than this; None for one with edges or cusps."""
    if isinstance(method, Barnes):
        return min(pass_widths(method))
    return radii(method)[-1] / 4 if isinstance(method, Cressman) else None


def reach_of(method: Method) -> float:
    """Roughly how far from the stations the field extends."""
    if isinstance(method, Barnes):
        return math.inf if method.max_distance is None else (method.max_distance + 2) * method.sigma
    if isinstance(method, Cressman):
        return radii(method)[0]
    if isinstance(method, InverseDistance):
        return method.radius or math.inf
    return 0.0 if isinstance(method, NaturalNeighbour) else math.inf
