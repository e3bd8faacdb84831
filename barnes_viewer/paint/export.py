"""Writes a chart or its loop to a file, in the format that the suffix names. It is safe on any thread."""

import dataclasses
from collections.abc import Callable, Iterator

from ..chart.canvas import map_area
from ..chart.compose import Composer, Scene
from ..model.arrays import Array
from ..model.errors import InputError
from ..projects.project import input_paths
from ..state.fields import fields_at_time
from ..state.settings import Settings
from ..state.store import DataStore
from ..state.viewport import LEAST_SIDE, Viewport
from ..writers.atomic import check_output, write_bytes
from ..writers.file_format import format_of, list_suffixes
from .formats import PICTURE_FORMATS
from .paper import Paper
from .picture_format import LoopFormat, PictureFormat, StillFormat
from .picture_options import PictureOptions

#: Over all frames together, since the encoders hold every frame in memory.
_MAX_LOOP_PIXELS = 1_000_000_000
#: The device pixels to a logical one on paper. It sets how finely the field is analysed.
_PAPER_RATIO = 2.0


def _check_loop(frame_count: int, viewport: Viewport) -> None:
    if frame_count < 2:
        stills = [file_format for file_format in PICTURE_FORMATS if isinstance(file_format, StillFormat)]
        raise InputError(
            f"A loop needs data with several times; write a {list_suffixes(stills)}, or open several files together."
        )
    if frame_count * viewport.width * viewport.height * viewport.ratio**2 > _MAX_LOOP_PIXELS:
        raise InputError(
            f"{frame_count} frames of this size are past the limit of {_MAX_LOOP_PIXELS // 10**6:,} million pixels; "
            "choose a smaller size."
        )


def _scenes_at(
    times: Array, settings: Settings, store: DataStore, viewport: Viewport, progress: Callable[[float], None]
) -> Iterator[Scene]:
    """Yield the scene at each time. A time at which no station reports is skipped; each title names its own."""
    composer = Composer(store)
    viewport = dataclasses.replace(viewport, in_loop=True)
    for number, time in enumerate(times, start=1):
        settings_at_time = settings.with_selection(time=str(time))
        try:
            fields_at_time(settings_at_time, store, settings.visible_fields)
        except InputError:
            pass
        else:
            yield composer.compose(settings_at_time, viewport)
        progress(number / len(times))


def viewport_on_paper(paper: Paper, screen: Viewport, settings: Settings) -> Viewport:
    """Return the largest chart within the margins whose map has the shape of the screen's, and so its region."""
    width, height = paper.printable_pixels
    sheet = Viewport(width, height, ratio=_PAPER_RATIO, dark=screen.dark)
    wanted = map_area(screen, settings)
    available = map_area(sheet, settings)
    scale = min(available.width / wanted.width, available.height / wanted.height)
    title_and_bar = height - available.height
    return dataclasses.replace(
        sheet,
        width=max(round(width * scale * wanted.width / available.width), LEAST_SIDE),
        height=max(round(scale * wanted.height + title_and_bar), LEAST_SIDE),
    )


def _on_paper(
    file_format: PictureFormat, paper: Paper, screen: Viewport, settings: Settings, store: DataStore
) -> bytes:
    if not isinstance(file_format, StillFormat) or file_format.encode_on_paper is None:
        raise InputError(f"A {file_format.name} file has no paper size; write a .pdf, or leave out --paper.")
    scene = Composer(store).compose(settings, viewport_on_paper(paper, screen, settings))
    return file_format.encode_on_paper(scene, paper)


def write_picture(
    path: str, settings: Settings, store: DataStore, options: PictureOptions, progress: Callable[[float], None]
) -> None:
    """Write the chart of these settings. For a loop, `progress` is told the fraction that is done."""
    check_output(path, input_paths(settings))
    file_format = format_of(path, PICTURE_FORMATS)
    viewport = options.viewport()
    if options.paper:
        content = _on_paper(file_format, options.paper, viewport, settings, store)
    elif isinstance(file_format, LoopFormat):
        times = store.data_for(settings).summary.times
        _check_loop(len(times), viewport)
        scenes = _scenes_at(times, settings, store, viewport, progress)
        content = file_format.encode(scenes, options.frames_per_second)
    else:
        content = file_format.encode(Composer(store).compose(settings, viewport))
    write_bytes(path, content)
