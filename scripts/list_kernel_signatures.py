"""Writes barnes_viewer/kernels/signatures.json, the list of what the window compiles ahead.

It uses a window as a person would, and notes the argument types of each kernel that is called. Run it after you add a
kernel or change the arguments of one. If nothing below reaches a new kernel, add the action that does.
With a path as its argument, it writes the list there instead.
"""

import dataclasses
import json
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from numba.core.dispatcher import Dispatcher
from PyQt6.QtCore import QEventLoop, QPointF

from barnes_viewer import FirstGuess, Grid, analyse, read_stations
from barnes_viewer.analysis.methods import (
    METHODS,
    Barnes,
    Cressman,
    InverseDistance,
    Kriging,
    NaturalNeighbour,
    Nearest,
)
from barnes_viewer.analysis.methods.barnes.parameters import ALGORITHMS
from barnes_viewer.chart.layers import LAYERS
from barnes_viewer.chart.views import fitted_view
from barnes_viewer.cli import main as run_command
from barnes_viewer.gui.control.loading import draw_first_chart
from barnes_viewer.gui.docks import PANELS
from barnes_viewer.gui.readout import readout
from barnes_viewer.gui.startup import application
from barnes_viewer.gui.window import Window
from barnes_viewer.kernels.signatures import FIRST_MAP, LATER, SIGNATURES_FILE, signature_of
from barnes_viewer.projects.samples import FIRST_SAMPLE, sample_settings
from barnes_viewer.state.settings import COMPARISONS, WIND_STYLES, HeightSettings
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport

#: The signatures in the order of their first calls.
called: list[list] = []


def note_calls() -> None:
    """Add to `called` whenever Python calls a kernel with new types, whether or not its code is in the cache."""
    compile_for_arguments = Dispatcher._compile_for_args

    def noting(kernel, *arguments):
        signature = signature_of(kernel, [kernel.typeof_pyval(argument) for argument in arguments])
        if signature not in called:
            called.append(signature)
        return compile_for_arguments(kernel, *arguments)

    Dispatcher._compile_for_args = noting


def write_network(path: Path, count: int) -> str:
    """Write made-up reports from the Alps, and return the file's path."""
    random = np.random.default_rng(1)
    lon, lat, height = random.uniform((5, 44, 0), (12, 49, 2000), (count, 3)).T
    temperature = 10 + 3 * np.sin(lon) + lat - 46 - 0.006 * height + random.normal(0, 0.2, count)
    rain = np.maximum(5 * np.sin(lon + lat), 0)
    table = np.column_stack([np.arange(count), lon, lat, height, temperature, rain, lat - 40, 40 * lon - 200])
    header = "id,lon,lat,elevation [m],temperature [°C],precipitation [mm],wind speed [m/s],wind direction [°]"
    np.savetxt(path, table, ["S%d"] + ["%.3f"] * 7, ",", header=header, comments="", encoding="utf-8")
    return str(path)


def without_elevations(network: str, path: Path) -> str:
    """Write a copy of the reports for which the terrain must supply the heights, and return its path."""
    pd.read_csv(network).drop(columns="elevation [m]").to_csv(path, index=False)
    return str(path)


def settle(window: Window) -> None:
    """Wait until the map and the panels are finished, and stop the script if something was refused."""
    controller = window.controller

    def is_busy() -> bool:
        panels = [panel for panel in window.docks.panels.values() if panel.on_top]
        return controller.busy or window.warning_bar.offer.worker.busy or not all(panel.settled for panel in panels)

    application().processEvents()
    while is_busy():
        application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    if not controller.up_to_date or window.banner.isVisible():
        sys.exit(f"The window refused: {window.banner.label.text()}")


def show(window: Window, settings) -> None:
    """Draw the settings, and point at the map."""
    window.controller.document.apply(settings)
    settle(window)
    scene = window.controller.scene
    readout(scene, scene.viewport.width / 2, scene.viewport.height / 2, with_error=True)


def use_views(window: Window, settings) -> None:
    stations = window.controller.scene.data.stations
    for name in ("lambert", "globe", "plate-carree"):
        show(window, dataclasses.replace(settings, view=fitted_view(stations, name)))
        window.map.pan(right=20, down=10)
        settle(window)
        window.map.zoom(0.2)
        settle(window)
    window.controller.set_viewport(ratio=2.0)
    show(window, settings)
    window.controller.set_viewport(ratio=1.0)


def use_layers(window: Window, settings) -> None:
    show(window, dataclasses.replace(settings, layers=frozenset(layer.name for layer in LAYERS)))
    for style in WIND_STYLES:
        show(window, dataclasses.replace(settings, wind=style))


def use_methods(window: Window, settings) -> None:
    methods = [Barnes(0.5, algorithm) for algorithm in ALGORITHMS]
    methods += [
        Barnes(0.5, "optimized", passes=2),
        Barnes(12.0),
        Kriging(),
        Cressman(1.0),
        NaturalNeighbour(),
        Nearest(),
    ]
    methods += [InverseDistance(radius=1.0), InverseDistance(neighbours=8)]
    assert {type(method) for method in methods} == set(METHODS), "Add the new method here."
    for method in methods:
        for geometry in (None, "plane"):
            show(window, settings.with_field(method=method, geometry=geometry))
    # A fixed grid takes other paths than the screen's nodes. Coarse and fine ones differ too.
    for method in (Barnes(0.5), Barnes(0.5, "optimized", quantize_bits=6), Kriging()):
        for step in (0.02, 0.4):
            fixed_grid = dataclasses.replace(settings, step=step)
            show(window, fixed_grid.with_field(method=method, geometry="plane"))


def use_panels(window: Window, settings) -> None:
    for method in (Kriging(), Barnes(0.5, "optimized")):
        show(window, settings.with_method(method))
        for name in PANELS:
            if name == "timing":  # it takes long, and only repeats the algorithms
                continue
            panel = window.docks.open(name)
            if name == "explanation":
                panel.choose(window.controller.scene, QPointF(window.map.rect().center()))
            settle(window)
        window.docks.close_all()
    settings = window.controller.settings
    show(window, dataclasses.replace(settings, stage=1))
    for mode in COMPARISONS:
        show(window, dataclasses.replace(settings, comparison=dataclasses.replace(settings.comparison, mode=mode)))


def export(reports: str, output: Path, *flags: str) -> None:
    """Write data or a picture. The commands do that with the same code as the window."""
    command = "render" if output.suffix in (".png", ".svg") else "grid"
    if run_command([command, reports, "--value", "temperature", "--sigma", "0.5", "-o", str(output), *flags]):
        sys.exit(f"{output.name} was not written.")


def use_the_rest(folder: Path) -> None:
    """Do what may follow the first map, the likeliest first."""
    window = Window()
    window.resize(760, 500)
    window.show()
    network = write_network(folder / "network.csv", count=150)
    window.files.open([network])
    settle(window)
    settings = window.controller.settings
    show(window, settings.with_selection(value="precipitation"))
    use_views(window, settings)
    use_layers(window, settings)
    use_methods(window, settings)
    use_panels(window, settings)
    window.docks.close_all()
    window.projects.mark_saved(window.controller.settings, None)  # or opening would wait for an answer
    window.files.open([without_elevations(network, folder / "flat.csv")])
    settle(window)
    show(window, window.controller.settings.with_field(heights=HeightSettings("on")))
    window.controller.close(seconds=60)

    export(network, folder / "lines.geojson")
    export(network, folder / "table.csv")
    export(network, folder / "map.svg", "--size", "400x300", "--layers", "field,isolines,fade")
    guess = FirstGuess([0, 20], [40, 60], np.full((2, 2), 10.0))
    analyse(read_stations(network, value="temperature"), Grid(5, 44, 0.5, 14, 10), Barnes(0.5), first_guess=guess)
    crowd = write_network(folder / "crowd.csv", count=31_000)  # so many stations take other paths
    export(crowd, folder / "crowd.geojson", "--algorithm", "optimized")
    export(crowd, folder / "flat.geojson", "--geometry", "plane")
    export(crowd, folder / "crowd.png", "--algorithm", "optimized", "--size", "400x300")


def use_the_program(folder: Path) -> dict[str, list[list]]:
    """Return the signatures of the first map, and those of all later actions."""
    application(offscreen=True)
    store = DataStore()
    draw_first_chart(sample_settings(store, FIRST_SAMPLE), store, Viewport(1280, 930, in_window=True))
    first_count = len(called)
    use_the_rest(folder)
    return {FIRST_MAP: called[:first_count], LATER: called[first_count:]}


def as_json(lists: dict[str, list[list]]) -> str:
    """Return the lists with a line for each signature."""
    parts = []
    for name, signatures in lists.items():
        lines = ",\n".join(f"    {json.dumps(signature)}" for signature in signatures)
        parts.append(f'  "{name}": [\n{lines}\n  ]')
    return "{\n" + ",\n".join(parts) + "\n}\n"


def main() -> None:
    note_calls()
    with tempfile.TemporaryDirectory() as folder:
        for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
            os.environ[name] = folder  # the user's own preferences must play no part
        lists = use_the_program(Path(folder))
    output = Path(sys.argv[1]) if sys.argv[1:] else SIGNATURES_FILE
    output.write_text(as_json(lists), "utf-8")


if __name__ == "__main__":
    main()
