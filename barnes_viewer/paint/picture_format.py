"""What a picture format declares. A still is made from one scene, and a loop from the scenes of all times."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..chart.compose import Scene
from ..writers.file_format import FileFormat
from .paper import Paper


@dataclass(frozen=True, kw_only=True)
class StillFormat(FileFormat):
    #: Returns the file's bytes.
    encode: Callable[[Scene], bytes]
    #: Returns the bytes of a file with the scene on a sheet of paper; None if the format has no pages.
    encode_on_paper: Callable[[Scene, Paper], bytes] | None = None


@dataclass(frozen=True, kw_only=True)
class LoopFormat(FileFormat):
    #: Returns the file's bytes, given the scenes and the frames per second.
    encode: Callable[[Iterator[Scene], float], bytes]


PictureFormat = StillFormat | LoopFormat
