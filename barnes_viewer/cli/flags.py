"""Declares the flags that several commands share. `settings.py` turns their values into `Settings`."""

import argparse
import dataclasses
import os
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from ..model.errors import InputError
from ..model.guess_source import SAMPLINGS
from ..model.palettes import AUTOMATIC, PALETTES
from ..model.read_options import DATE_ORDERS, ReadOptions
from ..model.selection import REPEAT_RULES, Selection, parse_level
from ..writers.file_format import FileFormat

#: Far beyond any real coordinate, and small enough that sums and differences cannot overflow.
_LARGEST_COORDINATE = 1e15


class Parser(argparse.ArgumentParser):
    """An argument parser that raises InputError, so that a wrong flag is reported like any other bad input."""

    def __init__(self, command: str, description: str, epilog: str | None = None) -> None:
        super().__init__(
            prog=f"barnes-viewer {command}".strip(),
            usage="%(prog)s [FILE ...] [options]",
            description=description,
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that --extent -26,49,34,72 needs no equals sign

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}; see '{self.prog} --help'.")


def _span(text: str) -> float:
    from ..model.number_text import parse_span

    return parse_span(text, "The span")


def parse_numbers(text: str, count: int, flag: str) -> list[float]:
    """Return the numbers of a flag that takes so many, with commas between them."""
    from ..model.number_text import parse_number

    parts = text.split(",")
    if len(parts) != count:
        raise InputError(f"{flag} is {text!r}; give {count} numbers with commas between them.")
    return [parse_number(part, flag) for part in parts]


def parse_extent(text: str, flag: str) -> tuple[float, float, float, float]:
    """Return the west, east, south and north that a flag gives."""
    west, east, south, north = parse_numbers(text, count=4, flag=flag)
    if not all(abs(side) <= _LARGEST_COORDINATE for side in (west, east, south, north)):
        raise InputError(f"{flag} is {text!r}; give finite numbers of at most {_LARGEST_COORDINATE:g}.")
    return west, east, south, north


def add_output_flags(parser: Parser, formats: Sequence[FileFormat]) -> None:
    """Add --output and --progress, and list the formats at the end of the help."""
    add = parser.add_argument
    add("-o", "--output", required=True, help="The file to write. Its suffix chooses one of the formats listed below.")
    add("--progress", action=argparse.BooleanOptionalAction, help="Show a progress bar. Default: only on a terminal.")
    rows = [f"  {', '.join(file_format.suffixes):21} {file_format.title}" for file_format in formats]
    parser.epilog = "\n".join(["output formats:", *rows])


def _add_selection_flags(parser: Parser) -> None:
    add = parser.add_argument_group("selecting reports (a SPAN is in minutes, or has a unit, such as 3h)").add_argument
    add(
        "--value",
        metavar="COLUMN",
        help="The variable to map: a column, a name in a long table, or divergence or vorticity.",
    )
    add("--time", metavar="T|all", help="The time to map, in UTC, such as 2020-07-27T12:00.")
    add("--window", metavar="SPAN", type=_span, help="How far from that time a report may be.")
    add("--level", metavar="L|all", type=parse_level, help="The level to map, such as 500.")
    add("--theta", metavar="KELVIN", type=float, help="Map this isentropic surface instead of a level.")
    add("--fill", metavar="SPAN", type=_span, help="Fill the gaps in a station's time series that are up to this long.")
    add("--sigma-time", metavar="SPAN", type=_span, help="Weight reports by a Gaussian in time of this width.")
    add("--change", metavar="SPAN", type=_span, help="Map the change over this span instead of the value.")
    add("--unit", help="Convert the values to this unit, such as K, C, F, Pa, hPa or inHg.")
    add("--minimum", metavar="VALUE", type=float, help="Drop the values below this.")
    add("--maximum", metavar="VALUE", type=float, help="Drop the values above this.")
    add("--repeated", choices=REPEAT_RULES, help="What to do with several reports at one position. Default: keep.")
    add("--weights", metavar="COLUMN", help="The column with each station's weight.")
    add("--exclude", action="append", metavar="ID|X,Y", help="Leave out a station. Repeat the flag for several.")


def _add_read_option_flags(parser: Parser) -> None:
    add = parser.add_argument_group("reading the file (what is not given is detected)").add_argument
    add("--stations", metavar="LIST", help="A second file with the stations' positions, joined on the station id.")
    add("--crs", help="The positions' coordinate system, such as EPSG:2056, or none for plain coordinates.")
    add("--x", metavar="COLUMN", help="The column with the longitude or easting, by name or number.")
    add("--y", metavar="COLUMN", help="The column with the latitude or northing.")
    add("--id-column", metavar="COLUMN", help="The column with the station id.")
    add("--time-column", metavar="COLUMN|none", help="The column with the time.")
    add("--level-column", metavar="COLUMN|none", help="The column with the level.")
    add("--sheet", metavar="NAME", help="The sheet of a workbook, or the member of an archive.")
    add(
        "--date-order",
        choices=DATE_ORDERS,
        help="How dates are written. year-first is YYYYMMDDHH, and unix counts from 1970.",
    )
    add("--decimal", choices=("point", "comma"), help="The decimal mark.")
    add("--encoding", help="The text's encoding, such as cp1250.")
    add("--where", action="append", metavar="COLUMN=VALUE", help="Read only these rows. Repeat the flag for several.")
    add("--missing", metavar="VALUE,…|none", help="The values that mean missing, such as -9.9,999.")
    add("--skip-rows", metavar="N", type=int, help="The number of lines before the header.")
    add("--month", metavar="YYYY-MM", help="The month of METAR and SYNOP reports, which give only the day.")
    add("--wind-speed", metavar="COLUMN", help="The column with the wind's speed.")
    add("--wind-direction", metavar="COLUMN", help="The column with the direction that the wind blows from.")
    add("--wind-u", metavar="COLUMN", help="The column with the eastward wind, instead of a speed and a direction.")
    add("--wind-v", metavar="COLUMN", help="The column with the northward wind.")
    add("--wind-unit", metavar="UNIT", help="The wind's unit, if the file states none: m/s, kt, km/h or mph.")
    add("--strict", action="store_true", help="Treat a warning as an error, and write nothing.")
    add("--accept-changes", action="store_true", help="Open a project even though its data has changed.")


def add_reading_flags(parser: Parser) -> None:
    """Add the flags that decide which stations a file gives."""
    _add_selection_flags(parser)
    _add_read_option_flags(parser)


def add_method_flags(parser: Parser) -> None:
    """Add the flags that decide how the stations are analysed."""
    from .method_flags import add_parameter_flags

    group = parser.add_argument_group("analysis (a LENGTH is in the stations' unit, or has a unit, such as 100km)")
    add_parameter_flags(group)
    add = group.add_argument
    add(
        "--overlay",
        action="append",
        metavar="VARIABLE[@LEVEL]",
        help="Add this variable as isolines, such as height@500. Repeat the flag for up to three.",
    )
    add("--first-guess", metavar="FILE", help="A gridded field, in NetCDF or GRIB, for the stations to correct.")
    add("--guess-value", metavar="NAME", help="The first guess's variable.")
    add("--guess-sampling", choices=SAMPLINGS, help="How the first guess is interpolated. Default: bilinear.")
    add(
        "--terrain",
        nargs="?",
        const="",
        metavar="FILE",
        help="Correct for height, with a GeoTIFF or NetCDF file of the ground or else ETOPO5; 'off' turns that off.",
    )
    add(
        "--lapse-rate",
        type=float,
        metavar="NUMBER",
        help="Correct for height, with values that fall by this much for each km. Default with --terrain: fitted.",
    )
    add(
        "--geometry",
        help="How distance is measured: plane, sphere, conformal, lambert, mercator, transverse-mercator, "
        "polar-stereographic or a PROJ string.",
    )
    add("--step", metavar="LENGTH", help="Analyse on a fixed grid with this distance between nodes.")


def add_drawing_flags(parser: Parser) -> None:
    """Add the flags that decide how the chart looks."""
    from ..chart.layers import LAYERS

    layer_names = ", ".join(layer.name for layer in LAYERS)
    add = parser.add_argument_group("drawing").add_argument
    add(
        "--projection",
        help="The map's projection: plate-carree, lambert, mercator, transverse-mercator, north-polar, south-polar, "
        "equal-earth, globe or a CRS.",
    )
    add("--view", metavar="X,Y,WIDTH,HEIGHT", help="The centre and size of the view, in the projection's unit.")
    add("--interval", type=float, help="The interval between isolines.")
    add("--wind", metavar="STYLE", help="Draw the analysed wind as barbs, arrows or streamlines, or not at all: off.")
    add("--levels", metavar="A,B,…", help="The values of the isolines and of the edges between colours.")
    add("--limits", metavar="LOW,HIGH", help="The ends of the colour bar, in the chart's unit.")
    add("--title", help="The field's name in the chart's title.")
    add("--palette", help=f"The colours: {', '.join(PALETTES)}. Default: {AUTOMATIC}, which suits the quantity.")
    add("--layers", metavar="A,B,…", help=f"The layers to draw, out of {layer_names}.")
    add("--threshold", type=float, help="The buddy score above which the layer 'suspects' marks a station.")
    add("--increment", action="store_true", default=None, help="Show only what the stations add to the first guess.")
    add("--set", metavar="JSON", help="Any other setting, spelled as in a project file.")
    add("--dark", action="store_true", help="Use the dark theme.")


def _given_fields(arguments: argparse.Namespace, dataclass: Any) -> dict[str, Any]:
    """Return the values of the flags that were given and are named like fields of the dataclass."""
    values = {field.name: getattr(arguments, field.name, None) for field in dataclasses.fields(dataclass)}
    return {name: value for name, value in values.items() if value is not None}


def read_options_of(arguments: argparse.Namespace, base: ReadOptions | None = None) -> ReadOptions:
    """Return `base` as the flags change it. With no base, the options are for the command's files."""
    if base is None:
        base = ReadOptions(tuple(os.path.abspath(path) for path in arguments.files))
    changes = _given_fields(arguments, ReadOptions)
    if "where" in changes:
        changes["where"] = tuple(changes["where"])
    if "stations" in changes:
        changes["stations"] = os.path.abspath(changes["stations"])
    return dataclasses.replace(base, **changes)


def selection_of(arguments: argparse.Namespace, base: Selection | None = None) -> Selection:
    """Return `base`, or else the default selection, as the flags change it."""
    changes = _given_fields(arguments, Selection)
    if "level" in changes or "theta" in changes:  # either replaces the other
        changes = {"level": None, "theta": None, **changes}
    if "exclude" in changes:
        changes["exclude"] = tuple(changes["exclude"])
    return dataclasses.replace(base or Selection(), **changes)


def input_files(arguments: argparse.Namespace) -> list[str | None]:
    """Return the files that the flags name as inputs, which no output may replace."""
    return [*arguments.files, arguments.stations, arguments.first_guess, arguments.terrain]
