"""The card on the map with the analysis's time and its error against the naive sum."""

import dataclasses
import math
from collections.abc import Iterator
from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QGridLayout, QLabel, QProgressBar, QToolButton, QWidget

from ..analysis.methods.barnes import Barnes
from ..chart.compose import Scene
from ..geo.formatting import duration, length, number
from ..lab.reference import Errors, Reference
from ..state.memo import Memo
from ..verification.cross_validation import Validation, cross_validate
from .control.controller import Controller
from .signals import Signal
from .widgets import plain_label, tooltip

_ROWS = {
    "time": ("Analysis", "The time of the analysis alone, without drawing."),
    "stages": ("", ""),
    "naive": ("Naive", "The time of the naive sum on the same grid, and how many times faster this analysis is."),
    "rmse": ("RMSE", "The root mean square difference from the naive sum, where both are defined."),
    "largest": ("Largest error", "The largest difference from the naive sum."),
    "box": ("Box", "The box's half-width T in grid steps, and its tail value α."),
    "sigma": ("Effective σ", "σ_eff: the width that the repeated box really has."),
}
_LEFT_OUT = "Left-out RMSE"
_LEFT_OUT_TIP = (
    "How well the stations are predicted when each is left out in turn. Every station counts, reached or not. "
    "Where the map shows box filters, this is the score of the exact Gaussian that they approximate."
)
_REACHED_TIP = (
    "How many stations the analysis still reaches when they are left out. "
    "The others are predicted by Barnes with the mask off, or else by the nearest station."
)


class Progress(NamedTuple):
    scene: Scene
    errors: Errors | None
    naive_seconds: float
    share: float


class MetricsCard(QFrame):
    reshaped = Signal()

    def __init__(self, controller: Controller, parent: QWidget) -> None:
        super().__init__(parent)
        self._controller, self._references = controller, Memo()
        self.worker = controller.new_worker(lambda error: self.values["rmse"].setText("no reference"))
        self.latest: Progress | None = None
        self._compared: object = None
        self.cramped = False
        self.setProperty("role", "card")
        self.captions: dict[str, QLabel] = {}
        self.values: dict[str, QLabel] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(10, 7, 10, 7)
        self._grid.setVerticalSpacing(1)
        for key, (caption, tip) in _ROWS.items():
            self.add_row(key, caption, tip)
        self.by_stage = QToolButton()
        self.by_stage.setText("Analysis ▸")
        self.by_stage.setProperty("role", "link")
        self.by_stage.setCheckable(True)
        self.by_stage.setToolTip(tooltip("Show all rows, and the time by stage."))
        self.by_stage.toggled.connect(self._on_chart)
        self._grid.replaceWidget(self.captions["time"], self.by_stage)
        self._grid.setAlignment(self.by_stage, Qt.AlignmentFlag.AlignLeft)
        self.captions["time"].hide()
        self.progress = QProgressBar()
        self.progress.setTextVisible(False)
        self.progress.setFixedHeight(3)
        self.progress.setAccessibleName("Progress of the naive reference")
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)
        self._grid.addWidget(self.progress, 50, 0, 1, 2)
        self.footnote = plain_label(
            "Approximation error, not forecast skill.\n≈ marks an estimate from a part.", muted=True
        )
        self._grid.addWidget(self.footnote, 51, 0, 1, 2)
        self.add_row("left out", _LEFT_OUT, _LEFT_OUT_TIP, 52)
        self.add_row("bias", "Left-out bias", "The mean of those predictions less the stations' values.", 53)
        self.add_row("reached", "Left-out reach", _REACHED_TIP, 54)
        self.validating = controller.new_worker(lambda error: self.show_row("left out", "–"))
        self._validated: object = None
        controller.charted.connect(self._on_chart)

    def add_row(self, key: str, caption: str, tip: str, row: int | None = None) -> None:
        self.captions[key], self.values[key] = (
            plain_label(caption, muted=key == "stages"),
            plain_label(muted=key == "stages"),
        )
        self.values[key].setAlignment(Qt.AlignmentFlag.AlignRight)
        for column, label in enumerate((self.captions[key], self.values[key])):
            label.setToolTip(tooltip(tip) if tip else "")
            self._grid.addWidget(label, row or len(self.values), column)

    def show_row(self, key: str, text: str) -> None:
        """An empty text hides the row."""
        self.values[key].setText(text)
        folded = self.cramped and not self.by_stage.isChecked() and key not in ("time", "rmse", "left out")
        self.values[key].setVisible(bool(text) and not folded)
        if key != "time":
            self.captions[key].setVisible(bool(text) and not folded)

    def set_cramped(self, cramped: bool) -> None:
        """On a small map the card shows only its main rows, until it is unfolded."""
        if cramped != self.cramped:
            self.cramped = cramped
            self._on_chart()

    def fit(self) -> None:
        self._grid.activate()
        wanted = self.sizeHint()
        # It only ever widens: a change of size costs a frame.
        wanted.setWidth(max(wanted.width(), self.width()))
        if wanted != self.size():
            self.resize(wanted)
            self.reshaped.emit()

    def showEvent(self, event: object) -> None:
        self._on_chart()

    def hideEvent(self, event: object) -> None:
        self.worker.cancel()
        self.validating.cancel()
        self._compared = self._validated = None

    def _on_chart(self) -> None:
        scene = self._controller.scene
        if scene is None or not self.isVisible():
            return
        analysis, crs = scene.field.analysis, scene.data.stations.crs
        stages = {name: seconds for name, seconds in analysis.seconds_by_stage.items() if self.by_stage.isChecked()}
        size = f"{scene.field.grid.width} × {scene.field.grid.height}"
        self.show_row("time", f"draft, {size}" if scene.draft else f"{duration(analysis.seconds)}, {size}")
        self.by_stage.setText(f"Analysis {'▾' if stages else '▸'}")
        self.captions["stages"].setText("\n".join(f"  {name}" for name in stages))
        self.show_row("stages", "\n".join(map(duration, stages.values())))
        facts = analysis.box_facts
        self.show_row("box", f"T = {facts.box.half_width}, α = {facts.box.tail:.4f}" if facts else "")
        self.show_row("sigma", length(facts.box.sigma_in_steps * facts.step, crs, 5) if facts else "")
        if scene.field is not self._compared:
            self._compared = scene.field
            self._compare(scene)
            self._validate(scene)
        for key, label in self.values.items():
            self.show_row(key, label.text())
        self.footnote.setVisible(isinstance(scene.settings.method, Barnes))
        self.fit()

    def _validate(self, scene: Scene) -> None:
        boxes = isinstance(scene.settings.method, Barnes) and scene.settings.method.uses_boxes
        self.captions["left out"].setText(f"{_LEFT_OUT}\n(exact Gaussian)" if boxes else _LEFT_OUT)
        task = scene.field.task.reference(scene.field.analysis.space.geometry)
        if getattr(scene.settings.method, "algorithm", "") == "radius":
            task = dataclasses.replace(task, method=scene.settings.method)
        if task == self._validated:
            return
        self._validated = task

        def job() -> Iterator[Validation]:
            yield cross_validate(task.stations, task.method, task.geometry, first_guess=task.guess)

        unit = task.stations.description.unit
        self.validating.cancel()
        self._show_validation(None, unit)
        self.validating.submit(job, lambda validation: self._show_validation(validation, unit))

    def _show_validation(self, validation: Validation | None, unit: str) -> None:
        """Fill the left-out rows. None stands for a trial that is under way."""
        if validation is None:
            self.show_row("left out", "…")
            self.show_row("bias", "…")
            # A row that came and went with every change of σ would resize the card.
            self.show_row("reached", "…" if self.values["reached"].text() else "")
        else:
            about = "" if validation.complete else "≈ "
            self.show_row("left out", f"{about}{number(validation.rmse, 3)} {unit}")
            self.show_row("bias", f"{about}{number(validation.bias, 3)} {unit}")
            some_unreached = validation.count < validation.scored_count
            self.show_row("reached", f"{validation.count} of {validation.scored_count}" if some_unreached else "")
        self.fit()

    def _compare(self, scene: Scene) -> None:
        self.worker.cancel()
        key = scene.field.task.reference(scene.field.analysis.space.geometry), scene.field.grid
        if not isinstance(scene.settings.method, Barnes):  # the others approximate nothing
            self.latest = None
            self.progress.hide()
            for row in ("naive", "rmse", "largest"):
                self.show_row(row, "")
            return
        if not self._references.holds(key):
            self._show(Progress(scene, None, math.nan, 0.0))
        if scene.draft:
            return

        def job() -> Iterator[Progress]:
            reference = self._references.get(key, lambda: Reference(*key))
            while True:
                yield Progress(
                    scene, reference.errors_of(scene.field.analysis.values), reference.seconds, reference.progress
                )
                if reference.complete:
                    return
                reference.advance(self.worker.clock)

        self.worker.submit(job, self._show)

    def _show(self, progress: Progress) -> None:
        self.latest, (scene, errors, seconds, share) = progress, progress
        about, unit = "≈ " if share < 1 else "", scene.data.stations.description.unit
        speed_up = seconds / scene.field.analysis.seconds
        self.show_row("naive", "…" if math.isnan(seconds) else f"{about}{duration(seconds)} ({number(speed_up, 2)}×)")
        for key, error in (("rmse", errors.rmse if errors else None), ("largest", errors.largest if errors else None)):
            figure = "…" if error is None else f"{about}{number(error, 3)} {unit}"
            self.show_row(key, "nothing defined" if error is not None and math.isnan(error) else figure)
        self.progress.setValue(round(100 * share))
        self.progress.setVisible(share < 1)
        self.fit()
