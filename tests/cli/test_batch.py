import json
import socket
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from distributed import LocalCluster

import barnes_viewer as bv
from barnes_viewer.cli import cluster, main
from barnes_viewer.model.shipped import shipped

HOURS = str(shipped("sample_data") / "north_america_1995.csv.gz")
FIXTURES = Path(__file__).parent.parent / "fixtures"


def hour(write, number, name=None, unit="°C"):
    rows = "".join(f"2020-01-05T{number:02}:00,{46 + i % 3},{7 + i // 3},{number + i / 10}\n" for i in range(9))
    return write(f"time,lat,lon,t [{unit}]\n{rows}", name or f"{number}.csv")


def test_many_files_make_one_time_axis_and_bad_ones_are_reported(write, tmp_path, capsys):
    bad = [
        write("nonsense", "first.csv"),
        hour(write, 7, "again.csv"),
        hour(write, 8, "kelvin.csv", "K"),
        str(tmp_path / "absent.csv"),
    ]
    files = [bad[0], hour(write, 7), hour(write, 3), *bad[1:], hour(write, 11), hour(write, 5)]
    assert main(["grid", *files, "--sigma", "0.5", "--progress", "-o", str(tmp_path / "all.nc")]) == 2
    printed = capsys.readouterr().err
    assert "Warning: kelvin.csv" in printed  # 8 K is impossible for the air
    assert [line.split(": ")[1] for line in printed.splitlines() if line.startswith("barnes-viewer")] == [
        "first.csv",
        "again.csv",
        "Warning",
        "kelvin.csv",
        "absent.csv",
    ]
    assert "100%" in printed
    found = xr.load_dataset(tmp_path / "all.nc")
    assert found.time.dt.hour.values.tolist() == [3, 5, 7, 11]
    np.testing.assert_allclose(found.t.sel(lat=47, lon=8, method="nearest"), [3.4, 5.4, 7.4, 11.4], atol=1e-3)
    assert len(found.input_sha256.split()) == 4


def test_all_times_equal_the_library_and_take_bounded_memory(tmp_path):
    arguments = [
        "grid",
        HOURS,
        "--value=sea-level pressure",
        "--time",
        "all",
        "--sigma",
        "2",
        "--extent",
        "-130,-60,20,60",
        "-o",
        str(tmp_path / "day.nc"),
        "--step",
    ]
    assert main([*arguments, "1"]) == 0
    tracemalloc.start()
    assert main([*arguments, "0.05"]) == 0
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    with xr.open_dataset(tmp_path / "day.nc") as found:
        assert (found.time.size, peak < found.sea_level_pressure.nbytes / 3) == (24, True)
        field = bv.analyse(
            bv.read_stations(HOURS, "sea-level pressure", time="1995-03-18T17:00"),
            bv.Grid.spanning(-130, -60, 20, 60, 0.05),
            bv.Barnes(2),
        )
        np.testing.assert_array_equal(found.sea_level_pressure[17], field.values)


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_on_loopback_gives_the_same_file(tmp_path):
    arguments = ["grid", HOURS, "--time", "all", "--sigma", "2", "--passes", "2", "--step", "0.5"]
    assert main([*arguments, "-o", str(tmp_path / "here.nc")]) == 0
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as workers:
        assert main([*arguments, "-o", str(tmp_path / "there.nc"), "--scheduler", workers.scheduler_address]) == 0
        with workers.get_client() as client:
            done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert (sum(done.values()), min(done.values()) > 0) == (24, True)
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "here.nc"), xr.load_dataset(tmp_path / "there.nc"))


def test_a_scheduler_that_does_not_answer(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # bound but not listening, so nobody else has the port
        ours.bind(("127.0.0.1", 0))
        assert (
            main(
                [
                    "grid",
                    HOURS,
                    "--sigma",
                    "2",
                    "-o",
                    str(tmp_path / "a.nc"),
                    "--scheduler",
                    f"tcp://127.0.0.1:{ours.getsockname()[1]}",
                ]
            )
            == 2
        )
    assert "No Dask scheduler answers" in capsys.readouterr().err


def test_every_level_is_exported_and_listed(tmp_path, capsys):
    path = str(FIXTURES / "cases" / "sixty_levels.csv")
    assert main(["grid", path, "--level", "all", "--sigma", "1", "-o", str(tmp_path / "a.nc")]) == 0
    assert main(["inspect", path, "--json"]) == 0
    levels = list(range(1000, 400, -10))
    assert xr.load_dataset(tmp_path / "a.nc").level.values.tolist() == levels
    assert json.loads(capsys.readouterr().out)["levels"] == levels


def test_a_time_at_which_few_stations_report_is_exported_and_listed(write, tmp_path, capsys):
    rows = [f"2020-01-05T{hour:02}:{i % 5:02},47,{i / 10},1\n" for hour in (0, 1, 2) for i in range(20)]
    path = write("time,lat,lon,t\n" + "".join(rows) + "2020-01-05T03:00,47,0,1\n")
    assert main(["grid", path, "--time", "all", "--sigma", "1", "-o", str(tmp_path / "a.nc")]) == 0
    assert main(["inspect", path, "--json"]) == 0
    assert xr.load_dataset(tmp_path / "a.nc").time.dt.hour.values.tolist() == [0, 1, 2, 3]
    assert len(json.loads(capsys.readouterr().out)["times"]) == 4


def test_a_change_that_the_reports_cannot_give_writes_nothing(tmp_path, capsys):
    assert (
        main(["grid", str(FIXTURES / "cases" / "six_hourly.csv"), "--change", "3h", "-o", str(tmp_path / "a.nc")]) == 2
    )
    assert "spans that fit are 6 h" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
