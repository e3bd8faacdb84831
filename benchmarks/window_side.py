"""Runs the `barnes-viewer` command of either version, and works its window as the parent process asks."""

import dataclasses
import os
import sys
import time
import traceback
from collections.abc import Iterator

import gestures
from PyQt6.QtWidgets import QApplication, QMainWindow
from screen import Screen, run_events
from serving import serve

_FRAMES_PER_TURN = 24
#: A drag of σ runs from the chart's σ divided by this to σ times this.
_SIGMA_SPAN = 1.8
#: Each drag of σ has the map this much farther to the right, so that no picture comes twice.
_SHIFT_PIXELS = 3


class Hand:
    """The methods that the parent calls."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._window = screen.window
        self._controller = screen.controller
        self._first_map_time = time.time()
        self._first_settings = self._controller.settings
        self._steps_taken = 0
        self._drawn: set = set()

    def first_map_time(self) -> float:
        return self._first_map_time

    def rest(self) -> None:
        self._screen.await_idle()

    # The chart

    def _sample(self, name: str):
        if self._screen.is_release:
            from barnes_viewer.scene.opening import sample_settings

            return sample_settings(self._controller.library, name)
        from barnes_viewer.projects.samples import sample_settings

        return sample_settings(self._controller.store, name)

    def _with_method(self, settings, **changes):
        method = dataclasses.replace(settings.method, **changes)
        if self._screen.is_release:
            return dataclasses.replace(settings, method=method)
        return settings.with_method(method)

    def _apply(self, settings) -> None:
        self._controller.document.apply(settings)
        self._screen.await_picture()

    def show_sample(self, name: str, method: dict, view: dict) -> None:
        """Show a sample with its default layers, and with some attributes of its method and its view replaced."""
        settings = self._with_method(self._sample(name), **method)
        self._first_settings = dataclasses.replace(settings, view=dataclasses.replace(settings.view, **view))
        self._steps_taken = 0
        self._drawn.clear()
        self._apply(self._first_settings)

    def add_fields_and_barbs(self) -> None:
        """Add temperature in colours, dew point as isolines, and barbs. The first release has none of these."""
        from barnes_viewer import Barnes
        from barnes_viewer.model.selection import VariableSelection
        from barnes_viewer.state.settings import FieldSettings

        settings = self._controller.settings
        method = Barnes(settings.method.sigma)
        temperature = FieldSettings(VariableSelection("temperature"), method, isolines=False)
        dew_point = FieldSettings(VariableSelection("dew point"), method)
        fields = (settings.field, temperature, dew_point)
        self._first_settings = dataclasses.replace(settings, fields=fields, coloured_field=1, wind="barbs")
        self._apply(self._first_settings)
        assert len(self._controller.scene.fields) == 3

    def resize_map(self, width: int, height: int) -> None:
        """Resize the window so that its map has this size."""
        window = self._window
        window.resize(window.width() + width - window.map.width(), window.height() + height - window.map.height())
        run_events(0.05)
        self._screen.await_picture()

    def describe(self) -> dict:
        """Return what the window shows."""
        from barnes_viewer.kernels.threads import thread_count

        scene = self._controller.scene
        method = scene.settings.method
        return {
            "map": [self._window.map.width(), self._window.map.height()],
            "density": self._window.map.devicePixelRatioF(),
            "view": dataclasses.astuple(scene.settings.view),
            "method": [method.algorithm, method.sigma, method.passes],
            "stations": len(scene.data.stations),
            "nodes": scene.field.analysis.values.shape[::-1],
            "threads": thread_count(),
        }

    def save_screen(self, path: str) -> None:
        """Save the window as the X server has it."""
        assert self._window.screen().grabWindow(self._window.winId()).save(path), f"{path} cannot be written."

    # The gestures

    def _frame_times(self, gesture: Iterator[None]) -> list[float]:
        """Return the seconds from each event to its finished picture, which the next event waits for."""
        times = []
        start = time.perf_counter()
        for _ in gesture:
            self._screen.await_picture()
            times.append(time.perf_counter() - start)
            settings = self._controller.settings
            picture = settings.view, settings.method.sigma
            assert picture not in self._drawn, "A picture came twice."
            self._drawn.add(picture)
            start = time.perf_counter()
        self._screen.await_picture()
        return times

    def _next_steps(self) -> range:
        self._steps_taken += _FRAMES_PER_TURN
        return range(self._steps_taken - _FRAMES_PER_TURN, self._steps_taken)

    def pan(self) -> list[float]:
        return self._frame_times(gestures.drag_map(self._window.map, self._next_steps()))

    def turn(self) -> list[float]:
        crs = self._controller.settings.view.crs
        times = self.pan()
        assert self._controller.settings.view.crs != crs, "The globe was moved, not turned."
        return times

    def zoom(self) -> list[float]:
        return self._frame_times(gestures.turn_wheel(self._window.map, self._next_steps()))

    def sigma(self) -> list[float]:
        sigma = self._first_settings.method.sigma
        self._window.map.pan(_SHIFT_PIXELS, 0)
        self._apply(self._with_method(self._controller.settings, sigma=sigma / _SIGMA_SPAN))
        section = self._window.method
        row = section.sigma if self._screen.is_release else section.parameters["sigma"]

        def has_arrived() -> bool:
            return self._controller.settings.method.sigma >= sigma * _SIGMA_SPAN

        return self._frame_times(gestures.drag_slider(row.slider, has_arrived))


def _serve_window(*_: object) -> None:
    """Stand in for the command's event loop. The process ends here, because its threads may be compiling."""
    try:
        (window,) = [widget for widget in QApplication.topLevelWidgets() if isinstance(widget, QMainWindow)]
        screen = Screen(window)
        screen.await_picture()
        serve(Hand(screen))
    except Exception:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


if __name__ == "__main__":
    from barnes_viewer.cli import main

    QApplication.exec = _serve_window
    sys.exit(main([]))
