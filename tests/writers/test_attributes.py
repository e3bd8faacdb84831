"""The attributes of an exported grid: their names are promised to users, and they warn of a wrong scale."""

import dataclasses

import pytest
import rasterio
import xarray as xr

import barnes_viewer as bv
from barnes_viewer.cli import main
from barnes_viewer.model.guess_source import GuessSource
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.model.shipped import shipped
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.project import save_project
from barnes_viewer.state.store import DataStore
from barnes_viewer.writers.provenance import first_guess_attributes, read_option_attributes, selection_attributes

WORLD = str(shipped("sample_data") / "synthetic_global.csv")


def prefixed(prefix, names):
    return {f"{prefix}_{name}" for name in names.split()}


def test_every_read_option_is_recorded_under_its_promised_name():
    texts = {field.name: "text" for field in dataclasses.fields(ReadOptions)}
    checked = {"date_order": "unix", "decimal": "comma", "where": ("a=1",), "skip_rows": 2, "month": "2020-01"}
    texts |= checked | {"stations": "/private/list.csv"}
    attributes = {}
    for left_out in ({"wind_u": None, "wind_v": None}, {"wind_speed": None, "wind_direction": None}):
        attributes |= read_option_attributes(ReadOptions(**texts | left_out))
    promised = "stations sheet x y crs id_column time_column level_column date_order decimal encoding"
    promised += " where missing skip_rows month wind_speed wind_direction wind_u wind_v wind_unit"
    assert set(attributes) == prefixed("reading", promised)
    assert len(attributes) == len(texts) - 1  # the paths are recorded as input_file
    assert attributes["reading_stations"] == "list.csv"


def test_every_part_of_the_selection_is_recorded_under_its_promised_name():
    values = {field.name: 1.0 for field in dataclasses.fields(Selection)} | {"repeated": "mean", "exclude": ("a", "b")}
    on_level = selection_attributes(Selection(**values | {"theta": None}))
    isentropic = selection_attributes(Selection(**values | {"level": None}))
    promised = "value level theta unit minimum maximum repeated weights change time window fill sigma_time exclude"
    assert set(on_level | isentropic) == prefixed("choice", promised)
    assert len(on_level | isentropic) == len(values)
    assert on_level["choice_exclude"] == "a; b"


def test_the_first_guess_is_recorded_without_its_folder():
    assert first_guess_attributes(GuessSource("/private/guess.nc", "p"), "abc") == {
        "first_guess_path": "guess.nc",
        "first_guess_variable": "p",
        "first_guess_sampling": "bilinear",
        "first_guess_sha256": "abc",
    }


@pytest.mark.parametrize(
    ("method", "promised"),
    [
        (
            bv.Barnes(1),
            "sigma algorithm n passes gamma max_distance quantize_bits centre correction_sigmas radius min_neighbours",
        ),
        (bv.Cressman(2), "radius min_neighbours"),
        (bv.InverseDistance(2), "radius power min_neighbours neighbours"),
    ],
)
def test_every_parameter_is_recorded_under_its_promised_name(method, promised):
    field = bv.analyse(bv.Stations([0, 1], [0, 1], [1, 2]), bv.Grid(0, 0, 1, 2, 2), method)
    names = {name for name in field.to_xarray().attrs if name.startswith("method_")}
    assert names == prefixed("method", f"{promised} length_unit")


@pytest.fixture
def fitted_to_europe(tmp_path):
    store = DataStore()
    settings = default_settings(store, ReadOptions((WORLD,)), Selection(), bv.Barnes(3, "optimized"))
    save_project(str(tmp_path / "world.barnes"), dataclasses.replace(settings, fit_region=(-10, 30, 35, 60)), store)
    return str(tmp_path / "world.barnes")


def recorded_warning(path):
    if path.suffix == ".nc":
        return xr.load_dataset(path).attrs.get("warning")
    with rasterio.open(path) as image:
        return image.tags().get("warning")


@pytest.mark.parametrize("name", ["a.nc", "a.tif"])
@pytest.mark.parametrize(
    "grid_flags",
    [
        ["--extent", "115,155,-38,-12", "--step", "1"],
        ["--extent", "475,515,-38,-12", "--step", "1"],
        ["--extent", "-1500000,1500000,-4000000,-1500000", "--step", "100km", "--grid-crs", "EPSG:3577"],
    ],
)
def test_a_grid_far_from_where_the_map_was_fitted_warns(fitted_to_europe, tmp_path, capsys, name, grid_flags):
    assert main(["grid", fitted_to_europe, *grid_flags, "-o", str(tmp_path / name)]) == 0
    warning = recorded_warning(tmp_path / name)
    assert "% off" in warning
    assert capsys.readouterr().err == f"barnes-viewer: Warning: {warning}\n"


@pytest.mark.parametrize("name", ["a.nc", "a.tif"])
def test_a_grid_where_the_map_was_fitted_does_not_warn(fitted_to_europe, tmp_path, capsys, name):
    assert main(["grid", fitted_to_europe, "--extent", "-10,30,35,60", "--step", "1", "-o", str(tmp_path / name)]) == 0
    assert recorded_warning(tmp_path / name) is None
    assert capsys.readouterr().err == ""
