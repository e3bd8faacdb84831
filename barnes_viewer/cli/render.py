"""`barnes-viewer render`: a chart as a picture."""

import argparse
import re

from ..gui.startup import application
from ..model.errors import InputError
from ..model.selection import ALL
from .flags import Parser, add_drawing_flags, add_method_flags, add_reading_flags
from .progress import ProgressBar


def parser() -> Parser:
    parser = Parser("render", "Draw the window's chart, with no display. FILE may be a project; with none, the sample.")
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE")
    add("-o", "--output", required=True, help=".png, .pdf or .svg; or .gif or .webp for a loop of all times")
    add("--size", default="1400x1000", metavar="WIDTHxHEIGHT", help="in pixels (default: %(default)s)")
    add("--density", type=float, default=1.0, help="2 draws lines and text twice as large, for fine screens and print")
    add("--speed", type=float, default=4.0, help="a loop's frames a second (default: 4)")
    add("--progress", action=argparse.BooleanOptionalAction, help="show a progress bar (default: on a terminal)")
    add_reading_flags(parser)
    add_method_flags(parser)
    add_drawing_flags(parser)
    return parser


def run(arguments: argparse.Namespace) -> None:
    size, density = re.fullmatch(r"(\d{1,9})[x×](\d{1,9})", arguments.size), arguments.density
    if not size or not 0.5 <= density <= 16 or not 0.1 <= arguments.speed <= 50:
        raise InputError(
            "A size is out of range; give --size like 1400x1000, --density from 0.5 to 16 and --speed from 0.1 to 50."
        )
    application(offscreen=True)
    from ..paint.pictures import is_loop, write_picture
    from ..state.settings import Viewport
    from ..state.store import DataStore
    from ..writers.atomic import check_output
    from .settings import settings_of

    check_output(arguments.output, arguments.files)
    if is_loop(arguments.output) and arguments.time == ALL:
        arguments.time = None
    viewport = Viewport(1400, 1000, dark=arguments.dark).for_file(int(size[1]), int(size[2]), density)
    store, bar = DataStore(), ProgressBar(arguments.progress)
    try:
        write_picture(arguments.output, settings_of(arguments, store), store, viewport, arguments.speed, bar.show)
    finally:
        bar.end_line()
