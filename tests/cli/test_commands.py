import gc
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from scenes import peak_table

from barnes_viewer.cli import main


def run(*arguments, code=None, **environment):
    base = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    start = ["-c", code] if code else ["-m", "barnes_viewer"]
    return subprocess.run(
        [sys.executable, *start, *map(str, arguments)],
        env=base | environment,
        capture_output=True,
        text=True,
        timeout=200,
    )


def test_inspect(write, capsys):
    path = write("lat,lon,t [°C]\n47,8,1\n46,9,3\n45,7,\n")
    assert main(["inspect", path, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [found[key] for key in ("count", "min", "max", "bounds", "dropped")] == [
        2,
        1,
        3,
        [8, 46, 9, 47],
        {"missing value": 1},
    ]
    assert main(["inspect", path]) == 0
    assert "dropped    missing value: 1" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--sigma", "0"], "greater than 0"),
        (["--sigma", "-1km"], "greater than 0"),
        (["--algorithm", "quick"], "no algorithm 'quick'; choose one of naive"),
        (["--value", "wind"], "no column 'wind'"),
        (["--level", "high"], "level"),
        (["--time", "2020-01-01"], "no times"),
        (["--step", "1e-6"], "past the limit"),
        (["--layers", "rain"], "no layer 'rain'"),
        (["--size", "10x10"], "at least 200"),
        (["--size", "large"], "such as 1400x1000"),
        (["--density", "20"], "from 0.5 to 16"),
        (["--speed", "0"], "from 0.1 to 50"),
        (["--interval", "0.0001"], "isolines"),
        (["--frobnicate"], "nrecognized"),
    ],
)
def test_bad_input_is_one_line_and_status_2(qapp, write, tmp_path, capsys, flags, cause):
    assert main(["render", write(peak_table()), "-o", str(tmp_path / "map.png"), *flags]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not (tmp_path / "map.png").exists()


def test_render_and_screenshot_need_no_display(tmp_path):
    assert run("render", "-o", tmp_path / "a.png", "--size", "900x600", "--sigma", "300km").returncode == 0
    assert Image.open(tmp_path / "a.png").size == (900, 600)
    assert run("--screenshot", tmp_path / "b.png").returncode == 0
    for name in ("a.png", "b.png"):
        assert len(Image.open(tmp_path / name).getcolors(10**6)) > 1000


@pytest.mark.parametrize(
    ("arguments", "environment", "cause"),
    [
        ([], {}, "no display"),
        ([], {"DISPLAY": ":4567"}, "cannot open the display"),
        (["absent.csv", "--screenshot", "x.png"], {}, "absent.csv"),
    ],
)
def test_a_window_that_cannot_open_says_why(arguments, environment, cause):
    result = run(*arguments, **environment)
    [line] = result.stderr.splitlines()
    assert (result.returncode, cause in line) == (2, True)


def test_an_exception_in_a_slot_is_a_message_and_no_abort():
    code = """
from barnes_viewer.gui.startup import application
app = application(offscreen=True)
from PyQt6.QtCore import QTimer
from barnes_viewer.cli import main
def finish():
    window = next(each for each in app.topLevelWidgets() if hasattr(each, "banner"))
    print(window.banner.label.text(), flush=True)
    window.close()
def fail():
    QTimer.singleShot(0, finish)
    1 / 0
QTimer.singleShot(0, fail)
raise SystemExit(main([]))
"""
    result = run(code=code, QT_QPA_PLATFORM="offscreen")
    assert result.returncode == 0
    assert "ZeroDivisionError" in result.stdout


def test_charts_look_the_same_with_no_system_font(write, tmp_path):
    path = write(peak_table())
    no_fonts = {"FONTCONFIG_FILE": write("<fontconfig></fontconfig>", "fonts.conf")}
    assert run("render", path, "-o", tmp_path / "usual.png").returncode == 0
    for name in ("bare.png", "bare.pdf", "bare.svg"):
        assert run("render", path, "-o", tmp_path / name, **no_fonts).returncode == 0
    # The system's settings still choose the hinting, so compare how far the title reaches.
    ends = []
    for name in ("usual.png", "bare.png"):
        title = np.asarray(Image.open(tmp_path / name).convert("L"))[5:28]
        ends.append(np.flatnonzero((title < 100).any(axis=0))[-1])
    assert ends[1] == pytest.approx(ends[0], abs=3)
    assert b"DejaVuSans-Bold" in (tmp_path / "bare.pdf").read_bytes()
    assert 'font-family="DejaVu Sans, Verdana, sans-serif"' in (tmp_path / "bare.svg").read_text()


def test_the_window_command_leaves_garbage_collection_as_it_was():
    with pytest.raises(SystemExit):
        main(["--version"])
    assert gc.isenabled()
    assert gc.get_freeze_count() == 0
