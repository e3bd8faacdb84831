"""Choosing the variable, its unit and its level."""

from driving import complaint, settle, type_into
from scenes import pixel_of

from barnes_viewer.state import store


def test_variable_and_unit_switch_without_reading_again(qtbot, window, monkeypatch):
    monkeypatch.setattr(store, "read_reports", None)
    window.data.variable.box.choose("temperature [°C]")
    celsius = settle(qtbot, window)
    window.data.unit.box.choose("K")
    kelvin = settle(qtbot, window)
    assert celsius.unit == "°C"
    assert kelvin.unit == "K"
    assert window.files.dialog is None
    assert abs(kelvin.value_at(400, 400) - celsius.value_at(400, 400) - 273.15) < 1e-3


def test_a_variable_that_is_reported_only_at_another_time_can_be_chosen(qtbot, window, write):
    rows = [f"{name},{47 + k},{8 + k * k},2031-03-01T06:00Z,{k},\n" for k, name in enumerate("ABC")]
    rows += [f"{name},{47 + k},{8 + k * k},2031-03-01T18:00Z,,{k + 9}\n" for k, name in enumerate("ABC")]
    window.files.open([write("id,lat,lon,time,low,high\n" + "".join(rows))])
    settle(qtbot, window)
    window.controller.document.set("time_selection.time", "2031-03-01T06:00")
    window.data.variable.box.choose("high")
    assert settle(qtbot, window).data.stations.values.tolist() == [9, 10, 11]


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
    assert scene.title == "Pressure  ·  θ = 300 K"
    assert scene.unit == "hPa"
    assert (
        scene.value_at(*pixel_of(scene, -95, 52)) < scene.value_at(*pixel_of(scene, -95, 36)) - 100
    )  # it rises northwards
    window.data.variable.box.choose("height [m]")
    assert settle(qtbot, window).unit == "m"
    window.data.surface.box.choose("level")
    assert "hPa" in settle(qtbot, window).title


def test_the_list_adds_a_quantity_that_the_name_does_not_tell(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write("lat,lon,tmpf,temperature,xyz\n47,8,50,3,1\n46,7,52,4,2\n")])
    settle(qtbot, window)
    box = window.data.variable.box
    assert [box.itemText(index) for index in range(box.count())] == ["tmpf · air temperature", "temperature", "xyz"]
    assert box.value == "tmpf"
