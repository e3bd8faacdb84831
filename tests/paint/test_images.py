"""Painted images, and their memory."""

import gc
import os
import subprocess
import sys
import weakref

from scenes import scene_of

from barnes_viewer.kernels.threads import limited_to
from barnes_viewer.paint import raster_map
from barnes_viewer.paint.images import new_pixels
from barnes_viewer.paint.raster_chart import paint_chart
from barnes_viewer.projects.samples import PLAIN_SAMPLE


def test_memory_is_used_again_only_once_its_last_view_is_gone():
    pixels = new_pixels(30, 21)
    address = pixels.ctypes.data
    corner = pixels[:5, :21][2:]
    del pixels
    other = new_pixels(30, 21)
    assert other.ctypes.data != address
    del corner
    assert new_pixels(30, 21).ctypes.data == address
    assert new_pixels(31, 29).shape == (31, 32)


def test_a_chart_gives_its_memory_back_without_the_garbage_collector(qapp):
    scene = scene_of(PLAIN_SAMPLE)
    gc.disable()
    try:
        with limited_to(1):  # no other thread can still hold a job
            memory = weakref.ref(paint_chart(scene).pixels.base)
        assert memory() is None
    finally:
        gc.enable()


def test_rows_are_padded_for_the_processor_that_the_cached_kernels_are_made_for():
    code = "from barnes_viewer.kernels.pixel_blocks import SPAN; print(SPAN)"
    environment = os.environ | {"NUMBA_CPU_NAME": "generic"}
    assert subprocess.check_output([sys.executable, "-c", code], env=environment, text=True).strip() == "8"


def test_lines_and_labels_are_the_same_when_threads_share_them(qapp, monkeypatch):
    scene = scene_of(PLAIN_SAMPLE)
    assert scene.marks.labels
    alone = paint_chart(scene).pixels
    monkeypatch.setattr(raster_map, "_LEAST_PIXELS_TO_SHARE", 0)
    with limited_to(3):
        assert (paint_chart(scene).pixels == alone).all()
