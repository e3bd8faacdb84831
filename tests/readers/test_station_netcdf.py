"""Stations in NetCDF: spare room in ragged arrays, times in two parts, levels and elevations."""

import netCDF4
import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.formats import read_table
from barnes_viewer.readers.reports import read_reports

FILL = -999


@pytest.fixture
def options(tmp_path):
    def options(read_options=None, **variables):
        """Write two stations with these variables, each given as its dimensions, values and attributes."""
        path = tmp_path / "stations.nc"
        variables |= {"lat": (["station"], [47, 46], {}), "lon": (["station"], [8, 7], {})}
        with netCDF4.Dataset(path, "w") as dataset:
            for name, (dimensions, values, attributes) in variables.items():
                for dimension, size in zip(dimensions, np.shape(values), strict=True):
                    if dimension not in dataset.dimensions:
                        dataset.createDimension(dimension, size)
                variable = dataset.createVariable(name, "i4", dimensions, fill_value=FILL)
                variable[...] = values
                variable.setncatts(attributes)
        return ReadOptions((str(path),), **(read_options or {}))

    return options


def test_spare_room_at_both_steps_of_a_ragged_array(options):
    reports = read_reports(
        options(
            owner=(["profile"], [1, FILL, 0], {"instance_dimension": "station"}),
            size=(["profile"], [2, 1, 1], {"sample_dimension": "obs"}),
            z=(["obs"], [10, 20, 10, 10, FILL], {"axis": "Z"}),
            t=(["obs"], [1, 2, 3, 4, FILL], {}),
        )
    )
    assert reports.variable("t").values.tolist() == [1, 2, 4]
    assert reports.x.tolist() == [7, 7, 8]


@pytest.mark.parametrize(
    "link",
    [(["station"], [2, 2], {"sample_dimension": "obs"}), (["obs"], [0, 1, 2], {"instance_dimension": "station"})],
)
def test_a_link_that_leads_outside_is_refused(options, link):
    with pytest.raises(bv.InputError, match="Its link"):
        read_reports(options(link=link, t=(["obs"], [1, 2, 3], {})))


@pytest.mark.parametrize("units", ["s", "seconds since 2020-07-27 11:00:00 0:00"])
def test_an_offset_counts_from_the_base_time(options, units):
    reports = read_reports(
        options(
            base_time=([], 1595847600, {"units": "seconds since 1970-1-1 0:00:00 0:00"}),
            time_offset=(["time"], [0, 1800], {"units": units}),
            t=(["station", "time"], [[1, 2], [3, 4]], {}),
        )
    )
    assert reports.times.astype(str).tolist() == ["2020-07-27T11:00:00", "2020-07-27T11:30:00"] * 2


def test_unreadable_times_can_be_left_out_as_advised(options):
    variables = {"time": (["station"], [0, 1], {"units": "days since launch"}), "t": (["station"], [1, 2], {})}
    with pytest.raises(bv.InputError, match="--time-column none"):
        read_reports(options(**variables))
    assert read_reports(options({"time_column": "none"}, **variables)).times is None


@pytest.mark.parametrize(("unit", "levels"), [("millibars", [850, 500]), ("mb", [850, 500]), ("Pa", [85000, 50000])])
def test_levels_in_any_spelling_of_pressure(options, unit, levels):
    reports = read_reports(options(p=(["p"], levels, {"units": unit}), t=(["station", "p"], [[1, 2], [3, 4]], {})))
    assert reports.levels.values.tolist() == [850, 500] * 2


def test_the_elevation_is_found_by_its_standard_name(options):
    ground = (["station"], [1000, FILL], {"standard_name": "surface_altitude", "units": "ft"})
    np.testing.assert_allclose(read_reports(options(zs=ground)).elevation, [304.8, np.nan])


@pytest.mark.parametrize(
    ("hint", "meaning"),
    [
        ({"units_metadata": "temperature: difference"}, "air_temperature difference"),
        ({"cell_methods": "time: range"}, "air_temperature difference"),
        ({"cell_methods": "time: mean", "units_metadata": "temperature: on_scale"}, "air_temperature"),
    ],
)
def test_the_meaning_says_when_a_variable_is_a_difference(options, hint, meaning):
    read_options = options(t=(["station"], [1, 2], {"standard_name": "air_temperature", **hint}))
    assert read_table(read_options.paths[0], read_options).meanings["t"] == meaning
