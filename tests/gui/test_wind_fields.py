"""The window offers the fields of the analysed wind, and says what its panels make of them."""

import numpy as np
from driving import settle, settle_with_bar

from barnes_viewer import Kriging


def windy_text():
    longitude, latitude = np.random.default_rng(0).uniform([[5], [45]], [[10], [50]], (2, 40))
    rows = [f"{x:.3f},{y:.3f},{y:.1f},{4 * (y - 44):.1f},270" for x, y in zip(longitude, latitude, strict=True)]
    return "\n".join(["lon,lat,temperature [°C],wind_speed,wind_dir", *rows])


def test_vorticity_is_chosen_from_the_list(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write(windy_text())])
    settle(qtbot, window)
    box = window.data.variable.box
    assert box.itemText(box.count() - 1) == "vorticity"
    box.chosen.emit("vorticity")
    scene = settle(qtbot, window)
    assert scene.unit == "10⁻⁵/s"
    assert scene.value_at(*scene.canvas.area.centre) < 0  # a westerly that grows northward turns clockwise
    assert not [label for label in scene.marks.labels if label.pen == "station value"]
    settle_with_bar(qtbot, window)
    assert "“Wind unit”" in window.warning_bar.label.text()


def test_the_controls_say_what_a_kriged_derivative_lacks_and_gets(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write(windy_text())])
    settle(qtbot, window)
    window.controller.document.set("field.method", Kriging())
    settle(qtbot, window)
    boxes = [window.drawing.layers[name] for name in ("error", "values")]
    assert all(box.isEnabled() for box in boxes)
    window.data.variable.box.chosen.emit("divergence")
    settle(qtbot, window)
    window.controller.document.set("field.method", Kriging(smoothness=0.3, length=5, noise=0.5))
    settle(qtbot, window)
    assert not any(box.isEnabled() for box in boxes)
    assert all("divergence" in box.toolTip() for box in boxes)
    assert "km" in window.method.parameters["smoothing"].note.text()
