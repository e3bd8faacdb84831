"""Projects: all settings as versioned JSON, with the data named by relative path and checksum."""

import dataclasses
import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path

from ..model.errors import InputError
from ..model.file_errors import naming_file
from ..model.shipped import shipped
from ..readers.encodings import as_utf8
from ..readers.files import read_bytes, read_file
from ..state.changes import replaced
from ..state.settings import Settings
from ..state.store import DataStore
from ..writers.atomic import check_output, write_bytes
from .defaults import fitted_to_view
from .migrations import settings_from_version_1
from .schema import decode_settings, encode

FORMAT = "barnes-viewer project"
FORMAT_VERSION = 2
SUFFIX = ".barnes"
#: Before the name of a file that ships with the program, and so has no lasting path.
_SAMPLE = "sample:"
_LARGEST = 20_000_000


class DataProblem(InputError):
    """A file that the project names has moved or changed."""

    def __init__(self, message: str, path: str, moved: bool) -> None:
        super().__init__(message)
        self.path, self.moved = path, moved


def input_paths(settings: Settings) -> list[str]:
    """Return every file that the settings name."""
    station_list = [settings.read_options.stations] if settings.read_options.stations else []
    guesses = [field.guess.path for field in settings.fields if field.guess]
    return [*settings.read_options.paths, *station_list, *guesses]


def _with_paths(settings: Settings, change: Callable[[str], str]) -> Settings:
    """Return the settings with each of their files' paths changed."""
    options = settings.read_options
    station_list = change(options.stations) if options.stations else None
    options = dataclasses.replace(options, paths=tuple(map(change, options.paths)), stations=station_list)
    fields = [replaced(each, "guess.path", change(each.guess.path)) if each.guess else each for each in settings.fields]
    return dataclasses.replace(settings, read_options=options, fields=tuple(fields))


def is_sample(path: str) -> bool:
    return Path(path).parent == shipped("sample_data")


def is_project(path: str) -> bool:
    try:
        small = os.path.isfile(path) and os.path.getsize(path) < _LARGEST
        return path.endswith(SUFFIX) or (
            small and path.endswith(".json") and f'"{FORMAT}"'.encode() in Path(path).read_bytes()
        )
    except OSError:
        return False


def save_project(path: str, settings: Settings, store: DataStore, copy_of: str | None = None) -> None:
    """Write a project file. A recovery copy names the project that it is a `copy_of`."""
    check_output(path, input_paths(settings))
    folder = os.path.dirname(os.path.realpath(path))

    def stored(file: str) -> str:
        try:
            return (
                _SAMPLE + Path(file).name
                if is_sample(file)
                else Path(os.path.relpath(os.path.realpath(file), folder)).as_posix()
            )
        except ValueError:  # on another drive
            return file

    sums = {stored(file): checksum for file, checksum in store.checksums(settings).items() if not is_sample(file)}
    project = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "sha256": sums,
        "settings": encode(_with_paths(settings, stored)),
    }
    if copy_of:
        project["copy_of"] = copy_of
    write_bytes(path, (json.dumps(project, indent=2, ensure_ascii=False) + "\n").encode("utf-8", "backslashreplace"))


def original_of(copy: str) -> str | None:
    """Return the path of the project that a recovery copy belongs to, if it has one."""
    try:
        original = json.loads(Path(copy).read_bytes())["copy_of"]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return original if isinstance(original, str) else None


def _parse(path: str) -> tuple[Settings, dict[str, str]]:
    try:
        project = json.loads(as_utf8(read_bytes(path), None)[0])
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"It is not valid JSON ({error}); restore it from a backup, or mend that place.") from None
    if not isinstance(project, dict) or project.get("format") != FORMAT or not isinstance(project.get("version"), int):
        raise InputError("It is not a Barnes Viewer project; choose a file that Save project wrote.")
    if project["version"] > FORMAT_VERSION:
        raise InputError(f"It is a project of version {project['version']}; update Barnes Viewer to open it.")
    sums = project.get("sha256")
    table = project.get("settings")
    settings = decode_settings(table if project["version"] == FORMAT_VERSION else settings_from_version_1(table))
    if not settings.read_options.paths:
        raise InputError("It names no data file; add one to its list of paths.")
    return settings, sums if isinstance(sums, dict) else {}


def load_project(
    path: str, store: DataStore, moved_to: Mapping[str, str] | None = None, accept_changes: bool = False
) -> Settings:
    with naming_file(path):
        settings, sums = _parse(path)

        def found(name: str) -> str:
            file = os.path.normpath(os.path.join(os.path.dirname(os.path.realpath(path)), name))
            file = (
                str(shipped("sample_data") / Path(name.removeprefix(_SAMPLE)).name)
                if name.startswith(_SAMPLE)
                else file
            )
            actual = (moved_to or {}).get(file, file)
            if not os.path.isfile(actual):
                raise DataProblem(
                    f"Its data file is no longer at {actual}; put it back, or find it through the window.",
                    file,
                    True,
                )
            if not accept_changes and name in sums and read_file(actual).checksum != sums[name]:
                raise DataProblem(
                    f"{Path(actual).name} has changed since the project was saved; "
                    "restore it, or give --accept-changes.",
                    file,
                    False,
                )
            return actual

        settings = _with_paths(settings, found)
    store.task(settings)
    return settings if settings.fit_region else fitted_to_view(settings, store)
