"""Projects: all settings as versioned JSON, with the data named by relative path and checksum."""

import dataclasses
import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError
from ..model.file_errors import naming_file
from ..model.shipped import shipped
from ..readers.encodings import as_utf8
from ..readers.files import read_bytes, read_file
from ..state.changes import replaced
from ..state.fields import with_active_field_present
from ..state.settings import Settings
from ..state.store import DataStore
from ..writers.atomic import check_output, write_bytes
from .defaults import ANY_METHOD, fitted_to_view
from .migrations import settings_from_version_1
from .schema import decode_settings, encode
from .variables import MappedVariable, MappedVariables, mapped_variables

FORMAT = "barnes-viewer project"
FORMAT_VERSION = 2
SUFFIX = ".barnes"
#: Before the name of a file that ships with the program, and so has no lasting path.
_SAMPLE_PREFIX = "sample:"
#: A larger JSON file is data, and is not searched for the name of the format.
_LARGEST_PROJECT_BYTES = 20_000_000
#: The checksum of a sample that has since gained columns, with that of today's file, whose other cells are the same.
_EXTENDED_SAMPLES = {
    "92640ff827468f05d9a8a5902b05ef4b11939fa515d399f1a2f3d82fc6c64336": (
        "ba2915f9e45e38efc301c9652e91d45aac407565cbec1b856e14074aa53d30cf"
    ),
}


class DataProblem(InputError):
    """A file that the project names has moved or changed."""

    def __init__(self, message: str, path: str, moved: bool) -> None:
        super().__init__(message)
        self.path = path
        #: True if the file is missing, and False if its content has changed.
        self.moved = moved


class SavedChart(NamedTuple):
    """What a project file holds."""

    settings: Settings
    #: By the stored name of each file.
    checksums: dict[str, str]
    variables: MappedVariables


def input_paths(settings: Settings) -> list[str]:
    """Return every file that the settings name."""
    station_list = [settings.read_options.stations] if settings.read_options.stations else []
    guesses = [field.guess.path for field in settings.fields if field.guess]
    terrains = [field.heights.terrain for field in settings.fields if field.heights.terrain]
    return [*settings.read_options.paths, *station_list, *guesses, *terrains]


def _with_paths(settings: Settings, change: Callable[[str], str]) -> Settings:
    """Return the settings with each of their files' paths changed."""
    options = settings.read_options
    station_list = change(options.stations) if options.stations else None
    options = dataclasses.replace(options, paths=tuple(map(change, options.paths)), stations=station_list)
    fields = []
    for field in settings.fields:
        if field.guess:
            field = replaced(field, "guess.path", change(field.guess.path))
        if field.heights.terrain:
            field = replaced(field, "heights.terrain", change(field.heights.terrain))
        fields.append(field)
    return dataclasses.replace(settings, read_options=options, fields=tuple(fields))


def is_sample(path: str) -> bool:
    """Return whether a file ships with the program."""
    return Path(path).parent == shipped("sample_data")


def is_project(path: str) -> bool:
    """Return whether a file is a project, judged by its suffix or, for a JSON file, by its content."""
    if path.endswith(SUFFIX):
        return True
    try:
        is_small_json = (
            path.endswith(".json") and os.path.isfile(path) and os.path.getsize(path) < _LARGEST_PROJECT_BYTES
        )
        return is_small_json and f'"{FORMAT}"'.encode() in Path(path).read_bytes()
    except OSError:
        return False


def _folder_of(project_path: str) -> str:
    return os.path.dirname(os.path.realpath(project_path))


def _stored_name(file: str, folder: str) -> str:
    """Return the name under which a project in a folder refers to a file."""
    if is_sample(file):
        return _SAMPLE_PREFIX + Path(file).name
    try:
        return Path(os.path.relpath(os.path.realpath(file), folder)).as_posix()
    except ValueError:  # it is on another drive
        return file


def _path_of(stored_name: str, folder: str) -> str:
    """Return the path of the file that a project in a folder refers to."""
    if stored_name.startswith(_SAMPLE_PREFIX):
        return str(shipped("sample_data") / Path(stored_name.removeprefix(_SAMPLE_PREFIX)).name)
    return os.path.normpath(os.path.join(folder, stored_name))


def save_project(path: str, settings: Settings, store: DataStore, copy_of: str | None = None) -> None:
    """Write a project file. A recovery copy names the project that it is a `copy_of`."""
    check_output(path, input_paths(settings))
    folder = _folder_of(path)
    checksums = {
        _stored_name(file, folder): checksum
        for file, checksum in store.checksums(settings).items()
        if not is_sample(file)
    }
    variables = mapped_variables(settings, store)
    assumed_month = store.reports(settings.read_options).assumed_month
    if assumed_month:  # a later copy of the data would lead to another assumption
        read_options = dataclasses.replace(settings.read_options, month=assumed_month)
        settings = dataclasses.replace(settings, read_options=read_options)
    project = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "sha256": checksums,
        "mapped": [variable._asdict() if variable else None for variable in variables],
        "settings": encode(_with_paths(settings, lambda file: _stored_name(file, folder))),
    }
    if copy_of:
        project["copy_of"] = copy_of
    text = json.dumps(project, indent=2, ensure_ascii=False) + "\n"
    write_bytes(path, text.encode("utf-8", "backslashreplace"))  # a path may hold bytes that are not UTF-8


def original_of(copy: str) -> str | None:
    """Return the path of the project that a recovery copy belongs to, if it has one."""
    try:
        original = json.loads(Path(copy).read_bytes())["copy_of"]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return original if isinstance(original, str) else None


def _decode_variable(entry: object) -> MappedVariable | None:
    """Return an entry of a project's "mapped", or None if it is not as `save_project` writes it."""
    match entry:
        case {
            "column": str(column),
            "unit": str(unit),
            "level": float() | int() | None as level,
            "crs": str() | None as crs,
        }:
            return MappedVariable(column, unit, level, crs)
    return None


def _parse(path: str) -> SavedChart:
    """Return what a project holds, with the files still under their stored names."""
    try:
        project = json.loads(as_utf8(read_bytes(path), None).utf8)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"It is not valid JSON ({error}); restore it from a backup, or mend that place.") from None
    if not isinstance(project, dict) or project.get("format") != FORMAT or not isinstance(project.get("version"), int):
        raise InputError("It is not a Barnes Viewer project; choose a file that Save project wrote.")
    if project["version"] > FORMAT_VERSION:
        raise InputError(f"It is a project of version {project['version']}; update Barnes Viewer to open it.")
    table = project.get("settings")
    if project["version"] < 2:
        table = settings_from_version_1(table)
    settings = decode_settings(table)
    if not settings.read_options.paths:
        raise InputError("It names no data file; add one to its list of paths.")
    checksums = project.get("sha256")
    if not isinstance(checksums, dict):
        checksums = {}
    entries = project.get("mapped")
    variables = tuple(map(_decode_variable, entries)) if isinstance(entries, list) else ()
    return SavedChart(settings, checksums, variables)


def read_chart(path: str) -> SavedChart:
    """Read a project in order to apply it to other reports. Its own need not be there any more."""
    with naming_file(path):
        chart = _parse(path)
    folder = _folder_of(path)
    settings = _with_paths(chart.settings, lambda name: _path_of(name, folder))
    variables = _still_true(chart.variables, settings) or mapped_variables(settings, DataStore())
    return SavedChart(settings, chart.checksums, variables)


def _still_true(variables: MappedVariables, settings: Settings) -> MappedVariables:
    """Return the recorded variables, or none if the project's fields have been edited by hand since."""
    if len(variables) != len(settings.fields):
        return ()
    for variable, field in zip(variables, settings.fields, strict=True):
        named = field.variable.value
        if variable and named and not variable.column.casefold().startswith(named.casefold()):
            return ()
    return variables


def _is_unchanged(path: str, saved_checksum: str) -> bool:
    """Return whether a file holds the data that a project was saved with."""
    return read_file(path).checksum in (saved_checksum, _EXTENDED_SAMPLES.get(str(saved_checksum)))


def has_changed_data(path: str) -> bool:
    """Return whether a file of a project's reports is no longer as it was saved."""
    with naming_file(path):
        settings, checksums, _ = _parse(path)
    folder = _folder_of(path)
    names = [name for name in settings.read_options.paths if name in checksums]
    return not all(_is_unchanged(_path_of(name, folder), checksums[name]) for name in names)


def load_project(
    path: str, store: DataStore, moved_to: Mapping[str, str] | None = None, accept_changes: bool = False
) -> Settings:
    """Read a project and its data, and return its settings.

    It raises DataProblem if a data file is missing, or has changed and `accept_changes` is not set. `moved_to` gives
    the new paths of files that have moved, by their old ones.
    """
    with naming_file(path):
        settings, checksums, _ = _parse(path)
        folder = _folder_of(path)

        def checked_path(stored_name: str) -> str:
            expected = _path_of(stored_name, folder)
            actual = (moved_to or {}).get(expected, expected)
            if not os.path.isfile(actual):
                message = f"Its data file is no longer at {actual}; put it back, or find it through the window."
                raise DataProblem(message, expected, moved=True)
            must_match = stored_name in checksums and not accept_changes
            if must_match and not _is_unchanged(actual, checksums[stored_name]):
                message = (
                    f"{Path(actual).name} has changed since the project was saved; "
                    "restore it, or give --accept-changes. To apply the chart to new reports, name their file too."
                )
                raise DataProblem(message, expected, moved=False)
            return actual

        settings = _with_paths(settings, checked_path)
    # Read the data now, so that any fault in it is raised here.
    store.task(with_active_field_present(settings, store).with_method(ANY_METHOD))
    return settings if settings.fit_region else fitted_to_view(settings, store)
