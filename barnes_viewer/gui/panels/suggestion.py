"""The panel that suggests σ by cross-validation, and ranks all the methods."""

import dataclasses
import math
from collections.abc import Iterator

from ...analysis.methods.barnes import Barnes
from ...analysis.space import exact_geometry
from ...chart.compose import Scene
from ...model.wind import WindStations, as_reported
from ...state.settings import Settings
from ...verification.tuning import Ranked, Suggestion, find_suggestion, rank_methods
from ..control.controller import Controller
from ..lengths import KILOMETRES, LengthUnit
from ..map_view import MapView
from ..widgets import button, plain_label, tooltip
from .panel import Panel
from .plots import BLUE, GREEN, GREY, ORANGE, PINK, RED, Plot, with_unit
from .table import Cell, Table, number_cell


def _inputs(settings: Settings) -> object:
    """Return the settings that a suggestion depends on."""
    return settings.read_options, settings.selection, settings.field.geometry, settings.field.heights


def _ranking_row(ranked: Ranked, crs: str | None) -> list[Cell]:
    coverage = f"{ranked.coverage:.0%}", ranked.coverage
    name = ranked.method.describe(crs).replace(" lattice", "")  # the algorithm does not affect the score
    return [number_cell(ranked.rmse), number_cell(ranked.bias, digits=2), coverage, name]


def _message(suggestion: Suggestion, crs: str | None) -> str:
    """Return the suggested parameters, and the reason for the number of passes."""
    _name, _, parameters = suggestion.method.describe(crs).partition(", ")
    if suggestion.method.passes == 1:
        return (
            f"Suggested for Barnes: {parameters}. A second pass would lower the error by less than its standard error."
        )
    return f"Suggested for Barnes: {parameters}. The second pass lowers the error by more than its standard error."


class SuggestionPanel(Panel):
    """Plots the leave-one-out error against σ, and lists every method by that error."""

    title = "Suggest"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.suggestion: Suggestion | None = None
        self._ranking: list[Ranked] = []
        #: What `suggestion` is, or is being, worked out for.
        self._suggested_for: object = None
        #: The settings at the time when the user asked to use a suggestion that was not known yet.
        self._asked_with: Settings | None = None
        #: How many units of the σ axis make one of the stations'. The axis is in km, as the texts are.
        self._scale = 1.0
        controller.document.changed.connect(self._apply_if_ready)
        controller.document.opened.connect(self._forget_file)
        self.visibilityChanged.connect(self._forget_request_if_hidden)
        self.plot = self.add(Plot("σ", "Left-out RMSE", log_x=True, legend=True), stretch=3)
        self.plot.clicked.connect(lambda sigma: self._set_barnes(sigma=float(f"{sigma / self._scale:.3g}")))
        self.use = self.add(button("Use the suggestion", "Use Barnes with the suggested σ, passes and γ.", self.apply))
        note = self.add(
            plain_label(
                "Every method is scored on the same stations. Double-click one to use it.", muted=True, wrap=True
            )
        )
        headings = ["RMSE", "Bias", "Coverage", "Method"]
        self.table = self.add(Table("Methods ranked", headings, sortable=True, elastic=3), stretch=2)
        self.table.setToolTip(tooltip("Coverage is the fraction of the left-out stations that a method can predict."))
        self.table.cellActivated.connect(self._use_ranked)
        self.details += [note, self.table]

    def _set_barnes(self, **changes: object) -> None:
        """Change some parameters of Barnes, and switch to it if another method is in use."""
        settings = self.controller.settings
        if settings and self.suggestion:
            base = settings.method if isinstance(settings.method, Barnes) else Barnes(self.suggestion.method.sigma)
            self.controller.document.apply(settings.with_method(dataclasses.replace(base, **changes)))  # type: ignore[arg-type]

    def apply(self) -> None:
        """Use the suggestion now, or as soon as it is known, unless the user has moved on by then."""
        self._asked_with = self.controller.settings
        self._apply_if_ready()

    def _forget_request(self) -> None:
        self._asked_with = None

    def _forget_file(self) -> None:
        """Show nothing of the last file, even while the new one's chart is still a draft."""
        self._forget_request()
        self.stop()
        self._clear()
        self.plot.mark("in use", None, RED)

    def _clear(self) -> None:
        self.suggestion = None
        self.show_message("Leaving out each station in turn…")
        self.plot.clear_curves()
        self.plot.label("σ", "Left-out RMSE")
        self._mark_sigmas(by_rule=None, suggested=None)
        self.table.fill([])

    def _mark_sigmas(self, by_rule: float | None, suggested: float | None) -> None:
        self.plot.mark("Koch's rule", self._on_axis(by_rule), GREY, height=0.75)
        self.plot.mark("suggested", self._on_axis(suggested), BLUE, height=0.6)

    def _on_axis(self, sigma: float | None) -> float | None:
        return None if sigma is None else sigma * self._scale

    def _forget_request_if_hidden(self, visible: bool) -> None:
        if not visible:
            self._forget_request()

    def _apply_if_ready(self) -> None:
        """Use the suggestion if the user asked for it, and it is known for the current settings."""
        asked = self._asked_with
        settings = self.controller.settings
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
        stations = scene.data.stations
        geometry = exact_geometry(scene.field.analysis.space.geometry)
        heights = scene.field.task.heights
        is_barnes = isinstance(scene.settings.method, Barnes)
        self.use.setText("Use the suggestion" if is_barnes else "Use Barnes as suggested")

        def job() -> Iterator[Suggestion | list[Ranked]]:
            suggestion = find_suggestion(stations, geometry, heights=heights)
            yield suggestion
            yield rank_methods(stations, suggestion, geometry, heights)

        started = self.compute((stations, geometry, heights), job, lambda result: self._show(scene, result))
        if started:
            self._clear()
        self._scale = LengthUnit(KILOMETRES).scale(stations.crs)
        self.plot.mark("in use", self._on_axis(getattr(scene.settings.method, "sigma", None)), RED)
        self._suggested_for = _inputs(scene.settings)
        self._apply_if_ready()

    def _show(self, scene: Scene, result: Suggestion | list[Ranked]) -> None:
        if isinstance(result, Suggestion):
            self._show_suggestion(scene, result)
        else:
            self._ranking = result
            self.table.fill(_ranking_row(ranked, scene.data.stations.crs) for ranked in result)

    def _show_suggestion(self, scene: Scene, suggestion: Suggestion) -> None:
        self.suggestion = suggestion
        stations = scene.data.stations
        self._plot_candidates(suggestion)
        sigma_unit = KILOMETRES if stations.crs else "units"
        self.plot.label(with_unit("σ", sigma_unit), with_unit("Left-out RMSE", as_reported(stations).description.unit))
        self._mark_sigmas(suggestion.koch_sigma, suggestion.method.sigma)
        about_wind = " The scores are those of the wind as a vector." if isinstance(stations, WindStations) else ""
        about_heights = " All scores include the correction for height." if scene.field.task.heights else ""
        self.show_message(_message(suggestion, stations.crs) + about_heights + about_wind)
        self._apply_if_ready()

    def _plot_candidates(self, suggestion: Suggestion) -> None:
        """Draw the error against σ, with a curve for each number of passes and γ that was tried."""
        rmse_by_sigma: dict[tuple[int, float], dict[float, float]] = {}
        for candidate in suggestion.candidates:
            method = candidate.method
            curve = rmse_by_sigma.setdefault((method.passes, method.gamma), {})
            curve[method.sigma * self._scale] = math.sqrt(candidate.mean_square)
        for (passes, gamma), colour in zip(sorted(rmse_by_sigma), (BLUE, ORANGE, GREEN, PINK), strict=False):
            curve = rmse_by_sigma[passes, gamma]
            sigmas = sorted(curve)
            name = "1 pass" if passes == 1 else f"{passes} passes, γ {gamma}"
            self.plot.curve(name, sigmas, [curve[sigma] for sigma in sigmas], colour)
