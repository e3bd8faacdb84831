"""Encodes a chart as a PDF of one page, with its font embedded."""

from PyQt6.QtCore import QMarginsF, QSizeF
from PyQt6.QtGui import QPageSize, QPainter, QPdfWriter

from ...chart.compose import Scene
from ..picture_format import StillFormat
from ..pictures import DOTS_PER_INCH, MemoryFile
from ..vector_chart import paint_vectors

_POINTS_PER_INCH = 72


def encode(scene: Scene) -> bytes:
    size_in_points = QSizeF(scene.viewport.width, scene.viewport.height) * (_POINTS_PER_INCH / DOTS_PER_INCH)
    file = MemoryFile()
    writer = QPdfWriter(file)
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(QPageSize(size_in_points, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(scene.title)
    writer.setCreator("Barnes Viewer")
    with QPainter(writer) as painter:
        paint_vectors(painter, scene)
    return file.content()


FORMAT = StillFormat(suffixes=(".pdf",), name="PDF", content="Vector picture", encode=encode)
