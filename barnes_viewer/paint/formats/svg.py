"""Encodes a chart as SVG."""

from PyQt6.QtCore import QRect
from PyQt6.QtGui import QPainter

from ...chart.compose import Scene
from ..fonts import chart_font_family
from ..paper import DOTS_PER_INCH
from ..picture_format import StillFormat
from ..pictures import MemoryFile
from ..vector_chart import paint_vectors


def _with_fallback_fonts(svg: bytes) -> bytes:
    """Name Verdana after the chart font. An SVG does not embed its font, and Verdana has nearly the same widths."""
    family = chart_font_family()
    return svg.replace(f'font-family="{family}"'.encode(), f'font-family="{family}, Verdana, sans-serif"'.encode())


def encode(scene: Scene) -> bytes:
    from PyQt6.QtSvg import QSvgGenerator

    page = QRect(0, 0, scene.viewport.width, scene.viewport.height)
    file = MemoryFile()
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(file)
    generator.setResolution(DOTS_PER_INCH)
    generator.setSize(page.size())
    generator.setViewBox(page)
    generator.setTitle(scene.title)
    with QPainter(generator) as painter:
        paint_vectors(painter, scene)
    return _with_fallback_fonts(file.content())


FORMAT = StillFormat(suffixes=(".svg",), name="SVG", content="Vector picture", encode=encode)
