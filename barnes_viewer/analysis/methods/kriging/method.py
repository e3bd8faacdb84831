"""The class `Kriging`, which declares the parameters and connects kriging to the engine."""

import dataclasses
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np

from ....geo.formatting import ground_length
from ....model.arrays import Array
from ....model.errors import InputError
from ....model.memo import Memo
from ...method import FLOAT32_BITS, Estimate, Inputs, Method, Request, Shares
from ...parameters import Length, Number, parameter, three_digits
from ...targets import Points, Targets
from .covariance import MOST_SMOOTHNESS, Shape
from .data import Data, data_of, remembered
from .error import expected_errors
from .fit import Likelihood, fit_shape
from .mask import Mask, blank_undefined, defined_points
from .solution import Solution

#: Fewer positions say next to nothing about a covariance.
MIN_POSITIONS_TO_FIT = 10
_LENGTHS = ("length", "spacing")
_RATIO_TICKS = [three_digits(10 ** (tick / 20)) for tick in range(-40, 21)]
#: An analysis keeps its network, its data, their likelihood, a fit and a solution.
_RESULTS_PER_ANALYSIS = 5
#: Both in spacings. The first is the smoothing that the derivatives of a field of no smoothness at all would get.
_SMOOTHING_OF_ROUGHEST = 4.0
_NARROWEST_GAUSSIAN = 0.5


def _likelihood_of(data: Data, inputs: Inputs) -> Likelihood:
    return remembered(inputs, (Likelihood, data), lambda: Likelihood(data))


@dataclass(frozen=True)
class Kriging(Method):
    """Kriging, or optimal interpolation: the weighted sum of the stations that has the least expected error.

    It adapts to a network that is dense here and sparse there, and it knows its own error (`Field.error`).
    The covariance is a sum of Gaussians, each twice as wide as the last, in which the one of width σ has the
    amplitude ``σ^2H / (1 + (σ/L)²)^(H+1)``. Every parameter that is left out is fitted to the stations, and
    `Field.method` has the result. Lengths are in degrees of arc for longitude and latitude, and else in the unit
    of the stations' coordinates.

    Parameters
    ----------
    smoothness : float, optional
        H, up to 2.5. At 0.5 the field is as rough as a random walk, and from 1 on it has a gradient everywhere.
    length : float, optional
        L, the length beyond which the field has hardly any larger features.
    noise : float, optional
        The standard deviation of a report's own error, relative to how much the field varies over one `spacing`.
        With little noise, the field passes through every report.
    spacing : float, optional
        The usual distance from a station to the nearest other. The narrowest Gaussian is half as wide.
    lapse_variation : float, optional
        With the height correction, how much the lapse rate varies from place to place, in the measure of `noise`.
        It may be 0, and is fitted as 0 unless the stations clearly ask for more.
    smoothing : float, optional
        The Gaussians narrower than this length are left out of the field, which leaves its larger features.
        By default all are kept.

    Notes
    -----
    Fitting needs ten stations at different positions, and ignores gross errors. The field is undefined where it
    knows hardly more than the stations' mean. With a first guess it returns to the guess there.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).uniform(0, 10, (2, 100))
    >>> stations = bv.Stations(x, y, 2 * x + y, crs=None)
    >>> bv.analyse_points(stations, [5.0], [4.0], bv.Kriging()).round(1).tolist()
    [14.0]
    """

    name = "kriging"
    title = "Kriging (optimal interpolation)"
    has_error = True
    position_tolerance = 2e-4
    least_detail_pixels = 4.0

    _: KW_ONLY
    smoothness: float | None = parameter(
        "Smoothness",
        Number([tick / 20 for tick in range(2, 51)], highest=MOST_SMOOTHNESS),
        "How much weaker the field's small features are than its large ones.",
        default=None,
        called="The smoothness",
        none_means="fitted",
    )
    length: float | None = parameter(
        "Outer length",
        Length(),
        "The size of the field's largest features.",
        default=None,
        called="The outer length",
        none_means="fitted",
    )
    noise: float | None = parameter(
        "Noise",
        Number(_RATIO_TICKS, highest=100),
        "A report's own error, relative to how much the field varies between neighbouring stations.",
        default=None,
        called="The noise",
        none_means="fitted",
    )
    spacing: float | None = parameter(
        "Spacing",
        Length(),
        "The usual distance between neighbouring stations. The narrowest Gaussian is half as wide.",
        default=None,
        called="The spacing",
        none_means="fitted",
        advanced=True,
    )
    lapse_variation: float | None = parameter(
        "Lapse varies",
        Number([0.0, *_RATIO_TICKS], highest=100, may_be_zero=True),
        "With the height correction, how much the lapse rate varies from place to place.",
        default=None,
        called="The lapse rate's variation",
        none_means="fitted",
        advanced=True,
    )
    smoothing: float | None = parameter(
        "Smoothing",
        Length(),
        "Leave out the Gaussians that are narrower than this, to show only the larger features.",
        default=None,
        called="The smoothing",
        none_means="off",
    )

    # Fitting

    def _given(self, inputs: Inputs) -> dict[str, float]:
        """Return the covariance's parameters that are not left open, with lengths as distances among the sources."""
        given = {name: getattr(self, name) for name in Shape._fields if getattr(self, name) is not None}
        return given | {name: given[name] * inputs.scale for name in _LENGTHS if name in given}

    @property
    def is_fitted(self) -> bool:
        return all(getattr(self, name) is not None for name in Shape._fields)

    def fitted(self, inputs: Inputs) -> Self:
        if self.is_fitted:
            return self
        data = data_of(inputs)
        count = len(data.network)
        if count < MIN_POSITIONS_TO_FIT and None in (self.smoothness, self.length, self.noise):
            raise InputError(
                f"Kriging needs {MIN_POSITIONS_TO_FIT} stations at different positions to fit its covariance, and has "
                f"{count}; use Barnes, or give its smoothness, length and noise."
            )
        given = self._given(inputs)
        key = Shape, data, tuple(given.items())
        shape = remembered(inputs, key, lambda: fit_shape(data, _likelihood_of(data, inputs), given))
        found = shape._asdict() | {name: getattr(shape, name) / inputs.scale for name in _LENGTHS}
        changes: dict[str, Any] = {name: three_digits(found[name]) for name in found if name not in given}
        return dataclasses.replace(self, **changes)

    def solution(self, inputs: Inputs) -> Solution:
        """Return the solved equations, which serve any targets and any smoothing."""
        inputs = inputs._replace(memo=inputs.memo or Memo(_RESULTS_PER_ANALYSIS))
        shape = Shape(**self.fitted(inputs)._given(inputs))
        data = data_of(inputs)

        def solve() -> Solution:
            return Solution(data, data.covariance(shape), _likelihood_of(data, inputs))

        return remembered(inputs, (Solution, data, shape), solve)

    # The mathematics

    def _smoothing_in(self, inputs: Inputs) -> float:
        return (self.smoothing or 0.0) * inputs.scale

    def values_at(self, inputs: Inputs, request: Request) -> Estimate:
        solution = self.solution(inputs)
        request.stopwatch.lap("solve")
        targets = request.targets
        if isinstance(targets, Points):  # what lies beyond the rim then needs no sums, and no lattice
            targets = defined_points(solution, targets)
            request.stopwatch.lap("mask")
            if math.isnan(targets.bounds[0]):
                return Estimate(np.full(targets.shape, np.nan, request.dtype))
        values = solution.values_at(targets, request.heights, self._smoothing_in(inputs), request.dtype)
        request.stopwatch.lap("sum the Gaussians")
        if isinstance(targets, Points):
            np.copyto(values, np.nan, where=np.isnan(targets.x).reshape(targets.shape))
        else:
            blank_undefined(solution, targets, values)
        request.stopwatch.lap("mask")
        return Estimate(values)

    def errors_at(self, inputs: Inputs, request: Request) -> Array:
        solution = self.solution(inputs)
        if len(solution.data.network) < 2 and not solution.data.mean_is_known:  # nothing tells how the field varies
            return np.full(request.targets.shape, np.nan)
        errors = expected_errors(solution, request.targets.points(), request.heights)
        if self.smoothing:  # what is smoothed away is known to be missing
            errors = np.hypot(errors, solution.detail_at(request.targets, self._smoothing_in(inputs)))
        blank_undefined(solution, request.targets, errors)
        return np.asarray(errors * solution.data.scale)

    def ignorance_at(self, inputs: Inputs, targets: Targets) -> Array:
        return Mask(self.solution(inputs)).ignorance(targets)

    def leave_one_out(self, inputs: Inputs) -> Array:
        solution = self.solution(inputs)
        if len(solution.data.network) < 2:
            return np.full(len(inputs.sources.x), np.nan)
        return np.asarray(solution.left_out(self._smoothing_in(inputs))[solution.data.index_of_source])

    def shares_at(self, inputs: Inputs, request: Request, distances: Array) -> Shares:
        solution = self.solution(inputs)
        point = request.targets.points()
        undefined = np.zeros(point.shape)
        blank_undefined(solution, point, undefined)
        correlations, shares = solution.shares_at(point, request.heights, self._smoothing_in(inputs))
        # The stations at one position divide its share by their weights.
        index = solution.data.index_of_source
        weights = inputs.sources.weights
        fractions = weights / np.bincount(index, weights)[index]
        return Shares(correlations[index] * weights, shares[index] * fractions + undefined.item())

    def for_derivatives(self) -> Self:
        """Smooth a field that is too rough to have a gradient, the more the rougher, unless a smoothing is given."""
        assert self.smoothness is not None and self.spacing is not None
        spacings = _SMOOTHING_OF_ROUGHEST * (1 - self.smoothness)
        if self.smoothing or spacings < _NARROWEST_GAUSSIAN:
            return self
        return dataclasses.replace(self, smoothing=three_digits(spacings * self.spacing))

    # What the engine and the chart need to know

    @property
    def finest_width(self) -> float | None:
        """Twice the spacing. The two Gaussians that are narrower are faint beside the rest."""
        return max(2 * self.spacing, self.smoothing or 0.0) if self.spacing else None

    @property
    def rounded_bits(self) -> int:
        return FLOAT32_BITS

    @property
    def may_be_slow(self) -> bool:
        """Never: the solve takes most of the time, and a draft would need it too."""
        return False

    def describe(self, crs: str | None) -> str:
        parts = ["Kriging"]
        if self.smoothness:
            parts.append(f"H = {self.smoothness:g}")
        if self.length:
            parts.append(f"L = {ground_length(self.length, crs)}")
        if self.noise:
            parts.append(f"noise {self.noise:g}")
        if self.smoothing:
            parts.append(f"smoothed to {ground_length(self.smoothing, crs)}")
        return ", ".join(parts)
