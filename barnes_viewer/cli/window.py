"""`barnes-viewer [FILE]`: the window."""

import argparse
import os

from .. import __version__
from ..gui.startup import application, has_display
from ..model.errors import InputError
from .flags import Parser, add_drawing_flags, add_method_flags, add_reading_flags, read_options_of, selection_of

_COMMANDS = """other commands, each with its own --help:
  inspect FILE              tell what was read
  grid FILE... -o out.nc    analyse onto a grid: NetCDF, GeoTIFF, GeoJSON or CSV
  render FILE -o map.png    draw a chart, with no display
  reproduce FOLDER          recompute the tables of the fast Barnes paper"""


def parser() -> Parser:
    parser = Parser(
        "", "Turn scattered station reports into a map. FILE may be a project; with none, a sample.", _COMMANDS
    )
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--screenshot", metavar="PNG", help="save the window once it is drawn, and exit")
    parser.add_argument("--version", action="version", version=f"barnes-viewer {__version__}")
    add_reading_flags(parser)
    add_method_flags(parser)
    add_drawing_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> None:
    if not has_display() and not arguments.screenshot:
        raise InputError(
            "There is no display to open a window on; draw a chart with 'barnes-viewer render -o map.png'."
        )
    application(offscreen=not has_display())
    from ..gui.app import run_window
    from ..gui.preferences import remember_file
    from ..gui.window import Window
    from ..projects.project import DataProblem, is_project
    from ..writers.atomic import check_output
    from .settings import settings_of

    if arguments.screenshot:
        check_output(arguments.screenshot, [*arguments.files, arguments.stations, arguments.first_guess])
    first = os.path.abspath(arguments.files[0]) if arguments.files else None
    project = first if first and is_project(first) else None
    read_options, selection = read_options_of(arguments), selection_of(arguments)

    def open_first(window: Window) -> None:
        def fail(error: Exception) -> None:
            if arguments.screenshot or not first:
                window.controller.report(error, "open")
            elif project and isinstance(error, DataProblem):  # the window can ask
                window.projects.open(project)
            else:
                window.files.recover(error, read_options, selection)

        window.projects.start_afresh(lambda store: settings_of(arguments, store), project, fail)
        if first and os.path.isfile(first) and not arguments.screenshot:
            remember_file(first)

    run_window(open_first, arguments.screenshot, arguments.dark)
