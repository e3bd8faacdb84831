"""Guided lessons, read from TOML files. docs/laboratory.md describes the format."""

import dataclasses
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.methods import Barnes
from ..chart.views import NATIVE, fitted_view
from ..model.errors import InputError, one_of
from ..model.file_errors import naming_file
from ..model.read_options import ReadOptions
from ..model.selection import VariableSelection
from ..model.shipped import shipped
from ..model.stations import Stations
from ..readers.encodings import as_utf8
from ..readers.files import read_bytes
from ..state.settings import FieldSettings, Settings, View
from ..state.store import DataStore
from .defaults import SAMPLES, fitted_to_view, opening_settings, sample_settings
from .migrations import changes_from_version_1
from .schema import decode, decode_settings, decode_table

FORMAT_VERSION = 2
#: A step's keys in a file, apart from "settings", and the attribute of `Step` that each one fills.
_STEP_KEYS = {
    "text": "text",
    "sample": "sample",
    "file": "file",
    "panel": "panel",
    "projection": "projection",
    "zoom": "zoom",
    "show": "show",
    "hide": "hide",
}


@dataclass(frozen=True)
class Step:
    text: str
    #: Either of these starts afresh; without them the step goes on from the one before.
    sample: str | None = None
    file: str | None = None
    panel: str | None = None
    projection: str | None = None
    #: West, east, south and north, in the stations' coordinates.
    zoom: tuple[float, float, float, float] | None = None
    show: frozenset[str] = frozenset()
    hide: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Lesson:
    path: Path
    title: str
    steps: list[Step]
    #: For each step, its table of changes to the settings.
    changes: list[Any]


def shipped_lessons() -> list[Path]:
    return sorted((shipped("resources") / "lessons").glob("*.toml"))


def read_lesson(path: Path) -> Lesson:
    with naming_file(str(path)):
        try:
            table = tomllib.loads(as_utf8(read_bytes(str(path)), None)[0].decode())
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"It is not valid TOML ({error}); mend that place.") from None
        version, steps = table.get("version"), table.get("step")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                f"It is a lesson of version {version}; update Barnes Viewer, which reads up to {FORMAT_VERSION}."
            )
        if (
            version not in (1, FORMAT_VERSION)
            or not steps
            or not isinstance(steps, list)
            or not all(isinstance(step, dict) for step in steps)
        ):
            raise InputError("It is not a lesson; it needs version = 2, a title and at least one [[step]].")
        changes = []
        parsed = []
        for number, step in enumerate(steps, start=1):
            change = step.pop("settings", {})
            changes.append(changes_from_version_1(change, f"step {number}: settings") if version == 1 else change)
            parsed.append(decode_table(Step, _STEP_KEYS, step, None, f"step {number}"))
        if not (parsed[0].sample or parsed[0].file):
            raise InputError("Its first step names no data; give it a sample or a file.")
        return Lesson(path, decode(str, table.get("title"), None, "title"), parsed, changes)


def _start(lesson: Lesson, step: Step, changes: Any, store: DataStore) -> Settings:
    if step.sample:
        return sample_settings(store, one_of("sample", step.sample, SAMPLES))
    # The file can only be opened once it is known how to read it, so the changes are first tried on a stand-in.
    file = ReadOptions((str(lesson.path.parent / str(step.file)),))
    field = FieldSettings(VariableSelection(), Barnes(1.0))
    stand_in = Settings(file, (field,), View(NATIVE, None, 0, 0, 1, 1), layers=frozenset())
    wanted = decode_settings(changes, stand_in)
    return opening_settings(store, wanted.read_options, wanted.selection)


def step_settings(lesson: Lesson, number: int, store: DataStore) -> Settings:
    """The same however the step was reached."""
    first = max(index for index, step in enumerate(lesson.steps[: number + 1]) if step.sample or step.file)
    with naming_file(str(lesson.path)):
        settings = _start(lesson, lesson.steps[first], lesson.changes[first], store)
        for index in range(first, number + 1):
            step = lesson.steps[index]
            settings = decode_settings(lesson.changes[index], settings, f"step {index + 1}: settings")
            settings = dataclasses.replace(settings, layers=(settings.layers | step.show) - step.hide)
            if step.projection or step.zoom:
                stations = store.data_for(settings).stations
                if step.zoom:
                    x, y = (
                        axis.ravel()
                        for axis in np.meshgrid(np.linspace(*step.zoom[:2], 9), np.linspace(*step.zoom[2:], 9))
                    )
                    stations = Stations(x, y, x, crs=stations.crs)
                view = fitted_view(stations, step.projection or settings.view.name)
                settings = fitted_to_view(dataclasses.replace(settings, view=view), store)
        return settings
