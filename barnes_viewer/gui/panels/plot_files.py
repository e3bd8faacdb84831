"""Saves a plot as a picture or as a table."""

import csv
import io
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Protocol

import numpy as np
from PyQt6.QtCore import QMarginsF, QRect, QSize, QSizeF
from PyQt6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PyQt6.QtSvg import QSvgGenerator

from ...model.arrays import Array
from ...paint.paper import DOTS_PER_INCH
from ...paint.pictures import MemoryFile, png_bytes
from ...writers.atomic import check_output, write_bytes
from ...writers.spreadsheet import as_text

#: A picture has this size in pixels, whatever the plot's on the screen.
PICTURE_SIZE = QSize(1600, 1000)
#: UTF-8 with a byte-order mark, without which Excel garbles σ.
_ENCODING = "utf-8-sig"


class Savable(Protocol):
    """What saving needs of a plot."""

    def axis_names(self) -> tuple[str, str]: ...

    def named_points(self) -> Iterable[tuple[str, Array, Array]]: ...

    def paint_picture(self, painter: QPainter) -> None: ...


def _png(plot: Savable) -> bytes:
    image = QImage(PICTURE_SIZE, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        plot.paint_picture(painter)
    return png_bytes(image)


def _svg(plot: Savable) -> bytes:
    file = MemoryFile()
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(file)
    generator.setSize(PICTURE_SIZE)
    generator.setResolution(DOTS_PER_INCH)
    generator.setViewBox(QRect(0, 0, PICTURE_SIZE.width(), PICTURE_SIZE.height()))
    generator.setTitle("{1} against {0}".format(*plot.axis_names()))
    with QPainter(generator) as painter:
        plot.paint_picture(painter)
    return file.content()


def _pdf(plot: Savable) -> bytes:
    file = MemoryFile()
    writer = QPdfWriter(file)
    writer.setResolution(DOTS_PER_INCH)
    inches = QSizeF(PICTURE_SIZE) / DOTS_PER_INCH
    writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    writer.setCreator("Barnes Viewer")
    with QPainter(writer) as painter:
        plot.paint_picture(painter)
    return file.content()


def _csv(plot: Savable) -> bytes:
    """Return a table with a row for each point, since the curves need not share their x."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["curve", *map(as_text, plot.axis_names())])
    for name, x, y in plot.named_points():
        drawn = np.isfinite(x) & np.isfinite(y)
        writer.writerows((as_text(name), *point) for point in np.column_stack([x, y])[drawn].tolist())
    return text.getvalue().encode(_ENCODING)


#: The name and the encoder for each suffix.
PLOT_FORMATS: dict[str, tuple[str, Callable[[Savable], bytes]]] = {
    ".png": ("PNG picture", _png),
    ".svg": ("SVG picture", _svg),
    ".pdf": ("PDF picture", _pdf),
    ".csv": ("CSV table", _csv),
}


def save_plot(plot: Savable, path: str, inputs: Iterable[str | None] = ()) -> None:
    """Write the format that the path's suffix names. Raise InputError if that fails, or the path is an input."""
    check_output(path, inputs)
    _, encode = PLOT_FORMATS["." + Path(path).name.rpartition(".")[2].lower()]
    write_bytes(path, encode(plot))
