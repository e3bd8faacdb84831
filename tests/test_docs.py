"""The examples in the manual run, what it names exists, and its links lead somewhere."""

import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import build_pictures
import psutil
import pytest
from PyQt6.QtWidgets import QAbstractButton, QComboBox, QLabel

import barnes_viewer as bv
from barnes_viewer.cli import COMMANDS, main
from barnes_viewer.projects.lesson import read_lesson, step_settings
from barnes_viewer.state.store import DataStore

ROOT = Path(__file__).parent.parent
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[name].read_text(), re.S | re.M)


LINES = [line for name in PAGES for block in blocks(name, "sh") for line in block.splitlines()]
EXAMPLES = sorted({line for line in LINES if line.startswith("barnes-viewer")})


@pytest.fixture(autouse=True)
def beside_the_samples(tmp_path, monkeypatch):
    for folder in ("sample_data", "docs"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "python")])
def test_python_examples_run(name):
    names = {}
    for block in blocks(name, "python"):
        exec(compile(block, name, "exec"), names)
    assert names["bv"] is bv


@pytest.mark.parametrize("line", EXAMPLES)
def test_commands_run(line, request, capsys):
    words = shlex.split(line, comments=True)[1:]
    if "--scheduler" in words:
        from distributed import LocalCluster

        cluster = LocalCluster(
            n_workers=1, processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None
        )
        request.addfinalizer(cluster.close)
        words[words.index("--scheduler") + 1] = cluster.scheduler_address
    if words and words[0] in COMMANDS:
        assert main(words) == 0, capsys.readouterr().err
    else:
        words += ["--screenshot", "window.png"]
        subprocess.run([sys.executable, "-m", "barnes_viewer", *words], check=True, timeout=300)
    assert capsys.readouterr().out if words[0] == "inspect" else Path(words[-1]).stat().st_size > 1000


def test_the_cluster_example_stays_on_loopback_and_its_scheduler_needs_no_package(request, tmp_path):
    from distributed import Client

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(probe.getsockname()[1])
    # In the working folder of `python -m`, this hides the real package.
    (tmp_path / "scheduler").mkdir()
    (tmp_path / "scheduler" / "barnes_viewer.py").write_text("raise ImportError('not installed')")
    (tmp_path / "worker").mkdir()
    started = []
    for line in [line for line in LINES if line.startswith("dask ")]:
        assert "--dashboard-address 127.0.0.1:" in line
        words = shlex.split(line.removesuffix("&").replace("8786", port).replace("8787", "0"))
        process = psutil.Popen([sys.executable, "-m", *words], cwd=tmp_path / words[1], stderr=subprocess.DEVNULL)
        request.addfinalizer(process.wait)
        request.addfinalizer(process.terminate)
        started.append(process)
    address = f"tcp://127.0.0.1:{port}"
    with Client(address, timeout=120, set_as_default=False) as client:
        client.wait_for_workers(2, 120)
    processes = started + [child for process in started for child in process.children(recursive=True)]
    sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert main(["grid", "sample_data/synthetic_europe.csv", "--scheduler", address, "-o", "a.nc"]) == 0


def test_the_lesson_example_opens(write):
    [text] = blocks("laboratory.md", "toml")
    settings = step_settings(read_lesson(Path(write(text, "lesson.toml"))), 1, DataStore())
    assert settings.method == bv.Barnes(2.5, passes=2)
    assert "stations" not in settings.layers


def plain(text):
    """Return a caption as the manual writes it."""
    return " ".join(text.replace("&", "").replace("…", "").split())


def bold_phrases(name):
    return {plain(phrase) for phrase in re.findall(r"\*\*(.+?)\*\*", PAGES[name].read_text(), re.S)}


def menu_paths(menu, before=""):
    for action in menu.actions():
        path = before + plain(action.text())
        yield path
        if action.menu():
            yield from menu_paths(action.menu(), f"{path} ▸ ")


def texts_on_show(parent):
    texts = [widget.text() for widget in parent.findChildren((QLabel, QAbstractButton)) if widget.isVisible()]
    texts += [box.currentText() for box in parent.findChildren(QComboBox) if box.isVisible()]
    return {plain(text) for text in texts}


def test_the_menu_entries_that_are_named_exist(qapp):
    with build_pictures.new_window(800, 600) as window:
        paths = set(menu_paths(window.menuBar()))
    named = {phrase for name in PAGES for phrase in bold_phrases(name) if " ▸ " in phrase}
    in_menus = {phrase for phrase in named if phrase.partition(" ▸ ")[0] in paths}
    assert "File ▸ Open" in in_menus
    assert in_menus - paths == set()


def test_the_walk_through_happens_as_it_is_told(qapp):
    with build_pictures.new_window(800, 600) as window:
        texts = {name: texts_on_show(widget) for name, widget in build_pictures.walk_through(window)}
        settings = window.controller.settings
        assert not window.warning_bar.isVisible()
        window.commands["Export"].trigger()
        texts["export"] = texts_on_show(window)
    assert [field.method.name for field in settings.fields] == ["kriging", "kriging"]

    page = PAGES["walkthrough.md"].read_text()
    quotes = [plain(quote.replace(">", "")) for quote in re.findall(r"(?:^> .*\n)+", page, re.M)]
    about_rows, about_station, about_wind = quotes
    assert about_rows in texts["first-chart"]
    assert about_station in texts["bad-station"]
    assert about_wind in texts["wind-warning"] & texts["wind-unit"]
    before, after = re.search(r"falls from (.+? °C) to (.+? °C)", page).groups()
    assert any(f"left-out RMSE {before}" in text for text in texts["bad-station"])
    assert any(f"left-out RMSE {after}" in text for text in texts["wind-warning"])
    controls = {phrase for phrase in bold_phrases("walkthrough.md") if " ▸ " not in phrase}
    assert controls - set().union(*texts.values()) == set()
    [first_lines] = blocks("walkthrough.md", "csv")
    assert Path("docs/my_stations.csv").read_text().startswith(first_lines)


def test_every_picture_is_shown_and_can_be_renewed():
    shown = {name for page in PAGES.values() for name in re.findall(r"([\w-]+)\.png\)", page.read_text())}
    of_the_window = [name for _, _, names in build_pictures.SCENES for name in names]
    assert shown == {path.stem for path in ROOT.glob("docs/**/*.png")}
    assert shown == {*build_pictures.commands(), *of_the_window, "storm-500hpa"}


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.+?\]\(docs/(.+?)\)", PAGES["README.md"].read_text(), re.M)
    assert sorted([*listed, "README.md"]) == sorted(PAGES)


def test_the_library_page_names_all_that_is_public():
    text = PAGES["library.md"].read_text()
    assert [name for name in bv.__all__ if not re.search(rf"`(bv\.)?{name}\b", text)] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for file, heading in re.findall(r"\]\(([^)#]+)(?:#([^)]+))?\)", PAGES[name].read_text()):
        target = PAGES[name].parent / file
        assert target.exists()
        assert not heading or f"# {heading.replace('-', ' ')}\n" in target.read_text().lower()
