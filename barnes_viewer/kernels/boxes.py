"""Algorithm B of Zürcher (2023): bilinear injection of the stations, then n box filters along each axis.

A box filter is a running sum in float64, with the round-off that this brings. It runs in place down a *strip*: 16
grid lines side by side, laid out as `strip[position, numerator or denominator, line]`. One position is then four
vectors, and a strip stays in the cache.

There are two ways to filter along x, and `box_means` takes the cheaper. With many stations, bands of 16 rows are
filtered as strips and then transposed. With few, the finished profile of the n filters is *stamped* at each station.
Either way the result is strips of 16 columns, which are filtered along y and divided.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .inputs import Axis, Sources, position_on
from .jit import inlined, kernel
from .normalisation import Normalisation, Output, divide, write_values
from .pieces import Pieces, run_pieces, take_piece
from .simd import LANES, Array, Vector, aligned, doubles, element, load, prefetch, store
from .threads import divide_up, range_size, run_ranges

_LINES = 2 * LANES  # in a strip
_PITCH = 2 * _LINES  # the numbers at one position of a strip
_STRETCH = 128  # positions that pass through all n filters together: 32 KB, the size of a first-level cache
_PREFETCH_ROWS = 24  # tuned: far enough ahead to hide the wait for memory, near enough to stay in the cache
_PROFILE_PADDING = _LINES + 1  # zeros at each end of a profile, for the lines of a strip that it does not reach
_STAMPS_PER_NODE = 4  # tuned: filtering a node along x costs about as much as stamping so many
_MAX_STRIPS_PER_TASK = 64  # the monitor is asked between tasks
_GROUPS_PER_THREAD = 10  # of stamped strips; with more, two threads would often write to one cache line
_REUSED_BYTES = 1 << 25  # a larger array always comes fresh from the system
_PAGE_BYTES = 4096


class Box(NamedTuple):
    """A filter of 2·T + 1 ones with the tail value α at both ends, applied n times. T is `half_width`."""

    half_width: int
    tail: float
    n: int

    @classmethod
    def plain(cls, sigma_in_steps: float, n: int) -> "Box":
        """Return the box without a tail whose width comes nearest to σ (Zürcher 2023, eq. 11)."""
        return cls(math.floor(math.sqrt(3 / n) * sigma_in_steps + 0.5), 0.0, n)

    @classmethod
    def with_tail(cls, sigma_in_steps: float, n: int) -> "Box":
        """Return the box whose tail makes the variance exactly σ² (Zürcher 2023, eq. 13 and 14)."""
        variance = sigma_in_steps**2 / n
        t = math.floor((math.sqrt(1 + 12 * variance) - 1) / 2)
        tail = (2 * t + 1) * (variance - t * (t + 1) / 3) / (2 * ((t + 1) ** 2 - variance))
        return cls(t, max(0.0, tail), n)

    @property
    def reach(self) -> int:
        """The number of nodes to each side that the n filters spread a value over."""
        return self.n * (self.half_width + 1)

    @property
    def sigma_in_steps(self) -> float:
        """The effective width, σ_eff."""
        t = self.half_width
        length = 2 * t + 1
        return math.sqrt(self.n * (2 * self.tail * (t + 1) ** 2 + t * (t + 1) * length / 3) / (length + 2 * self.tail))

    def profile(self) -> Array:
        """Return the n-fold self-convolution, 2·reach + 1 long, with a sum of 1."""
        weights = np.ones(2 * self.half_width + 3)
        weights[0] = weights[-1] = self.tail
        weights /= weights.sum()
        profile = np.ones(1)
        for _ in range(self.n):
            profile = np.convolve(profile, weights)
        return profile


@inlined
def _slide(strip: Array, at: int, ahead: int, running_sum: Vector, tail: float, scale: float) -> Vector:
    """Write one filtered vector at `at`, and return the running sum for the next position.

    The box's tails lie at `at` and `at + ahead`, and the running sum covers what is between them.
    """
    entering = load(strip, at + ahead)
    total = running_sum + (load(strip, at) + entering) * tail if tail else running_sum
    running_sum = running_sum + (entering - load(strip, at + _PITCH))
    store(strip, at, total * scale)
    return running_sum


@inlined
def _filter_strip(strip: Array, box: Box, saved_sums: Array) -> None:
    """Apply the box n times, in place. The result starts at position 0 and is 2·reach shorter.

    The n filters follow each other down the strip a stretch at a time, so that a strip longer than
    the cache is fetched only once. `saved_sums[filter]` holds their running sums between stretches.
    """
    span = 2 * box.half_width + 2  # from tail to tail
    ahead = span * _PITCH
    scale = 1 / (2 * (box.half_width + box.tail) + 1)
    for front in range(0, len(strip), _STRETCH):
        for number in range(box.n):
            lag = (number + 1) * span  # a filter can only read what the one before it has written
            saved = number * _PITCH
            start = max(front - lag, 0)
            stop = min(front + _STRETCH, len(strip)) - lag
            if stop <= 0:
                break
            # The running sums of a position's four vectors. Only separate variables stay in registers.
            sum0 = sum1 = sum2 = sum3 = doubles(0)
            if start > 0:
                sum0 = load(saved_sums, saved)
                sum1 = load(saved_sums, saved + LANES)
                sum2 = load(saved_sums, saved + 2 * LANES)
                sum3 = load(saved_sums, saved + 3 * LANES)
            else:
                for at in range(_PITCH, ahead, _PITCH):
                    sum0 = sum0 + load(strip, at)
                    sum1 = sum1 + load(strip, at + LANES)
                    sum2 = sum2 + load(strip, at + 2 * LANES)
                    sum3 = sum3 + load(strip, at + 3 * LANES)
            for at in range(start * _PITCH, stop * _PITCH, _PITCH):
                sum0 = _slide(strip, at, ahead, sum0, box.tail, scale)
                sum1 = _slide(strip, at + LANES, ahead, sum1, box.tail, scale)
                sum2 = _slide(strip, at + 2 * LANES, ahead, sum2, box.tail, scale)
                sum3 = _slide(strip, at + 3 * LANES, ahead, sum3, box.tail, scale)
            store(saved_sums, saved, sum0)
            store(saved_sums, saved + LANES, sum1)
            store(saved_sums, saved + 2 * LANES, sum2)
            store(saved_sums, saved + 3 * LANES, sum3)


def _new_saved_sums(box: Box) -> Array:
    """Return the scratch space that `_filter_strip` needs."""
    return aligned((max(box.n, 1), _PITCH))


@inlined
def _clear(strip: Array) -> None:
    for at in range(0, strip.size, LANES):
        store(strip, at, doubles(0))


@inlined
def _finish_strip(
    strip: Array, box: Box, saved_sums: Array, left: int, width: int, normalisation: Normalisation, output: Output
) -> None:
    """Filter a strip along y, divide, and write it into the columns from `left` on."""
    _filter_strip(strip, box, saved_sums)
    height = len(strip) - 2 * box.n * (box.half_width + 1) - 2  # without the padding
    for row in range(height):
        # The hardware does not foresee a stride this long.
        upcoming = (row + _PREFETCH_ROWS) * width + left
        if len(output.single):
            prefetch(output.single, upcoming)
            prefetch(output.single, upcoming + _LINES - 1)
        else:
            prefetch(output.double, upcoming + LANES - 1)
            prefetch(output.double, upcoming + _LINES - 1)
        for line in range(0, _LINES, LANES):
            at = (row + 1) * _PITCH + line
            values = divide(load(strip, at), load(strip, at + _LINES), normalisation)
            write_values(output, row * width + left + line, width - left - line, values, LANES)


@inlined
def _stamp_strip(strip: Array, left: int, sources: Sources, first_station: int, profile: Array, reach: int) -> None:
    """Fill the strip that begins at the column `left` with the profile along x at each station."""
    _clear(strip)
    for k in range(first_station, len(sources.x)):
        column, row = int(sources.x[k]), int(sources.y[k])
        if column > left + _LINES + 2 * reach:
            break
        x_fraction, y_fraction = sources.x[k] - column, sources.y[k] - row
        for line in range(0, _LINES, LANES):
            tap = _PROFILE_PADDING + 1 + left + line + 2 * reach - column
            shifted_profile = load(profile, tap) * (1 - x_fraction) + load(profile, tap - 1) * x_fraction
            x_weights = shifted_profile * sources.weights[k]
            for row_offset in range(2):
                weights = x_weights * (1 - y_fraction if row_offset == 0 else y_fraction)
                at = (row + row_offset) * _PITCH + line
                store(strip, at, load(strip, at) + weights * sources.values[k])
                store(strip, at + _LINES, load(strip, at + _LINES) + weights)


@kernel
def _stamp_and_finish(
    sources: Sources, profile: Array, reach: int, box: Box, saved_sums: Array, strip: Array, groups: Pieces,
    group_width: int, width: int, normalisation: Normalisation, output: Output,
) -> None:  # fmt: skip
    """Stamp and finish groups of strips, each of `group_width` columns.

    The stations are sorted by column, and their coordinates count the nodes of the padded grid.
    """
    first_station = 0
    group = take_piece(groups)
    while group < groups.stop:
        for left in range(group * group_width, min((group + 1) * group_width, width), _LINES):
            while first_station < len(sources.x) and sources.x[first_station] < left:
                first_station += 1
            _stamp_strip(strip, left, sources, first_station, profile, reach)
            _finish_strip(strip, box, saved_sums, left, width, normalisation, output)
        group = take_piece(groups)


@inlined
def _row_bin(row: int) -> int:
    """Return the bin that a row's stations are sorted into.

    A band of rows has two bins, because the stations in its last row also feed the next band.
    """
    band = row // _LINES
    return 2 * band + 1 if row % _LINES == _LINES - 1 else 2 * band


@kernel
def _inject_and_filter_rows(
    sources: Sources, starts: Array, box: Box, saved_sums: Array, strip: Array, first: int, stop: int, strips: Array
) -> None:
    """Filter the bands of 16 rows from `first` to before `stop` along x, and transpose them into `strips`.

    The stations are sorted by `_row_bin`, and `starts[bin]` is the first of a bin.
    """
    height = strips.shape[1]
    for top in range(first * _LINES, stop * _LINES, _LINES):
        _clear(strip)
        lines = min(_LINES, height - top)
        first_bin = _row_bin(max(top - 1, 0))
        last_bin = _row_bin(top + lines - 1)
        for k in range(np.uint64(starts[first_bin]), np.uint64(starts[last_bin + 1])):
            column, row = int(sources.x[k]), int(sources.y[k])
            x_fraction, y_fraction = sources.x[k] - column, sources.y[k] - row
            station_weight, value = sources.weights[k], sources.values[k]
            for row_offset in range(2):
                line = row + row_offset - top
                if 0 <= line < lines:
                    row_weight = station_weight * (1 - y_fraction if row_offset == 0 else y_fraction)
                    for column_offset in range(2):
                        weight = row_weight * (1 - x_fraction if column_offset == 0 else x_fraction)
                        node = strip[np.uint64(column + column_offset)]
                        node[0, line] += weight * value
                        node[1, line] += weight
        _filter_strip(strip, box, saved_sums)
        for number in range(len(strips)):
            for line in range(lines):
                transposed = strips[number, np.uint64(top + line)]
                for column in range(_LINES):
                    at = (number * _LINES + column + 1) * _PITCH + line
                    transposed[0, column], transposed[1, column] = element(strip, at), element(strip, at + _LINES)


@kernel
def _finish_strips(
    strips: Array, box: Box, saved_sums: Array, first: int, stop: int, width: int, normalisation: Normalisation,
    output: Output,
) -> None:  # fmt: skip
    """Finish the strips from `first` to before `stop`."""
    for number in range(first, stop):
        _finish_strip(strips[number], box, saved_sums, number * _LINES, width, normalisation, output)


@kernel
def _sort_into_bins(sources: Sources, columns: Axis, rows: Axis, by_row: bool, starts: Array, kept: Sources) -> None:
    """Copy the stations that lie on the axes into `kept`, sorted by `_row_bin` or by column, at node numbers.

    This is a counting sort. `starts` comes in as zeros, and ends as the index of each bin's first station.
    """
    for counting in (True, False):
        for k in range(len(sources.x)):
            x, y = position_on(columns, sources.x[k], 2), position_on(rows, sources.y[k], 2)
            if x >= 0 and y >= 0:
                # With `max`, the compiler can leave out its tests for a negative index.
                bin_number = max(_row_bin(int(y)) if by_row else int(x), 0)
                if counting:
                    starts[bin_number + 2] += 1
                else:
                    at = np.uint64(starts[bin_number + 1])
                    kept.x[at], kept.y[at] = x, y
                    kept.weights[at] = sources.weights[k]
                    kept.values[at] = sources.values[k]
                    starts[bin_number + 1] += 1
        if counting:
            for bin_number in range(1, len(starts)):
                starts[bin_number] += starts[bin_number - 1]


def _sorted_stations(sources: Sources, columns: Axis, rows: Axis, by_row: bool) -> tuple[Sources, Array]:
    """Return the sorted stations and the starts of their bins, as `_sort_into_bins` makes them."""
    bins = rows.size if by_row else columns.size
    starts = np.zeros(bins + 3, np.int64)
    kept = Sources(*np.empty((4, len(sources.x))))
    _sort_into_bins(sources, columns, rows, by_row, starts, kept)
    return kept.take(slice(0, starts[-1])), starts


def _touch_pages(fresh: Array) -> None:
    """Write to each memory page of a large new array, with each thread in a part of its own.

    Every strip crosses every page of the result, so otherwise the threads would queue up for each new page.
    """
    if fresh.nbytes > _REUSED_BYTES:
        page = _PAGE_BYTES // fresh.itemsize
        run_ranges(len(fresh), range_size(len(fresh)), lambda start, stop: fresh[start:stop:page].fill(0))


def _run_strips(count: int, work: Callable[[int, int], None]) -> None:
    run_ranges(count, min(range_size(count), _MAX_STRIPS_PER_TASK), work)


def box_means(
    sources: Sources, columns: Axis, rows: Axis, along_x: Box, along_y: Box, normalisation: Normalisation, result: Array
) -> None:
    """Fill `result[row, column]` by algorithm B. Each filter sums to 1, so it spreads a station's weight unchanged."""
    width = columns.size
    strip_count = divide_up(width, _LINES)
    # Stations outside the grid count: pad by the reach, and by one node for the injection.
    padded_columns = columns.part(-along_x.reach - 1, strip_count * _LINES + along_x.reach + 1)
    padded_rows = rows.part(-along_y.reach - 1, rows.size + along_y.reach + 1)
    stamped_nodes = len(sources.x) * min(2 * along_x.reach + _LINES, strip_count * _LINES)
    many_stations = stamped_nodes > _STAMPS_PER_NODE * padded_columns.size * padded_rows.size
    stations, starts = _sorted_stations(sources, padded_columns, padded_rows, by_row=many_stations)
    output = Output.of(result)
    _touch_pages(result.reshape(-1))

    if many_stations:
        strips = aligned((strip_count, padded_rows.size, 2, _LINES))

        def filter_rows(first: int, stop: int) -> None:
            strip = aligned((padded_columns.size, 2, _LINES))
            _inject_and_filter_rows(stations, starts, along_x, _new_saved_sums(along_x), strip, first, stop, strips)

        def filter_columns(first: int, stop: int) -> None:
            _finish_strips(strips, along_y, _new_saved_sums(along_y), first, stop, width, normalisation, output)

        _run_strips(divide_up(padded_rows.size, _LINES), filter_rows)
        _run_strips(strip_count, filter_columns)
    else:
        padding = np.zeros(_PROFILE_PADDING)
        profile = np.concatenate([padding, along_x.profile(), padding])
        group_size = min(range_size(strip_count, _GROUPS_PER_THREAD), _MAX_STRIPS_PER_TASK)

        def stamp(groups: Pieces) -> None:
            strip = aligned((padded_rows.size, 2, _LINES))
            _stamp_and_finish(
                stations, profile, along_x.reach, along_y, _new_saved_sums(along_y), strip, groups,
                group_size * _LINES, width, normalisation, output,
            )  # fmt: skip

        run_pieces(divide_up(strip_count, group_size), 1, _MAX_STRIPS_PER_TASK // group_size, stamp)
