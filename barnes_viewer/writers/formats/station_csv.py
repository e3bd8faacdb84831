"""Writes the table of stations as CSV."""

import csv
import math

from ..atomic import replacing
from ..data_format import DataFormat, Results
from ..spreadsheet import as_text

#: UTF-8 with a byte-order mark, without which Excel garbles accents.
_ENCODING = "utf-8-sig"


def _cell_text(value: object) -> str:
    if isinstance(value, bool):
        return "1" if value else "0"
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return as_text(str(value))


def write(path: str, results: Results) -> None:
    """Write a row of headings, and then a row for each station."""
    table = results.station_table()
    columns = [column.tolist() for column in table.values()]
    with replacing(path) as partial, open(partial, "w", encoding=_ENCODING, errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(as_text(heading) for heading in table)
        for row in zip(*columns, strict=True):
            writer.writerow(_cell_text(value) for value in row)


FORMAT = DataFormat(suffixes=(".csv",), name="CSV", content="Stations with residuals", write=write, needs_grid=False)
