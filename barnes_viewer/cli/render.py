"""`barnes-viewer render` writes the chart to a picture file. It uses no widget."""

import argparse
import re

from ..model.errors import InputError
from ..model.selection import ALL
from ..paint.application import loading_qt, start_offscreen
from ..paint.paper import ORIENTATIONS, PAPER_SIZES, Paper
from ..paint.picture_options import DEFAULT_SPEED, DENSITY_RANGE, SPEED_RANGE, PictureOptions
from ..writers.atomic import check_output
from ..writers.file_format import format_of
from .flags import Parser, add_drawing_flags, add_method_flags, add_output_flags, add_reading_flags, input_files
from .progress import ProgressBar
from .warnings import Warner

_DESCRIPTION = """Draw the window's chart, or its loop through all times, and write it to a file.
No display is needed. A project followed by files of reports is applied to them."""
_DEFAULT_SIZE = "1400x1000"
_EFFECT_OF_STRAY = (
    "the fitted view and the range of the colours leave it out; "
    "give a --view that holds it, or correct its position in the file if that is wrong."
)


def _range_text(limits: tuple[float, float]) -> str:
    lowest, highest = limits
    return f"from {lowest:g} to {highest:g}"


def parser() -> Parser:
    with loading_qt():
        from ..paint.formats import PICTURE_FORMATS

    parser = Parser("render", _DESCRIPTION)
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="Station reports, a project, or both. Default: the sample.")
    add_output_flags(parser, PICTURE_FORMATS)
    add(
        "--size",
        metavar="WIDTHxHEIGHT",
        help=f"The size in pixels. Default: {_DEFAULT_SIZE}. "
        "With --paper, the chart shows the same region as a picture of this size; without --size it fills the sheet.",
    )
    add("--paper", type=str.lower, choices=PAPER_SIZES, help="Put a PDF on a sheet of this size, with margins.")
    add("--orientation", type=str.lower, choices=ORIENTATIONS, help="How the paper is turned. Default: landscape.")
    add(
        "--density",
        type=float,
        default=1.0,
        help=f"How large lines and text are, {_range_text(DENSITY_RANGE)}. "
        "Use 2 for high-resolution screens and print. Default: %(default)g.",
    )
    add(
        "--speed",
        type=float,
        default=DEFAULT_SPEED,
        help=f"A loop's frames per second, {_range_text(SPEED_RANGE)}. Default: %(default)g.",
    )
    add_reading_flags(parser)
    add_method_flags(parser)
    add_drawing_flags(parser)
    return parser


def _paper(arguments: argparse.Namespace) -> Paper | None:
    if arguments.paper:
        return Paper(arguments.paper, arguments.orientation or "landscape")
    if arguments.orientation:
        raise InputError("--orientation turns a sheet of paper; give its size too, such as --paper a4.")
    return None


def _picture_options(arguments: argparse.Namespace) -> PictureOptions:
    paper = _paper(arguments)
    if paper and arguments.size is None:
        width, height = paper.printable_pixels
        return PictureOptions(width=width, height=height, dark=arguments.dark, paper=paper)
    text = _DEFAULT_SIZE if arguments.size is None else arguments.size
    size = re.fullmatch(r"(?P<width>\d{1,9})[x×](?P<height>\d{1,9})", text)
    if not size:
        raise InputError(f"--size is {arguments.size!r}; give a width and a height in pixels, such as 1400x1000.")
    return PictureOptions(
        width=int(size["width"]),
        height=int(size["height"]),
        density=arguments.density,
        frames_per_second=arguments.speed,
        dark=arguments.dark,
        paper=paper,
    )


def run(arguments: argparse.Namespace) -> None:
    from ..paint.export import write_picture
    from ..paint.formats import PICTURE_FORMATS
    from ..paint.picture_format import LoopFormat
    from .settings import settings_of
    from .watched_store import WatchedStore

    options = _picture_options(arguments)
    check_output(arguments.output, input_files(arguments))
    file_format = format_of(arguments.output, PICTURE_FORMATS)
    if isinstance(file_format, LoopFormat) and arguments.time == ALL:
        arguments.time = None  # a loop has a frame for each time, where a still would mix all times in one map
    start_offscreen()
    store = WatchedStore(_EFFECT_OF_STRAY, notes_gross_errors=True)
    settings = settings_of(arguments, store)
    with ProgressBar(arguments.progress) as progress_bar:
        store.warner = Warner(arguments.strict, show=progress_bar.print_problem)
        write_picture(arguments.output, settings, store, options, progress=progress_bar.show)
