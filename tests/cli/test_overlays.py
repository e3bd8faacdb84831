"""`grid --overlay` with levels, awkward names and bad files."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from barnes_viewer.cli import main

SOUNDINGS = str(Path(__file__).parents[2] / "sample_data" / "synthetic_soundings.csv")
COARSE = ["--sigma", "4", "--step", "4"]


def write_table(path, **columns):
    longitude, latitude = np.random.default_rng(0).uniform([6, 45], [9, 48], (20, 2)).T
    pd.DataFrame({"lon": longitude, "lat": latitude, "temperature": longitude, **columns}).to_csv(path, index=False)
    return str(path)


def test_with_every_level_an_overlay_has_every_level_too(tmp_path):
    words = ["grid", SOUNDINGS, *COARSE, "--level", "all"]
    assert main([*words, "--value", "temperature", "--overlay", "height", "-o", str(tmp_path / "both.nc")]) == 0
    assert main([*words, "--value", "height", "-o", str(tmp_path / "one.nc")]) == 0
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "both.nc").height, xr.load_dataset(tmp_path / "one.nc").height)


def test_an_overlay_does_not_mix_all_levels(tmp_path, capsys):
    assert main(["grid", SOUNDINGS, *COARSE, "--overlay", "height@all", "-o", str(tmp_path / "out.nc")]) == 2
    assert "give a number after the @" in capsys.readouterr().err


def test_an_expected_error_does_not_take_the_name_of_an_earlier_field(tmp_path):
    table = write_table(tmp_path / "in.csv", temperature_standard_error=0.5)
    fields = ["--value", "temperature_standard_error", "--overlay", "temperature"]
    assert main(["grid", table, *fields, "--method", "kriging", "--step", "1", "-o", str(tmp_path / "out.nc")]) == 0
    written = xr.load_dataset(tmp_path / "out.nc")
    assert written.temperature_standard_error.median() == 0.5
    assert written[written.temperature.ancillary_variables].long_name == "standard error of temperature"


def test_a_bad_file_is_reported_once_for_all_fields(tmp_path, capsys):
    good = write_table(tmp_path / "good.csv", time="2020-01-01T00:00", dewpoint=1.0)
    bad = write_table(tmp_path / "bad.csv", time="2020-01-02T00:00", dewpoint=1.0, temperature=np.nan)
    fields = ["--value", "temperature", "--overlay", "dewpoint"]
    assert main(["grid", good, bad, *fields, *COARSE, "-o", str(tmp_path / "out.nc")]) == 2
    assert capsys.readouterr().err.count("bad.csv") == 1


def test_a_field_with_every_level_is_not_named_after_the_first(tmp_path):
    overlays = ["--overlay", "height@500", "--overlay", "height"]
    words = ["grid", SOUNDINGS, *COARSE, "--value", "temperature", "--level", "all", *overlays]
    assert main([*words, "-o", str(tmp_path / "out.nc")]) == 0
    assert xr.load_dataset(tmp_path / "out.nc").height_2.dims == ("level", "lat", "lon")
