"""The card with the analysis's time, its error against the naive sum, and its leave-one-out score."""

import dataclasses
import math
import time
from collections.abc import Iterator
from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QGridLayout, QLabel, QProgressBar, QToolButton, QWidget

from ..analysis.methods.barnes import Barnes
from ..analysis.task import Task
from ..chart.compose import Scene
from ..lab.reference import Errors, Reference
from ..model.memo import Memo
from ..model.number_text import duration, number
from ..model.wind import WindStations, as_reported
from ..verification.cross_validation import Validation, validate
from .control.controller import Controller
from .lengths import LengthUnit
from .metrics_texts import ANALYSIS_ROWS, FOOTNOTE, LEFT_OUT_CAPTION, LINE_TIP, VALIDATION_ROWS
from .signals import Signal
from .widgets import link, literal_mnemonics, plain_label, tooltip

#: Stands for a number that is being computed.
_PENDING = "…"
#: During a drag the line changes this often. Nobody reads faster, and each change lays out the window anew.
_LINE_SECONDS_IN_DRAG = 0.25


class NaiveComparison(NamedTuple):
    """How a scene's analysis compares with as much of the naive sum as has been computed."""

    scene: Scene
    errors: Errors | None
    naive_seconds: float
    #: How much of the naive sum is done, from 0 to 1.
    progress: float


def _metric_text(value: float, unit: str, complete: bool) -> str:
    """Format a number, and mark it as an estimate unless its computation is complete."""
    text = f"{number(value, digits=3)} {unit}".strip()
    return text if complete else f"≈ {text}"


def _reference_task(scene: Scene) -> Task:
    """Return the exact analysis that the scene's own is judged against."""
    return scene.field.task.reference(scene.field.analysis.space.geometry)


def _task_to_validate(scene: Scene) -> Task:
    """Return the analysis whose left-out score stands for the scene's."""
    method = scene.settings.method
    task = _reference_task(scene)
    if isinstance(method, Barnes) and method.algorithm == "radius":  # its cut-off is part of what is scored
        return dataclasses.replace(task, method=method)
    return task


class MetricsCard(QFrame):
    """Shows the metrics of the chart on show. While it is switched on, it computes them in the background.

    At first it is folded to its `line`, which stands outside the map. The whole card lies over the map.
    """

    resized = Signal()

    def __init__(self, controller: Controller, length_unit: LengthUnit, parent: QWidget) -> None:
        super().__init__(parent)
        self._controller = controller
        self._references = Memo()
        self.comparing = controller.new_worker(lambda error: self._show_failure("rmse", "no reference"))
        self.validating = controller.new_worker(lambda error: self._show_failure("left out", "–"))
        #: The comparison on show.
        self.comparison: NaiveComparison | None = None
        # What the two workers were last started for.
        self._compared_field: object = None
        self._validated_task: Task | None = None
        self._length_unit = length_unit
        self.is_on = False
        self._line_is_short = False
        # The parts of the line that no row has on its own.
        self._time_text = ""
        self._speed_up_text = ""

        #: The button with the main numbers. It is checked while the whole card is open.
        self.line = link("", LINE_TIP, self._open_or_fold)
        self.line.setAccessibleName("Time and error")
        self.line.setCheckable(True)
        self.line.setMinimumWidth(1)  # a long line must not widen the window

        self.setProperty("role", "card")
        #: The two labels of each row, by the row's key.
        self.captions: dict[str, QLabel] = {}
        self.values: dict[str, QLabel] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(10, 7, 10, 7)
        self._grid.setVerticalSpacing(1)
        self._add_rows(ANALYSIS_ROWS)
        self.expand = self._add_expand_button()
        self._progress_bar = self._add_progress_bar()
        self._footnote = plain_label(FOOTNOTE, muted=True)
        self._add_across(self._footnote)
        self._add_rows(VALIDATION_ROWS)
        self._show_row("reached", "")
        self._last_refresh_time = 0.0
        controller.charted.connect(self._refresh)
        controller.document.rested.connect(self._refresh)
        length_unit.changed.connect(self._refresh)
        self.hide()

    # Building the card

    def _add_rows(self, rows: dict[str, tuple[str, str]]) -> None:
        for key, (caption_text, tip) in rows.items():
            muted = key == "stages"
            caption = plain_label(caption_text, muted=muted)
            value = plain_label(muted=muted)
            value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            if tip:
                caption.setToolTip(tooltip(tip))
                value.setToolTip(tooltip(tip))
            row = self._grid.rowCount()
            self._grid.addWidget(caption, row, 0)
            self._grid.addWidget(value, row, 1)
            self.captions[key] = caption
            self.values[key] = value

    def _add_across(self, widget: QWidget) -> None:
        """Add a row that spans both columns."""
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)

    def _add_expand_button(self) -> QToolButton:
        """Replace the first row's caption with the button that shows the stages."""
        button = QToolButton()
        button.setText("Analysis ▸")
        button.setProperty("role", "link")
        button.setCheckable(True)
        button.setToolTip(tooltip("Show the time of each stage."))
        button.toggled.connect(self._refresh)
        self._grid.replaceWidget(self.captions["time"], button)
        self._grid.setAlignment(button, Qt.AlignmentFlag.AlignLeft)
        self.captions["time"].hide()
        return button

    def _add_progress_bar(self) -> QProgressBar:
        bar = QProgressBar()
        bar.setTextVisible(False)
        bar.setFixedHeight(3)
        bar.setAccessibleName("Progress of the naive sum")
        policy = bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        bar.setSizePolicy(policy)
        self._add_across(bar)
        return bar

    # Its size and its line

    def switch(self, on: bool) -> None:
        """Show the line, and the card if it is open; or else hide both and stop their work."""
        self.is_on = on
        self.line.setVisible(on)
        if not on:
            self.comparing.cancel()
            self.validating.cancel()
            self._compared_field = None
            self._validated_task = None
        self._open_or_fold()

    def _open_or_fold(self) -> None:
        self.setVisible(self.is_on and self.line.isChecked())
        self._refresh()
        self.resized.emit()

    def shrink_to_fit(self) -> None:
        """Take the smallest size that holds the rows."""
        self.resize(1, 1)
        self._fit()

    def _fit(self) -> None:
        """Update the line, and resize the card to its rows. It never gets narrower: each resize costs a frame."""
        self._show_line()
        if self.isHidden():
            return
        self._grid.activate()
        wanted = self.sizeHint()
        wanted.setWidth(max(wanted.width(), self.width()))
        if wanted != self.size():
            self.resize(wanted)
            self.resized.emit()

    def shorten_line(self, short: bool) -> None:
        """Keep only the time in the line, to leave room for something else; or else all the main numbers."""
        self._line_is_short = short
        self._show_line()

    def _errors_for_line(self) -> list[str]:
        """Return the errors that are known, and one mark for those that are still being computed."""
        rmse = self.values["rmse"].text()
        left_out = self.values["left out"].text()
        parts = []
        if rmse not in ("", _PENDING):
            parts.append(f"{self._speed_up_text} as fast as naive, RMSE {rmse}")
        if left_out not in ("", _PENDING):
            parts.append(f"left-out RMSE {left_out}")
        if _PENDING in (rmse, left_out):
            parts.append(_PENDING)
        return parts

    def _show_line(self) -> None:
        parts = [f"Analysis {self._time_text}"]
        if not self._line_is_short:
            parts += self._errors_for_line()
        arrow = "▾" if self.line.isChecked() else "▴"
        self.line.setText(literal_mnemonics(f"{' · '.join(parts)} {arrow}"))

    # Following the chart

    def _show_failure(self, key: str, text: str) -> None:
        self._show_row(key, text)
        self._fit()

    def _show_row(self, key: str, text: str) -> None:
        """Set a row's value. An empty text hides the row."""
        self.values[key].setText(text)
        visible = bool(text)
        self.values[key].setVisible(visible)
        if key != "time":  # its caption is the button
            self.captions[key].setVisible(visible)

    def _line_can_wait(self) -> bool:
        """Tell whether a drag is under way, and all that shows is a recent time with no errors beside it."""
        is_recent = time.monotonic() - self._last_refresh_time < _LINE_SECONDS_IN_DRAG
        shows_errors = self._compared_field is not None
        return is_recent and not shows_errors and self.isHidden() and self._controller.document.drag is not None

    def _refresh(self) -> None:
        """Show what the scene already knows, and compute the rest if its field is new and the hand rests."""
        scene = self._controller.scene
        if scene is None or not self.is_on:
            return
        if self._line_can_wait():
            return
        self._last_refresh_time = time.monotonic()
        self._show_timing(scene)
        self._show_box_filter(scene)
        if scene.field is not self._compared_field:
            self._withdraw_comparison(scene)
            self._withdraw_validation(scene)
            if self._controller.document.drag is None:  # else they would take the cores from the next frame
                self._compared_field = scene.field
                self._start_comparison(scene)
                self._start_validation(scene)
        self._footnote.setVisible(isinstance(scene.settings.method, Barnes))
        self._fit()

    def _show_timing(self, scene: Scene) -> None:
        analysis = scene.field.analysis
        grid = scene.field.grid
        self._time_text = "draft" if scene.draft else duration(analysis.seconds)
        self._show_row("time", f"{self._time_text}, {grid.width} × {grid.height}")
        stages = analysis.seconds_by_stage if self.expand.isChecked() else {}
        self.expand.setText("Analysis ▾" if stages else "Analysis ▸")
        self.captions["stages"].setText("\n".join(f"  {name}" for name in stages))
        self._show_row("stages", "\n".join(duration(seconds) for seconds in stages.values()))

    def _show_box_filter(self, scene: Scene) -> None:
        facts = scene.field.analysis.box_facts
        if not facts:
            self._show_row("box", "")
            self._show_row("sigma", "")
            return
        effective_sigma = facts.box.sigma_in_steps * facts.step
        self._show_row("box", f"T = {facts.box.half_width}, α = {facts.box.tail:.4f}")
        crs = scene.data.stations.crs
        on_show = self._length_unit.text([effective_sigma], crs, digits=5)
        other = self._length_unit.in_other_unit(effective_sigma, crs, digits=5)
        self._show_row("sigma", f"{on_show} ({other})" if other else on_show)

    # The comparison with the naive sum

    def _withdraw_comparison(self, scene: Scene) -> None:
        """Stop comparing an earlier field, and take its numbers off the card."""
        self.comparing.cancel()
        self._compared_field = None
        if isinstance(scene.settings.method, Barnes):
            self._show_comparison(NaiveComparison(scene, errors=None, naive_seconds=math.nan, progress=0.0))
        else:  # the other methods approximate nothing
            self.comparison = None
            self._progress_bar.hide()
            for row in ("naive", "rmse", "largest"):
                self._show_row(row, "")

    def _start_comparison(self, scene: Scene) -> None:
        """Compute the naive sum bit by bit in the background, and show the errors against it as it grows."""
        if scene.draft or not isinstance(scene.settings.method, Barnes):
            return
        task = _reference_task(scene)

        def job() -> Iterator[NaiveComparison]:
            self.comparing.give_way()
            grid = scene.field.grid
            reference = self._references.get((task, grid), lambda: Reference(task, grid))
            while True:
                errors = reference.errors_of(scene.field.analysis.values)
                yield NaiveComparison(scene, errors, reference.seconds, reference.progress)
                if reference.complete:
                    return
                reference.advance(self.comparing.clock)

        self.comparing.submit(job, self._show_comparison)

    def _show_comparison(self, comparison: NaiveComparison) -> None:
        self.comparison = comparison
        scene = comparison.scene
        complete = comparison.progress >= 1
        if math.isnan(comparison.naive_seconds):
            self._speed_up_text = _PENDING
            self._show_row("naive", _PENDING)
        else:
            speed_up = comparison.naive_seconds / scene.field.analysis.seconds
            self._speed_up_text = f"{number(speed_up, digits=2)}×"
            text = f"{duration(comparison.naive_seconds)} ({self._speed_up_text})"
            self._show_row("naive", text if complete else f"≈ {text}")
        if comparison.errors is None:
            self._show_row("rmse", _PENDING)
            self._show_row("largest", _PENDING)
        else:
            unit = scene.data.stations.description.unit
            for key, error in {"rmse": comparison.errors.rmse, "largest": comparison.errors.largest}.items():
                self._show_row(key, "undefined" if math.isnan(error) else _metric_text(error, unit, complete))
        self._progress_bar.setValue(round(100 * comparison.progress))
        self._progress_bar.setVisible(not complete)
        self._fit()

    # The leave-one-out score

    def _withdraw_validation(self, scene: Scene) -> None:
        """Stop scoring another method, and take its numbers off the card. A change of view alone keeps them."""
        if self._validated_task is None or self._validated_task != _task_to_validate(scene):
            self._validated_task = None
            self.validating.cancel()
            self._show_validation_pending()

    def _start_validation(self, scene: Scene) -> None:
        """Cross-validate the scene's method in the background, unless that has been done."""
        method = scene.settings.method
        caption = LEFT_OUT_CAPTION
        task = _task_to_validate(scene)
        is_wind = isinstance(task.stations, WindStations)
        if is_wind:
            caption += " of the wind"
        if isinstance(method, Barnes) and method.uses_boxes:
            caption += "\n(exact Gaussian)"
        self.captions["left out"].setText(caption)
        if task == self._validated_task:
            return
        self._validated_task = task

        def job() -> Iterator[Validation]:
            self.validating.give_way()
            yield validate(task.stations, task.method, task.geometry, task.guess, task.heights, task.memo)

        unit = as_reported(task.stations).description.unit
        self.validating.submit(job, lambda validation: self._show_validation(validation, unit, is_wind))

    def _show_validation_pending(self) -> None:
        self._show_row("left out", _PENDING)
        self._show_row("bias", _PENDING)
        # This row stays as visible as it was. If it came and went with every change of σ, the card would resize.
        if self.values["reached"].text():
            self._show_row("reached", _PENDING)

    def _show_validation(self, validation: Validation, unit: str, is_wind: bool) -> None:
        self._show_row("left out", _metric_text(validation.rmse, unit, validation.complete))
        bias = _metric_text(validation.bias, unit, validation.complete)
        self._show_row("bias", "none for a vector" if is_wind else bias)
        some_unreached = validation.count < validation.scored_count
        self._show_row("reached", f"{validation.count} of {validation.scored_count}" if some_unreached else "")
        self._fit()
