"""Compress planes of bits into LZ4's block format (lz4_Block_format.md in the LZ4 project).

LZ4 itself searches a hash table for any earlier bytes. In planes of bits, nearly all repeats lie at
one of a few known distances, and 64 bytes can be compared at each distance at once.
"""

from typing import cast

import numpy as np

from seisporo.core.arrays import UInt8
from seisporo.kernels.intrinsics import WIDE, copy_bytes, equal_bytes, lowest_set
from seisporo.kernels.jit import helper

_FARTHEST = 2**16 - 1
_IMPLIED = 4
"""The minimum length of a repeat, which the format subtracts from each length that it stores."""
_PLAIN_END = 12
"""The number of bytes at the end of a block in which the format allows no repeat."""
_MOST_FAILURES = 24
ZERO = cast(int, np.int64(0))
"""Zero as an int64. A literal 0 would make numba compile a helper again."""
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
    """Compress the first `size` bytes of `source` into `out` at `place`, and return the end.

    `source` is known to start with `zeros` zero bytes. Repeats are sought at three `distances`, and
    must be at least `shortest` bytes long, which is 8 to 16. Incompressible input grows by one byte
    in 255, plus two bytes.
    """
    end, written = size - _PLAIN_END, ZERO
    while True:
        if written == 0 and shortest < zeros <= end:
            start, distance, length = 1, 1, zeros - 1
        else:
            start, distance, length = _next_repeat(source, written, end, distances, shortest)
        # A sequence is some literal bytes and then a repeat. The last sequence has no repeat.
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
    """Copy `count` bytes and return their end in `out`. Bytes beyond the end may be overwritten."""
    done = 0
    while done < count:
        copy_bytes(source, start + done, out, place + done)
        done += WIDE
    return place + count


@helper
def _next_repeat(
    source: UInt8, at: int, end: int, distances: tuple[int, int, int], shortest: int
) -> tuple[int, int, int]:
    """Return the start, distance and length of the next repeat. A length of 0 means none."""
    failures = 0
    while at + shortest <= end:
        first, distance = WIDE, 0
        for candidate in distances:
            if candidate <= at and candidate <= _FARTHEST:
                offset = lowest_set(_long_runs(equal_bytes(source, at, at - candidate), shortest))
                if offset <= first:
                    first, distance = offset, candidate
        if first == WIDE:  # skip further ahead the longer no repeat is found
            failures += failures < _MOST_FAILURES
            at += WIDE - shortest + failures * failures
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
    """Return a mask of the positions at which a run of `shortest` set bits begins."""
    two = mask & (mask >> _1)
    four = two & (two >> _2)
    eight = four & (four >> _4)
    return np.uint64(eight & (eight >> np.uint64(shortest - 8)))


@helper
def _put_rest_of(count: int, out: UInt8, place: int) -> int:
    """Write `count` - 15 as bytes that sum to it, and return their end.

    The first byte below 255 is the last one.
    """
    rest = count - 15
    while rest >= 0:
        out[np.uint64(place)] = rest if rest < 255 else 255
        rest, place = rest - 255, place + 1
    return place
