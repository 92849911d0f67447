"""Cut a block of traces into chunks, shuffle their bits as Blosc does, and compress them.

A plane is the same bit of every value of a chunk, and the planes follow each other from the lowest
bit up. Each chunk goes through all steps while it is in the cache.
"""

import numpy as np

from seisporo.core.arrays import Array, Float32, UInt8
from seisporo.kernels import lz4
from seisporo.kernels.bits import WIDE, bits_of, gather_bit, lowest_set
from seisporo.kernels.jit import helper, kernel
from seisporo.kernels.lanes import PER_CACHE_LINE, prefetch

_8, _16, _24 = np.uint32(8), np.uint32(16), np.uint32(24)
_NAN = np.float32(np.nan).view(np.uint32)
_TRACES_AHEAD = 4
_SMOOTH = 8
"""A chunk that shrinks by this factor is smooth."""


@kernel
def compress_floats(
    values: Float32,
    twin: int,
    step: np.float32,
    cut: UInt8,
    planes: UInt8,
    gap: int,
    out: UInt8,
    ends: Array,
) -> None:
    """Write each chunk of `values` (trace, sample) to `out`, and note where it ends.

    A `gap` is left before each. Each value is rounded to a multiple of `step`, which is a power of
    two, or 0 for no rounding. `cut` is room for one chunk as (byte, trace, sample), with a multiple
    of 8 samples, and `planes` for as many bytes. A trace is compared with the one before it, and
    with that `twin` traces before it.

    A chunk is written as its planes if it does not shrink, or if it is so smooth that a full search
    for repeats is quick and finds many more.
    """
    _, traces, depth = cut.shape
    count, plane, place = traces * depth, traces * depth // 8, 0
    # The last distance finds the bits of an exponent that repeat the bit below them.
    distances = depth // 8, twin * depth // 8, plane
    for chunk in range(ends.size):
        # Rounding clears the lowest planes, which need neither sorting nor searching.
        lowest = lowest_set(np.uint64(_cut(values, chunk * depth, step, cut)) | np.uint64(2**31))
        for i in range(lowest * plane):
            planes[i] = 0
        for bit in range(lowest, 32):
            source, target = bit // 8 * count, bit * plane
            # The last step may run into the next plane, which is written after it.
            for i in range((count + WIDE - 1) // WIDE):
                gather_bit(cut, source + WIDE * i, bit % 8, planes, target + WIDE // 8 * i)
        start = place + gap
        place = lz4.compress(planes, cut.size, lowest * plane, distances, out, start)
        if not cut.size // _SMOOTH <= place - start < cut.size:
            place = lz4.copy(planes, lz4.ZERO, cut.size, out, start)
        ends[chunk] = place


@helper
def _cut(values: Float32, first: int, step: np.float32, cut: UInt8) -> np.uint32:
    """The samples from `first` on, with NaN past their end. Returns each bit that is set in any."""
    depth, steps_per_unit, seen = cut.shape[2], np.float32(1) / step, np.uint32(0)
    for trace in range(values.shape[0]):
        ahead = (trace + _TRACES_AHEAD) * values.shape[1] + first
        for at in range(ahead, ahead + depth + PER_CACHE_LINE, PER_CACHE_LINE):
            prefetch(values, at)
        given = values[trace, first : first + depth]
        for i in range(given.size):
            bits = bits_of(np.rint(given[i] * steps_per_unit) * step if step else given[i])
            seen = np.uint32(seen | _put(bits, cut, trace, i))
        for i in range(given.size, depth):
            seen = np.uint32(seen | _put(_NAN, cut, trace, i))
    return seen


@helper
def _put(bits: np.uint32, cut: UInt8, trace: int, sample: int) -> np.uint32:
    row, i = np.uint64(trace), np.uint64(sample)
    cut[0, row, i], cut[1, row, i] = bits, bits >> _8
    cut[2, row, i], cut[3, row, i] = bits >> _16, bits >> _24
    return bits
