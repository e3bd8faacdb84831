"""The parameters of Barnes analysis, and how the window offers them."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

from ....geo.formatting import ground_length, unit_suffix
from ....model.crs import is_lonlat
from ....model.errors import InputError, set_fields
from ....model.number_text import number
from ...method import FLOAT32_BITS, MAX_NEIGHBOURS, MAX_PASSES, ControlState, Method
from ...parameters import Count, Length, Lengths, Number, OneOf, OnOff, parameter

_ALGORITHM_NOTES = {
    "naive": "It sums every station everywhere, which is slow.",
    "radius": "It sums only the stations within a radius.",
    "convolution": "It approximates the Gaussian with n box filters.",
    "optimized": "It uses n box filters, adjusted so that σ is exact.",
    "lattice": "It gives the exact answer and is fast.",
}
ALGORITHMS = tuple(_ALGORITHM_NOTES)
BOX_ALGORITHMS = ("convolution", "optimized")
#: By default the algorithm "radius" takes the stations whose Gaussian is above 0.001.
RADIUS_IN_SIGMAS = math.sqrt(-2 * math.log(0.001))
#: Of a float64.
_MANTISSA_BITS = 52


@dataclass(frozen=True)
class BarnesParameters(Method):
    """The parameters of Barnes analysis. They are apart from `Barnes` so that the algorithms can import them."""

    sigma: float = parameter(
        "Width σ",
        Length(),
        "The width of each station's Gaussian weight. A larger σ gives a smoother map.",
        called="σ (sigma)",
    )
    algorithm: str = parameter("Algorithm", OneOf(ALGORITHMS), "How the Barnes sums are computed.", default="lattice")
    n: int = parameter(
        "Repeats n",
        Count(1, 100, slider_end=50),
        "How often the box filter is applied. The more often, the closer it comes to a Gaussian.",
        default=4,
    )
    passes: int = parameter(
        "Passes",
        Count(1, MAX_PASSES, slider_end=MAX_PASSES),
        "Each pass after the first corrects the map towards the stations.",
        default=1,
    )
    gamma: float = parameter(
        "Gamma γ",
        Number([tick / 20 for tick in range(1, 21)], highest=1),
        "The corrections use γ times κ = 2σ². A smaller γ restores finer detail.",
        default=0.3,
        called="γ (gamma)",
    )
    max_distance: float | None = parameter(
        "Mask at",
        Number([tick / 4 for tick in range(4, 33)], unit="σ"),
        "The field ends where all the weights together are less than one station's at this many σ.",
        default=3.5,
        none_means="off",
        advanced=True,
    )
    quantize_bits: int = parameter(
        "Quantization",
        Count(0, _MANTISSA_BITS, slider_end=48, unit="bits"),
        "How many of the result's lowest bits are rounded away, which hides round-off in flat areas.",
        default=FLOAT32_BITS,
    )
    _: KW_ONLY
    centre: bool = parameter(
        "Centre the values",
        OnOff(),
        "Subtract the middle of the values' range before summing, which lessens round-off.",
        default=True,
        advanced=True,
    )
    correction_sigmas: Sequence[float] | None = parameter(
        "Corrections",
        Lengths(MAX_PASSES - 1, has_slider=False),
        "A list with the σ of each pass after the first, instead of the passes and γ.",
        default=None,
        called="A correction's σ",
        none_means="by γ",
        advanced=True,
    )
    radius: float | None = parameter(
        "Radius",
        Length(),
        "With the algorithm radius, only the stations within this distance count.",
        default=None,
        called="The radius",
        none_means="auto",
    )
    min_neighbours: int = parameter(
        "At least",
        Count(1, MAX_NEIGHBOURS, slider_end=20),
        "A point with fewer stations within the radius is undefined.",
        default=1,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.correction_sigmas is not None:
            corrections = len(self.correction_sigmas)
            if self.passes not in (1, corrections + 1):
                raise InputError(
                    f"{self.passes} passes do not go with {corrections} corrections; give one or the other."
                )
            set_fields(self, passes=corrections + 1)
        if self.algorithm != "radius" and (self.radius is not None or self.min_neighbours > 1):
            raise InputError(
                "A radius and min_neighbours belong to the algorithm 'radius'; choose it, or leave them out."
            )

    @property
    def pass_widths(self) -> tuple[float, ...]:
        """The σ of each pass."""
        by_gamma = [self.sigma * math.sqrt(self.gamma)] * (self.passes - 1)
        return (self.sigma, *(self.correction_sigmas or by_gamma))

    @property
    def uses_boxes(self) -> bool:
        return self.algorithm in BOX_ALGORITHMS

    def describe(self, crs: str | None) -> str:
        parts = [f"Barnes {self.algorithm}"]
        if self.uses_boxes:
            parts.append(f"n = {self.n}")
        widths = self.pass_widths if self.correction_sigmas else [self.sigma]
        parts.append("σ = " + ", ".join(ground_length(width, crs) for width in widths))
        if self.passes > len(widths):
            parts.append(f"{self.passes} passes, γ = {number(self.gamma)}")
        return ", ".join(parts)

    def with_parameter(self, name: str, value: Any) -> Self:
        # Setting one of these parameters resets those that could conflict with it.
        resets: dict[str, dict[str, Any]] = {
            "algorithm": {"radius": None, "min_neighbours": 1},
            "passes": {"correction_sigmas": None},
            "correction_sigmas": {"passes": 1},
        }
        return dataclasses.replace(self, **{name: value}, **resets.get(name, {}))

    def _quantization_note(self) -> str:
        if self.quantize_bits == 0:
            return "The result is float64, with all its round-off."
        if self.quantize_bits == FLOAT32_BITS:
            return "The result is float32."
        return f"{_MANTISSA_BITS - self.quantize_bits} bits of the mantissa remain."

    def control_state(self, name: str, crs: str | None) -> ControlState:
        match name:
            case "algorithm":
                return ControlState(note=_ALGORITHM_NOTES[self.algorithm])
            case "sigma":
                squared = "deg²" if is_lonlat(crs) else f"{unit_suffix(crs).strip()}²"
                kappa = number(2 * self.sigma**2)
                return ControlState(note=f"κ = 2σ² = {kappa} {squared}")
            case "n" if not self.uses_boxes:
                return ControlState(disabled_because="Only the box filters repeat.")
            case "n":
                return ControlState(note="More repeats come closer to a Gaussian.")
            case "passes":
                return ControlState(note="Each further pass restores some detail.")
            case "gamma" if self.passes == 1:
                return ControlState(disabled_because="A single pass has no corrections.")
            case "gamma" if self.correction_sigmas:
                return ControlState(disabled_because="The corrections have widths of their own.")
            case "quantize_bits":
                return ControlState(note=self._quantization_note())
            case "radius" | "min_neighbours" if self.algorithm != "radius":
                return ControlState(visible=False)
            case "radius" if self.radius is None:
                return ControlState(note=f"{RADIUS_IN_SIGMAS:.1f}σ")
        return ControlState()
