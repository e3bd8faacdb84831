"""A first guess from NetCDF: its place, its valid time, its level and its unit."""

import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import barnes_viewer as bv
from barnes_viewer.analysis.guess import departures, guess_at, guess_warnings
from barnes_viewer.analysis.targets import Points
from barnes_viewer.model.guess_source import GuessSource
from barnes_viewer.model.units import unit_symbol
from barnes_viewer.readers.first_guess import netcdf
from barnes_viewer.readers.first_guess.choice import Wanted
from barnes_viewer.state.store import DataStore

CASES = Path(__file__).parents[1] / "fixtures" / "cases"
NOON = np.datetime64("2020-07-27T12:00")
HOUR = np.timedelta64(1, "h")
PLACES = Points(np.array([5.0, 12.0]), np.array([45.0, 50.0]), "EPSG:4326")


def decoded(path, value=None, time=None, level=None):
    return netcdf.decode_field(Path(path).read_bytes(), Wanted.of(value, "bilinear", time, level))


@pytest.fixture
def model(tmp_path):
    """A function that writes a field that is the same everywhere, from its values along the other dimensions."""

    def write_model(dimensions, values, **coordinates):
        field = np.multiply.outer(np.array(values, float), np.ones((2, 2)))
        coordinates |= {"lat": [40.0, 60.0], "lon": [0.0, 20.0]}
        xr.Dataset({"t": ((*dimensions, "lat", "lon"), field)}, coordinates).to_netcdf(tmp_path / "model.nc")
        return tmp_path / "model.nc"

    return write_model


def stations_of(values, **description):
    return bv.Stations([7, 8, 9], [47, 48, 47], values, description=bv.Description(**description))


def level_guess(value, unit, **keywords):
    return bv.FirstGuess([0, 20], [40, 60], np.full((2, 2), value), unit=unit, **keywords)


@pytest.mark.parametrize("name", ["false_easting_km", "wkt_in_km", "two_mappings", "rotated", "rotated_rlat"])
def test_a_guess_is_placed_by_its_own_grid_mapping(name):
    guess = decoded(CASES / f"guess_{name}.nc")
    np.testing.assert_allclose(guess_at(guess, PLACES, ""), [5, 12], atol=1e-3)
    assert guess.warnings == ()


def test_the_long_form_of_grid_mapping_is_read_and_a_doubtful_one_refused(tmp_path):
    dataset = xr.load_dataset(CASES / "guess_two_mappings.nc")
    dataset["t"].attrs["grid_mapping"] = "other: lat lon crs: x y"
    dataset.to_netcdf(tmp_path / "long.nc")
    np.testing.assert_allclose(guess_at(decoded(tmp_path / "long.nc"), PLACES, ""), [5, 12], atol=1e-3)
    del dataset["t"].attrs["grid_mapping"]
    dataset.to_netcdf(tmp_path / "none.nc")
    with pytest.raises(bv.InputError, match="several grid mappings"):
        decoded(tmp_path / "none.nc")


def test_a_grid_mapping_that_contradicts_the_listed_positions_is_named(tmp_path):
    dataset = xr.load_dataset(CASES / "guess_rotated_rlat.nc")
    dataset["crs"].attrs["grid_north_pole_latitude"] = 30.0
    dataset.to_netcdf(tmp_path / "wrong.nc")
    assert "grid steps from" in decoded(tmp_path / "wrong.nc").warnings[0]


@pytest.mark.parametrize("name", ["by_run", "by_step"])
def test_a_guess_is_chosen_by_its_valid_time(name):
    guess = bv.read_first_guess(CASES / f"guess_{name}.nc", time=NOON)
    assert (guess.values[0, 0], guess.time, guess.warnings) == (12, NOON, ())


def test_runs_and_steps_add_up_and_the_latest_run_wins(model):
    runs = [NOON - 12 * HOUR, NOON - 6 * HOUR]
    path = model(("time", "step"), [[1, 2], [3, 4]], time=runs, step=("step", [6, 12], {"units": "hours"}))
    assert [decoded(path, time=NOON + hours * HOUR).values[0, 0] for hours in (-6, 0, 6)] == [1, 3, 4]


def test_levels_are_chosen_in_hectopascals_or_by_name(model):
    path = model(("plev",), [1, 2], plev=("plev", [85_000, 50_000], {"units": "Pa"}))
    assert decoded(path, level=500).values[0, 0] == 2
    with pytest.raises(bv.InputError, match="t@500, t@850"):
        decoded(path, level=700)
    assert decoded(path, "t@850").values[0, 0] == 1


def test_a_single_time_or_level_that_is_not_the_stations_is_named_once(model):
    path = model((), 1, time=NOON - 24 * HOUR, level=((), 850, {"units": "hPa"}))
    stations = stations_of([1, 2, 3], moment=NOON, level="500 hPa", level_value=500)
    told = decoded(path, time=NOON, level=500)
    assert guess_warnings(stations, told) == guess_warnings(stations, decoded(path)) == list(told.warnings)
    assert "2020-07-26" in told.warnings[0]
    assert "850 hPa" in told.warnings[1]
    assert decoded(path, time=NOON - 24 * HOUR, level=850).warnings == ()


def test_a_guess_aloft_is_doubted_for_stations_without_levels():
    guess = level_guess(2, "K", level="850 hPa")
    assert "name no level" in guess_warnings(stations_of([1, 2, 3], source="a.csv", variable="t"), guess)[0]
    assert guess_warnings(stations_of([1, 2, 3], source="a.csv", variable="t850"), guess) == []


def test_stations_without_a_unit_get_the_guess_in_the_unit_that_fits(write):
    stations = bv.read_stations(CASES / "pressure_without_unit.csv")
    guess = decoded(CASES / "guess_in_pa.nc")
    with warnings.catch_warnings(action="ignore"):
        values = bv.analyse_points(stations, [8, 100], [47.3, 0], bv.Barnes(1.0), first_guess=guess)
    np.testing.assert_allclose(values, [1011, 1013], atol=0.3)
    (warning,) = guess_warnings(stations, guess)
    assert "'pressure [hPa]'" in warning

    stored = DataStore().guess(GuessSource(str(CASES / "guess_in_pa.nc")), stations)
    assert (stored.values[0, 0], guess_warnings(stations, stored)) == (1013, [warning])

    advised = (CASES / "pressure_without_unit.csv").read_text().replace("pressure", "pressure [hPa]")
    assert guess_warnings(bv.read_stations(write(advised)), guess) == []


def test_only_a_missing_unit_that_matters_is_named():
    assert guess_warnings(stations_of([1010, 1012, 1011]), level_guess(1020, "hPa")) == []
    assert guess_warnings(stations_of([1010, 1012, 1011], unit="hPa"), level_guess(1020, "")) == []
    assert "fit °C" in guess_warnings(stations_of([10, 12, 11]), level_guess(285, "K"))[0]
    assert "about 285" in guess_warnings(stations_of([10, 12, 11], unit="°C"), level_guess(285, ""))[0]
    assert "fit it poorly" in guess_warnings(stations_of([4, 20, 36]), level_guess(10, "m/s"))[0]


@pytest.mark.parametrize(
    ("written", "value", "unit", "expected"),
    [
        ("m**2 s**-2", 9806.65, "gpm", 1000),
        ("gpm", 5500, "m", 5500),
        ("m s**-1", 1852, "kt", 3600),
        ("kg m**-2", 3, "mm", 3),
    ],
)
def test_the_units_of_models_convert(written, value, unit, expected):
    np.testing.assert_allclose(guess_at(level_guess(value, unit_symbol(written)), PLACES, unit), expected)


def test_a_difference_of_temperature_never_gets_an_offset():
    guess = level_guess(1, "K")
    with pytest.raises(bv.InputError, match="--unit K"):
        departures(stations_of([1, 2, 3], unit="°C", quantity="difference"), guess)
    assert departures(stations_of([1, 2, 3], unit="K", quantity="difference"), guess)[0].values.tolist() == [0, 1, 2]
