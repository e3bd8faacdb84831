"""Encodes a chart as a PDF of one page, with its font embedded."""

from PyQt6.QtCore import QMarginsF, QRectF, QSizeF
from PyQt6.QtGui import QPageSize, QPainter, QPdfWriter

from ...chart.compose import Scene
from ..paper import DOTS_PER_INCH, Paper
from ..picture_format import StillFormat
from ..pictures import MemoryFile
from ..vector_chart import paint_vectors

_POINTS_PER_INCH = 72


def _writer(file: MemoryFile, page: QPageSize, title: str) -> QPdfWriter:
    writer = QPdfWriter(file)
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator("Barnes Viewer")
    return writer


def encode(scene: Scene) -> bytes:
    """Return a page that is exactly as large as the chart."""
    size_in_points = QSizeF(scene.viewport.width, scene.viewport.height) * (_POINTS_PER_INCH / DOTS_PER_INCH)
    page = QPageSize(size_in_points, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    file = MemoryFile()
    writer = _writer(file, page, scene.title)
    with QPainter(writer) as painter:
        paint_vectors(painter, scene)
    return file.content()


def encode_on_paper(scene: Scene, paper: Paper) -> bytes:
    """Return a sheet of paper with the chart in its middle."""
    page = QPageSize(QSizeF(*paper.millimetres), QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
    chart = QRectF(0, 0, scene.viewport.width, scene.viewport.height)
    file = MemoryFile()
    writer = _writer(file, page, scene.title)
    with QPainter(writer) as painter:
        painter.translate(writer.width() / 2, writer.height() / 2)
        painter.scale(paper.magnification, paper.magnification)
        painter.translate(-chart.center())
        painter.setClipRect(chart)
        paint_vectors(painter, scene)
    return file.content()


FORMAT = StillFormat(
    suffixes=(".pdf",), name="PDF", content="Vector picture", encode=encode, encode_on_paper=encode_on_paper
)
