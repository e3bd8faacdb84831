"""Stations at exactly 0,0 or far from all others, whose positions may be wrong or real."""

import pandas as pd
import pytest
from advice import inspect

import barnes_viewer as bv
from barnes_viewer.cli import main

CARIBBEAN = [(-84, 22), (-80, 23), (-76, 20)]


def table(positions, x="lon", y="lat"):
    rows = [(f"S{number}", east, north, 20 + number) for number, (east, north) in enumerate(positions)]
    return pd.DataFrame(rows, columns=["id", x, y, "temp"])


@pytest.mark.parametrize("region", [CARIBBEAN, [(-9, 38), (0, 51), (25, 60)], [(175, -40), (-176, -44), (170, -45)]])
def test_zero_far_from_a_region_warns_and_the_advice_works(region):
    reports = table([*region, (0, 0)])
    with pytest.warns(bv.InputWarning, match=r"1 station \(S3\) is exactly 0,0.*exclude the position 0,0"):
        assert len(bv.read_stations(reports)) == 4
    assert bv.read_stations(reports, exclude="0,0", strict=True).values.tolist() == [20, 21, 22]


@pytest.mark.parametrize(
    "others",
    [[(-10, 0), (3, 6), (9, 4)], [(-100, 40), (140, 35), (20, 60), (150, -30), (-60, -30)], [(-30, 0), (30, 0)]],
    ids=["Gulf of Guinea", "global", "surrounded"],
)
def test_a_buoy_at_zero_gives_no_warning(others):
    assert len(bv.read_stations(table([*others, (0, 0)]), strict=True)) == len(others) + 1


def test_the_origin_of_a_plane_gives_no_warning():
    assert len(bv.read_stations(table([*CARIBBEAN, (0, 0)], x="x", y="y"), strict=True)) == 4


@pytest.mark.parametrize(("last", "notes", "warnings"), [((47, 8), 1, 0), ((0, 0), 0, 1), ((10, 48), 0, 0)])
def test_inspect_tells_once_of_a_stray_station(capsys, write, last, notes, warnings):
    reports = table([(6, 46), (7, 47), (8, 46), (9, 47), (8, 48), last])
    summary = inspect(capsys, write(reports.to_csv(index=False)))
    assert sum("The station S5 at" in note for note in summary["notes"]) == notes
    assert len(summary["warnings"]) == warnings


@pytest.mark.parametrize(("command", "output"), [("render", "map.png"), ("grid", "grid.nc")])
@pytest.mark.parametrize(("last", "notes"), [((47, 8), 1), ((10, 48), 0)])
def test_a_command_names_a_stray_station_and_goes_on(capsys, write, tmp_path, command, output, last, notes):
    reports = table([(6, 46), (7, 47), (8, 46), (9, 47), (8, 48), last])
    assert main([command, write(reports.to_csv(index=False)), "-o", str(tmp_path / output), "--strict"]) == 0
    lines = capsys.readouterr().err.splitlines()
    assert ["The station S5 at 47,8 lies far" in line for line in lines] == [True] * notes
    assert (tmp_path / output).exists()
