"""Cut a block of traces into chunks, shuffle their bits as Blosc does, and compress them.

A plane is the same bit of every value of a chunk, and the planes follow each other from the lowest
bit up. Each chunk goes through all steps while it is in the cache.
"""

import numpy as np

from seisporo.core.arrays import Array, Float32, UInt8
from seisporo.kernels.intrinsics import (
    PER_CACHE_LINE,
    WIDE,
    bits_of,
    gather_bit,
    lowest_set,
    prefetch,
)
from seisporo.kernels.jit import helper, kernel
from seisporo.kernels.lz4 import ZERO, compress, copy

_8, _16, _24 = np.uint32(8), np.uint32(16), np.uint32(24)
_NAN = np.float32(np.nan).view(np.uint32)
_TRACES_AHEAD = 4
_SHORTEST, _SHORTEST_IN_NOISE, _NOISY = 10, 16, 0.3
"""The shortest repeat to encode, in bytes: normally, and below a noisy chunk.

A chunk is noisy if it keeps more than the share `_NOISY` of its bytes. Short repeats then take long
to find and save little.
"""
_SMOOTH = 8
"""The compression ratio above which a chunk of floats counts as smooth."""


@kernel
def compress_chunks(
    floats: Float32,
    step: np.float32,
    cut: UInt8,
    shape: tuple[int, int, int],
    duplicate_lag: int,
    planes: UInt8,
    gap: int,
    out: UInt8,
    ends: Array,
) -> None:
    """Write each chunk to `out` after `gap` free bytes, and record its end in `ends`.

    A chunk has the `shape` (byte, trace, sample), with a multiple of 8 samples. Chunks of single
    bytes must already be in `cut`. Chunks of `floats` (trace, sample) are copied through `cut`, and
    rounded to multiples of `step`, which is a power of two, or 0 for no rounding. Each trace is
    compared with the previous trace, and with its likely duplicate `duplicate_lag` traces earlier.

    A chunk is written as uncompressed `planes` if it does not shrink, or if it is so smooth that
    the caller's full search for repeats is quick and finds many more.
    """
    value_bytes, traces, depth = shape
    count, plane = traces * depth, traces * depth // 8
    size, place, shortest = value_bytes * count, 0, _SHORTEST
    # The last distance finds the bits of an exponent that repeat the bit below them.
    distances = depth // 8, duplicate_lag * depth // 8, plane
    for chunk in range(ends.size):
        lowest, source, least = 0, chunk * count, 0
        if value_bytes > 1:  # rounding clears the lowest planes, which then need no work
            seen = _cut_floats(floats, chunk * depth, depth, step, cut)
            lowest = lowest_set(np.uint64(seen))
            source = 0
            least = size // _SMOOTH
        for i in range(lowest * plane):
            planes[i] = 0
        for bit in range(lowest, 8 * value_bytes):
            start, target = source + bit // 8 * count, bit * plane
            # The last step may run into the next plane, which is written after it.
            for i in range((count + WIDE - 1) // WIDE):
                gather_bit(cut, start + WIDE * i, bit % 8, planes, target + WIDE // 8 * i)
        start = place + gap
        place = compress(planes, size, lowest * plane, distances, shortest, out, start)
        shortest = _SHORTEST_IN_NOISE if place - start > _NOISY * size else _SHORTEST
        if not least <= place - start < size:
            place = copy(planes, ZERO, size, out, start)
        ends[chunk] = place


@helper
def _cut_floats(values: Float32, first: int, depth: int, step: np.float32, cut: UInt8) -> np.uint32:
    """Round `depth` samples from `first` on, pad them with NaN, and split their bytes into `cut`.

    Returns a mask of the bits that may be set in any value.
    """
    traces, samples = values.shape
    steps_per_unit, seen = np.float32(1) / step, _NAN
    second = np.uint64(traces * depth)  # the offset in `cut` of the second byte of each value
    third, fourth = second + second, second + second + second
    for trace in range(traces):
        ahead = (trace + _TRACES_AHEAD) * samples + first
        for line in range(ahead, ahead + depth + PER_CACHE_LINE, PER_CACHE_LINE):
            prefetch(values, line)
        given, start = values[trace, first : first + depth], np.uint64(trace * depth)
        for i in range(given.size):
            bits = bits_of(np.rint(given[i] * steps_per_unit) * step if step else given[i])
            at = start + np.uint64(i)
            cut[at], cut[at + second] = bits, bits >> _8
            cut[at + third], cut[at + fourth] = bits >> _16, bits >> _24
            seen = np.uint32(seen | bits)
        at = start + np.uint64(given.size)
        while at < start + np.uint64(depth):
            cut[at] = 0
            cut[at + second] = 0
            cut[at + third] = _NAN >> _16
            cut[at + fourth] = _NAN >> _24
            at += np.uint64(1)
    return seen
