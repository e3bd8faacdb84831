"""The analysed wind's speed, divergence and vorticity are mapped and exported like any variable."""

import shlex

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.shown import range_to_show
from barnes_viewer.cli import main
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.copied_script import command_for, python_for
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.station_table import station_table
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport
from barnes_viewer.verification.cross_validation import validate

#: In 10⁻⁵/s, at the first time. It is twice as much at the second.
VORTICITY = 4.0
TIMES = ("2020-01-01T00:00", "2020-01-01T06:00")


@pytest.fixture
def whirl(tmp_path):
    """A file in which the air turns about 0° N 20° E. Its wind is in knots, and does not say so."""
    longitude, latitude = (axis.ravel() for axis in np.meshgrid(np.arange(-6, 6.1), np.arange(-6, 6.1)))
    parts = []
    for factor, time in enumerate(TIMES, start=1):
        knots_per_degree = factor * VORTICITY * 1e-5 / 2 * 111_195 * 3600 / 1852
        columns = {
            "id": [f"S{number}" for number in range(len(longitude))],
            "lon": 20 + longitude,
            "lat": latitude,
            "time": time,
            "temperature [°C]": latitude,
            "wind_speed": knots_per_degree * np.hypot(longitude, latitude),
            "wind_dir": np.degrees(np.arctan2(latitude, -longitude)) % 360,
        }
        parts.append(pd.DataFrame(columns))
    pd.concat(parts).to_csv(tmp_path / "whirl.csv", index=False)
    return str(tmp_path / "whirl.csv")


def settings_for(path, store, value, **selection):
    selection = Selection(value, time=TIMES[0], **selection)
    return default_settings(store, ReadOptions((path,), wind_unit="kt"), selection, bv.Barnes(1.0))


@pytest.mark.parametrize(
    ("flags", "name", "units", "expected"),
    [
        (["--value", "vorticity"], "atmosphere_relative_vorticity", "1e-5 s-1", VORTICITY),
        (["--value", "vorticity", "--unit", "1/s"], "atmosphere_relative_vorticity", "s-1", VORTICITY * 1e-5),
        (["--value", "divergence"], "divergence_of_wind", "1e-5 s-1", 0),
        (["--value", "analysed_wind_speed", "--unit", "km/h"], "wind_speed", "km h-1", 8.006),
    ],
)
def test_an_export_has_cf_names_and_units(whirl, tmp_path, flags, name, units, expected):
    output = str(tmp_path / "out.nc")
    options = ["--wind-unit", "kt", "--time", TIMES[0], "--sigma", "1", "--strict"]
    assert main(["grid", whirl, *flags, *options, "-o", output]) == 0
    with xr.open_dataset(output) as dataset:
        field = dataset[flags[1]].squeeze()
        assert (field.attrs["standard_name"], field.attrs["units"]) == (name, units)
        assert float(field.interp(lon=21, lat=0)) == pytest.approx(expected, rel=0.01, abs=0.01 * (expected or 1))


def test_the_colours_span_the_field_at_one_time_or_at_all(whirl):
    store = DataStore()
    settings = settings_for(whirl, store, "vorticity")
    data = store.data_for(settings)
    assert range_to_show(settings, data, in_loop=False) == pytest.approx((-VORTICITY, VORTICITY), rel=0.02)
    assert range_to_show(settings, data, in_loop=True) == pytest.approx((-2 * VORTICITY, 2 * VORTICITY), rel=0.02)
    stepped = settings.with_method(bv.Nearest())
    assert range_to_show(stepped, data, in_loop=False)[1] > VORTICITY / 2


def test_the_table_of_stations_has_their_wind_and_no_residual(whirl):
    store = DataStore()
    table = station_table(settings_for(whirl, store, "vorticity"), store)
    assert {"u [m/s]", "v [m/s]", "analysis [10⁻⁵/s]"} <= table.keys()
    assert not [heading for heading in table if heading.startswith(("value", "residual"))]
    at_centre = (table["longitude"] == 20) & (table["latitude"] == 0)
    assert table["analysis [10⁻⁵/s]"][at_centre].item() == pytest.approx(VORTICITY, rel=0.02)


def test_the_left_out_error_is_that_of_the_vector(write):
    path = write("lon,lat,u [m/s],v [m/s]\n0,0,5,0\n0.001,0,-5,0\n")
    store = DataStore()
    stations = store.data(ReadOptions((path,)), Selection("vorticity")).stations
    assert validate(stations, bv.Barnes(1.0)).rmse == pytest.approx(10)


def test_a_charts_wind_follows_its_time_and_its_exclusions(whirl):
    store = DataStore()
    settings = settings_for(whirl, store, "temperature", exclude=("S0",))
    first, _ = store.wind(settings)
    second, _ = store.wind(settings.with_selection(time=TIMES[1]))
    assert "S0" not in first.ids
    assert second.values == pytest.approx(2 * first.values)


def test_a_rough_kriging_is_smoothed_for_a_derivative_only(whirl):
    store = DataStore()
    rough = bv.Kriging(smoothness=0.5, length=5, noise=0.1, spacing=1, lapse_variation=0)
    assert store.task(settings_for(whirl, store, "vorticity").with_method(rough)).method.smoothing == 2
    assert store.task(settings_for(whirl, store, "analysed_wind_speed").with_method(rough)).method == rough


@pytest.mark.parametrize("flags", [["--wind", "barbs"], ["--layers", "plots"], ["--value", "vorticity"]])
def test_any_chart_of_a_wind_without_a_unit_warns(whirl, tmp_path, capsys, flags):
    assert main(["render", whirl, *flags, "--sigma", "1", "--strict", "-o", str(tmp_path / "map.png")]) != 0
    assert "--wind-unit" in capsys.readouterr().err


def test_the_change_of_the_analysed_speed_is_refused(whirl):
    with pytest.raises(bv.InputError, match="leave out --change"):
        DataStore().data(ReadOptions((whirl,)), Selection("analysed_wind_speed", change=360))


@pytest.mark.parametrize(
    ("value", "selection", "factor"),
    [("vorticity", {}, 1e5), ("analysed_wind_speed", {"unit": "km/h", "maximum": 40}, 3.6), ("temperature", {}, 1)],
)
def test_the_copied_python_and_command_make_the_field_again(whirl, tmp_path, value, selection, factor):
    store = DataStore()
    scene = Composer(store).compose(settings_for(whirl, store, value, **selection), Viewport(300, 240))
    names = {}
    exec(python_for(scene), names)
    np.testing.assert_allclose(factor * names["field"].values, scene.field.analysis.values, rtol=1e-3, atol=2e-3)
    assert main([*shlex.split(command_for(scene, ["-o", str(tmp_path / "map.png")]))[1:], "--strict"]) == 0


def test_inspect_says_that_the_values_are_speeds(whirl, capsys):
    assert main(["inspect", whirl, "--value", "vorticity", "--wind-unit", "kt"]) == 0
    assert "No station measures the vorticity, so these values are wind speeds." in capsys.readouterr().out
