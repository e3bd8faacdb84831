"""Settings and fixtures for all tests."""

import os
from pathlib import Path

# Before Numba and Qt load. `workqueue` aborts if two threads ever enter Numba's own parallel code.
os.environ.setdefault("NUMBA_THREADING_LAYER", "workqueue")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and take the cores from the other workers
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["BARNES_VIEWER_COMPILE_AHEAD"] = "0"  # or each test that runs the window's command would start a compile

import pytest
from hypothesis import HealthCheck, settings

import barnes_viewer as bv

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=30, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real files that BARNES_VIEWER_DATA names. Without it, the test is skipped."""
    folder = os.environ.get("BARNES_VIEWER_DATA")
    if not folder:
        pytest.skip("BARNES_VIEWER_DATA is not set")
    assert Path(folder, "paper").is_dir(), f"BARNES_VIEWER_DATA names {folder}, which holds no reference data"
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def paper(reference_data):
    """The stations of the fast Barnes paper."""
    return bv.read_stations(reference_data / "paper" / "PressQFF_202007271200_3490.csv")


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """Keep preferences and recovery copies out of the real user's folders."""
    folder = tmp_path_factory.mktemp("user")
    for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(folder))
    return folder


@pytest.fixture
def write(tmp_path):
    """A function that writes text or bytes to a file, and returns its path."""

    def write_file(content, name="reports.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / name)

    return write_file


def pytest_sessionfinish(session):
    """Fail the run if a test was skipped although BARNES_VIEWER_NO_SKIPS is set."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("BARNES_VIEWER_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nBARNES_VIEWER_NO_SKIPS is set, and tests were skipped.", red=True)
        session.exitstatus = 1
