"""The panel in which the box slides over a few stations in one dimension, round by round."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ...analysis.methods.barnes import Barnes
from ...chart.compose import Scene
from ...lab.sliding_box import (
    NODES,
    SIGMA_IN_STEPS,
    STATION_NODES,
    STATION_VALUES,
    SlidingBox,
    box_weights,
    sliding_box,
)
from ...model.arrays import Array
from ...model.number_text import number
from ..control.controller import Controller
from ..control.document import TIME_GESTURE
from ..map_view import MapView
from ..widgets import Slider, button, link, plain_label, tooltip
from .panel import Panel
from .plots import BLUE, GREEN, GREY, ORANGE, PINK, RED, Plot, faint, line_up

_FRAME_MILLISECONDS = 50
#: The box moves one node in each frame at first, and one more after every so many rounds.
_ROUNDS_PER_SPEED = 2
#: The top of the upper plot is this much above its highest curve.
_HEADROOM = 1.08
_X_LABEL = "Position (grid steps)"
_KEYS = "Space plays, ← and → move by a node, ↑ and ↓ by a round, and Home and End go to either end."


def _describe(slides: SlidingBox, method: Barnes) -> str:
    box = slides.box
    kind = "Plain box" if method.algorithm == "convolution" else f"Box with tail α = {box.tail:.2f}"
    text = f"{kind}, T = {box.half_width}, n = {box.n}, for σ = {SIGMA_IN_STEPS} steps."
    return text if method.uses_boxes else f"{text} The map's algorithm, {method.algorithm}, uses no box."


class AnimationPanel(Panel):
    """Shows the numerator, the denominator and their quotient grow behind the sliding box."""

    title = "Sliding box"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.slides: SlidingBox | None = None
        self._box_height = 1.0
        self.sums = Plot(_X_LABEL, "Sums", legend=True)
        self.sums.getAxis("bottom").showLabel(False)  # the plot below has the same
        self.sums.setToolTip(tooltip("The box averages the faint curves of the round before into the strong ones."))
        self.quotient = Plot(_X_LABEL, "Value", legend=True)
        self.quotient.setToolTip(tooltip("The numerator divided by the denominator. The round before is faint."))
        self.quotient.setYRange(STATION_VALUES.min(), STATION_VALUES.max(), padding=0.08)
        line_up(self.sums, self.quotient)
        self.status = plain_label(wrap=True)
        self.slider = Slider("The box's place")
        self.slider.setToolTip(tooltip(_KEYS))
        self.slider.valueChanged.connect(self._draw)
        self.slider.sliderPressed.connect(self._pause)
        self.play = button("Play", "Play or pause (P, or Space in this panel).", self._play_or_pause)
        #: Whether the box moves while the panel is in sight. It does from the start, so that a lesson needs no click.
        self.playing = True
        self.clock = QTimer(self)
        self.clock.setInterval(_FRAME_MILLISECONDS)
        self.clock.timeout.connect(self._advance)
        self.visibilityChanged.connect(self._run_clock)
        self._stage = self.add(self._new_stage(), stretch=1)
        self._add_keys()

    def _new_stage(self) -> QWidget:
        """Return one widget with the plots and their controls, which fill the screen together."""
        controls = QHBoxLayout()
        controls.addWidget(self.play)
        controls.addWidget(link("◀ Round", "Go back by a round (↓).", partial(self._step_round, -1)))
        controls.addWidget(self.slider, stretch=1)
        controls.addWidget(link("Round ▶", "Finish this round, or the next (↑).", partial(self._step_round, 1)))
        stage = QWidget()
        stage.setFocusProxy(self.slider)
        column = QVBoxLayout(stage)
        column.setContentsMargins(0, 0, 0, 0)
        for plot in (self.sums, self.quotient):
            plot.setXRange(NODES[0], NODES[-1], padding=0.02)
            plot.group = stage
            column.addWidget(plot, stretch=1)
        column.addWidget(self.status)
        column.addLayout(controls)
        return stage

    def _add_keys(self) -> None:
        keys: dict[str, Callable[[], None]] = {
            "Space": self._play_or_pause,
            "Left": lambda: self._go_to(self.slider.value() - 1),
            "Right": lambda: self._go_to(self.slider.value() + 1),
            "Down": partial(self._step_round, -1),
            "Up": partial(self._step_round, 1),
            "Home": lambda: self._go_to(0),
            "End": lambda: self._go_to(self.slider.maximum()),
        }
        for key, act in keys.items():
            shortcut = QShortcut(QKeySequence(key), self._stage)
            shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            shortcut.activated.connect(act)
        QShortcut(QKeySequence("P"), self._stage).activated.connect(self._play_from_anywhere)

    # Moving the box

    def _run_clock(self, *_: object) -> None:
        """Let the clock run only while the box plays in sight."""
        self.play.setText("Pause" if self.playing else "Play")
        if self.playing and self.on_top and self.slides:
            self.clock.start()
        else:
            self.clock.stop()

    def _pause(self) -> None:
        self.playing = False
        self._run_clock()

    def _play_or_pause(self) -> None:
        self.playing = not self.playing
        if self.playing and self.slider.value() == self.slider.maximum():
            self.slider.setValue(0)
        self._run_clock()

    def _play_from_anywhere(self) -> None:
        """Play or pause, and take the focus, so that the other keys work too."""
        if self.on_top:
            self._stage.setFocus()
            self._play_or_pause()

    def _go_to(self, move: int) -> None:
        self._pause()
        self.slider.setValue(move)

    def _step_round(self, direction: int) -> None:
        """Go to the next end of a round in this direction."""
        rounds = self.slider.value() / len(NODES)
        self._go_to(len(NODES) * int(np.floor(rounds) + 1 if direction > 0 else np.ceil(rounds) - 1))

    def _advance(self) -> None:
        if self.controller.document.drag not in (None, TIME_GESTURE):  # the map's frames come first
            return
        move = self.slider.value()
        self.slider.setValue(move + 1 + move // (_ROUNDS_PER_SPEED * len(NODES)))
        if self.slider.value() == self.slider.maximum():
            self._pause()

    # Drawing

    def refresh(self, scene: Scene) -> None:
        method = scene.field.task.method
        if not isinstance(method, Barnes):
            self.slides = None
            self._run_clock()
            self.offer_barnes("shows the box filters of Barnes at work", method)
            return

        def job() -> Iterator[SlidingBox]:
            yield sliding_box(method)

        self.compute((method.algorithm, method.n), job, lambda slides: self._show(slides, method))

    def _show(self, slides: SlidingBox, method: Barnes) -> None:
        """Take another box. If the last one had finished, so has this one, and the two results can be compared."""
        has_finished = not self.playing and self.slider.value() == self.slider.maximum()
        self.slides = slides
        self.show_content()
        self.show_message(_describe(slides, method))
        self._box_height = max(float(sums.numerator.max()) for sums in slides.rounds)
        self.sums.setYRange(0, _HEADROOM * self._box_height, padding=0.03)
        self.slider.setMaximum(slides.last_move)
        if has_finished:
            self.slider.setValue(slides.last_move)
        self._draw()
        self._run_clock()

    def _draw(self, *_: object) -> None:
        slides = self.slides
        if slides is None:
            return
        round_number, finished_nodes = slides.place(self.slider.value())
        before = slides.rounds[round_number - 1]
        after = slides.rounds[round_number]
        done = slice(finished_nodes)
        for name, old, new, colour in zip(after._fields, before, after, (BLUE, ORANGE), strict=True):
            self._draw_input(f"{name} before", old, colour, as_spikes=round_number == 1)
            self.sums.curve(name, NODES[done], new[done], colour)
        self._draw_box(slides, node=max(0, finished_nodes - 1))
        exact_names = [f"exact {name}" for name in slides.exact._fields]
        self.sums.thin_curves(
            "exact", NODES, np.column_stack(slides.exact), GREY, dashed=True, column_names=exact_names
        )

        self.quotient.curve("quotient before", NODES, before.quotient, faint(GREEN), in_legend=False)
        self.quotient.curve("quotient", NODES[done], after.quotient[done], GREEN)
        self.quotient.curve("exact", NODES, slides.exact.quotient, GREY, width=1.3, dashed=True)
        self.quotient.curve("stations", STATION_NODES, STATION_VALUES, RED, solid_dots=True, line=False)
        self.status.setText(self._status_text(slides, round_number, finished_nodes))

    def _draw_input(self, name: str, values: Array, colour: str, as_spikes: bool) -> None:
        """Draw what the box slides over. Before the first round that is a spike at each station."""
        if as_spikes:
            heights = np.outer(values[STATION_NODES], [0, 1, np.nan]).ravel()
            self.sums.curve(name, np.repeat(STATION_NODES, 3), heights, colour, width=3, in_legend=False)
        else:
            self.sums.curve(name, NODES, values, faint(colour), in_legend=False)

    def _draw_box(self, slides: SlidingBox, node: int) -> None:
        """Draw the outline of the box around a node, with each weight one node wide."""
        weights = box_weights(slides.box)
        edges = node + np.arange(len(weights) + 1) - len(weights) / 2
        outline = np.pad(np.repeat(weights, 2), 1) * self._box_height
        self.sums.curve("box", np.repeat(edges, 2), outline, PINK, width=1.3, fillLevel=0, fillBrush=f"{PINK}28")

    def _status_text(self, slides: SlidingBox, round_number: int, finished_nodes: int) -> str:
        """Return the division at the box's node, or the round's error once it has ended."""
        heading = f"Round {round_number} of {slides.box.n}"
        if finished_nodes == len(NODES):
            return f"{heading}: the largest error is {number(slides.largest_error(round_number), 2)}."
        if finished_nodes == 0:
            return f"{heading}: the stations are on the grid."
        numerator, denominator = (sums[finished_nodes - 1] for sums in slides.rounds[round_number])
        if denominator == 0:
            return f"{heading}: no weight has arrived here."
        return f"{heading}: {numerator:.2f} / {denominator:.2f} = {numerator / denominator:.2f}"
