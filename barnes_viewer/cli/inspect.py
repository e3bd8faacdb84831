"""`barnes-viewer inspect`: what was read from a file."""

import argparse
import json
from typing import Any

from . import printable
from .flags import Parser, add_reading_flags, read_options_of, selection_of


def parser() -> Parser:
    parser = Parser("inspect", "Tell what was read from a file, what was chosen, and what was left out.")
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="for programs")
    add_reading_flags(parser)
    return parser


def _project(arguments: argparse.Namespace) -> Any:
    from ..projects.project import is_project, load_project
    from ..state.store import DataStore

    return is_project(arguments.files[0]) and load_project(
        arguments.files[0], DataStore(), None, arguments.accept_changes
    )


def _summary(arguments: argparse.Namespace) -> dict[str, Any]:
    from ..observations.levels import all_levels
    from ..observations.reports import variable_name
    from ..observations.schedule import schedule_of
    from ..observations.select import select
    from ..observations.time_labels import time_label
    from ..readers.reports import read_reports

    read_options, selection = read_options_of(arguments), selection_of(arguments)
    if arguments.files[0].endswith((".barnes", ".json")) and (saved := _project(arguments)):
        read_options, selection = (
            read_options_of(arguments, saved.read_options),
            selection_of(arguments, saved.selection),
        )
    reports = read_reports(read_options)
    stations = select(reports, selection)
    about = stations.description
    return {
        "value": variable_name(reports, selection.value),
        "unit": about.unit,
        "count": len(stations),
        "min": float(stations.values.min()),
        "max": float(stations.values.max()),
        "mean": float(f"{(stations.values / len(stations)).sum():.10g}"),
        "bounds": [
            float(pick(axis))
            for pick in (type(stations.x).min, type(stations.x).max)
            for axis in (stations.x, stations.y)
        ],
        "crs": stations.crs,
        "time": about.time,
        "level": about.level,
        "dropped": dict(about.dropped),
        "columns": reports.roles,
        "variables": reports.variables,
        "times": [time_label(time) for time in schedule_of(reports).all_times],
        "levels": all_levels(reports),
        "notes": list(about.notes),
    }


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {entry}" for key, entry in value.items())
    if isinstance(value, list):
        return ", ".join(map(_as_text, value[:24])) + (f" … ({len(value)} in all)" if len(value) > 24 else "")
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def run(arguments: argparse.Namespace) -> None:
    summary = _summary(arguments)
    if arguments.json:
        print(json.dumps(summary, indent=2))
        return
    notes, summary["dropped"] = summary.pop("notes"), summary["dropped"] or "nothing"
    summary["bounds"] = "x {0:.10g} to {2:.10g}, y {1:.10g} to {3:.10g}".format(*summary["bounds"])
    for key, value in [*summary.items(), *(("note", note) for note in notes)]:
        if value not in ("", None, []):
            print(printable(f"{key:10} {_as_text(value)}"))
