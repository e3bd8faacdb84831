"""Smoothing in time, filling gaps and mapping a change."""

import numpy as np
from driving import click, opened, settle, type_into
from scenes import pixel_of, strokes


def test_sigma_in_time_calms_the_loop(qtbot, window):
    def flicker():
        fields = [window.time_bar.slider.setValue(hour) or settle(qtbot, window).field.values for hour in range(3, 9)]
        return np.nanmean(np.diff(fields, 2, axis=0) ** 2)

    window.time.heading.setChecked(True)
    plain = flicker()
    type_into(qtbot, window.time.sigma.box, "1.5 h")
    assert window.controller.settings.selection.sigma_time == 90
    assert not window.time.fill.slider.isEnabled()
    assert flicker() < plain / 10


def test_tendency_filled_values_and_a_stations_series(qtbot, window):
    window.time.heading.setChecked(True)
    window.time.change.slider.setValue(3)
    scene = settle(qtbot, window)
    assert scene.title == "Sea-level pressure change in 3 h  ·  1995-03-18 03:00 UTC"
    assert scene.colours.low == -scene.colours.high
    assert window.time_bar.slider.maximum() == 20
    window.time.change.slider.setValue(0)
    type_into(qtbot, window.time.fill.box, "3h")
    scene = settle(qtbot, window)
    stations = scene.data.stations
    assert len(strokes(scene, "filled")) == stations.filled.sum() > 5
    index = next(
        index
        for index in scene.placed.shown
        if stations.filled[index] and scene.placed.nearest(*scene.placed.pixels[index].round(), 9) == index
    )
    click(qtbot, window, *pixel_of(scene, stations.x[index], stations.y[index]))
    assert window.docks.open_names == ["series"]
    time_series = opened(qtbot, window, "series").time_series
    assert time_series.filled_values[time_series.filled_times == stations.description.moment] == [
        stations.values[index]
    ]


def test_the_change_slider_offers_only_spans_that_fit(qtbot, new_window, write):
    rows = [f"2020-01-05T{hour:02}:00,47,{lon},{hour * lon}\n" for hour in (0, 3, 9) for lon in (7, 8)]
    window = new_window(None)
    window.files.open([write("time,lat,lon,t\n" + "".join(rows))])
    settle(qtbot, window)
    window.time.heading.setChecked(True)
    settle(qtbot, window)
    assert window.time.change.slider.maximum() == 3
    for position, hours in enumerate([3, 6, 9], start=1):
        window.time.change.slider.setValue(position)
        assert settle(qtbot, window).data.stations.values.tolist() == [7 * hours, 8 * hours]
