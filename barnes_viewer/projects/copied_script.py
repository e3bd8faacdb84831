"""Writes the chart on screen as a shell command, or as Python, that makes it again."""

import dataclasses
import json
import shlex
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.methods.barnes import Barnes
from ..analysis.task import Task
from ..chart.compose import Scene
from ..chart.layers import default_layers
from ..chart.scene import SceneField
from ..geo.conformal import CONFORMAL
from ..model.units import convert_unit
from ..model.wind import METRES_PER_SECOND, PER_SECOND, SPEED, WindStations, as_reported
from ..state.customary_unit import with_unit_spelled_out
from ..state.settings import FieldSettings, Settings, Style
from .flag_spelling import changed_parameters, flag_words
from .schema import encode

#: Values by name. Each becomes a flag of the command, or a keyword of a call.
Options = dict[str, Any]


def _changed_fields(instance: Any) -> Options:
    """Return the fields of a dataclass that differ from their defaults."""
    return {
        field.name: getattr(instance, field.name)
        for field in dataclasses.fields(instance)
        if getattr(instance, field.name) != field.default
    }


def _changed_among(instance: Any, *names: str) -> Options:
    """Return those of the named fields that differ from their defaults."""
    return {name: value for name, value in _changed_fields(instance).items() if name in names}


def _data_options(settings: Settings) -> Options:
    """Return how the files are read and which reports are selected, without the files themselves."""
    options = _changed_fields(settings.read_options) | _changed_fields(settings.selection)
    del options["paths"]
    return options


def _analysis_options(settings: Settings) -> Options:
    options: Options = {}
    if not isinstance(settings.method, Barnes):
        options["method"] = settings.method.name
    options |= changed_parameters(settings.method)
    guess = settings.field.guess
    if guess:
        options["first_guess"] = guess.path
        options["guess_sampling"] = guess.sampling
        if guess.variable:
            options["guess_value"] = guess.variable
    options |= _changed_among(settings.field, "geometry", "increment")
    options |= _changed_among(settings, "step", "threshold")
    return options


def _height_options(scene: Scene) -> Options:
    """Return the flags for the correction that is in effect, whether the user or the window chose it."""
    if scene.field.task.heights is None:
        return {}
    heights = scene.settings.field.heights
    return {"terrain": heights.terrain or True} | _changed_among(heights, "lapse_rate")


def _style_options(settings: Settings) -> Options:
    style = settings.field.style
    options: Options = {}
    if style.isoline_interval is not None and style.levels is None:
        options["interval"] = style.isoline_interval
    options |= _changed_among(style, "levels", "limits", "title")
    if style.palette != Style().palette:
        options["palette"] = style.palette
    if settings.wind != "off":
        options["wind"] = settings.wind
    if settings.layers != default_layers():
        options["layers"] = sorted(settings.layers)
    return options


def _may_use_fitted_map(task: Task) -> bool:
    if task.geometry is None:
        return task.method.needs_plane
    return task.geometry in ("conformal", *CONFORMAL)


def _field_table(field: FieldSettings) -> Options:
    """Return a field as a project holds it, without the entries that say nothing."""
    table = encode(field)
    usual = encode(FieldSettings(field.variable, field.method))
    table = {
        key: entry for key, entry in table.items() if key in ("variable", "method", "style") or entry != usual[key]
    }
    table["variable"] = {key: entry for key, entry in table["variable"].items() if entry is not None}
    return table


def _set_option(scene: Scene, settings: Settings) -> Options:
    """Return --set with the settings that have no flag of their own, if any is needed."""
    changes = {name: encode(value) for name, value in _changed_among(settings, "comparison", "stage").items()}
    if len(settings.fields) > 1:
        changes["fields"] = [_field_table(field) for field in settings.fields]
        changes["active_field"] = settings.active_field
    elif pen_changes := _changed_among(settings.field, "isolines", "pen"):
        changes.setdefault("field", {}).update({name: encode(value) for name, value in pen_changes.items()})
    changes |= _changed_among(settings, "coloured_field")
    analysed = [scene.other, *(part.field for part in (scene.active, *scene.fields))]
    if any(_may_use_fitted_map(field.task) for field in analysed if field):
        changes["fit_region"] = encode(settings.fit_region)
    if not settings.field.style.customary:
        changes.setdefault("field", {})["style"] = {"customary": False}
    return {"set": json.dumps(changes)} if changes else {}


def _picture_options(scene: Scene) -> Options:
    view = scene.settings.view
    viewport = scene.viewport
    options: Options = {
        "projection": view.crs or view.name,
        "view": (view.x, view.y, view.width, view.height),
        "size": f"{round(viewport.width * viewport.ratio)}x{round(viewport.height * viewport.ratio)}",
    }
    if viewport.ratio != 1:
        options["density"] = viewport.ratio
    if viewport.dark:
        options["dark"] = True
    return options


def _settings_to_copy(scene: Scene) -> Settings:
    """Return the scene's settings. For a frame of a loop they spell out the fit, since a still would find another."""
    settings = dataclasses.replace(scene.settings, active_field=scene.active.index)
    if len(settings.fields) > 1:  # with no time, the flags would be read at the one that suits the active field
        settings = dataclasses.replace(settings, time_selection=scene.active.settings.time_selection)
    for part in (*scene.fields, scene.active):  # neither the library nor another user has this user's styles
        variable = with_unit_spelled_out(scene.settings.fields[part.index].variable, part.data.summary.series)
        settings = settings.with_field_at(part.index, variable=variable)
    if not scene.viewport.in_loop:
        return settings
    if scene.other and settings.comparison.method:
        comparison = dataclasses.replace(settings.comparison, method=scene.other.task.method)
        settings = dataclasses.replace(settings, comparison=comparison)
    for part in (scene.active, *scene.fields):
        settings = settings.with_field_at(part.index, method=part.field.task.method)
    return settings


def command_for(scene: Scene, output: Sequence[str] = ("-o", "map.png")) -> str:
    """Return a command for a POSIX shell that renders this scene. It ends with the words of `output`."""
    settings = _settings_to_copy(scene)
    options = {
        **_data_options(settings),
        **_analysis_options(settings),
        **_height_options(scene),
        **_style_options(settings),
        **_set_option(scene, settings),
        **_picture_options(scene),
    }
    words = ["barnes-viewer", "render", *settings.read_options.paths]
    for name, value in options.items():
        if name in ("exclude", "where"):  # the flag is repeated, since one entry may hold commas
            for entry in value:
                words += flag_words(name, entry)
        else:
            words += flag_words(name, value)
    return shlex.join([*words, *output])


def _call(function: str, /, *positional: Any, **keywords: Any) -> str:
    """Return the text of a call to one of the library's public names."""
    arguments = [repr(value) for value in positional]
    arguments += [f"{name}={value!r}" for name, value in keywords.items()]
    return f"bv.{function}({', '.join(arguments)})"


def _wind_lines_for(part: SceneField, settings: Settings, source: object, suffix: str) -> list[str]:
    """Return the lines that compute a field of the analysed wind. The library has it in m/s or 1/s."""
    description = part.data.stations.description
    options = {name: value for name, value in _data_options(settings).items() if name not in ("value", "unit")}
    options = {name.removeprefix("wind_"): value for name, value in options.items()}
    for limit in options.keys() & {"minimum", "maximum"}:
        unit = as_reported(part.data.stations).description.unit
        options[limit] = float(convert_unit(np.array(options[limit]), unit, METRES_PER_SECOND))
    method = part.field.task.method  # which may have been adjusted for a derivative
    geometry: str | None = part.field.analysis.space.geometry
    if geometry == "plane":  # only if it is asked for are u and v analysed as they are
        geometry = settings.field.geometry
    is_speed = description.quantity == SPEED
    attribute = "speed" if is_speed else description.quantity
    unit = METRES_PER_SECOND if is_speed else PER_SECOND
    return [
        f"u{suffix}, v{suffix} = " + _call("read_wind", source, **options),
        f"grid{suffix} = " + _call("Grid", **vars(part.field.grid)),
        f"method{suffix} = " + _call(type(method).__name__, **changed_parameters(method)),
        f"wind{suffix} = bv.analyse_wind(u{suffix}, v{suffix}, grid{suffix}, method{suffix}, {geometry!r})",
        f"field{suffix} = wind{suffix}.{attribute}  # in {unit}",
    ]


def _lines_for(part: SceneField, settings: Settings, suffix: str) -> list[str]:
    """Return the lines that compute one field, which is the active one of `settings`. Their names end in `suffix`."""
    paths = settings.read_options.paths
    source = paths[0] if len(paths) == 1 else list(paths)
    if isinstance(part.data.stations, WindStations):
        return _wind_lines_for(part, settings, source, suffix)
    options = {name: value for name, value in _data_options(settings).items() if not name.startswith("wind_")}
    lines = [
        f"stations{suffix} = " + _call("read_stations", source, **options),
        f"grid{suffix} = " + _call("Grid", **vars(part.field.grid)),
        f"method{suffix} = " + _call(type(settings.method).__name__, **changed_parameters(settings.method)),
    ]
    arguments = f"stations{suffix}, grid{suffix}, method{suffix}, {part.field.analysis.space.geometry!r}"
    guess = settings.field.guess
    if guess:
        description = part.data.stations.description
        time = None if description.moment is None else str(description.moment)
        keywords = {"sampling": guess.sampling, "time": time, "level": description.level_value}
        lines.append(f"guess{suffix} = " + _call("read_first_guess", guess.path, guess.variable, **keywords))
        arguments += f", first_guess=guess{suffix}"
    if part.field.task.heights:
        heights = settings.field.heights
        terrain = _call("read_terrain", heights.terrain) if heights.terrain else _call("read_terrain")
        lines.append(f"terrain{suffix} = {terrain}")
        arguments += f", terrain=terrain{suffix}"
        if heights.lapse_rate is not None:
            arguments += f", lapse_rate={heights.lapse_rate!r}"
    lines.append(f"field{suffix} = bv.analyse({arguments})")
    return lines


def python_for(scene: Scene) -> str:
    """Return a Python script that computes the scene's fields, as `field`, `field_2` and so on."""
    settings = _settings_to_copy(scene)
    lines = ["import barnes_viewer as bv"]
    for number, part in enumerate(scene.fields, start=1):
        suffix = "" if number == 1 else f"_{number}"
        lines += ["", *_lines_for(part, settings.alone(part.index), suffix)]
    return "\n".join(lines) + "\n"
