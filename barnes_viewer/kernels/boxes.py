"""The paper's algorithm B: bilinear injection, then n moving windows along each axis.

The windows run down a strip of 16 lines abreast, numerator and denominator together, in place and
within the cache. They are true running sums in float64, with the round-off that this brings.
"""

import math
from typing import NamedTuple

import numpy as np

from .inputs import Axis, Sources
from .jit import inlined, kernel
from .normalisation import Normalisation, Output, divide, emit
from .simd import LANES, Array, Vector, aligned, doubles, load, prefetch, store
from .threads import run_ranges, share_of

ABREAST = 2 * LANES
_PITCH = 2 * ABREAST  # a strip is [position, numerator or denominator, line]
_STRETCH = 128
_REUSED_BYTES = 1 << 25  # a larger array always comes fresh from the system


class Box(NamedTuple):
    """A window of 2·T + 1 ones with the tail value α at both ends, applied n times."""

    half_width: int
    tail: float
    n: int

    @classmethod
    def plain(cls, sigma_in_steps: float, n: int) -> "Box":
        """Zürcher (2023), eq. 11."""
        return cls(math.floor(math.sqrt(3 / n) * sigma_in_steps + 0.5), 0.0, n)

    @classmethod
    def with_tail(cls, sigma_in_steps: float, n: int) -> "Box":
        """Zürcher (2023), eq. 13 and 14: the tail makes the variance exactly σ²."""
        variance = sigma_in_steps**2 / n
        t = math.floor((math.sqrt(1 + 12 * variance) - 1) / 2)
        return cls(t, max(0.0, (2 * t + 1) * (variance - t * (t + 1) / 3) / (2 * ((t + 1) ** 2 - variance))), n)

    @property
    def reach(self) -> int:
        return self.n * (self.half_width + 1)

    @property
    def sigma_in_steps(self) -> float:
        """The effective width, σ_eff."""
        t, length = self.half_width, 2 * self.half_width + 1
        return math.sqrt(self.n * (2 * self.tail * (t + 1) ** 2 + t * (t + 1) * length / 3) / (length + 2 * self.tail))

    def profile(self) -> Array:
        """The n-fold self-convolution, 2·reach + 1 long, with a sum of 1."""
        window = np.ones(2 * self.half_width + 3)
        window[[0, -1]] = self.tail
        window /= window.sum()
        profile = np.ones(1)
        for _ in range(self.n):
            profile = np.convolve(profile, window)
        return profile


@inlined
def _slide(strip: Array, at: int, ahead: int, window: Vector, tail: float, scale: float) -> Vector:
    entering = load(strip, at + ahead)
    total = window + (load(strip, at) + entering) * tail if tail else window
    window = window + (entering - load(strip, at + _PITCH))
    store(strip, at, total * scale)
    return window


@inlined
def _run_windows(strip: Array, box: Box, windows: Array) -> None:
    """Filter in place. The result starts at position 0 and is 2·reach shorter.

    The n windows follow each other down the strip a stretch at a time, so that a strip longer than
    the cache is fetched only once. `windows` holds their sums in between.
    """
    span = 2 * box.half_width + 2
    ahead, scale = span * _PITCH, 1 / (2 * (box.half_width + box.tail) + 1)
    for front in range(0, len(strip), _STRETCH):
        for number in range(box.n):
            lag, kept = (number + 1) * span, number * _PITCH
            start, stop = max(front - lag, 0), min(front + _STRETCH, len(strip)) - lag
            if stop <= 0:
                break
            a = b = c = d = doubles(0)
            if start:
                a, b = load(windows, kept), load(windows, kept + LANES)
                c, d = load(windows, kept + 2 * LANES), load(windows, kept + 3 * LANES)
            else:
                for at in range(_PITCH, ahead, _PITCH):
                    a, b = a + load(strip, at), b + load(strip, at + LANES)
                    c, d = c + load(strip, at + 2 * LANES), d + load(strip, at + 3 * LANES)
            for at in range(start * _PITCH, stop * _PITCH, _PITCH):
                a = _slide(strip, at, ahead, a, box.tail, scale)
                b = _slide(strip, at + LANES, ahead, b, box.tail, scale)
                c = _slide(strip, at + 2 * LANES, ahead, c, box.tail, scale)
                d = _slide(strip, at + 3 * LANES, ahead, d, box.tail, scale)
            store(windows, kept, a)
            store(windows, kept + LANES, b)
            store(windows, kept + 2 * LANES, c)
            store(windows, kept + 3 * LANES, d)


def _windows_for(box: Box) -> Array:
    return aligned((max(box.n, 1), _PITCH))


@inlined
def _clear(strip: Array) -> None:
    for at in range(0, strip.size, LANES):
        store(strip, at, doubles(0))


@inlined
def _finish_strip(
    strip: Array, box: Box, windows: Array, left: int, width: int, normalisation: Normalisation, output: Output
) -> None:
    _run_windows(strip, box, windows)
    for row in range(len(strip) - 2 * box.n * (box.half_width + 1) - 2):
        # The hardware does not foresee a stride this long.
        prefetch(output.single, (row + 24) * width + left)
        prefetch(output.single, (row + 24) * width + left + ABREAST - 1)
        for part in range(0, ABREAST, LANES):
            at = (row + 1) * _PITCH + part
            values = divide(load(strip, at), load(strip, at + ABREAST), normalisation)
            emit(output, row * width + left + part, width - left - part, values, LANES)


@kernel
def _stamp_and_finish(
    sources: Sources,
    profile: Array,
    reach: int,
    box: Box,
    windows: Array,
    strip: Array,
    first: int,
    stop: int,
    width: int,
    normalisation: Normalisation,
    output: Output,
) -> None:
    """With few stations the x axis needs no window: add the n-fold profile at each. Sorted by x."""
    start = 0
    for left in range(first * ABREAST, stop * ABREAST, ABREAST):
        _clear(strip)
        while start < len(sources.x) and sources.x[start] < left:
            start += 1
        for k in range(start, len(sources.x)):
            column, row = int(sources.x[k]), int(sources.y[k])
            if column > left + ABREAST + 2 * reach:
                break
            across, down = sources.x[k] - column, sources.y[k] - row
            for part in range(0, ABREAST, LANES):
                tap = ABREAST + 2 + left + part + 2 * reach - column
                weight = (load(profile, tap) * (1 - across) + load(profile, tap - 1) * across) * sources.weights[k]
                for below in range(2):
                    share = weight * (down if below else 1 - down)
                    at = (row + below) * _PITCH + part
                    store(strip, at, load(strip, at) + share * sources.values[k])
                    store(strip, at + ABREAST, load(strip, at + ABREAST) + share)
        _finish_strip(strip, box, windows, left, width, normalisation, output)


@inlined
def _bin(row: int) -> int:
    """Two bins for each band of rows: its last row, which also feeds the next band, and the rest."""
    return 2 * (row // ABREAST) + (row % ABREAST == ABREAST - 1)


@kernel
def _inject_and_filter_rows(
    sources: Sources, starts: Array, box: Box, windows: Array, strip: Array, first: int, stop: int, strips: Array
) -> None:
    """Windows along x for bands of 16 rows, written across into strips of 16 columns. Sorted by bin."""
    height = strips.shape[1]
    for top in range(first * ABREAST, stop * ABREAST, ABREAST):
        _clear(strip)
        lines = min(ABREAST, height - top)
        for k in range(starts[_bin(max(top - 1, 0))], starts[_bin(top + lines - 1) + 1]):
            column, row = int(sources.x[k]), int(sources.y[k])
            across, down = sources.x[k] - column, sources.y[k] - row
            for below in range(2):
                line = row + below - top
                if 0 <= line < lines:
                    share = sources.weights[k] * (down if below else 1 - down)
                    for beside in range(2):
                        weight = share * (across if beside else 1 - across)
                        strip[column + beside, 0, line] += weight * sources.values[k]
                        strip[column + beside, 1, line] += weight
        _run_windows(strip, box, windows)
        for block in range(len(strips)):
            for line in range(lines):
                for column in range(ABREAST):
                    strips[block, top + line, 0, column] = strip[block * ABREAST + column + 1, 0, line]
                    strips[block, top + line, 1, column] = strip[block * ABREAST + column + 1, 1, line]


@kernel
def _finish_strips(
    strips: Array,
    box: Box,
    windows: Array,
    first: int,
    stop: int,
    width: int,
    normalisation: Normalisation,
    output: Output,
) -> None:
    for block in range(first, stop):
        _finish_strip(strips[block], box, windows, block * ABREAST, width, normalisation, output)


@inlined
def _padded_position(coordinate: float, axis: Axis) -> float:
    position = (coordinate - axis.start) * (1 / axis.step)
    return position if 0 <= position < axis.size - 1 else -1.0


@kernel
def _sort_into_lines(sources: Sources, columns: Axis, rows: Axis, by_row: bool, starts: Array, kept: Sources) -> None:
    """A counting sort that also turns coordinates into node numbers and drops stations off the axes."""
    for placing in range(2):
        for k in range(len(sources.x)):
            x, y = _padded_position(sources.x[k], columns), _padded_position(sources.y[k], rows)
            if x >= 0 and y >= 0:
                line = _bin(int(y)) if by_row else int(x)
                if placing:
                    at = starts[line + 1]
                    kept.x[at], kept.y[at] = x, y
                    kept.weights[at], kept.values[at] = sources.weights[k], sources.values[k]
                starts[line + 2 - placing] += 1
        if not placing:
            for line in range(1, len(starts)):
                starts[line] += starts[line - 1]


def _claim_pages(fresh: Array) -> None:
    """Every strip crosses every page of the result, so the threads would queue up for each new one."""
    if fresh.nbytes > _REUSED_BYTES:
        page = 4096 // fresh.itemsize
        run_ranges(len(fresh), share_of(len(fresh)), lambda start, stop: fresh[start:stop:page].fill(0))


def box_means(
    sources: Sources, columns: Axis, rows: Axis, along_x: Box, along_y: Box, normalisation: Normalisation, result: Array
) -> None:
    """Algorithm B. Each pass is normalised, so a station's weights sum to its certainty."""
    blocks = -(-columns.size // ABREAST)
    # Stations outside the grid count: pad by the reach, and by one node for the injection.
    padded_columns = columns.part(-along_x.reach - 1, blocks * ABREAST + along_x.reach + 1)
    padded_rows = rows.part(-along_y.reach - 1, rows.size + along_y.reach + 1)
    stamps = len(sources.x) * min(2 * along_x.reach + ABREAST, blocks * ABREAST)
    windowed = stamps > 4 * padded_columns.size * padded_rows.size
    starts = np.zeros((padded_rows if windowed else padded_columns).size + 3, np.int64)
    kept = Sources(*np.empty((4, len(sources.x))))
    _sort_into_lines(sources, padded_columns, padded_rows, windowed, starts, kept)
    kept, output = kept.take(slice(0, starts[-1])), Output.of(result)
    per_task = min(share_of(blocks), 64)
    _claim_pages(result.reshape(-1))

    if windowed:
        strips = aligned((blocks, padded_rows.size, 2, ABREAST))

        def filter_rows(first: int, stop: int) -> None:
            strip = aligned((padded_columns.size, 2, ABREAST))
            _inject_and_filter_rows(kept, starts, along_x, _windows_for(along_x), strip, first, stop, strips)

        bands = -(-padded_rows.size // ABREAST)
        run_ranges(bands, min(share_of(bands), 64), filter_rows)
        run_ranges(
            blocks,
            per_task,
            lambda first, stop: _finish_strips(
                strips, along_y, _windows_for(along_y), first, stop, columns.size, normalisation, output
            ),
        )
    else:
        profile = np.pad(along_x.profile(), ABREAST + 1)

        def stamp(first: int, stop: int) -> None:
            strip = aligned((padded_rows.size, 2, ABREAST))
            _stamp_and_finish(
                kept,
                profile,
                along_x.reach,
                along_y,
                _windows_for(along_y),
                strip,
                first,
                stop,
                columns.size,
                normalisation,
                output,
            )

        run_ranges(blocks, per_task, stamp)
