"""`barnes-viewer inspect` prints what was read from a file."""

import argparse
import json
from typing import Any

from ..model.read_options import ReadOptions
from ..model.selection import Selection
from .flags import Parser, add_reading_flags, read_options_of, selection_of
from .terminal import printable
from .warnings import Warner

#: A longer list is cut short in the text, though not in JSON. A day of hourly times just fits.
_MAX_LISTED = 24
_KEY_WIDTH = 10


def parser() -> Parser:
    parser = Parser("inspect", "Print what was read from a file, what was selected, and what was left out.")
    parser.add_argument("files", nargs="+", metavar="FILE", help="Station reports, or a project.")
    parser.add_argument("--json", action="store_true", help="Print JSON, for other programs to read.")
    add_reading_flags(parser)
    return parser


def _options_and_selection(arguments: argparse.Namespace) -> tuple[ReadOptions, Selection]:
    """Return what to read and what to select. For a project, these are its own, as the flags change them."""
    path = arguments.files[0]
    if path.endswith((".barnes", ".json")):  # only then is it worth importing what a project needs
        from ..projects.project import is_project, load_project
        from ..state.store import DataStore

        if is_project(path):
            project = load_project(path, DataStore(), accept_changes=arguments.accept_changes)
            return read_options_of(arguments, project.read_options), selection_of(arguments, project.selection)
    return read_options_of(arguments), selection_of(arguments)


def _summary(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the facts to print. Other programs rely on the keys."""
    from ..model.wind import as_reported
    from ..observations.levels import all_levels
    from ..observations.outliers import stray_notes
    from ..observations.reports import reports_holding, variable_name
    from ..observations.schedule import schedule_of
    from ..observations.select import select
    from ..observations.time_labels import time_label
    from ..readers.reports import read_reports

    read_options, selection = _options_and_selection(arguments)
    reports = reports_holding(read_reports(read_options), selection.value)
    stations = as_reported(select(reports, selection))
    description = stations.description
    Warner(arguments.strict).warn(description.warnings, description.source)
    mean = (stations.values / len(stations)).sum()  # divided first, so that huge values cannot overflow
    bounds = (stations.x.min(), stations.y.min(), stations.x.max(), stations.y.max())
    return {
        "value": variable_name(reports, selection.value),
        "unit": description.unit,
        "count": len(stations),
        "min": float(stations.values.min()),
        "max": float(stations.values.max()),
        "mean": float(f"{mean:.10g}"),
        "bounds": [float(side) for side in bounds],
        "crs": stations.crs,
        "time": description.time,
        "level": description.level,
        "dropped": dict(description.dropped),
        "columns": reports.roles,
        "variables": reports.variables,
        "wind": list(reports.wind_variables),
        "times": [time_label(time) for time in schedule_of(reports).all_times],
        "levels": all_levels(reports),
        "notes": [*description.notes, *stray_notes(stations)],
        "warnings": list(description.warnings),
    }


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {entry}" for key, entry in value.items())
    if isinstance(value, list):
        listed = ", ".join(_as_text(entry) for entry in value[:_MAX_LISTED])
        return f"{listed} … ({len(value)} in all)" if len(value) > _MAX_LISTED else listed
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _print_as_text(summary: dict[str, Any]) -> None:
    """Print a line for each fact that is not empty, and one for each note."""
    facts = dict(summary)
    notes = facts.pop("notes")
    del facts["warnings"]  # they are on standard error
    west, south, east, north = facts["bounds"]
    facts["bounds"] = f"x {west:.10g} to {east:.10g}, y {south:.10g} to {north:.10g}"
    facts["dropped"] = facts["dropped"] or "nothing"
    lines = list(facts.items()) + [("note", note) for note in notes]
    for key, value in lines:
        if value not in ("", None, []):
            print(printable(f"{key:{_KEY_WIDTH}} {_as_text(value)}"))


def run(arguments: argparse.Namespace) -> None:
    summary = _summary(arguments)
    if arguments.json:
        print(json.dumps(summary, indent=2))
    else:
        _print_as_text(summary)
