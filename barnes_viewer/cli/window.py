"""`barnes-viewer [FILE]` opens the window."""

import argparse
import os

from .. import __version__
from ..gui.startup import application, has_display
from ..model.errors import InputError
from .flags import (
    Parser,
    add_drawing_flags,
    add_method_flags,
    add_reading_flags,
    input_files,
    read_options_of,
    selection_of,
)
from .warnings import Warner

_OTHER_COMMANDS = """other commands, each with its own --help:
  inspect FILE              Print what was read from a file.
  grid FILE... -o out.nc    Write a grid, isolines or a table of stations.
  render FILE -o map.png    Draw a chart or a loop, with no display.
  reproduce FOLDER          Recompute the tables of the fast Barnes paper."""


def parser() -> Parser:
    parser = Parser(command="", description="Turn scattered station reports into a map.", epilog=_OTHER_COMMANDS)
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="Station reports, or a project. Default: a sample.")
    add("--screenshot", metavar="PNG", help="Save a picture of the window once it is drawn, and exit.")
    add("--version", action="version", version=f"barnes-viewer {__version__}")
    add_reading_flags(parser)
    add_method_flags(parser)
    add_drawing_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> None:
    if not has_display() and not arguments.screenshot:
        raise InputError(
            "There is no display to open a window on; draw a chart with 'barnes-viewer render -o map.png'."
        )
    application(offscreen=not has_display())  # before the imports below, so that a missing library is reported
    from ..gui.app import run_window
    from ..gui.preferences import preferred_method, remember_file
    from ..gui.window import Window
    from ..projects.defaults import ANY_METHOD
    from ..projects.project import DataProblem, is_project
    from ..state.settings import Settings
    from ..state.store import DataStore
    from ..writers.atomic import check_output
    from .settings import settings_of
    from .watched_store import warn_of_task
    from .window_method import settings_for_files

    if arguments.screenshot:
        check_output(arguments.screenshot, input_files(arguments))
    first_file = os.path.abspath(arguments.files[0]) if arguments.files else None
    project = first_file if first_file and is_project(first_file) else None
    read_options = read_options_of(arguments)
    selection = selection_of(arguments)

    warner = Warner(arguments.strict)
    preferred = preferred_method()

    def read(store: DataStore) -> Settings:
        if first_file and not project:
            settings = settings_for_files(arguments, store, preferred)
        else:
            settings = settings_of(arguments, store)
        warn_of_task(warner, store.task(settings.with_method(ANY_METHOD)))
        return settings

    def open_files(window: Window) -> None:
        def on_error(error: Exception) -> None:
            if arguments.screenshot or not first_file:
                window.controller.report(error, "open")
            elif project and isinstance(error, DataProblem):  # the window can ask what to do about the data
                window.projects.open(project)
            else:
                window.files.handle_read_error(error, read_options, selection)

        window.projects.start_afresh(read, project, on_error)
        if first_file and os.path.isfile(first_file) and not arguments.screenshot:
            remember_file(first_file)

    run_window(open_files, arguments.screenshot, arguments.dark)
