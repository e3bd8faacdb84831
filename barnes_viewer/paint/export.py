"""Writes a chart or its loop to a file, in the format that the suffix names. It is safe on any thread."""

import dataclasses
from collections.abc import Callable, Iterator

from ..chart.compose import Composer, Scene
from ..model.arrays import Array
from ..model.errors import InputError
from ..projects.project import input_paths
from ..state.settings import Settings
from ..state.store import DataStore
from ..state.viewport import Viewport
from ..writers.atomic import check_output, write_bytes
from ..writers.file_format import format_of, list_suffixes
from .formats import PICTURE_FORMATS
from .picture_format import LoopFormat, StillFormat
from .picture_options import PictureOptions

#: Over all frames together, since the encoders hold every frame in memory.
_MAX_LOOP_PIXELS = 1_000_000_000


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
            store.data_for(settings_at_time)
        except InputError:
            pass
        else:
            yield composer.compose(settings_at_time, viewport)
        progress(number / len(times))


def write_picture(
    path: str, settings: Settings, store: DataStore, options: PictureOptions, progress: Callable[[float], None]
) -> None:
    """Write the chart of these settings. For a loop, `progress` is told the fraction that is done."""
    check_output(path, input_paths(settings))
    file_format = format_of(path, PICTURE_FORMATS)
    viewport = options.viewport()
    if isinstance(file_format, LoopFormat):
        times = store.data_for(settings).summary.times
        _check_loop(len(times), viewport)
        scenes = _scenes_at(times, settings, store, viewport, progress)
        content = file_format.encode(scenes, options.frames_per_second)
    else:
        content = file_format.encode(Composer(store).compose(settings, viewport))
    write_bytes(path, content)
