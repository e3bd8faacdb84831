"""Lengths show in the unit that was typed."""

import pytest
from driving import settle, type_into

import barnes_viewer as bv
from barnes_viewer.gui.lengths import LengthUnit

LONLAT = "EPSG:4326"
KM_PER_DEGREE = 111.195


@pytest.mark.parametrize(
    ("entries", "crs", "values", "shown"),
    [
        (["150"], LONLAT, [150 / KM_PER_DEGREE], "150 km"),
        (["123,4"], LONLAT, [123.4 / KM_PER_DEGREE], "123.4 km"),
        (["1.5 DEG"], LONLAT, [1.5], "1.5°"),
        (["60nm"], LONLAT, [111.12 / KM_PER_DEGREE], "60 nm"),
        (["4", "2°"], LONLAT, [4, 2], "4; 2°"),
        (["1°", "50 km"], LONLAT, [1, 50 / KM_PER_DEGREE], "111; 50 km"),
        (["20"], "EPSG:2056", [20_000], "20 km"),
        (["500 m"], "EPSG:2056", [500], "500 m"),
        (["5000 US survey foot"], "EPSG:2263", [5000], "1.52 km"),
        (["7"], None, [7], "7"),
    ],
)
def test_what_is_typed_is_what_is_shown(entries, crs, values, shown):
    unit = LengthUnit()
    assert unit.read(entries, crs, "σ") == pytest.approx(values)
    assert unit.text(values, crs) == shown


@pytest.mark.parametrize(
    ("text", "crs", "cause"), [("-5 mi", LONLAT, "is -5"), ("x mi", LONLAT, "'x'"), ("5 mi", None, "unit")]
)
def test_a_refused_length_leaves_the_unit_alone(text, crs, cause):
    unit = LengthUnit()
    with pytest.raises(bv.InputError, match=cause):
        unit.read([text], crs, "σ")
    assert unit.symbol == "km"


def test_the_controls_follow_the_typed_unit_and_the_settings_stay_in_degrees(qtbot, own):
    row = own.method.parameters["sigma"]

    def one_tick_on():
        row.slider.setValue(row.slider.value() + 1)
        return row.box.text(), own.controller.settings.method.sigma

    type_into(qtbot, row.box, "50")
    assert row.note.text().startswith("0.45°")
    assert one_tick_on() == ("52 km", pytest.approx(52 / KM_PER_DEGREE))
    type_into(qtbot, row.box, "0.3°")
    assert row.note.text().startswith("33.4 km")
    assert one_tick_on() == ("0.31°", 0.31)
    type_into(qtbot, row.box, "0.4")
    assert settle(qtbot, own).settings.method.sigma == 0.4
    own.advanced.heading.setChecked(True)
    type_into(qtbot, own.advanced.parameters["correction_sigmas"].box, "10 km")
    assert row.box.text() == "44.5 km"

    own.distance.resolution.box.choose(True)
    step = own.distance.step
    type_into(qtbot, step.box, "1/16")
    assert (step.box.text(), step.note.text()) == ("1/16°", "6.95 km")
    type_into(qtbot, step.box, "5 km")
    assert (step.box.text(), own.controller.settings.step) == ("5 km", pytest.approx(5 / KM_PER_DEGREE))
