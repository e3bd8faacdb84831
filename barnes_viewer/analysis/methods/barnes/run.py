"""Barnes analysis in a given space: centring, the mask, and successive correction."""

import math

import numpy as np

from ....kernels.normalisation import Normalisation
from ....kernels.simd import aligned
from ....model.errors import Array
from ...centring import DAMPING, SMALLEST_SUM, centred
from ...method import BoxFacts, Inputs
from ...stopwatch import Stopwatch
from ...targets import Points, Targets
from . import means
from .box_grid import BoxGrid, box_grid, box_pass
from .lattice import lattice
from .means import Pass
from .parameters import BOX_ALGORITHMS, RADIUS_IN_SIGMAS, BarnesParameters

_LATTICE_REACH = 8.0  # in σ, on a grid with the mask off


class BarnesRun:
    """One analysis. Lengths are multiplied by `scale` to reach the space of the sources.

    With `from_guess` the values are departures from a first guess, and the first pass is a correction too.
    With `full_reach` the targets beyond the lattice's reach are summed directly, which is too slow for a grid.
    """

    def __init__(
        self, method: BarnesParameters, inputs: Inputs, stopwatch: Stopwatch, full_reach: bool = False
    ) -> None:
        sources, spherical, scale, from_guess = inputs
        self._method = method
        self._spherical = spherical
        self._scale = scale
        self._stopwatch = stopwatch
        self._widths = tuple(width * scale for width in method.pass_widths)
        heaviest = float(sources.weights.max())
        self._sources = sources if heaviest == 1 else sources._replace(weights=sources.weights / heaviest)
        self._damping = DAMPING / heaviest
        self._log_mask = -math.inf
        if method.max_distance is not None:
            self._log_mask = -(method.max_distance**2) / 2 - math.log(heaviest)
        self.log_threshold = self._log_mask
        if method.max_distance is None and method.algorithm == "lattice":
            self.log_threshold = -(_LATTICE_REACH**2) / 2
        self._full_reach = full_reach
        self._from_guess = from_guess
        self.box_facts: BoxFacts | None = None

    def first_pass(self) -> Pass:
        if self._from_guess and (correction := self._correction(self._widths[0], np.zeros(1))):
            return correction
        sources, normalisation = centred(self._sources, self._method.centre)
        threshold = max(math.exp(min(self.log_threshold, 200)), SMALLEST_SUM)
        return Pass(sources, self._widths[0], self._spherical, normalisation._replace(threshold=threshold))

    def _correction(self, sigma: float, analysed: Array) -> Pass | None:
        residuals = self._sources.values - analysed
        sources = self._sources._replace(values=residuals).take(np.isfinite(residuals))
        if not len(sources.x):
            return None
        sources, normalisation = centred(sources, centre=False)
        return Pass(sources, sigma, self._spherical, normalisation._replace(damping=self._damping, fill_value=0.0))

    def _evaluate(self, step: Pass, everywhere: list[Targets], dtype: type = np.float64) -> list[Array]:
        """`dtype` is for the first of the targets."""
        orders = [
            (targets, aligned(targets.shape, np.float64 if index else dtype))
            for index, targets in enumerate(everywhere)
        ]
        if self._method.algorithm == "lattice":
            lattice(step, orders, self._stopwatch)
            if self._full_reach:
                for targets, result in orders:
                    means.fill_far_targets(step, targets, self._log_mask, result)
            return [result for _, result in orders]
        for targets, result in orders:
            if self._method.algorithm == "naive":
                means.naive(step, targets, self.log_threshold, result)
            else:
                reach = self._method.radius * self._scale if self._method.radius else RADIUS_IN_SIGMAS * step.sigma
                means.direct(step, targets, reach, True, result, self._method.min_neighbours)
        self._stopwatch.lap("sum the stations")
        return [result for _, result in orders]

    def _by_gaussians(self, targets: Targets, dtype: type) -> Array:
        both: list[Targets] = [targets, Points(self._sources.x, self._sources.y)]
        if self._method.passes > 1 and self._method.algorithm != "lattice":
            dtype = np.float64  # these round only once, at the end
        totals: list[Array] = []
        for number, sigma in enumerate(self._widths, start=1):
            step = self._correction(sigma, totals[1]) if totals else self.first_pass()
            if step:
                parts = self._evaluate(step, both if number < len(self._widths) else both[:1], dtype)
                for total, part in zip(totals, parts, strict=False):
                    total += part
                totals = totals or parts
        return totals[0]

    def _on_box_grid(self, grid: BoxGrid, dtype: type) -> Array:
        values = aligned(grid.axes.shape, dtype)
        box = box_pass(self._method, self.first_pass(), grid.axes, values)
        self.box_facts = BoxFacts(box, grid.axes.columns.step / self._scale)
        for sigma in self._widths[1:]:
            analysed = grid.sample(values, self._sources.x, self._sources.y, np.empty(len(self._sources.x)))
            if correction := self._correction(sigma, analysed):
                increment = np.empty_like(values)
                box_pass(self._method, correction, grid.axes, increment)
                values += increment
        self._stopwatch.lap("inject and filter")
        return values

    def _by_boxes(self, targets: Targets, step: float | None, dtype: type) -> Array:
        grid = box_grid(self._method, self._sources, targets, step, self._widths)
        values = self._on_box_grid(grid, dtype if grid.border == 0 else np.float64)
        if grid.border is not None:
            return values[grid.border : -grid.border, grid.border : -grid.border].copy() if grid.border else values
        points = targets.points()
        result = grid.sample(values, points.x, points.y, np.empty(points.shape, dtype))
        self._stopwatch.lap("resample")
        return result

    def values_at(self, targets: Targets, step: float | None, dtype: type) -> Array:
        """`step` is the spacing for the box filters. The result is float64 unless `dtype` came for free."""
        if self._method.algorithm in BOX_ALGORITHMS:
            return self._by_boxes(targets, step, dtype)
        return self._by_gaussians(targets, dtype)

    def sums_at(
        self, targets: Targets, step: float | None, numerator: bool, repeats: tuple[int, int] | None, slack: float
    ) -> Array:
        """The first pass's sum of the weights, or of the weighted values (centred, if the method centres)."""
        sources, normalisation = centred(self._sources, self._method.centre)
        if not numerator:
            sources = sources._replace(values=np.ones(len(sources.x)))
        # Dividing by the damping, and scaling back, tells the lattice how small a sum matters.
        scale = DAMPING * (normalisation.scale if numerator else 1.0)
        summing = Pass(
            sources,
            self._widths[0],
            self._spherical,
            Normalisation(0.0, scale, math.inf, -math.inf, self._damping, 0.0, 0.0),
            slack,
        )
        if self._method.algorithm not in BOX_ALGORITHMS:
            return self._evaluate(summing, [targets])[0]
        grid = box_grid(self._method, sources, targets, step, self._widths)
        sums = aligned(grid.axes.shape)
        box_pass(self._method, summing, grid.axes, sums, repeats)
        if grid.border == 0:
            return sums
        points = targets.points()
        return np.nan_to_num(grid.sample(sums, points.x, points.y, np.empty(points.shape)))
