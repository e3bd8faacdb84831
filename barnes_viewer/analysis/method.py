"""What every method of analysis provides. The methods themselves are in `methods/`."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ..kernels.boxes import Box
from ..kernels.inputs import Sources
from ..kernels.nearest import Search, nearest_stations
from ..kernels.threads import current_monitor
from ..model.arrays import Array
from ..model.errors import InputError, set_fields
from ..model.memo import Memo
from .parameters import parameters_of
from .positions import merge_by_position
from .stopwatch import Stopwatch
from .targets import Points, Targets

#: No method looks for more neighbours than this, which bounds the memory of a search.
MAX_NEIGHBOURS = 1000
#: Each pass is another analysis, and beyond a few they only fit the noise.
MAX_PASSES = 5
#: Rounding away this many of float64's 52 mantissa bits leaves float32's 23.
FLOAT32_BITS = 29
#: Cross-validation tries at most this many stations, so that it takes a second or so.
MOST_LEFT_OUT = 20_000
#: The same for a method that has to analyse again for each station.
_MOST_LEFT_OUT_ONE_BY_ONE = 1000


class Inputs(NamedTuple):
    """The stations as a method sees them: placed in the plane or on the sphere where distance is measured."""

    sources: Sources
    #: If so, x and y are longitude and latitude, and distances are degrees of arc.
    spherical: bool
    #: Multiply a length parameter by this to get a distance among the sources.
    scale: float
    #: If so, the values are departures from a first guess, and a target that no station reaches gets 0.
    from_guess: bool
    #: Whether the values are precipitation, of which a lone large one is to be believed.
    is_showery: bool = False
    #: Each source's height in metres, if the height correction is on. The mean lapse rate is already taken out.
    heights: Array | None = None
    #: Where a method may keep costly results for later analyses. Its keys must name all that a result depends on.
    memo: Memo | None = None

    def take(self, chosen: Array) -> "Inputs":
        """Return the inputs with the sources that an index array or a mask selects."""
        heights = None if self.heights is None else self.heights[chosen]
        return self._replace(sources=self.sources.take(chosen), heights=heights)


class Request(NamedTuple):
    """The targets at which a method is asked for values, with hints on how to compute them."""

    targets: Targets
    stopwatch: Stopwatch
    #: The spacing of the targets if they are the nodes of a grid, as a distance among the sources.
    step: float | None = None
    #: Whether the targets are single points and not a grid, so that each is worth some extra work.
    at_points: bool = False
    #: The result may have this type if that saves work; float64 is always right.
    dtype: type = np.float64
    #: The targets' heights in metres, in their shape, if the height correction is on.
    heights: Array | None = None


@dataclass(frozen=True)
class BoxFacts:
    """The box filter of the first pass, and the grid step (in the stations' unit) that it was used with."""

    box: Box
    step: float


class Estimate(NamedTuple):
    """The values that a method returns."""

    #: In the shape of the targets; NaN where undefined.
    values: Array
    box_facts: BoxFacts | None = None


class Shares(NamedTuple):
    """What each station gives to one point. The value there is the sum of `shares` times the stations' values."""

    #: The weights before they are normalised; those of the first pass if there are several.
    weights: Array
    shares: Array

    @classmethod
    def in_proportion_to(cls, weights: Array) -> "Shares":
        """Return the shares of a weighted mean. They are all 0 if the weights are."""
        return cls(weights, weights / (weights.sum() or 1))


class ControlState(NamedTuple):
    """How the window shows one parameter's control, given the other parameters."""

    visible: bool = True
    note: str = ""
    disabled_because: str = ""


@dataclass(frozen=True)
class Method:
    """The base class of the methods of analysis, such as `Barnes`.

    A method is a frozen dataclass whose fields are its parameters. Only those are public. A new method
    sets `name` and `title` and provides `values_at`; everything else has a default that is safe.
    """

    #: For --method and for saved files.
    name: ClassVar[str]
    #: For the window and the chart.
    title: ClassVar[str]
    #: A remark under the window's choice of method.
    note: ClassVar[str] = ""
    #: The size of the finest features worth drawing, in pixels, for a method with no `finest_width`.
    detail_pixels: ClassVar[float] = 3.0
    #: Features smaller than this many pixels are too faint to be worth closer nodes, whatever the `finest_width`.
    least_detail_pixels: ClassVar[float] = 0.0
    #: How far a projected target may lie from its exact position, as a fraction of the field's finest detail.
    position_tolerance: ClassVar[float] = 2e-5
    #: Whether it provides `errors_at`.
    has_error: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, declared in parameters_of(type(self)).items():
            value = getattr(self, name)
            if value is None and declared.none_means:
                continue
            checked = declared.kind.check(declared.called or name, value)
            set_fields(self, **{name: checked})

    # The mathematics

    def values_at(self, inputs: Inputs, request: Request) -> Estimate:
        """Analyse the stations at the targets."""
        raise NotImplementedError

    def errors_at(self, inputs: Inputs, request: Request) -> Array:
        """Return the standard deviation of the error to expect at the targets; NaN where the field is undefined."""
        raise NotImplementedError

    def ignorance_at(self, inputs: Inputs, targets: Targets) -> Array:
        """Return the expected error roughly and cheaply: 0 at a perfect station, and 1 where it is useless."""
        return np.zeros(targets.shape)

    def leave_one_out(self, inputs: Inputs) -> Array:
        """Predict each station from those at all other positions; NaN where they do not reach it.

        This default analyses again for each position. Most methods know a quicker way.
        """
        distinct, position_of = merge_by_position(inputs.sources, inputs.spherical)
        count = len(distinct.x)
        predictions = np.full(count, np.nan)
        if count < 2:
            return np.asarray(predictions[position_of])
        for position in range(count):
            current_monitor()(position / count)
            others = inputs.take(position_of != position)
            target = Points(distinct.x[[position]], distinct.y[[position]])
            estimate = self.values_at(others, Request(target, Stopwatch(), at_points=True))
            predictions[position] = estimate.values[0]
        return np.asarray(predictions[position_of])

    def most_left_out(self, inputs: Inputs) -> int:
        """Return how many stations `leave_one_out` can take in reasonable time."""
        is_quick = type(self).leave_one_out is not Method.leave_one_out
        return MOST_LEFT_OUT if is_quick else _MOST_LEFT_OUT_ONE_BY_ONE

    def predict_unreached(self, inputs: Inputs, x: Array, y: Array) -> Array:
        """Predict the stations at these positions, which `leave_one_out` left undefined, so that they are scored too.

        This default takes the nearest other station. The inputs have one station at each position.
        """
        sources = inputs.sources
        if len(sources.x) < 2:
            return np.full(len(x), np.nan)
        search = Search(inputs.spherical, max_neighbours=1, leave_out=True)
        nearest, _ = nearest_stations(sources.x, sources.y, x, y, search)
        return np.asarray(sources.values[nearest[:, 0]])

    def shares_at(self, inputs: Inputs, request: Request, distances: Array) -> Shares:
        """Explain the value at the one target, which lies at these distances from the stations."""
        raise InputError(f"{self.title} cannot tell each station's share of a value; choose another method.")

    def exact(self) -> Self:
        """Return the method that this one approximates."""
        return self

    def for_derivatives(self) -> Self:
        """Return the fitted method as a chart of divergence or vorticity uses it. A second call changes nothing."""
        return self

    # What the engine and the chart need to know

    @property
    def finest_width(self) -> float | None:
        """The field has no detail much finer than this length. None for a field with edges or cusps."""
        return None

    @property
    def weight_width(self) -> float | None:
        """The σ of the Gaussian by which a chart judges where the data are thin. None suits it to the network."""
        return None

    @property
    def reach(self) -> float:
        """Roughly how far from the stations the field extends."""
        return math.inf

    @property
    def needs_plane(self) -> bool:
        """Whether it cannot measure distance on the sphere."""
        return False

    @property
    def rounded_bits(self) -> int:
        """How many of the result's lowest mantissa bits are rounded away."""
        return 0

    @property
    def shows_round_off(self) -> bool:
        """Whether the user has asked to see round-off, so that the chart must not smooth it over."""
        return False

    @property
    def may_be_slow(self) -> bool:
        """Whether the window should draw a coarse draft first when a frame would take long."""
        return True

    def describe(self, crs: str | None) -> str:
        """Return the method and its main parameters, for the line under a chart's title."""
        parts = [self.title]
        for name, declared in parameters_of(type(self)).items():
            value = getattr(self, name)
            if value is not None:
                parts.append(f"{name} = {declared.kind.text(value, crs)}")
        return ", ".join(parts)

    # Choosing the parameters

    @property
    def is_fitted(self) -> bool:
        """Whether no parameter is left for `fitted` to fill in."""
        return True

    def fitted(self, inputs: Inputs) -> Self:
        """Return the method with the parameters that were left open fitted to the stations."""
        return self

    @classmethod
    def starting_from(cls, sigma: float, radius: float, chosen: dict[str, Any]) -> Self:
        """Return the method with the `chosen` parameters, and with a width or a search radius that suits the data.

        Only parameters named `sigma` or `radius` may lack a default, unless a method overrides this.
        """
        suitable = {"sigma": sigma, "radius": radius}
        required = [field.name for field in dataclasses.fields(cls) if field.default is dataclasses.MISSING]
        defaults = {name: suitable[name] for name in required}
        return cls(**(defaults | chosen))

    @classmethod
    def candidates(cls, spacing: float) -> list[Self]:
        """Return the variants to try when the methods are ranked, for stations about `spacing` apart."""
        return [cls.starting_from(spacing, 4 * spacing, {})]

    def with_parameter(self, name: str, value: Any) -> Self:
        """Return the method after the user has moved one control. Parameters that conflict with it may change too."""
        return dataclasses.replace(self, **{name: value})

    def control_state(self, name: str, crs: str | None) -> ControlState:
        """Return how the control of one parameter is shown."""
        return ControlState()
