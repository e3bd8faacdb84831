"""The Barnes analysis that the window starts with."""

import numpy as np
from scenes import settings_for

import barnes_viewer as bv
from barnes_viewer.projects.first_method import suggested_barnes
from barnes_viewer.state.store import DataStore


def test_an_uneven_network_starts_as_one_map_and_keeps_its_detail(write):
    random = np.random.default_rng(0)
    dense = random.uniform((0, 0), (5, 5), (400, 2))
    sparse = np.stack(np.meshgrid(np.arange(0, 60, 6), np.arange(-24, 30, 6)), axis=-1).reshape(-1, 2)
    lon, lat = np.concatenate([dense, sparse]).T
    values = np.sin(lon * 1.5) * np.cos(lat * 1.5) + lat / 5
    rows = [f"{x:.3f},{y:.3f},{value:.3f}" for x, y, value in zip(lon, lat, values, strict=True)]
    path = write("\n".join(["lon,lat,value", *rows]))
    barnes = suggested_barnes(settings_for(path), DataStore())

    stations = bv.read_stations(path)
    between = sparse[(sparse < (50, 20)).all(axis=1)] + 3
    assert np.isfinite(bv.analyse_points(stations, *between.T, barnes)).all()

    def misfit_where_dense(method):
        return np.std(bv.analyse_points(stations, *dense.T, method) - values[: len(dense)])

    assert misfit_where_dense(barnes) < 0.7 * misfit_where_dense(bv.Barnes(barnes.sigma))


def test_a_stray_station_does_not_widen_the_first_sigma(write):
    text = "lon,lat,value\n6,46,1\n7,47,2\n8,46,3\n9,47,4\n8,48,5\n"
    right = suggested_barnes(settings_for(write(text)), DataStore())
    with_stray = suggested_barnes(settings_for(write(text + "47,8,6", "stray.csv")), DataStore())
    assert with_stray == right
