"""Running the analyses behind a chart, and deciding when a coarse draft should come first."""

import math
from collections.abc import Hashable

from ..analysis.method import FLOAT32_BITS
from ..analysis.quantity_rules import holds_directions
from ..analysis.targets import Nodes
from ..analysis.task import Task
from ..model.memo import Memo
from .canvas import Canvas
from .screen_field import Layout, ScreenField, detail_pixels, fixed_grid

#: An analysis expected to take longer is preceded by a coarse draft.
_SLOW_SECONDS = 0.15
#: A draft is made coarse enough to take about this long.
_DRAFT_SECONDS = 0.04
_MOST_COARSENING = 16
#: Assumed for a kind of analysis that has not been timed yet.
_ASSUMED_SECONDS_PER_NODE = 4e-6
#: Once the finest features span this many pixels, every other pixel holds all that the eye can see.
_SMOOTH_DETAIL_PIXELS = 4
_KEPT_FIELDS = 4


def _cost_class(task: Task, layout: Layout) -> tuple[object, ...]:
    """Return a key that is equal for analyses that use the same kernels and take about as long per node."""
    method = task.method
    algorithm = getattr(method, "algorithm", type(method))
    rounding = method.rounded_bits in (0, FLOAT32_BITS), method.shows_round_off
    size_class = len(task.stations).bit_length()
    same_crs = layout.nodes.crs == task.stations.crs
    return algorithm, rounding, task.geometry, size_class, same_crs


class Analyser:
    """Analyses fields, keeps the latest, and learns which kinds are slow. Only one thread at a time may call."""

    def __init__(self, seconds_per_node: dict[Hashable, float]) -> None:
        """`seconds_per_node` holds what has been learnt. The analysers of a chart's fields share it."""
        self._fixed_nodes = Memo(2)
        self._layouts = Memo(3)
        self._fields = Memo(_KEPT_FIELDS)
        self._seconds_per_node = seconds_per_node

    def layout(
        self, task: Task, step: float | None, canvas: Canvas, coarsening: int, widest: Task | None = None
    ) -> Layout:
        """Return the nodes to analyse: the screen's own, or a fixed grid if its spacing `step` is given.

        A fixed grid covers the field of `widest`, or else that of `task`.
        """
        detail = detail_pixels(task.method, task.stations.crs, canvas)
        has_fine_detail = detail < _SMOOTH_DETAIL_PIXELS
        shows_round_off = step is not None and task.method.shows_round_off
        size = coarsening if has_fine_detail or shows_round_off else 2 * coarsening
        if step is None:
            nodes, _ = canvas.nodes(size)
        else:
            grid = fixed_grid(canvas, widest or task, step * coarsening)
            nodes = self._fixed_nodes.get(grid, lambda: Nodes.of(grid, task.stations.crs))
        return self._layouts.get((canvas, nodes, size, coarsening), lambda: Layout(canvas, nodes, size, coarsening))

    def field(self, task: Task, layout: Layout) -> ScreenField:
        """Return the analysis of a task on a layout, and note how long it took."""

        def analyse() -> ScreenField:
            analysis = task.run(layout.nodes)
            summing_seconds = analysis.seconds - analysis.seconds_by_stage["project"]
            self._seconds_per_node[_cost_class(task, layout)] = summing_seconds / analysis.values.size
            values = layout.on_screen(analysis.values, holds_directions(task.stations))
            return ScreenField(task, layout, analysis, values)

        return self._fields.get((task, layout), analyse)

    def is_new(self, task: Task, layout: Layout) -> bool:
        """Return whether no analysis of this kind has run yet, so that its time would include loading kernels."""
        return _cost_class(task, layout) not in self._seconds_per_node

    def forget_fields(self) -> None:
        self._fields = Memo(_KEPT_FIELDS)

    def draft_coarsening(self, task: Task, layout: Layout) -> int:
        """Return how many times farther apart the nodes of a draft should be; 1 if no draft is needed."""
        if self._fields.holds((task, layout)) or not task.method.may_be_slow:
            return 1
        seconds_per_node = self._seconds_per_node.get(_cost_class(task, layout), _ASSUMED_SECONDS_PER_NODE)
        expected_seconds = seconds_per_node * math.prod(layout.nodes.shape)
        if expected_seconds <= _SLOW_SECONDS:
            return 1
        return min(math.ceil(math.sqrt(expected_seconds / _DRAFT_SECONDS)), _MOST_COARSENING)
