"""Stepping through the times, and playing them."""

from driving import TIMEOUT, settle

from barnes_viewer.gui.station_summary import station_count


def test_the_sample_plays_as_a_24_hour_loop_with_fixed_colours_and_exclusions(qtbot, window):
    seen = {}
    bar = window.time_bar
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


def test_stepping_passes_over_a_time_with_no_reports(qtbot, window, write):
    rows = [
        f"{name},{47 + k},{8 + k * k},2031-03-01T0{hour}:00Z,{'' if hour == 1 else hour + k}"
        for hour in range(3)
        for k, name in enumerate("ABC")
    ]
    window.files.open([write("id,lat,lon,time,t\n" + "\n".join(rows))])
    assert "02:00" in settle(qtbot, window).title
    window.commands["Previous time"].trigger()
    assert "00:00" in settle(qtbot, window).title


def test_suggest_stops_the_loop(window):
    window.time_bar.play.click()
    window.method.suggest.click()
    assert not window.time_bar.play.isChecked()


def test_a_clean_day_has_its_own_colours_except_while_the_loop_plays(qtbot, window, write):
    rows = [f"{i},50,{i},2020-01-0{day},{(i + 1) * factor}" for day, factor in ((1, 100), (2, 1)) for i in range(5)]
    window.files.open([write("id,lat,lon,time,pm10\n" + "\n".join(rows))])
    assert settle(qtbot, window).colours.edges.high == 5
    played = []
    window.controller.charted.connect(lambda: played.append(window.controller.scene))
    window.time_bar.play.click()
    qtbot.waitUntil(lambda: len({scene.title for scene in played}) == 2, timeout=TIMEOUT)
    assert {scene.colours.edges.high for scene in played} == {500}
    window.time_bar.play.click()
    window.controller.document.set("time_selection.time", "2020-01-02")
    assert settle(qtbot, window).colours.edges.high == 5


def test_a_run_of_times_counts_the_stations_of_every_frame_and_never_keeps_the_controls_waiting(qtbot, window):
    controller = window.controller
    frames = []
    pauses = []

    def note_frame():
        wanted = station_count(controller.scene.data.stations)
        frames.append((wanted, window.data.station_count.heading.text()))

    controller.charted.connect(note_frame)
    controller.document.rested.connect(lambda: pauses.append(len(frames)))
    window.time_bar.speed.choose(30)
    window.time_bar.play.click()
    qtbot.waitUntil(lambda: len(pauses) > 1 and len({wanted for wanted, _ in frames}) > 3, timeout=TIMEOUT)
    window.time_bar.play.click()
    assert all(wanted in shown for wanted, shown in frames)


def test_no_step_is_lost_in_the_middle_of_a_pan_and_the_label_keeps_up(qtbot, window):
    bar = window.time_bar
    document = window.controller.document
    document._rest_timer.setInterval(TIMEOUT)  # the hand never rests
    document.hold(True)
    for hour in (1, 2):
        window.map.pan(5, 0)
        bar.step(1)
        assert bar.slider.value() == hour
        window.map.pan(5, 0)
        assert f"0{hour}:00" in settle(qtbot, window).title
        assert bar.label.text() == f"1995-03-18 0{hour}:00 UTC"
