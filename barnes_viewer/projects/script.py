"""The map on screen as a command, or as Python."""

import dataclasses
import json
import shlex
from collections.abc import Iterator
from typing import Any

from ..analysis.methods.barnes import Barnes
from ..analysis.task import Task
from ..chart.compose import Scene
from ..chart.layers import default_layers
from ..geo.conformal import CONFORMAL
from ..model.read_options import ReadOptions
from ..model.selection import Selection
from ..state.settings import Style
from .schema import encode


def _given(value: Any, always: tuple[str, ...] = ()) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    return {
        field.name: getattr(value, field.name)
        for field in dataclasses.fields(value)
        if field.name in always or getattr(value, field.name) != field.default
    }


def _data_options(read_options: ReadOptions, selection: Selection) -> dict[str, Any]:
    return {name: value for name, value in (_given(read_options) | _given(selection)).items() if name != "paths"}


def _flag(name: str, value: Any) -> Iterator[str]:
    flag = "--" + name.replace("_", "-")
    if isinstance(value, bool):
        yield flag if value else f"--no-{flag[2:]}"
        return
    for each in value if name == "exclude" else [value]:
        text = ",".join(map(str, each)) if isinstance(each, tuple | list) else "none" if each is None else str(each)
        yield from [f"{flag}={text}"] if text.startswith("-") else [flag, text]


def _may_use_fitted_map(task: Task) -> bool:
    if task.geometry is None:
        return task.method.needs_plane
    return task.geometry in ("conformal", *CONFORMAL)


def command_for(scene: Scene) -> str:
    """For a POSIX shell."""
    settings, view, viewport = scene.settings, scene.settings.view, scene.viewport
    options = _data_options(settings.read_options, settings.selection)
    if not isinstance(settings.method, Barnes):
        options["method"] = settings.method.name
    options |= _given(settings.method)
    if guess := settings.field.guess:
        options |= {
            "first_guess": guess.path,
            "guess_sampling": guess.sampling,
            **({"guess_value": guess.variable} if guess.variable else {}),
        }
    field = settings.field
    options |= {name: value for name, value in _given(field).items() if name in ("geometry", "increment")}
    options |= {name: value for name, value in _given(settings).items() if name in ("step", "threshold")}
    if field.style.isoline_interval is not None:
        options["interval"] = field.style.isoline_interval
    if field.style.palette != Style().palette:
        options["palette"] = field.style.palette
    if settings.layers != default_layers():
        options["layers"] = sorted(settings.layers)
    rare = {name: encode(value) for name, value in _given(settings).items() if name in ("comparison", "stage")}
    if any(_may_use_fitted_map(field.task) for field in (scene.field, scene.other) if field):
        rare["fit_region"] = encode(settings.fit_region)
    if rare:
        options["set"] = json.dumps(rare)
    options |= {"projection": view.crs or view.name, "view": (view.x, view.y, view.width, view.height)}
    options["size"] = f"{round(viewport.width * viewport.ratio)}x{round(viewport.height * viewport.ratio)}"
    options |= ({"density": viewport.ratio} if viewport.ratio != 1 else {}) | ({"dark": True} if viewport.dark else {})
    flags = [word for name, value in options.items() for word in _flag(name, value)]
    return shlex.join(["barnes-viewer", "render", *settings.read_options.paths, *flags, "-o", "map.png"])


def _call(name: str, *positional: Any, **named: Any) -> str:
    return f"bv.{name}({', '.join([*map(repr, positional), *(f'{key}={value!r}' for key, value in named.items())])})"


def python_for(scene: Scene) -> str:
    settings, about = scene.settings, scene.data.stations.description
    paths, guess = settings.read_options.paths, settings.field.guess
    lines = ["import barnes_viewer as bv", ""]
    lines.append(
        "stations = "
        + _call(
            "read_stations",
            paths[0] if len(paths) == 1 else list(paths),
            **_data_options(settings.read_options, settings.selection),
        )
    )
    lines.append("grid = " + _call("Grid", **vars(scene.field.grid)))
    lines.append("method = " + _call(type(settings.method).__name__, **_given(settings.method)))
    if guess:
        time = None if about.moment is None else str(about.moment)
        lines.append(
            "guess = "
            + _call(
                "read_first_guess",
                guess.path,
                guess.variable,
                sampling=guess.sampling,
                time=time,
                level=about.level_value,
            )
        )
    start = ", first_guess=guess" if guess else ""
    lines.append(f"field = bv.analyse(stations, grid, method, {scene.field.analysis.space.geometry!r}{start})")
    return "\n".join(lines) + "\n"
