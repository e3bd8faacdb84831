"""The method of analysis and its parameters."""

import dataclasses
import functools
import re
from typing import Any

from ...chart.captions import METHOD_NAMES
from ...chart.compose import Scene
from ...geo.formatting import ground_length, length, number, parse_number, unit_suffix
from ...model.crs import is_lonlat
from ...model.methods import (
    ALGORITHMS,
    FLOAT32_BITS,
    MAX_PASSES,
    Barnes,
    Cressman,
    InverseDistance,
    Method,
    NaturalNeighbour,
    Nearest,
    finest_width,
    method_name,
    radii,
    uses_boxes,
)
from ...state.settings import Settings
from ..control.controller import Controller
from ..signals import Signal
from ..widgets import button, log_ladder
from .section import Section

_ALGORITHM_NOTES = {
    "naive": "Every station at every point: exact, slow.",
    "radius": "Only the stations within a radius.",
    "convolution": "n box filters stand in for the Gaussian.",
    "optimized": "n box filters, with a tail that keeps σ.",
    "lattice": "The exact answer, fast.",
}
_METHOD_NOTES = {
    "natural-neighbour": "Passes through every station; it has no parameters, and ends at the network's outline.",
    "nearest": "Each place takes its nearest station's value.",
}


@functools.lru_cache(maxsize=4)
def length_ladder(extent: float) -> list[float]:
    return log_ladder(extent / 1000, extent / 5)


def length_text(value: float, crs: str | None) -> str:
    return length(value, crs) if crs else number(value)


def with_method(settings: Settings, method: Method) -> Settings:
    """The box filters cannot do the sphere."""
    geometry = None if uses_boxes(method) and settings.geometry == "sphere" else settings.geometry
    return dataclasses.replace(settings, method=method, geometry=geometry)


def with_parameters(settings: Settings, **changes: Any) -> Settings:
    method: Any = settings.method
    return with_method(settings, dataclasses.replace(method, **changes))


class MethodSection(Section):
    suggestion_wanted = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__("Analysis", controller)
        self._last_used: dict[tuple[object, str], Method] = {}
        self.kind = self.add_choice("Method", "How the stations' values are spread over the map.", self._choose_method)
        self.algorithm = self.add_choice("Algorithm", "How the Barnes sums are computed.", self._choose_algorithm)
        tip = "The width of each station's Gaussian weight: a larger σ gives a smoother map."
        self.sigma = self.add_slider("Width σ", tip, "method.sigma", self.length_parser("σ"))
        self.n = self.add_slider(
            "Repeats n", "How often the box filter is applied: the more often, the closer to a Gaussian.", "method.n"
        )
        self.passes = self.add_slider(
            "Passes", "Each pass after the first corrects the map towards the stations.", self._with_passes
        )
        tip = "How much narrower the corrections are: a smaller γ restores finer detail."
        self.gamma = self.add_slider("Gamma γ", tip, "method.gamma")
        tip = "How many of the result's lowest bits are rounded away, which hides round-off in flat areas."
        self.bits = self.add_slider(
            "Quantization",
            tip,
            "method.quantize_bits",
            lambda text: parse_number(text.partition("bit")[0], "Quantization"),
        )
        tip = "How far a station counts; Cressman takes a decreasing list, such as 4; 2; 1."
        self.radius = self.add_slider("Radius", tip, self._with_radius, self._parse_radii)
        self.power = self.add_slider(
            "Power",
            "How fast a weight falls with distance: the higher, the more the nearest station counts.",
            "method.power",
        )
        self.neighbours = self.add_slider(
            "Nearest",
            "Take only so many of the nearest stations; type all for no limit.",
            "method.neighbours",
            self.optional(parse_number),
        )
        self.fewest = self.add_slider(
            "At least", "A point with fewer stations in reach stays undefined.", "method.min_neighbours"
        )
        self.suggest = self.add(
            button(
                "Suggest σ, passes and γ",
                "Find the parameters that predict left-out stations best.",
                self.suggestion_wanted.emit,
            )
        )

    def nudge_sigma(self, notches: int) -> None:
        if not self.sigma.isHidden():
            self.sigma.slider.setValue(self.sigma.slider.value() + notches)

    def _parse_radii(self, text: str) -> Any:
        lengths = [self.optional(self.parse_length)(part, "The radius") for part in re.split(r";|,\s", text)]
        return lengths if len(lengths) > 1 else lengths[0]

    @staticmethod
    def _with_passes(settings: Settings, passes: Any) -> Settings:
        return with_parameters(settings, passes=passes, correction_sigmas=None)

    @staticmethod
    def _with_radius(settings: Settings, radius: Any) -> Settings:
        method = settings.method
        if (
            isinstance(method, Cressman)
            and isinstance(radius, float)
            and len(old := radii(method)) > 1
            and radius != old[0]
        ):
            radius = [float(f"{each * radius / old[0]:.3g}") for each in old]  # the slider moves the whole list
        return with_parameters(settings, radius=radius)

    def _choose_method(self, name: str) -> None:
        settings, scene = self.controller.settings, self.controller.scene
        if settings and scene:
            self._last_used[settings.reading, method_name(settings.method)] = settings.method
            width = finest_width(settings.method) or scene.data.summary.extent / 50
            radius = float(f"{3 * width:.2g}")
            fresh: list[Method] = [
                Barnes(float(f"{width:.2g}")),
                Cressman(radius),
                InverseDistance(radius),
                NaturalNeighbour(),
                Nearest(),
            ]
            method = self._last_used.get((settings.reading, name)) or next(
                each for each in fresh if method_name(each) == name
            )
            self.document.apply(with_method(settings, method))

    def _choose_algorithm(self, algorithm: str) -> None:
        settings = self.controller.settings
        if settings and isinstance(settings.method, Barnes):
            method = dataclasses.replace(settings.method, algorithm=algorithm, radius=None, min_neighbours=1)
            self.document.apply(with_method(settings, method))

    def _show_barnes(self, barnes: Barnes, ladder: list[float], crs: str | None) -> None:
        self.algorithm.box.offer([(name, name) for name in ALGORITHMS], barnes.algorithm)
        self.algorithm.explain(_ALGORITHM_NOTES[barnes.algorithm])
        self.sigma.display(ladder, barnes.sigma, length_text(barnes.sigma, crs))
        squared = "deg²" if is_lonlat(crs) else f"{unit_suffix(crs).strip()}²"
        self.sigma.explain(f"{ground_length(barnes.sigma, crs)},  κ = 2σ² = {number(2 * barnes.sigma**2)} {squared}")
        self.n.display(list(range(1, 51)), barnes.n, str(barnes.n))
        self.n.explain(disabled_because="" if uses_boxes(barnes) else "Only the box filters repeat.")
        self.passes.display(list(range(1, MAX_PASSES + 1)), barnes.passes, str(barnes.passes))
        self.gamma.display([step / 20 for step in range(1, 21)], barnes.gamma, number(barnes.gamma))
        unused = "The corrections have widths of their own." if barnes.correction_sigmas else ""
        self.gamma.explain(disabled_because="A single pass has no corrections." if barnes.passes == 1 else unused)
        bits = barnes.quantize_bits
        self.bits.display(list(range(49)), bits, f"{bits} bits")
        self.bits.explain(
            {0: "Full float64, round-off and all.", FLOAT32_BITS: "As float32."}.get(
                bits, f"{52 - bits} bits of the mantissa remain."
            )
        )

    def refresh(self, settings: Settings, scene: Scene) -> None:
        method, crs, ladder = settings.method, scene.data.stations.crs, length_ladder(scene.data.summary.extent)
        self.kind.box.offer(METHOD_NAMES.items(), method_name(method))
        self.kind.explain(_METHOD_NOTES.get(method_name(method), ""))
        for row in (self.algorithm, self.sigma, self.n, self.passes, self.gamma, self.bits):
            row.setVisible(isinstance(method, Barnes))
        if isinstance(method, Barnes):
            self._show_barnes(method, ladder, crs)
        reaching = isinstance(method, Cressman | InverseDistance) or getattr(method, "algorithm", "") == "radius"
        for row in (self.radius, self.fewest):
            row.setVisible(reaching)
        if reaching and isinstance(method, Barnes | Cressman | InverseDistance):
            lengths = radii(method) if isinstance(method, Cressman) else [method.radius] if method.radius else []
            automatic = "auto" if isinstance(method, Barnes) else "all"
            self.radius.display(
                ladder,
                lengths[0] if lengths else ladder[-1],
                "; ".join(length_text(each, crs) for each in lengths) or automatic,
            )
            self.radius.explain(
                ", ".join(ground_length(each, crs) for each in lengths) or "3.7σ" * isinstance(method, Barnes)
            )
            self.fewest.display(list(range(1, 21)), method.min_neighbours, str(method.min_neighbours))
        for row in (self.power, self.neighbours):
            row.setVisible(isinstance(method, InverseDistance))
        if isinstance(method, InverseDistance):
            self.power.display([step / 4 for step in range(2, 25)], method.power, number(method.power))
            self.neighbours.display(
                list(range(method.min_neighbours, method.min_neighbours + 40)),
                method.neighbours or 1e9,
                str(method.neighbours or "all"),
            )
