"""Compress planes of bits into LZ4's block format, as lz4_Block_format.md of that project has it.

LZ4 itself searches a hash table for anything that it has seen. In planes of bits, nearly all that
repeats lies at one of a few known distances, and 64 bytes can be compared with each at once.
"""

from typing import cast

import numpy as np

from seisporo.core.arrays import UInt8
from seisporo.kernels.intrinsics import WIDE, copy_bytes, equal_bytes, lowest_set
from seisporo.kernels.jit import helper

_FARTHEST = 2**16 - 1
_IMPLIED = 4
"""The format counts the length of a repeat from here."""
_PLAIN_END = 12
"""The format wants no repeat among the last bytes."""
_MOST_MISSES = 24
ZERO = cast(int, np.int64(0))
"""Not a plain number, for which numba would compile a helper anew."""
_1, _2, _4 = np.uint64(1), np.uint64(2), np.uint64(4)


@helper
def compress(
    source: UInt8,
    size: int,
    zeros: int,
    distances: tuple[int, int, int],
    shortest: int,
    out: UInt8,
    place: int,
) -> int:
    """Write the first `size` bytes of `source` to `out` from `place` on, and return their end.

    They are known to start with this many `zeros`. Repeats are looked for at three `distances`,
    from a length of `shortest`, which is 8 to 16. Noise grows by one byte in 255, and two.
    """
    end, written = size - _PLAIN_END, ZERO
    while True:
        if written == 0 and shortest < zeros <= end:
            start, distance, length = 1, 1, zeros - 1
        else:
            start, distance, length = _next_repeat(source, written, end, distances, shortest)
        # A sequence is some bytes as they are, and then a repeat. The last has no repeat.
        count = (start if length else size) - written
        extra = length - _IMPLIED if length else 0
        out[np.uint64(place)] = (count if count < 15 else 15) << 4 | (extra if extra < 15 else 15)
        place = _put_rest_of(count, out, place + 1)
        place = copy(source, written, count, out, place)
        if not length:
            return place
        out[np.uint64(place)], out[np.uint64(place + 1)] = distance & 255, distance >> 8
        place, written = _put_rest_of(extra, out, place + 2), start + length


@helper
def copy(source: UInt8, start: int, count: int, out: UInt8, place: int) -> int:
    """Returns the end of the copy, which it may write beyond."""
    done = 0
    while done < count:
        copy_bytes(source, start + done, out, place + done)
        done += WIDE
    return place + count


@helper
def _next_repeat(
    source: UInt8, at: int, end: int, distances: tuple[int, int, int], shortest: int
) -> tuple[int, int, int]:
    """Its start, distance and length, which is 0 if there is none."""
    misses = 0
    while at + shortest <= end:
        first, distance = WIDE, 0
        for candidate in distances:
            if candidate <= at and candidate <= _FARTHEST:
                own = lowest_set(_long_runs(equal_bytes(source, at, at - candidate), shortest))
                if own <= first:
                    first, distance = own, candidate
        if first == WIDE:  # the longer the noise, the less of it is looked at
            misses += misses < _MOST_MISSES
            at += WIDE - shortest + misses * misses
            continue
        start = at + first
        if start + shortest > end:
            break
        at, equal = start, WIDE
        while equal == WIDE and at < end:
            equal = lowest_set(~equal_bytes(source, at, at - distance))
            at += equal
        return start, distance, (at if at < end else end) - start
    return 0, 0, 0


@helper
def _long_runs(mask: np.uint64, shortest: int) -> np.uint64:
    """The bits at which `shortest` set bits in a row begin."""
    two = mask & (mask >> _1)
    four = two & (two >> _2)
    eight = four & (four >> _4)
    return np.uint64(eight & (eight >> np.uint64(shortest - 8)))


@helper
def _put_rest_of(count: int, out: UInt8, place: int) -> int:
    """What is left of a count after 15, as bytes that add up. The first below 255 is the last."""
    rest = count - 15
    while rest >= 0:
        out[np.uint64(place)] = rest if rest < 255 else 255
        rest, place = rest - 255, place + 1
    return place
