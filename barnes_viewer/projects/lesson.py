"""Guided lessons, read from TOML files. docs/laboratory.md describes the format."""

import dataclasses
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.methods import Barnes
from ..chart.fading import FADE
from ..chart.projections import NATIVE
from ..chart.views import fitted_view
from ..model.errors import InputError, one_of
from ..model.file_errors import naming_file
from ..model.read_options import ReadOptions
from ..model.selection import VariableSelection
from ..model.shipped import shipped
from ..model.stations import Stations
from ..readers.encodings import as_utf8
from ..readers.files import read_bytes
from ..state.settings import PLAIN_STYLE, FieldSettings, Settings, View
from ..state.store import DataStore
from .defaults import default_settings, fitted_to_view
from .lesson_controls import control_names, controls_for
from .migrations import changes_from_version_1
from .samples import SAMPLES, sample_settings
from .schema import decode, decode_settings, decode_table

FORMAT_VERSION = 2
#: A step's keys in a file, apart from "settings", and the attribute of `Step` that each one fills.
_STEP_KEYS = {
    "text": "text",
    "sample": "sample",
    "file": "file",
    "panel": "panel",
    "second_panel": "second_panel",
    "controls": "controls",
    "projection": "projection",
    "zoom": "zoom",
    "show": "show",
    "hide": "hide",
}


@dataclass(frozen=True)
class Step:
    """One step of a lesson: what it says, and what the window shows meanwhile."""

    text: str
    #: Either of these starts afresh; without them the step goes on from the one before.
    sample: str | None = None
    file: str | None = None
    panel: str | None = None
    second_panel: str | None = None
    #: The controls to point at. With None they follow from what the step changes.
    controls: tuple[str, ...] | None = None
    projection: str | None = None
    #: West, east, south and north, in the stations' coordinates.
    zoom: tuple[float, float, float, float] | None = None
    #: The names of the layers to switch on and off.
    show: frozenset[str] = frozenset()
    hide: frozenset[str] = frozenset()

    @property
    def names_data(self) -> bool:
        return bool(self.sample or self.file)

    @property
    def panels(self) -> list[str]:
        """The names of the panels that the step shows."""
        return [name for name in (self.panel, self.second_panel) if name]


@dataclass(frozen=True, eq=False)
class Lesson:
    """A lesson as read from its file."""

    path: Path
    title: str
    steps: list[Step]
    #: For each step, its table of changes to the settings.
    changes: list[Any]


def shipped_lessons() -> list[Path]:
    """Return the files of the lessons that ship with the program, in their order."""
    return sorted((shipped("resources") / "lessons").glob("*.toml"))


def title_of_shipped_lesson(path: Path) -> str:
    """Return a lesson's title without reading its steps, which would hold up the launch."""
    head, _, _ = path.read_text("utf-8").partition("[[step]]")
    return str(tomllib.loads(head)["title"])


def _read_toml(path: Path) -> dict[str, Any]:
    text = as_utf8(read_bytes(str(path)), None).utf8
    try:
        return tomllib.loads(text.decode())
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"It is not valid TOML ({error}); mend that place.") from None


def _check_format(table: dict[str, Any]) -> None:
    """Raise InputError unless the table is a lesson of a version that can be read."""
    version = table.get("version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"It is a lesson of version {version}; update Barnes Viewer, which reads up to {FORMAT_VERSION}."
        )
    steps = table.get("step")
    has_steps = isinstance(steps, list) and len(steps) > 0 and all(isinstance(step, dict) for step in steps)
    if version not in range(1, FORMAT_VERSION + 1) or not has_steps:
        raise InputError("It is not a lesson; it needs version = 2, a title and at least one [[step]].")


def _check_step(step: Step, number: int) -> None:
    for name in step.controls or ():
        one_of(f"control in step {number} named", name, control_names())
    if step.second_panel and step.panel in (None, step.second_panel):
        raise InputError(f"Step {number} has a second_panel but no other; name a different one as its panel.")


def read_lesson(path: Path) -> Lesson:
    """Read a lesson's file, or raise InputError. Its settings are checked only when a step is shown."""
    with naming_file(str(path)):
        table = _read_toml(path)
        _check_format(table)
        steps = []
        changes = []
        for number, step_table in enumerate(table["step"], start=1):
            change = step_table.pop("settings", {})
            if table["version"] == 1:
                change = changes_from_version_1(change, f"step {number}: settings")
            changes.append(change)
            steps.append(decode_table(Step, _STEP_KEYS, step_table, None, f"step {number}"))
            _check_step(steps[-1], number)
        if not steps[0].names_data:
            raise InputError("Its first step names no data; give it a sample or a file.")
        title = decode(str, table.get("title"), None, "title")
        return Lesson(path, title, steps, changes)


def step_controls(lesson: Lesson, index: int) -> tuple[str, ...] | None:
    """Return the controls that a step names, or else those of what it changes; None if that has no control."""
    step = lesson.steps[index]
    if step.controls is not None:
        return tuple(dict.fromkeys(step.controls))
    names = controls_for(lesson.changes[index])
    if step.projection and not step.names_data:
        names.append("projection")
    names += sorted(step.show | step.hide)
    return tuple(dict.fromkeys(names)) or None


def _starting_settings(lesson: Lesson, index: int, store: DataStore) -> Settings:
    """Return the default settings for the data that a step names."""
    step = lesson.steps[index]
    if step.sample:
        return sample_settings(store, one_of("sample", step.sample, SAMPLES))
    # The file can only be opened once it is known how to read it, so the changes are first tried on a stand-in.
    read_options = ReadOptions((str(lesson.path.parent / str(step.file)),))
    field = FieldSettings(VariableSelection(), Barnes(1.0))
    view = View(NATIVE, crs=None, x=0, y=0, width=1, height=1)
    stand_in = Settings(read_options, (field,), view, layers=frozenset())
    wanted = decode_settings(lesson.changes[index], stand_in)
    return default_settings(store, wanted.read_options, wanted.selection)


def _with_view_of(step: Step, settings: Settings, store: DataStore) -> Settings:
    """Return the settings with a step's projection and zoom."""
    stations = store.data_for(settings).stations
    if step.zoom:  # fit the view to made-up stations that fill the box
        west, east, south, north = step.zoom
        x, y = np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9))
        stations = Stations(x.ravel(), y.ravel(), values=np.zeros(x.size), crs=stations.crs)
    view = fitted_view(stations, step.projection or settings.view.name)
    return fitted_to_view(dataclasses.replace(settings, view=view), store)


def step_settings(lesson: Lesson, number: int, store: DataStore) -> Settings:
    """Return the settings of a step, counted from 0.

    The steps are replayed from the last one that names data, so the result is the same however the step was reached.
    """
    first = max(index for index, step in enumerate(lesson.steps[: number + 1]) if step.names_data)
    with naming_file(str(lesson.path)):
        settings = _starting_settings(lesson, first, store)
        # A lesson's text speaks of what it shows, which the reader's own styles must not change.
        settings = settings.with_style(palette=PLAIN_STYLE.palette, customary=PLAIN_STYLE.customary)
        # Lessons show what a method does far from the stations, too. A step may still ask for the fading.
        settings = dataclasses.replace(settings, layers=settings.layers - {FADE})
        for index in range(first, number + 1):
            step = lesson.steps[index]
            settings = decode_settings(lesson.changes[index], settings, f"step {index + 1}: settings")
            settings = dataclasses.replace(settings, layers=(settings.layers | step.show) - step.hide)
            if step.projection or step.zoom:
                settings = _with_view_of(step, settings, store)
        return settings
