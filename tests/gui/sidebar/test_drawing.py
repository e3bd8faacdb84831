"""The projection and the layers."""

from driving import complaint, drag, settle, type_into

from barnes_viewer import Kriging
from barnes_viewer.chart.layers import LAYERS, default_layers
from barnes_viewer.chart.projections import PROJECTIONS
from barnes_viewer.geo.projection import globe_centre


def test_every_projection_and_the_turning_globe(qtbot, new_window):
    window = new_window("global")
    for name in PROJECTIONS:
        window.drawing.projection.box.choose(name)
        assert settle(qtbot, window).settings.view.name == name
    longitude, latitude = globe_centre(window.controller.settings.view.crs)
    drag(qtbot, window.map, (400, 400), (450, 420), (500, 440))
    turned = globe_centre(settle(qtbot, window).canvas.crs)
    assert turned[0] < longitude - 15
    assert turned[1] > latitude + 5
    window.drawing.projection.box.choose("typed")
    type_into(qtbot, window.drawing.code.box, "3035")
    assert settle(qtbot, window).canvas.crs == "EPSG:3035"
    type_into(qtbot, window.drawing.code.box, "EPSG:1")
    assert "not a known coordinate system" in complaint(qtbot, window)


def test_each_layer_switches(qtbot, window):
    barnes = window.controller.settings.method
    for name in [layer.name for layer in LAYERS]:
        if name == "values":
            window.map.zoom(3)
        method = Kriging() if name == "error" else barnes
        window.controller.document.set("field.method", method)
        settle(qtbot, window)
        before = settle(qtbot, window) and window.controller.chart
        window.drawing.layers[name].click()
        settle(qtbot, window)
        assert (name in window.controller.settings.layers) == (name not in default_layers())
        assert (window.controller.chart.pixels != before.pixels).any(), name


def test_levels_limits_and_title_are_typed_and_cleared(qtbot, window):
    rows = window.drawing.scale
    rows.heading.setChecked(True)
    type_into(qtbot, rows.levels.box, "1000, 1010, 1012, 1030")
    type_into(qtbot, rows.limits.box, "1005 1025")
    type_into(qtbot, rows.title.box, "<b>Mine")
    scene = settle(qtbot, window)
    assert scene.colours.edges.values == (1005, 1010, 1012, 1025)
    assert "<b>Mine" in scene.title
    type_into(qtbot, rows.limits.box, "3, 1")
    assert "from low to high" in complaint(qtbot, window)
    type_into(qtbot, rows.levels.box, "auto")
    assert settle(qtbot, window).shown.isolines.interval == 4


def test_the_interval_the_levels_and_the_limits_take_a_unit(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write("lon,lat,temperature [°C]\n5,45,0\n7,46,12\n6,48,30\n")])
    settle(qtbot, window)

    def style_after(row, text):
        type_into(qtbot, row.box, text)
        return settle(qtbot, window).settings.field.style

    assert style_after(window.drawing.interval, "4 °C").isoline_interval == 4
    assert style_after(window.drawing.interval, "9 °F").isoline_interval == 5
    assert style_after(window.drawing.scale.levels, "2 K").isoline_interval == 2
    assert style_after(window.drawing.scale.limits, "32, 86 °F").limits == (0, 30)
    assert style_after(window.drawing.scale.levels, "273.15 K, 283.15 K").levels == (0, 10)
    type_into(qtbot, window.drawing.interval.box, "4 hPa")
    assert "hPa cannot be converted" in complaint(qtbot, window)
