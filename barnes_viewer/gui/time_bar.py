"""The strip below the map that steps through a file's times, and plays them as a loop."""

from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt, QTimer
from PyQt6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from ..observations.time_labels import time_label
from ..state.dataset import Dataset
from ..state.settings import Settings
from .control.controller import Controller
from .control.document import TIME_GESTURE
from .widgets import DropDown, Slider, plain_label, tooltip

# In frames a second.
_SPEEDS = (1, 2, 4, 8, 15, 30)
_DEFAULT_SPEED = 4


class _Move(NamedTuple):
    """A move along the times: the index that it went to, and by how many times (negative is back)."""

    destination: int
    offset: int


def _tool_button(text: str, tip: str, name: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tooltip(tip))
    button.setAccessibleName(name)
    button.setMinimumWidth(28)
    return button


class TimeBar(QWidget):
    """The time slider and its buttons. It is hidden unless the data has several times."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self._times = np.array([], "datetime64[s]")
        self._last_move: _Move | None = None
        #: The data whose time the label and the slider show.
        self._shown_data: Dataset | None = None
        self._is_put_away = False
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)

        self.back = _tool_button("◂", "Go to the previous time (comma key).", name="Previous time")
        self.play = _tool_button("Play", "Play or stop the loop (Ctrl+P).", name="Play")
        self.play.setCheckable(True)
        self.play.setMinimumWidth(0)  # its text then sets the least width
        self.forward = _tool_button("▸", "Go to the next time (full stop key).", name="Next time")
        self.slider = Slider("Time")
        self.slider.setToolTip(tooltip("The time that the map shows."))
        self.label = plain_label()
        self.speed = DropDown("Speed")
        self.speed.setToolTip(tooltip("The speed of the loop, in frames a second."))
        self.speed.setMinimumContentsLength(4)
        self.speed.offer([(speed, f"{speed}/s") for speed in _SPEEDS], _DEFAULT_SPEED)
        self._lay_out()
        self._connect_signals()
        self.hide()

    def _lay_out(self) -> None:
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 8, 3)
        row.addWidget(self.back)
        row.addWidget(self.play)
        row.addWidget(self.forward)
        row.addWidget(self.slider, stretch=1)
        row.addWidget(self.label)
        row.addWidget(self.speed)

    def _connect_signals(self) -> None:
        document = self._controller.document
        self.back.clicked.connect(lambda: self.step(-1))
        self.forward.clicked.connect(lambda: self.step(1))
        self.play.toggled.connect(self._start_or_stop)
        self.speed.chosen.connect(self._start_or_stop)
        self.slider.valueChanged.connect(self._choose_time)
        self.slider.sliderPressed.connect(lambda: document.hold(True))
        self.slider.sliderReleased.connect(lambda: document.hold(False))
        self._timer.timeout.connect(self._advance_loop)
        self._controller.charted.connect(self._follow_chart)
        document.opened.connect(lambda: self.keep_space(False))
        self._controller.taken_back.connect(self._skip_refused_time)
        document.opened.connect(lambda: self.play.setChecked(False))

    def keep_space(self, keep: bool) -> None:
        """Take up space although hidden, or stop that. It also stops once a document has opened."""
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(keep)
        self.setSizePolicy(policy)

    def put_away(self, away: bool) -> None:
        """Stay hidden even if the data has several times, or stop that. Its keys go on working."""
        self._is_put_away = away
        self._show_or_hide()

    def _show_or_hide(self) -> None:
        self.setVisible(len(self._times) > 1 and not self._is_put_away)

    def step(self, offset: int) -> None:
        """Go so many times forward, or back if it is negative. The last time is followed by the first."""
        self._move_from(self.slider.value(), offset)

    def _move_from(self, start: int, offset: int) -> None:
        if len(self._times) > 1:
            destination = (start + offset) % len(self._times)
            self._last_move = _Move(destination, offset)
            self.slider.setValue(destination)

    def _choose_time(self, index: int) -> None:
        self._shown_data = None
        self._controller.document.set(TIME_GESTURE, str(self._times[index]), gesture=True)

    def _skip_refused_time(self, refused: Settings) -> None:
        """Move on past a time at which no station reports, or it would block the way."""
        move = self._last_move
        self._last_move = None
        settings = self._controller.settings
        if move is None or settings is None or settings.selection.time == refused.selection.time:
            return
        if move.destination < len(self._times) and refused.selection.time == str(self._times[move.destination]):
            self._move_from(move.destination, move.offset)

    def _start_or_stop(self, *_: object) -> None:
        """Make the timer follow the Play button and the speed."""
        if len(self._times) < 2:  # the shortcut works even when there is nothing to play
            self.play.setChecked(False)
        playing = self.play.isChecked()
        self.play.setText("Stop" if playing else "Play")
        self._controller.document.hold(playing)  # a whole loop is one step to undo
        self._controller.set_viewport(in_loop=playing)
        if playing:
            self._timer.start(1000 // self.speed.value)
        else:
            self._timer.stop()

    def _advance_loop(self) -> None:
        if not self._controller.frames.busy:  # no time is skipped, however slow the frames
            self.step(1)

    def _follow_chart(self) -> None:
        """Show the chart's time, unless the user has already asked for another."""
        scene = self._controller.scene
        settings = self._controller.settings
        if scene is None or settings is None:
            return
        if scene.data is self._shown_data and self._controller.document.drag:  # a drag's frames come first
            return
        self._times = scene.data.summary.times
        self._show_or_hide()
        if len(self._times) < 2:
            self.play.setChecked(False)
            self._shown_data = scene.data
        elif settings.read_options == scene.settings.read_options and settings.selection == scene.settings.selection:
            self._show_time(scene.data.stations.description.moment)
            self._shown_data = scene.data

    def _show_time(self, moment: np.datetime64 | None) -> None:
        """Set the label and the slider. None stands for all times together."""
        if moment is None:
            self.label.setText("All times")
            index = 0
        else:
            self.label.setText(time_label(moment))
            index = int(np.abs(self._times - moment).argmin())
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(self._times) - 1)
            self.slider.setValue(index)
