"""The scanner of text tables, on any bytes."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from barnes_viewer.kernels.records import LINE, START, scan_records


@given(st.lists(st.text('1.-a,;" \t\0', max_size=12), min_size=1, max_size=12), st.sampled_from(", ;\t"))
def test_records_start_where_their_lines_do(lines, separator):
    text = np.frombuffer("".join(line + "\n" for line in lines).encode(), np.uint8)
    records = np.empty((len(lines), 4), np.int64)
    count = scan_records(text, 0, len(text), 0, ord(separator), records)
    line_starts = np.cumsum([0] + [len(line) + 1 for line in lines])
    np.testing.assert_array_equal(records[:count, START], line_starts[records[:count, LINE]])
    if ord('"') not in text:  # only a quoted field can span lines
        assert count == len(lines)
