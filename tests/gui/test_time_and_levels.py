import numpy as np
from driving import TIMEOUT, click, complaint, opened, settle, type_into
from scenes import pixel_of, strokes


def test_the_sample_plays_as_a_24_hour_loop_with_fixed_colours_and_exclusions(qtbot, window):
    seen, bar = {}, window.time_bar
    window.controller.document.set("exclude", ("ORD",))
    window.controller.charted.connect(lambda: seen.update({window.controller.scene.title: window.controller.scene}))
    bar.speed.choose(30)
    bar.play.click()
    qtbot.waitUntil(lambda: len(seen) == 24, timeout=TIMEOUT)
    bar.play.click()
    assert len({(scene.colours, scene.field.analysis.space.geometry) for scene in seen.values()}) == 1
    assert not any("ORD" in scene.data.stations.ids for scene in seen.values())
    assert sum("ORD" in scene.data.all_stations.ids for scene in seen.values()) > 20
    window.commands["Undo"].trigger()
    assert "00:00" in settle(qtbot, window).title
    bar.back.click()
    assert "23:00" in settle(qtbot, window).title
    assert bar.label.text() == "1995-03-18 23:00 UTC"


def test_sigma_in_time_calms_the_loop(qtbot, window):
    def flicker():
        fields = [window.time_bar.slider.setValue(hour) or settle(qtbot, window).field.values for hour in range(3, 9)]
        return np.nanmean(np.diff(fields, 2, axis=0) ** 2)

    window.time.heading.setChecked(True)
    plain = flicker()
    type_into(qtbot, window.time.sigma.box, "1.5 h")
    assert (window.controller.settings.selection.sigma_time, window.time.fill.slider.isEnabled()) == (90, False)
    assert flicker() < plain / 10


def test_tendency_filled_values_and_a_stations_series(qtbot, window):
    window.time.heading.setChecked(True)
    window.time.change.slider.setValue(3)
    scene = settle(qtbot, window)
    assert scene.title == "Sea-level pressure change in 3 h  ·  1995-03-18 03:00 UTC"
    assert (scene.colours.low == -scene.colours.high, window.time_bar.slider.maximum()) == (True, 20)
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


def test_any_level_and_isentropic_surfaces(qtbot, new_window):
    window = new_window("soundings")
    assert not window.time_bar.isVisible()
    at_500 = window.controller.scene.data.stations.values.mean()
    type_into(qtbot, window.data.level.box, "450 hPa")
    assert 600 < settle(qtbot, window).data.stations.values.mean() - at_500 < 900
    type_into(qtbot, window.data.level.box, "50")
    assert "never extrapolated" in complaint(qtbot, window)
    window.data.surface.box.choose("theta")
    scene = settle(qtbot, window)
    assert (scene.title, scene.unit) == ("Pressure  ·  θ = 300 K", "hPa")
    assert (
        scene.value_at(*pixel_of(scene, -95, 52)) < scene.value_at(*pixel_of(scene, -95, 36)) - 100
    )  # it rises northwards
    window.data.variable.box.choose("height [m]")
    assert settle(qtbot, window).unit == "m"
    window.data.surface.box.choose("level")
    assert "hPa" in settle(qtbot, window).title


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
