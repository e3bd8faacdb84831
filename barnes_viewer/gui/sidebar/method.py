"""The section that chooses the method of analysis and its parameters."""

from ...analysis.method import Method
from ...analysis.methods import METHODS, method_named
from ...chart.compose import Scene
from ...state.settings import Settings
from ..control.controller import Controller
from ..signals import Signal
from ..widgets import button
from .parameter_controls import ParameterControls
from .section import Section

#: After a change of method, a search radius starts at this many times the last method's width.
_RADIUS_IN_WIDTHS = 3
#: If that method had no width, the width starts at this fraction of the network's extent.
_WIDTH_IN_EXTENTS = 1 / 50


class MethodSection(Section):
    """The drop-down of methods, the ordinary parameters of the one in use, and the Suggest button."""

    suggestion_wanted = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__("method", "Analysis", controller)
        #: By name, each method as the user left it.
        self._last_used: dict[str, Method] = {}
        self.kind = self.add_choice("Method", "How the stations' values are spread over the map.", self._choose_method)
        self.parameters = self.add(ParameterControls(controller, advanced=False))
        tip = "Use Barnes with the σ, passes and γ that best predict each station from the others."
        self.suggest = self.add(button("Suggest Barnes parameters", tip, self.suggestion_wanted.emit))
        self.document.opened.connect(self._last_used.clear)

    def nudge_sigma(self, ticks: int) -> None:
        """Move the slider of σ, if the method has one."""
        if "sigma" in self.parameters:
            slider = self.parameters["sigma"].slider
            slider.setValue(slider.value() + ticks)

    def _choose_method(self, name: str) -> None:
        """Switch to a method as the user left it, or else with about the width of the one before."""
        settings = self.controller.settings
        scene = self.controller.scene
        if settings is None or scene is None:
            return
        self._last_used[settings.method.name] = settings.method
        width = settings.method.finest_width or _WIDTH_IN_EXTENTS * scene.data.summary.extent
        # Two digits give a round number to start from.
        sigma = float(f"{width:.2g}")
        radius = float(f"{_RADIUS_IN_WIDTHS * width:.2g}")
        method = self._last_used.get(name) or method_named(name).starting_from(sigma, radius, {})
        self.document.apply(settings.with_method(method))

    def refresh(self, settings: Settings, scene: Scene) -> None:
        method = settings.method
        self.kind.box.offer([(option.name, option.title) for option in METHODS], method.name)
        self.kind.explain(method.note)
        self.parameters.display(method, scene.data)
