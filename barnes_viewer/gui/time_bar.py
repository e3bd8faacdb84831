"""The strip below the map that plays a file with several times as a loop."""

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt, QTimer
from PyQt6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from ..observations.time_labels import time_label
from ..state.settings import Settings
from .control.controller import Controller
from .widgets import DropDown, Slider, plain_label, tooltip

_SPEEDS = (1, 2, 4, 8, 15, 30)  # frames a second


class TimeBar(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._times = controller, np.array([], "datetime64[s]")
        self.back = self._button("◂", "The time before (,)", "Previous time")
        self.play = self._button("Play", "Play or stop the loop (Ctrl+P)", "Play")
        self.forward = self._button("▸", "The time after (.)", "Next time")
        self.slider, self.label, self.speed = Slider("Time"), plain_label(), DropDown("Speed")
        self.slider.setToolTip(tooltip("The time on the map."))
        self.speed.setToolTip(tooltip("Frames a second."))
        self.speed.setMinimumContentsLength(4)
        self.speed.offer([(speed, f"{speed}/s") for speed in _SPEEDS], 4)
        self.play.setCheckable(True)
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 8, 3)
        for widget in (self.back, self.play, self.forward, self.slider, self.label, self.speed):
            row.addWidget(widget, int(widget is self.slider))
        self.back.clicked.connect(lambda: self.step(-1))
        self.forward.clicked.connect(lambda: self.step(1))
        self.play.toggled.connect(self._set_pace)
        self.speed.chosen.connect(self._set_pace)
        self.slider.valueChanged.connect(
            lambda index: controller.document.set("time_selection.time", str(self._times[index]), gesture=True)
        )
        self.slider.sliderPressed.connect(lambda: controller.document.hold(True))
        self.slider.sliderReleased.connect(lambda: controller.document.hold(False))
        self._timer.timeout.connect(self._tick)
        #: The index that the last step went to, and its direction.
        self._last_step: tuple[int, int] | None = None
        controller.charted.connect(self._follow)
        controller.taken_back.connect(self._skip_refused_time)
        controller.document.opened.connect(lambda: self.play.setChecked(False))
        self.hide()

    @staticmethod
    def _button(text: str, tip: str, name: str) -> QToolButton:
        made = QToolButton()
        made.setText(text)
        made.setToolTip(tooltip(tip))
        made.setAccessibleName(name)
        made.setMinimumWidth(28)
        return made

    def step(self, steps: int) -> None:
        self._step_from(self.slider.value(), steps)

    def _step_from(self, start: int, steps: int) -> None:
        if len(self._times) > 1:
            index = (start + steps) % len(self._times)
            self._last_step = index, steps
            self.slider.setValue(index)

    def _skip_refused_time(self, refused: Settings) -> None:
        """Step on past a time at which nobody reports, or it would block the way."""
        last_step, self._last_step = self._last_step, None
        settings = self._controller.settings
        if last_step is None or settings is None or settings.selection.time == refused.selection.time:
            return
        index, steps = last_step
        if index < len(self._times) and refused.selection.time == str(self._times[index]):
            self._step_from(index, steps)

    def _set_pace(self, *_: object) -> None:
        if self.isHidden():
            self.play.setChecked(False)
        self.play.setText("Stop" if self.play.isChecked() else "Play")
        self._controller.document.hold(self.play.isChecked())  # a whole loop is one step to undo
        if self.play.isChecked():
            self._timer.start(1000 // self.speed.value)
        else:
            self._timer.stop()

    def _tick(self) -> None:
        if not self._controller.frames.busy:  # no time is skipped, however slow the frames
            self.step(1)

    def _follow(self) -> None:
        scene, settings = self._controller.scene, self._controller.settings
        if scene is None or settings is None:
            return
        self._times, moment = scene.data.summary.times, scene.data.stations.description.moment
        self.setVisible(len(self._times) > 1)
        if len(self._times) < 2:
            self.play.setChecked(False)
        elif (settings.read_options, settings.selection) == (scene.settings.read_options, scene.settings.selection):
            self.label.setText("All times" if moment is None else time_label(moment))
            with QSignalBlocker(self.slider):
                self.slider.setRange(0, len(self._times) - 1)
                self.slider.setValue(0 if moment is None else int(np.abs(self._times - moment).argmin()))
