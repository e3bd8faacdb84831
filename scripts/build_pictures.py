"""Renews the pictures of the README and the manual. With names as arguments, such as `globe`, it writes only those.

The gallery's charts are drawn by the commands on its page. The window runs off the screen, with preferences of its own.
"""

import os
import re
import shlex
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

import numpy as np
from PIL import Image
from PyQt6.QtWidgets import QApplication, QWidget

from barnes_viewer.cli import main as run_command
from barnes_viewer.gui.dialogs.import_options import ImportDialog
from barnes_viewer.gui.startup import application
from barnes_viewer.gui.window import Window
from barnes_viewer.projects.samples import FIRST_SAMPLE

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
#: The README's pictures lie in docs/, and all others in docs/pictures/.
README_PICTURES = ("screenshot", "storm-500hpa")
STORM_FILE = "stations/metpy_UPA_obs.csv"
STORM_FLAGS = (
    "--value temperature --level 500 --overlay height --method kriging --wind barbs --wind-unit kt --size 1200x860 "
    "--projection '+proj=lcc +lat_1=33 +lat_2=58 +lat_0=45 +lon_0=-92 +R=6371000' --view 0,0,6.6e6,4.2e6 "
    "--layers field,isolines,extremes,fade,stations,coasts,graticule"
)
#: The window counts as finished once it has been idle for so many rounds of events in a row.
IDLE_ROUNDS = 10
PAUSE_SECONDS = 0.01
TIMEOUT_SECONDS = 600
#: Below 1, so that a rare colour, such as the red of an L, still gets a place in the palette.
FREQUENCY_POWER = 0.75

#: Pictures to take, each as its name and the widget that shows it at that moment.
Views = Iterator[tuple[str, QWidget]]


def with_palette(picture: Image.Image) -> Image.Image:
    """Return the picture in 256 of its own colours.

    Each next colour is the one that those before it serve worst. Pillow's quantizers would merge bands of the colour
    bar that the map hardly uses.
    """
    pixels = np.asarray(picture.convert("RGB")).reshape(-1, 3)
    colours, colour_of_pixel, counts = np.unique(pixels, axis=0, return_inverse=True, return_counts=True)
    colours = colours.astype(int)
    weights = counts**FREQUENCY_POWER
    palette = []
    entries = np.zeros(len(colours), np.uint8)
    errors = np.full(len(colours), 3 * 256**2)
    for entry in range(256):
        chosen = colours[np.argmax(weights * errors)]
        palette.extend(chosen.tolist())
        distances = ((colours - chosen) ** 2).sum(axis=1)
        entries[distances < errors] = entry
        errors = np.minimum(errors, distances)
    result = Image.fromarray(entries[colour_of_pixel].reshape(picture.height, picture.width))
    result.putpalette(palette)
    return result


def shrink(source: Path, name: str) -> None:
    """Write a small copy of a picture into the manual."""
    folder = DOCS if name in README_PICTURES else DOCS / "pictures"
    path = folder / f"{name}.png"
    with_palette(Image.open(source)).save(path, optimize=True)
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size // 1000} kB")


def commands() -> dict[str, list[str]]:
    """Return the arguments of each command that draws a picture, by the picture's name."""
    lines = re.findall(r"^barnes-viewer (.*) -o (\S+)\.png$", (DOCS / "gallery.md").read_text("utf-8"), re.M)
    arguments = {name: shlex.split(words) for words, name in lines}
    storm = Path(os.environ.get("BARNES_VIEWER_DATA", ""), STORM_FILE).resolve()
    if storm.exists():
        arguments["storm-500hpa"] = ["render", str(storm), *shlex.split(STORM_FLAGS)]
    else:
        print(f"docs/storm-500hpa.png stays as it is: set BARNES_VIEWER_DATA to the folder that holds {STORM_FILE}.")
    return arguments


def is_busy(window: Window) -> bool:
    workers = [window.controller, window.warning_bar.offer.worker, window.metrics.validating, window.metrics.comparing]
    if window.files.dialog:
        workers.append(window.files.dialog.worker)
    panels = [panel for panel in window.docks.panels.values() if panel.on_top]
    return any(worker.busy for worker in workers) or not all(panel.settled for panel in panels)


def settle(window: Window) -> None:
    """Wait until the map, the panels and the import dialog are finished."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    idle_rounds = 0
    while idle_rounds < IDLE_ROUNDS:
        if time.monotonic() > deadline:
            raise TimeoutError("The window did not come to rest.")
        time.sleep(PAUSE_SECONDS)
        QApplication.processEvents()
        idle_rounds = 0 if is_busy(window) else idle_rounds + 1
    if window.banner.isVisible():
        raise RuntimeError(f"The window refused: {window.banner.label.text()}")


@contextmanager
def new_window(width: int, height: int) -> Iterator[Window]:
    """Show a window, and end it without a question or a change to the preferences."""
    window = Window()
    window.resize(width, height)
    window.show()
    try:
        yield window
    finally:
        window.projects.recovery.end()
        window.hide()
        window.controller.close(seconds=60)


def import_dialog(window: Window) -> ImportDialog:
    """Return the open import dialog, once it shows its preview."""
    settle(window)
    assert window.files.dialog is not None
    return window.files.dialog


def walk_through(window: Window) -> Views:
    """Take the steps of docs/walkthrough.md. The tests check the page against them."""
    window.files.open([str(DOCS / "my_stations.csv")])
    settle(window)
    window.data.station_count.heading.click()
    settle(window)
    yield "first-chart", window

    window.data.station_count.heading.click()
    window.commands["Import options"].trigger()
    dialog = import_dialog(window)
    yield "import", dialog
    dialog.reject()

    window.data.variable.box.choose("temp_c")
    settle(window)
    yield "bad-station", window

    window.warning_bar.exclude.click()
    window.drawing.symbols.wind.box.choose("barbs")
    settle(window)
    yield "wind-warning", window

    window.warning_bar.import_options.click()
    yield "wind-unit", import_dialog(window)
    import_dialog(window).lists["wind_unit"].choose("kt")
    import_dialog(window).open_button.click()
    settle(window)
    window.data.fields.add.click()
    settle(window)
    yield "finished", window


def first_start(window: Window) -> Views:
    window.files.open_sample(FIRST_SAMPLE)
    settle(window)
    yield "screenshot", window


def lesson(window: Window) -> Views:
    size = window.size()
    window.commands["Why the error falls as 1/n"].trigger()
    settle(window)
    window.present(True)
    window.showNormal()  # the screen that stands in for a real one is too small
    window.resize(size)
    while "convergence" not in window.docks.open_names:
        window.commands["Next step"].trigger()
        settle(window)
    yield "lesson", window


#: Each use of the window, with the window's size and the pictures that the manual takes from it.
SCENES = [
    (first_start, (1440, 900), {"screenshot"}),
    (walk_through, (1120, 680), {"first-chart", "import", "bad-station", "finished"}),
    (lesson, (1366, 768), {"lesson"}),
]


def draw_all(only: set[str], scratch: Path) -> None:
    """Write the pictures that `only` names, or all if it is empty. Each passes through the file `scratch`."""
    application(offscreen=True)
    for name, arguments in commands().items():
        if only and name not in only:
            continue
        with chdir(ROOT):
            if run_command([*arguments, "-o", str(scratch)]):
                sys.exit(f"{name}.png was not drawn.")
        shrink(scratch, name)
    for use, size, names in SCENES:
        wanted = names & only if only else names
        if not wanted:
            continue
        with new_window(*size) as window:
            for name, widget in use(window):
                if name in wanted:
                    widget.grab().save(str(scratch))
                    shrink(scratch, name)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
            os.environ[name] = folder  # the user's own preferences and styles must play no part
        draw_all(set(sys.argv[1:]), Path(folder, "picture.png"))


if __name__ == "__main__":
    main()
