"""The wind is found in a file, and becomes a vector in m/s before anything is interpolated."""

import json

import numpy as np
import pandas as pd
import pytest

import barnes_viewer as bv

KNOT = 1852 / 3600


def table(columns):
    count = len(next(iter(columns.values())))
    return pd.DataFrame({"lon": 10.0 + np.arange(count), "lat": 50.0, **columns})


def vectors(source, **options):
    u, v = bv.read_wind(source, strict=True, **options)
    assert u.description.unit == v.description.unit == "m/s"
    return np.column_stack([u.values, v.values])


def approx(rows):
    return pytest.approx(np.array(rows, float), abs=1e-9)


@pytest.mark.parametrize(
    ("speed", "direction", "size"),
    [
        ("sknt", "drct", KNOT),
        ("wind_speed_kt", "wind_dir_degrees", KNOT),
        ("Wind Speed (mph)", "Wind Direction", 0.44704),
        ("windspeed_10m (km/h)", "winddirection_10m (°)", 1 / 3.6),
        ("wind_spd_kmh", "wind_dir", 1 / 3.6),
        ("wind_kph", "wind_degree", 1 / 3.6),
        ("speed [m/s]", "dir", 1),
        ("vv [m/s]", "dv", 1),
        ("FF_10 [m/s]", "DD_10", 1),
        ("ff [0.1 m/s]", "dd", 0.1),
        ("fu3010z0", "dkl010z0", 1 / 3.6),
        ("Windgeschwindigkeit in m/s", "Windrichtung", 1),
        ("wind_speed_10min [m/s]", "wind_direction_2min", 1),
    ],
)
def test_speed_and_direction_are_found_and_converted(speed, direction, size):
    found = vectors(table({speed: [10, 20], direction: [270, 180]}))
    assert found == approx([[10 * size, 0], [0, 20 * size]])


@pytest.mark.parametrize(("u", "v"), [("u", "v"), ("u10", "v10"), ("u_wind", "v_wind"), ("UGRD", "VGRD")])
def test_components_are_found(u, v):
    assert vectors(table({f"{u} [kt]": [10, -2], f"{v} [m/s]": [1, 3]})) == approx([[10 * KNOT, 1], [-2 * KNOT, 3]])


@pytest.mark.parametrize(
    "speed", ["wind_gust [m/s]", "max_wind_speed [m/s]", "wind_speed_max [m/s]", "current_speed [m/s]", "vv"]
)
def test_another_speed_is_never_paired_with_the_mean_direction(speed):
    with pytest.raises(bv.InputError, match="wind_direction alone does not make a wind"):
        bv.read_wind(table({speed: [10, 20], "wind_direction": [270, 180]}))


def test_the_columns_of_one_sensor_go_together():
    columns = {
        "wind_gust_direction [deg]": [90],
        "wind_speed_100m [m/s]": [20],
        "wind_speed_10m [m/s]": [5],
        "wind_direction_100m": [180],
        "wind_direction_10m": [270],
    }
    assert vectors(table(columns)) == approx([[5, 0]])
    assert vectors(table(columns), speed="wind_speed_100m", direction="wind_direction_100m") == approx([[0, 20]])
    assert vectors(table(columns), speed="wind_speed_100m") == approx([[0, 20]])


def test_named_columns_need_no_telling_names():
    source = table({"a": [10, 20], "b": ["W", "S"], "c": [1, 2]})
    assert vectors(source, speed="a", direction="b", unit="m/s") == approx([[10, 0], [0, 20]])
    assert vectors(source, u="a", v="c", unit="m/s") == approx([[10, 1], [20, 2]])
    with pytest.raises(bv.InputError, match="named twice"):
        bv.read_wind(source, speed="a", u="c")


def test_a_calm_is_zero_and_a_variable_direction_has_no_vector():
    directions = ["", "0", "CALM", "VRB", "990", "0", "360", "400"]
    u, v = bv.read_wind(table({"wind_speed [m/s]": [0, 0, None, 3, 3, 3, 5, 5], "wind_dir": directions}))
    assert np.column_stack([u.values, v.values]) == approx([[0, 0], [0, 0], [0, 0], [0, -5]])
    dropped = u.description.dropped
    assert sum(count for reason, count in dropped.items() if "variable direction" in reason) == 3
    assert dropped["impossible wind"] == 1


def test_zero_is_north_in_a_file_that_has_no_360():
    assert vectors(table({"wind_speed [m/s]": [4, 4], "wind_dir": [0, 90]})) == approx([[0, -4], [-4, 0]])


@pytest.mark.parametrize("name", ["wind_dir", "dir"])
@pytest.mark.parametrize(
    ("words", "degrees"),
    [
        (["N", "E", "SSW", "nw"], [0, 90, 202.5, 315]),
        (["North", "south-east", "West North West"], [0, 135, 292.5]),
        (["NO", "O", "SW"], [45, 90, 225]),
        (["NO", "O", "SE"], [315, 270, 135]),
        (["ZZW", "ZO", "W"], [202.5, 135, 270]),
    ],
)
def test_compass_words_are_directions(write, name, words, degrees):
    path = write(table({"wind_speed [m/s]": [1.0] * len(words), name: words}).to_csv(index=False))
    angles = np.radians(degrees)
    assert vectors(path) == approx(np.column_stack([-np.sin(angles), -np.cos(angles)]))


@pytest.mark.parametrize(
    ("name", "west"), [("Wind Dir (10s deg)", 27), ("wind_direction [rad]", 1.5 * np.pi), ("wind_to_direction", 90)]
)
def test_other_ways_to_give_a_direction(name, west):
    assert vectors(table({"wind_speed [m/s]": [4], name: [west]})) == approx([[4, 0]])


def test_directions_that_look_like_tens_give_a_warning():
    with pytest.warns(bv.InputWarning, match="may not be in degrees"):
        bv.read_wind(table({"wind_speed [m/s]": [4] * 12, "wind_dir": range(3, 37, 3)}))


def test_an_unstated_unit_gives_a_warning_whose_remedy_works():
    source = table({"wind_speed": [10, 20], "wind_dir": [270, 180]})
    with pytest.warns(bv.InputWarning, match="no unit for wind_speed.*m/s; say whether .* --wind-unit"):
        u, _ = bv.read_wind(source)
    assert u.values[0] == 10
    assert vectors(source, unit="knots") == approx([[10 * KNOT, 0], [0, 20 * KNOT]])
    with pytest.raises(bv.InputError, match="no unit of wind"):
        bv.read_wind(source, unit="hPa")


@pytest.mark.parametrize(
    "evidence",
    [
        {"wind_gust_kt": [15, 30]},
        {"wind_speed_unit": ["knots", "kt"]},
        {"u [m/s]": [10 * KNOT, 0], "v [m/s]": [0, 20 * KNOT]},
    ],
)
def test_other_columns_tell_the_unit(evidence):
    source = table({"wind_speed": [10, 20], "wind_dir": [270, 180], **evidence})
    assert vectors(source) == approx([[10 * KNOT, 0], [0, 20 * KNOT]])


def test_converted_knots_tell_the_unit():
    speeds = np.round(np.arange(1, 20) * 1.852, 1)
    assert vectors(table({"wind_speed": speeds, "wind_dir": 270}))[:, 0] == pytest.approx(speeds / 3.6)


def test_a_force_is_not_taken_for_a_speed():
    with pytest.raises(bv.InputError, match="no known unit of wind"):
        bv.read_wind(table({"wind_speed [Bft]": [4], "wind_dir": [270]}))


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"time": ["2020-01-01T00:00", "2020-01-01T02:00"]}, {"time": "2020-01-01T01:00", "fill": 180, "window": 0}),
        ({"time": ["2020-01-01T00:00", "2020-01-01T02:00"]}, {"time": "2020-01-01T01:00", "sigma_time": 60}),
        ({"pressure [hPa]": [1000, 250]}, {"level": 500, "level_column": "pressure"}),
        ({}, {"repeated": "mean"}),
    ],
)
def test_opposite_winds_cancel_in_time_in_height_and_at_one_position(columns, options):
    source = table({"lon": [10, 10], "wind_speed [m/s]": [10, 6], "wind_dir": [270, 90], **columns})
    assert vectors(source, **options) == approx([[2, 0]])


def test_a_long_table_pairs_its_rows(write):
    rows = ["A,1,50,wind_speed,10,kt", "B,2,50,wind_direction,180,deg", "B,2,50,wind_speed,20,kt"]
    rows += ["A,1,50,temperature,5,degC", "A,1,50,wind_direction,270,deg"]
    path = write("\n".join(["station,lon,lat,parameter,value,unit", *rows]))
    assert vectors(path) == approx([[10 * KNOT, 0], [0, 20 * KNOT]])


def test_speed_and_direction_may_come_in_two_files(tmp_path):
    paths = [tmp_path / "speed.csv", tmp_path / "direction.csv"]
    for path, columns in zip(paths, [{"wind_speed [m/s]": [10, 20]}, {"wind_dir": [270, 180]}], strict=True):
        table(columns | {"time": "2020-01-01T00:00"}).to_csv(path, index=False)
    assert vectors(paths) == approx([[10, 0], [0, 20]])


def test_nested_json(write):
    records = [{"lon": lon, "lat": 50, "wind": {"speed": 4, "deg": 270, "gust": 9}} for lon in (1, 2)]
    assert vectors(write(json.dumps(records)), unit="m/s") == approx([[4, 0], [4, 0]])


def test_the_columns_keep_their_meaning_and_the_library_points_to_read_wind():
    source = table({"speed [kt]": [10, 20], "wind_dir": [270, 180], "divergence": [1, 2]})
    assert bv.read_stations(source).values.tolist() == [10, 20]
    assert bv.read_stations(source, "divergence").values.tolist() == [1, 2]
    with pytest.raises(bv.InputError, match="analyse_wind"):
        bv.read_stations(source, "vorticity")


@pytest.mark.parametrize(
    ("name", "columns", "count", "median"),
    [
        ("coded/ecmwf_temp.bufr", "windSpeed and windDirection", 413, 16.0),
        ("stations/awc_metars.cache.csv", "wind_speed_kt and wind_dir_degrees", 4566, 8 * KNOT),
        ("stations/knmi_10min_20201220123000.nc", "ff and dd", 49, 6.37),
        ("stations/metpy_SFC_obs.csv", "sknt and drct", 1022, 8 * KNOT),
        ("stations/ndbc_latest_obs.txt", "WSPD and WDIR", 428, 3.0),
    ],
)
def test_real_files(reference_data, name, columns, count, median):
    u, v = bv.read_wind(reference_data / name, strict=True)
    assert f"The wind is made from {columns}." in u.description.notes
    assert len(u) == count
    assert np.median(np.hypot(u.values, v.values)) == pytest.approx(median)


def test_real_soundings_without_a_unit_match_their_own_components(reference_data):
    path = reference_data / "stations/metpy_UPA_obs.csv"
    with pytest.warns(bv.InputWarning, match="taken to be in kt"):
        u, v = bv.read_wind(path)
    assert np.column_stack([u.values, v.values]) == approx(vectors(path, u="u_wind", v="v_wind", unit="kt"))
