"""The examples in the manual run, and its links lead somewhere."""

import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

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
    (tmp_path / "sample_data").symlink_to(ROOT / "sample_data")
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


def test_the_library_page_names_all_that_is_public():
    text = PAGES["library.md"].read_text()
    assert [name for name in bv.__all__ if not re.search(rf"`(bv\.)?{name}\b", text)] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for file, heading in re.findall(r"\]\(([^)#]+)(?:#([^)]+))?\)", PAGES[name].read_text()):
        target = PAGES[name].parent / file
        assert target.exists()
        assert not heading or f"# {heading.replace('-', ' ')}\n" in target.read_text().lower()
