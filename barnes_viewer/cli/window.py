"""`barnes-viewer [FILE]` opens the window."""

import argparse
import os

from .. import __version__
from ..gui.startup import application, has_display, import_numba_alone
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
    import_numba_alone()  # before the flags of the methods import it
    parser = Parser(command="", description="Turn scattered station reports into a map.", epilog=_OTHER_COMMANDS)
    add = parser.add_argument
    add(
        "files",
        nargs="*",
        metavar="FILE",
        help="Station reports, a project, or a project and the reports to apply it to. Default: a sample.",
    )
    add("--follow", action="store_true", help="Redraw when new reports arrive. FILE may then be a folder.")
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
    from ..projects.applying import split_project
    from ..projects.defaults import ANY_METHOD
    from ..projects.following.store import FollowedStore
    from ..projects.project import DataProblem
    from ..state.settings import Settings
    from ..state.store import DataStore
    from ..writers.atomic import check_output
    from .following import files_to_open, followed_folder
    from .settings import settings_of
    from .watched_store import warn_of_task
    from .window_method import settings_for_files

    if arguments.screenshot:
        check_output(arguments.screenshot, input_files(arguments))
    first_file = os.path.abspath(arguments.files[0]) if arguments.files else None
    folder = followed_folder(arguments) if arguments.follow else None
    chart, data_paths = split_project(arguments.files)
    # A chart that is applied to other reports, or follows them, is a new document. Save must not replace its file.
    project = os.path.abspath(chart) if chart and not data_paths and not arguments.follow else None
    read_options = read_options_of(arguments)
    selection = selection_of(arguments)

    warner = Warner(arguments.strict)
    chart_warnings: list[str] = []
    preferred = preferred_method()

    def read(store: DataStore) -> Settings:
        files = files_to_open(arguments, folder) if arguments.follow else arguments.files
        flags = argparse.Namespace(**(vars(arguments) | {"files": files}))
        if first_file and not chart:
            settings = settings_for_files(flags, store, preferred)
        else:
            chart_warner = warner if arguments.screenshot else Warner(arguments.strict, show=chart_warnings.append)
            settings = settings_of(flags, store, chart_warner)
        warn_of_task(warner, store.task(settings.with_method(ANY_METHOD)))
        return settings

    def open_files(window: Window) -> None:
        def on_error(error: Exception) -> None:
            if arguments.screenshot or not first_file:
                window.controller.report(error, "open")
            elif project and isinstance(error, DataProblem):  # the window can ask what to do about the data
                window.projects.open(project)
            elif arguments.follow or (chart and data_paths):  # the import dialog would open the files alone
                window.controller.report(error, "open")
            else:
                window.files.handle_read_error(error, read_options, selection)

        def on_opened() -> None:
            if chart_warnings:
                window.controller.messages.show(" ".join(chart_warnings), "open")
            if arguments.follow:
                window.following.start(folder, go_to_newest=arguments.time is None)

        if not first_file:
            window.time_bar.keep_space(True)  # the sample has several times, and would be drawn twice to make room
        store = FollowedStore() if arguments.follow else None
        window.projects.start_afresh(read, project, on_error, then=on_opened, store=store)
        if first_file and os.path.isfile(first_file) and not arguments.screenshot:
            remember_file(first_file)

    run_window(open_files, arguments.screenshot, arguments.dark)
