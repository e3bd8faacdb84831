"""Records the first release's results. Run it only with that release, commit 82d7e1a, on the path.

git worktree add ../release 82d7e1a
PYTHONPATH=../release:tests .venv/bin/python tests/release/record.py
"""

import json
import tempfile

import numpy as np
import xarray as xr
from release import cases

import barnes_viewer as bv


def write_rich_project():
    """Write a project in which nearly no setting has its default, with made-up data."""
    from barnes_viewer.model.source import Choice, GuessSource, Reading
    from barnes_viewer.scene.library import Library
    from barnes_viewer.scene.project import save_project
    from barnes_viewer.scene.settings import Comparison, Settings, View

    folder, random = cases.PROJECT.parent, np.random.default_rng(1)
    places = random.uniform([6, 45.5], [10, 48], (20, 2)).round(3)
    listed = [f"S{number},{x},{y}\n" for number, (x, y) in enumerate(places)]
    (folder / "list.csv").write_text("code,east,north\n" + "".join(listed))
    for hour in (6, 12):
        rows = [
            f"S{number};02/03/2031 {hour:02}:00;{level};{level / 20 - 40 + x - y / 9 + hour / 3:.1f};{1 + number % 3}\n"
            for number, (x, y) in enumerate(places)
            for level in (850, 700)
            if (hour, number) != (12, 4)
        ]
        text = "code;when;p [hPa];température [°C];trust\n" + "".join(rows).replace(".", ",")
        (folder / f"at-{hour:02}.csv").write_bytes(text.encode("cp1252"))
    guess = {name: (("lat", "lon"), [[275.0, 278], [274, 279]], {"units": "K"}) for name in ("t", "other")}
    xr.Dataset(guess, {"lat": [40, 50], "lon": [0, 15]}).to_netcdf(folder / "guess.nc", format="NETCDF3_CLASSIC")
    paths = tuple(str(folder / name) for name in ("at-06.csv", "at-12.csv"))
    columns = ("east", "north", "EPSG:4326", "code", "when", "p")
    settings = Settings(
        Reading(paths, str(folder / "list.csv"), None, *columns, "day-first", "comma", "cp1252"),
        Choice("température", "2031-03-02T12:00", 20.0, 800.0, "K", 200.0, 330.0, "mean", "trust", ("S7",), fill=400.0),
        View("EPSG:2056", "EPSG:2056", 2640000.0, 1180000.0, 380000.0, 300000.0),
        bv.Barnes(0.7, "optimized", 5, 2, 0.4, 3.0, 20, centre=False),
        "lambert",
        0.02,
        0.25,
        "viridis",
        frozenset({"field", "isolines", "stations", "suspects", "coasts"}),
        GuessSource(str(folder / "guess.nc"), "t", "nearest"),
        True,
        3.5,
        Comparison("swipe", bv.InverseDistance(2.0, 3, 1, neighbours=4), "sphere", 0.3),
        None,
        (7.0, 9.0, 46.0, 47.0),
    )
    save_project(str(cases.PROJECT), settings, Library())


def record():
    from barnes_viewer.scene.compose import Composer
    from barnes_viewer.scene.lesson import read_lesson, step_settings
    from barnes_viewer.scene.library import Library
    from barnes_viewer.scene.project import load_project
    from barnes_viewer.scene.settings import Viewport

    library = Library()

    def chart(settings):
        return cases.scene_results(Composer(library).compose(settings, Viewport(900, 700)))

    lessons = {path.name: read_lesson(path) for path in sorted(cases.HERE.glob("lessons-1/*.toml"))}
    with tempfile.TemporaryDirectory() as folder:
        results = {
            "public": bv.__all__,
            "flags": {command: cases.flags_of(command) for command in cases.COMMANDS},
            "project": cases.project_results(folder),
            "project chart": chart(load_project(str(cases.PROJECT), library)),
            "lessons": {
                name: [chart(step_settings(lesson, number, library)) for number in range(len(lesson.steps))]
                for name, lesson in lessons.items()
            },
        }
    (cases.HERE / "results.json").write_text(json.dumps(results, ensure_ascii=False) + "\n", encoding="utf-8")
    fields = {f"{name}: {key}": values for name in cases.METHODS for key, values in cases.method_results(name).items()}
    np.savez_compressed(cases.HERE / "fields.npz", **fields)


if __name__ == "__main__":
    write_rich_project()
    record()
