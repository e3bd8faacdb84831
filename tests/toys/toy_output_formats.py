"""A whole data format and a whole picture format, as docs/architecture.md describes them."""

import io

import numpy as np

from barnes_viewer.paint.picture_format import StillFormat
from barnes_viewer.paint.pictures import pillow_image
from barnes_viewer.writers.atomic import replacing
from barnes_viewer.writers.data_format import DataFormat


def write_matrix(path, results):
    with replacing(path) as partial:
        np.savetxt(partial, results.field().values)


def encode_bitmap(scene):
    file = io.BytesIO()
    pillow_image(scene).save(file, "BMP")
    return file.getvalue()


MATRIX = DataFormat(suffixes=(".txt",), name="plain text", content="Grid", write=write_matrix)
BITMAP = StillFormat(suffixes=(".bmp",), name="BMP", content="Picture", encode=encode_bitmap)
