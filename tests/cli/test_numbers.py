"""No number given to a flag ends in a traceback."""

from pathlib import Path

import pytest

from barnes_viewer.cli import main

FIXTURES = Path(__file__).parent.parent / "fixtures"
NOT_FINITE = ["nan", "inf", "-inf"]
EXTREME = ["0", "-1", "1e-300", "1e-90", "1e-6", "1e9", "1e15", "1e90", "1e308", "9" * 400]

READING = [
    *(f"--{name}=#" for name in ("time", "window", "fill", "sigma-time", "change", "minimum", "maximum")),
    *(f"--{name}=#" for name in ("level", "theta", "x", "crs")),
]
METHOD = [
    *(f"--{name}=#" for name in ("sigma", "passes", "correction-sigmas", "max-distance", "quantize-bits", "step")),
    "--passes=2 --gamma=#",
    "--algorithm=optimized --n=#",
    "--algorithm=optimized --sigma=#",
    "--algorithm=radius --radius=#",
    "--method=cressman --radius=#",
    "--method=cressman --min-neighbours=#",
    "--method=inverse-distance --power=#",
    "--method=inverse-distance --neighbours=#",
]
GRID = ["--extent=#,12,49,51", "--extent=10,12,49,#", "--extent=#,#,#,#", "--extent=10,12,49,51 --step=#"]
DRAWING = [
    *(f"--{name}=#" for name in ("interval", "density", "speed")),
    "--layers=suspects --threshold=#",
    "--size=#x300",
    "--view=#,0,10,10",
    "--view=0,#,10,10",
    "--view=0,0,#,#",
    "--projection=plate-carree --view=#,#,10,10",
    "--projection=plate-carree --view=10,50,#,#",
]
CASES = [
    *(("inspect", None, flags) for flags in READING),
    *(("grid", "a.nc", flags) for flags in READING + METHOD + GRID),
    ("grid", "a.nc", "--grid-crs=EPSG:3035 --step=#km"),
    ("grid", "a.geojson", "--interval=#"),
    ("grid", "a.csv", "--threshold=#"),
    *(("render", "a.png", flags) for flags in METHOD + DRAWING),
]


@pytest.mark.parametrize(("command", "output", "flags"), CASES)
def test_any_number_works_or_is_refused_in_one_line(qapp, tmp_path, capsys, command, output, flags):
    name = "cases/sixty_levels.csv" if flags.startswith(("--level", "--theta")) else "cases/six_hourly.csv"
    arguments = [command, str(FIXTURES / name)]
    if output:
        arguments += ["-o", str(tmp_path / output)]
    if command == "render":
        arguments += ["--size", "300x300"]
    for number in NOT_FINITE + EXTREME:
        status = main([*arguments, *flags.replace("#", number).split()])
        complaints = capsys.readouterr().err.splitlines()
        assert (status, len(complaints)) in [(0, 0), (2, 1)], number
        assert status == 2 or number not in NOT_FINITE, number


@pytest.mark.parametrize("step", ["0", "-1", "0km"])
def test_a_step_must_be_positive(tmp_path, capsys, step):
    assert main(["grid", str(FIXTURES / "cases" / "step_zero.csv"), "--step", step, "-o", str(tmp_path / "a.nc")]) == 2
    assert "greater than 0" in capsys.readouterr().err
