"""Cross-validation: the error against σ, the suggestion, and all methods ranked."""

import dataclasses
import html
import math
from collections.abc import Iterator

from ...analysis.methods.barnes import Barnes
from ...analysis.task import true_geometry
from ...chart.compose import Scene
from ...geo.formatting import unit_suffix
from ...state.settings import Settings
from ...verification.tuning import Ranked, Suggestion, find_suggestion, rank_methods
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button, plain_label
from .panel import Panel
from .plots import BLUE, GREEN, GREY, ORANGE, PINK, RED, Plot, Table, figure


def _inputs(settings: Settings) -> object:
    """Return the settings that a suggestion depends on."""
    return settings.read_options, settings.selection, settings.field.geometry


class SuggestionPanel(Panel):
    title = "Suggest"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.suggestion: Suggestion | None = None
        self._ranking: list[Ranked] = []
        #: What `suggestion` is, or is being, worked out for.
        self._suggested_for: object = None
        #: The settings at the time when the user asked to use a suggestion that was not known yet.
        self._asked_with: Settings | None = None
        controller.document.changed.connect(self._apply_if_ready)
        controller.document.opened.connect(self._forget_request)
        self.visibilityChanged.connect(self._forget_request_if_hidden)
        self.plot = self.add(Plot("σ", "Left-out RMSE", log_x=True, legend=True), 3)
        self.plot.clicked.connect(lambda sigma: self._set_barnes(sigma=float(f"{sigma:.3g}")))
        self.use = self.add(button("Use the suggestion", "Set σ, passes and γ as suggested.", self.apply))
        self.add(plain_label("All methods on the same stations. Double-click one to use it.", muted=True, wrap=True))
        self.table = self.add(Table("Methods ranked", ["RMSE", "Bias", "Reach", "Method"], sortable=True), 2)
        self.table.cellActivated.connect(self._use_ranked)

    def _set_barnes(self, **changes: object) -> None:
        if (settings := self.controller.settings) and self.suggestion:
            base = settings.method if isinstance(settings.method, Barnes) else Barnes(self.suggestion.method.sigma)
            self.controller.document.apply(settings.with_method(dataclasses.replace(base, **changes)))  # type: ignore[arg-type]

    def apply(self) -> None:
        """Use the suggestion now, or as soon as it is known, unless the user has moved on by then."""
        self._asked_with = self.controller.settings
        self._apply_if_ready()

    def _forget_request(self) -> None:
        self._asked_with = None

    def _forget_request_if_hidden(self, visible: bool) -> None:
        if not visible:
            self._forget_request()

    def _apply_if_ready(self) -> None:
        asked, settings = self._asked_with, self.controller.settings
        if asked is None or settings is None:
            return
        if _inputs(asked) != _inputs(settings) or asked.method != settings.method:
            self._forget_request()
        elif self.suggestion and self._suggested_for == _inputs(settings):
            self._forget_request()
            best = self.suggestion.method
            self._set_barnes(sigma=best.sigma, passes=best.passes, gamma=best.gamma, correction_sigmas=None)

    def _use_ranked(self, row: int) -> None:
        method = self._ranking[self.table.source_row(row)].method
        if isinstance(method, Barnes):
            self.apply()
        elif settings := self.controller.settings:
            self.controller.document.apply(settings.with_method(method))

    def refresh(self, scene: Scene) -> None:
        stations, geometry = scene.data.stations, true_geometry(scene.field.analysis.space.geometry)

        def job() -> Iterator[Suggestion | list[Ranked]]:
            yield (suggestion := find_suggestion(stations, geometry))
            yield rank_methods(stations, suggestion, geometry)

        if self.compute((stations, geometry), job, lambda result: self._show(scene, result)):
            self.suggestion = None
            self.tell("Leaving out each station in turn…")
            self.plot.wipe()
            self.table.fill([])
        self.plot.mark("now", getattr(scene.settings.method, "sigma", None), RED)
        self._suggested_for = _inputs(scene.settings)
        self._apply_if_ready()

    def _show(self, scene: Scene, result: Suggestion | list[Ranked]) -> None:
        crs, unit = scene.data.stations.crs, scene.data.stations.description.unit
        if not isinstance(result, Suggestion):
            self._ranking = result
            self.table.fill(
                [
                    figure(each.rmse),
                    figure(each.bias, 2),
                    (f"{each.coverage:.0%}", each.coverage),
                    each.method.describe(crs).replace(" lattice", ""),
                ]
                for each in result
            )
            return
        self.suggestion = result
        kinds = sorted({(each.method.passes, each.method.gamma) for each in result.candidates})
        for (passes, gamma), colour in zip(kinds, (BLUE, ORANGE, GREEN, PINK), strict=False):
            points = sorted(
                (each.method.sigma, math.sqrt(each.mean_square))
                for each in result.candidates
                if (each.method.passes, each.method.gamma) == (passes, gamma)
            )
            self.plot.curve(
                "one pass" if passes == 1 else f"two, γ {gamma}", [x for x, _ in points], [y for _, y in points], colour
            )
        self.plot.label(
            f"σ ({html.escape(unit_suffix(crs).strip())})", "Left-out RMSE" + f" ({html.escape(unit)})" * bool(unit)
        )
        self.plot.mark("Koch's rule", result.koch_sigma, GREY, 0.75)
        self.plot.mark("suggested", result.method.sigma, BLUE, 0.6)
        because = (
            "A second pass gains less than a standard error."
            if result.method.passes == 1
            else "The second pass gains more than a standard error."
        )
        self.tell(f"Suggested: {result.method.describe(crs).partition(', ')[2]}. {because}")
        self._apply_if_ready()
