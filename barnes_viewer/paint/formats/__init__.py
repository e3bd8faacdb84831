"""The picture and loop formats. To add one, write its module and list it here."""

from ..picture_format import PictureFormat
from . import gif, pdf, png, svg, webp

PICTURE_FORMATS: list[PictureFormat] = [
    png.FORMAT,
    pdf.FORMAT,
    svg.FORMAT,
    gif.FORMAT,
    webp.FORMAT,
]
