"""Smooth velocity across traces, for a whole array or for the blocks of a file."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from seisporo.core.arrays import Float32, Window, shape_of
from seisporo.kernels.smoothing import smooth_across
from seisporo.velocity.volume import VelocityVolume

_STRIP_SAMPLES = 2**23
_READ_SAMPLES = 2**21


def smooth_array(values: Float32, reach: int) -> Float32:
    """Smooth along each dimension but the last, over `reach` traces to each side."""
    for dimension in range(values.ndim - 1):
        values = _along(values, dimension, reach, slice(0, values.shape[dimension]))
    return values


def smooth_blocks(
    volume: VelocityVolume, windows: Iterable[Window], reach: int
) -> Iterator[Float32]:
    """Yield each window of the smoothed volume, equal bit for bit to that of `smooth_array`.

    Consecutive windows along a line share the traces around them, which are read only once.
    """
    shape, samples = volume.survey.shape, volume.axis.size
    for strip in _strips(windows, 2 * reach, _STRIP_SAMPLES // samples):
        columns = _widened(slice(strip[0][-1].start, strip[-1][-1].stop), reach, shape[-1])
        if len(shape) == 1:
            between = volume.read((columns,))
        else:
            rows = strip[0][0]
            between = _across_lines(volume.read, rows, columns, (*shape, samples), reach)
        for window in strip:
            yield _along(between, len(shape) - 1, reach, _counted_from(window[-1], columns))


def _strips(windows: Iterable[Window], gap: int, most_traces: int) -> Iterator[list[Window]]:
    strip: list[Window] = []
    for window in windows:
        if strip:
            lines = math.prod(shape_of(window[:-1]))
            follows = strip[-1][-1].start <= window[-1].start <= strip[-1][-1].stop + gap
            fits = lines * (window[-1].stop - strip[0][-1].start) <= most_traces
            if not (window[:-1] == strip[0][:-1] and follows and fits):
                yield strip
                strip = []
        strip.append(window)
    if strip:
        yield strip


def _across_lines(
    read: Callable[[Window], Float32],
    rows: slice,
    columns: slice,
    shape: tuple[int, ...],
    reach: int,
) -> Float32:
    """Smooth across lines a few columns at a time, so as not to hold whole lines in memory."""
    wide = _widened(rows, reach, shape[0])
    out = np.empty((*shape_of((rows, columns)), shape[2]), np.float32)
    step = max(_READ_SAMPLES // ((wide.stop - wide.start) * shape[2]), 1)
    for start in range(columns.start, columns.stop, step):
        part = slice(start, min(start + step, columns.stop))
        smooth = _along(read((wide, part)), 0, reach, _counted_from(rows, wide))
        out[:, _counted_from(part, columns)] = smooth
    return out


def _along(values: Float32, dimension: int, reach: int, wanted: slice) -> Float32:
    before, after = values.shape[:dimension], values.shape[dimension + 1 :]
    given = np.ascontiguousarray(values).reshape(math.prod(before), values.shape[dimension], -1)
    out = np.empty((len(given), wanted.stop - wanted.start, given.shape[2]), np.float32)
    smooth_across(given, reach, wanted.start, out)
    return out.reshape(*before, -1, *after)


def _widened(part: slice, reach: int, size: int) -> slice:
    return slice(max(part.start - reach, 0), min(part.stop + reach, size))


def _counted_from(part: slice, whole: slice) -> slice:
    return slice(part.start - whole.start, part.stop - whole.start)
