import csv
import json

import numpy as np
import pytest
from scenes import STORE, VIEWPORT

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.cli import main
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import default_settings


@pytest.fixture(params=range(13))
def expected(request, reference_data):
    folder = reference_data / "stations"
    with open(folder / "expected.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert len(rows) == 13
    row = rows[request.param]
    return {
        **row,
        "path": str(folder / row["file"]),
        "list": str(folder / row["station_list"].split()[0]) if row["station_list"] else None,
    }


def test_inspect_gives_the_expected_answer(expected, capsys):
    joined = ["--stations", expected["list"]] if expected["list"] else []
    assert (
        main(
            [
                "inspect",
                expected["path"],
                "--value",
                expected["value"],
                "--time",
                "all",
                "--level",
                "all",
                "--json",
                *joined,
            ]
        )
        == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert (found["count"], found["min"], found["max"]) == (
        int(expected["rows_valid"]),
        float(expected["min"]),
        float(expected["max"]),
    )


def test_the_first_map_needs_no_options(expected):
    scene = Composer(STORE).compose(
        default_settings(STORE, ReadOptions((expected["path"],), expected["list"]), Selection()), VIEWPORT
    )
    pixels = scene.placed.pixels[scene.placed.shown]
    assert len(pixels) > 0.8 * len(scene.data.stations)
    assert np.ptp(np.quantile(pixels, [0.1, 0.9], axis=0), axis=0).max() > 200
    assert np.isfinite(scene.field.values).mean() > 0.2


def test_the_papers_files_have_latitude_first(reference_data):
    for count in (54, 218, 872, 3490):
        path = reference_data / "paper" / f"PressQFF_202007271200_{count}.csv"
        stations, rows = bv.read_stations(path), np.loadtxt(path, delimiter=",", skiprows=1)
        np.testing.assert_array_equal([stations.y, stations.x, stations.values], rows.T)


def test_swiss_projected_columns_agree_with_the_degrees(reference_data):
    from barnes_viewer.geo.projection import convert

    path = reference_data / "stations" / "meteoswiss_ogd-smn_meta_stations.csv"
    degrees, metres = bv.read_stations(path), bv.read_stations(path, crs="EPSG:2056")
    np.testing.assert_allclose(convert(metres.x, metres.y, metres.crs, degrees.crs), [degrees.x, degrees.y], atol=1e-4)
