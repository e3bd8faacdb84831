"""The flags that the commands share. This module stays light, so that --help is quick."""

import argparse
import dataclasses
import os
import re
from typing import Any, NoReturn

from ..model.errors import InputError
from ..model.guess_source import SAMPLINGS
from ..model.read_options import DATE_ORDERS, ReadOptions
from ..model.selection import REPEAT_RULES, Selection, parse_level

_LARGEST_COORDINATE = 1e15


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, description: str, epilog: str | None = None) -> None:
        super().__init__(
            f"barnes-viewer {command}".strip(), "%(prog)s [FILE ...] [options]", description, epilog, allow_abbrev=False
        )
        self.formatter_class = argparse.RawDescriptionHelpFormatter
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that --extent -26,49,34,72 needs no equals sign

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}; see '{self.prog} --help'.")


def _span(text: str) -> float:
    from ..geo.formatting import parse_span

    return parse_span(text, "The span")


def coordinates(text: str, flag: str) -> list[float]:
    """Return the four numbers of a flag that names a rectangle."""
    from .settings import numbers

    found = numbers(text, 4, flag)
    if not all(abs(number) <= _LARGEST_COORDINATE for number in found):
        raise InputError(f"{flag} is {text!r}; give finite numbers of at most {_LARGEST_COORDINATE:g}.")
    return found


def add_reading_flags(parser: Parser) -> None:
    add = parser.add_argument_group("choosing reports (a SPAN is in minutes, or like 3h)").add_argument
    add("--value", metavar="COLUMN", help="the variable to map")
    add("--time", metavar="T|all", help="such as 2020-07-27T12:00, in UTC")
    add("--window", metavar="SPAN", type=_span, help="how far from that time a report may be")
    add("--level", metavar="L|all", type=parse_level, help="such as 500")
    add("--theta", metavar="KELVIN", type=float, help="an isentropic surface instead of a level")
    add("--fill", metavar="SPAN", type=_span, help="fill gaps in a station's series up to this long")
    add("--sigma-time", metavar="SPAN", type=_span, help="weight reports by their distance in time")
    add("--change", metavar="SPAN", type=_span, help="map the change over this span, such as 3h")
    add("--unit", help="convert to K, C, F, Pa, hPa or inHg")
    add("--minimum", metavar="VALUE", type=float, help="drop values below this")
    add("--maximum", metavar="VALUE", type=float, help="drop values above this")
    add("--repeated", choices=REPEAT_RULES, help="what to do with repeated positions (default: keep)")
    add("--weights", metavar="COLUMN", help="each station's certainty")
    add("--exclude", action="append", metavar="ID|X,Y", help="leave out a station; may be given again")
    add = parser.add_argument_group("settling what a file leaves open").add_argument
    add("--stations", metavar="LIST", help="a file with the positions, joined on the station id")
    add("--crs", help="the positions' coordinate system, such as EPSG:2056, or none")
    add("--x", metavar="COLUMN", help="longitude or easting, by name or number")
    add("--y", metavar="COLUMN", help="latitude or northing")
    add("--id-column", metavar="COLUMN")
    add("--time-column", metavar="COLUMN|none")
    add("--level-column", metavar="COLUMN|none")
    add("--sheet", metavar="NAME", help="a workbook's sheet, or an archive's member")
    add("--date-order", choices=DATE_ORDERS, help="year-first is YYYYMMDDHH; unix counts from 1970")
    add("--decimal", choices=("point", "comma"))
    add("--accept-changes", action="store_true", help="open a project although its data has changed")
    add("--encoding", help="such as cp1250")


def add_method_flags(parser: Parser) -> None:
    from .method_flags import add_parameter_flags

    group = parser.add_argument_group("analysis (a LENGTH is in the stations' unit, or like 100km)")
    add_parameter_flags(group)
    add = group.add_argument
    add("--first-guess", metavar="NETCDF", help="a gridded field for the stations to correct")
    add("--guess-value", metavar="NAME", help="its variable")
    add("--guess-sampling", choices=SAMPLINGS, help="default: bilinear")
    add(
        "--geometry",
        help="plane, sphere, conformal, lambert, mercator, transverse-mercator, polar-stereographic or a PROJ string",
    )
    add("--step", metavar="LENGTH", help="analyse on a fixed grid with this step")


def add_drawing_flags(parser: Parser) -> None:
    from ..chart.layers import LAYERS

    add = parser.add_argument_group("drawing").add_argument
    add(
        "--projection",
        help="plate-carree, lambert, mercator, transverse-mercator, north-polar, south-polar, "
        "equal-earth, globe or a CRS",
    )
    add(
        "--view",
        metavar="X,Y,WIDTH,HEIGHT",
        help="the centre and size of the view, in the projection's units",
    )
    add("--interval", type=float, help="between isolines")
    add("--palette", help="roma, vik, viridis, batlow or cividis")
    add("--layers", metavar="A,B,…", help=f"any of {', '.join(layer.name for layer in LAYERS)}")
    add("--threshold", type=float, help="the buddy check's, for the layer suspects")
    add("--increment", action="store_true", default=None, help="show only what the stations add to the first guess")
    add("--set", metavar="JSON", help="any other setting, spelled as in a project file")
    add("--dark", action="store_true", help="the dark theme")


def given_fields(arguments: argparse.Namespace, kind: Any) -> dict[str, Any]:
    """The flags that were given and are named like fields of a dataclass."""
    values = {field.name: getattr(arguments, field.name, None) for field in dataclasses.fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def read_options_of(arguments: argparse.Namespace, base: ReadOptions | None = None) -> ReadOptions:
    fields = given_fields(arguments, ReadOptions)
    if "stations" in fields:
        fields["stations"] = os.path.abspath(fields["stations"])
    return dataclasses.replace(base or ReadOptions(tuple(map(os.path.abspath, arguments.files))), **fields)


def selection_of(arguments: argparse.Namespace, base: Selection | None = None) -> Selection:
    fields = given_fields(arguments, Selection)
    if "level" in fields or "theta" in fields:  # either replaces the other
        fields = {"level": None, "theta": None, **fields}
    if "exclude" in fields:
        fields["exclude"] = tuple(fields["exclude"])
    return dataclasses.replace(base or Selection(), **fields)
