"""An input format in one file: the line TOY, and then longitude, latitude and value as binary doubles."""

import numpy as np

from barnes_viewer.readers.formats.format import Format, Source
from barnes_viewer.readers.table import Table

SIGNATURE = b"TOY\n"


def _is_toy(source: Source) -> bool:
    return source.data.startswith(SIGNATURE)


def _read_toy(source: Source) -> Table:
    east, north, depth = np.frombuffer(source.data.removeprefix(SIGNATURE)).reshape(-1, 3).T
    return Table({"lon": east, "lat": north, "snow": depth}, units={"snow": "metres"})


TOY = Format("toy", suffixes=(".toy",), recognises=_is_toy, read=_read_toy)
