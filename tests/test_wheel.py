"""The wheel, installed outside the checkout."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

PROJECT = Path(__file__).parent.parent
NO_NETWORK = """
import os, sys
def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        print("tried the network:", event, file=sys.stderr)
        os._exit(99)
sys.addaudithook(refuse)
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, PROJECT],
        check=True,
        capture_output=True,
    )
    install = ["install", "--no-deps", "--no-index", "--target", folder / "site", *folder.glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    (folder / "site" / "sitecustomize.py").write_text(NO_NETWORK)
    subprocess.run(["chmod", "-R", "a-w", folder / "site"], check=True)
    yield folder / "site"
    subprocess.run(["chmod", "-R", "u+w", folder / "site"], check=True)


def respect_permissions():
    """Root writes anywhere, unless it gives up CAP_DAC_OVERRIDE."""
    if sys.platform == "linux" and os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(24, 1, 0, 0, 0) == 0


@pytest.mark.parametrize("home_mode", [0o700, 0o500], ids=["empty home", "read-only home"])
def test_it_draws_the_sample_from_a_read_only_install_with_no_network(installed, tmp_path, home_mode):
    (tmp_path / "home").mkdir(home_mode)
    environment = {
        "PATH": os.environ["PATH"],
        "HOME": str(tmp_path / "home"),
        "PYTHONPATH": str(installed),
        "LANG": "C.UTF-8",
    }
    before = set(installed.rglob("*"))

    def run(*command):
        result = subprocess.run(
            command, cwd=tmp_path, env=environment, preexec_fn=respect_permissions, capture_output=True, text=True
        )
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    assert run(sys.executable, "-c", "import barnes_viewer; print(barnes_viewer.__file__)").startswith(str(installed))
    run(installed / "bin" / "barnes-viewer", "--screenshot", "window.png")
    assert len(Image.open(tmp_path / "window.png").getcolors(10**6)) > 1000
    assert set(installed.rglob("*")) == before
    assert any((tmp_path / "home").rglob("*.nbc")) == (home_mode == 0o700)


def test_the_font_and_its_licence_are_in_the_wheel(installed):
    fonts = {path.name for path in (installed / "barnes_viewer" / "resources" / "fonts").iterdir()}
    assert fonts == {"DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "LICENSE.dejavu"}
