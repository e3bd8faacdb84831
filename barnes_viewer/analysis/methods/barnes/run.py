"""Running the passes of a Barnes analysis: the first pass with its mask, and then the corrections."""

import math

import numpy as np

from ....kernels.normalisation import Normalisation
from ....kernels.simd import aligned
from ....model.arrays import Array
from ....model.memo import Memo
from ...centring import DAMPING, SMALLEST_SUM, centred, offset_in_float32
from ...method import BoxFacts, Inputs
from ...stopwatch import Stopwatch
from ...targets import Points, Targets, is_on_a_map
from .box_grid import BoxGrid, box_grid, box_pass
from .lattice import lattice_pass
from .means import Destination, Pass, direct_pass, fill_far_targets, naive_pass
from .panning import Filtered, LastFrame, SameStations, last_frames, with_margin
from .parameters import RADIUS_IN_SIGMAS, BarnesParameters

#: In σ: where the lattice ends with the mask off. Its float32 sums cannot reach much farther.
_LATTICE_REACH = 8.0
#: No sum of weights comes near exp(this), and a much larger exponent would overflow.
_MAX_LOG_THRESHOLD = 200
#: With more nodes or stations than this, the box filters' grid is not kept through a pan. It would pass 10 MB.
_MAX_KEPT_NODES = 800_000


class BarnesRun:
    """Runs the passes of one Barnes analysis, with the algorithm that the method names.

    If the inputs are departures from a first guess, the first pass is a correction too.
    With `full_reach` the targets beyond the lattice's reach are summed directly, which is too slow for a grid.
    """

    def __init__(
        self, method: BarnesParameters, inputs: Inputs, stopwatch: Stopwatch, full_reach: bool = False
    ) -> None:
        self._method = method
        self._spherical = inputs.spherical
        self._scale = inputs.scale
        self._from_guess = inputs.from_guess
        self._memo = inputs.memo
        self._stopwatch = stopwatch
        self._full_reach = full_reach
        #: The σ of each pass, as a distance among the sources.
        self._sigmas = tuple(width * inputs.scale for width in method.pass_widths)

        # The weights are scaled so that the largest is 1, and the damping and the mask are scaled with them.
        self._sources = inputs.sources
        largest_weight = float(inputs.sources.weights.max())
        if largest_weight != 1:
            self._sources = inputs.sources._replace(weights=inputs.sources.weights / largest_weight)
        self._damping = DAMPING / largest_weight
        #: The logarithm of the least sum of weights that the mask lets through.
        self._log_mask = -math.inf
        if method.max_distance is not None:
            self._log_mask = -(method.max_distance**2) / 2 - math.log(largest_weight)
        #: The same for the first pass, which the lattice limits even with the mask off.
        self.log_threshold = self._log_mask
        if method.max_distance is None and method.algorithm == "lattice":
            self.log_threshold = -(_LATTICE_REACH**2) / 2
        #: `values_at` sets this if it uses the box filters.
        self.box_facts: BoxFacts | None = None

    def values_at(self, targets: Targets, step: float | None, dtype: type) -> Array:
        """Return the analysis at the targets. `step` is the grid step for the box filters.

        The result has the type `dtype` where that saves work, and is float64 otherwise.
        """
        if self._method.uses_boxes:
            return self._values_by_boxes(targets, step, dtype)
        return self._values_by_gaussians(targets, dtype)

    # The input of each pass

    def first_pass(self) -> Pass:
        """Return the input of the first pass."""
        if self._from_guess:
            correction = self._correction(self._sigmas[0], at_stations=np.zeros(1))
            if correction:
                return correction
        sources, normalisation = centred(self._sources, self._method.centre)
        if self._method.algorithm == "lattice":
            sources, normalisation = offset_in_float32(sources, normalisation)
        threshold = max(math.exp(min(self.log_threshold, _MAX_LOG_THRESHOLD)), SMALLEST_SUM)
        return Pass(sources, self._sigmas[0], self._spherical, normalisation._replace(threshold=threshold))

    def _correction(self, sigma: float, at_stations: Array) -> Pass | None:
        """Return the pass that corrects an analysis with these values at the stations, or None if it has none."""
        residuals = self._sources.values - at_stations
        sources = self._sources._replace(values=residuals).take(np.isfinite(residuals))
        if not len(sources.x):
            return None
        sources, normalisation = centred(sources, centre=False)
        return Pass(sources, sigma, self._spherical, normalisation._replace(damping=self._damping, fill_value=0.0))

    # The algorithms "lattice", "naive" and "radius"

    def _gaussian_pass(self, this_pass: Pass, destinations: list[Destination]) -> None:
        """Fill each destination with one pass."""
        method = self._method
        if method.algorithm == "lattice":
            lattice_pass(this_pass, destinations, self._stopwatch, self._memo)
            if self._full_reach:
                for targets, result in destinations:
                    fill_far_targets(this_pass, targets, self._log_mask, result)
            return
        for targets, result in destinations:
            if method.algorithm == "naive":
                naive_pass(this_pass, targets, self.log_threshold, result)
            else:
                reach = method.radius * self._scale if method.radius else RADIUS_IN_SIGMAS * this_pass.sigma
                direct_pass(
                    this_pass, targets, result, reach=reach, round_reach=True, min_neighbours=method.min_neighbours
                )
        self._stopwatch.lap("sum the stations")

    def _at_targets_and_stations(
        self, this_pass: Pass, targets: Targets, dtype: type, is_last: bool
    ) -> tuple[Array, Array]:
        """Return one pass at the targets and at the stations. No residuals follow the last, so it gives 0 there."""
        at_targets = aligned(targets.shape, dtype)
        if is_last:
            self._gaussian_pass(this_pass, [Destination(targets, at_targets)])
            return at_targets, np.zeros(1)
        stations = Points(self._sources.x, self._sources.y)
        at_stations = aligned(stations.shape, np.float64)
        self._gaussian_pass(this_pass, [Destination(targets, at_targets), Destination(stations, at_stations)])
        return at_targets, at_stations

    def _values_by_gaussians(self, targets: Targets, dtype: type) -> Array:
        pass_count = len(self._sigmas)
        if pass_count > 1 and self._method.algorithm != "lattice":
            dtype = np.float64  # the exact algorithms round only once, at the end
        values, at_stations = self._at_targets_and_stations(self.first_pass(), targets, dtype, is_last=pass_count == 1)
        for number, sigma in enumerate(self._sigmas[1:], start=2):
            correction = self._correction(sigma, at_stations)
            if correction is None:
                break
            increment, station_increment = self._at_targets_and_stations(
                correction, targets, dtype, is_last=number == pass_count
            )
            values += increment
            at_stations += station_increment
        return values

    # The algorithms "convolution" and "optimized"

    def _filtered_on(self, grid: BoxGrid, dtype: type) -> Filtered:
        values = aligned(grid.nodes.shape, dtype)
        box = box_pass(self._method, self.first_pass(), grid.nodes, values)
        for sigma in self._sigmas[1:]:
            at_stations = grid.sample(values, self._sources.x, self._sources.y, np.empty(len(self._sources.x)))
            correction = self._correction(sigma, at_stations)
            if correction is None:
                break
            increment = np.empty_like(values)
            box_pass(self._method, correction, grid.nodes, increment)
            values += increment
        return Filtered(grid, values, BoxFacts(box, step=grid.nodes.columns.step / self._scale))

    def _filtered_for_map(self, grid: BoxGrid, targets: Targets, step: float | None, memo: Memo) -> Filtered:
        """Return the values on a grid that has at least these nodes. During a pan one grid serves many frames."""
        frames = last_frames(memo)
        stations = SameStations(self._sources)
        settings = self._method, self._sigmas, grid.nodes.step, self._log_mask, self._damping, self._from_guess
        last = frames.get(stations, LastFrame)
        is_pan = last.settings == settings
        if is_pan and last.filtered and last.filtered.grid.covers(grid):
            return last.filtered
        if is_pan:
            grid = box_grid(self._method, self._sources, targets, step, self._sigmas, with_margin(targets.bounds))
        filtered = self._filtered_on(grid, np.float64)
        frames.put(stations, LastFrame(settings, filtered if is_pan else None))
        return filtered

    def _values_by_boxes(self, targets: Targets, step: float | None, dtype: type) -> Array:
        grid = box_grid(self._method, self._sources, targets, step, self._sigmas)
        is_small = max(math.prod(grid.nodes.shape), len(self._sources.x)) <= _MAX_KEPT_NODES
        # The round-off of the running sums depends on where the grid begins, which float64 would show.
        if self._memo and is_on_a_map(targets) and is_small and dtype is np.float32:
            grid, values, self.box_facts = self._filtered_for_map(grid, targets, step, self._memo)
        else:
            grid, values, self.box_facts = self._filtered_on(grid, dtype if grid.border == 0 else np.float64)
        self._stopwatch.lap("inject and filter")
        if grid.border == 0:
            return values
        if grid.border is not None:
            inner = slice(grid.border, -grid.border)
            return values[inner, inner].copy()
        result = grid.resampled(values, targets, dtype)
        self._stopwatch.lap("resample")
        return result

    # The sums before the division, which the laboratory shows

    def _summing_pass(self, numerator: bool, tolerance_factor: float) -> Pass:
        """Return a first pass that gives one of its two sums instead of their ratio."""
        sources, centring = centred(self._sources, self._method.centre)
        value_scale = centring.scale
        if not numerator:
            sources = sources._replace(values=np.ones(len(sources.x)))
            value_scale = 1.0
        # Dividing by the damping, and scaling back, tells the lattice how small a sum is still relevant.
        sum_only = Normalisation(
            offset=0.0,
            scale=DAMPING * value_scale,
            limit=math.inf,
            threshold=-math.inf,
            damping=self._damping,
            fill_value=0.0,
            normalising=0.0,
        )
        return Pass(sources, self._sigmas[0], self._spherical, sum_only, tolerance_factor)

    def sums_at(
        self,
        targets: Targets,
        step: float | None,
        *,
        numerator: bool,
        repeats: tuple[int, int] | None,
        tolerance_factor: float,
    ) -> Array:
        """Return the first pass's sum of the weights, or with `numerator` its sum of the weighted values.

        The values are centred if the method centres them. `repeats` is as for `box_pass`.
        """
        summing = self._summing_pass(numerator, tolerance_factor)
        if not self._method.uses_boxes:
            sums = aligned(targets.shape, np.float64)
            self._gaussian_pass(summing, [Destination(targets, sums)])
            return sums
        grid = box_grid(self._method, summing.sources, targets, step, self._sigmas)
        sums = aligned(grid.nodes.shape)
        box_pass(self._method, summing, grid.nodes, sums, repeats)
        if grid.border == 0:
            return sums
        return np.nan_to_num(grid.resampled(sums, targets, np.float64))
