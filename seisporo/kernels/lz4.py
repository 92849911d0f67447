"""Compress planes of bits into LZ4's block format, as lz4_Block_format.md of that project has it.

LZ4 itself searches a hash table for anything that it has seen. In planes of bits, nearly all that
repeats lies at one of a few known distances, and 64 bytes can be compared with each at once.
"""

from typing import cast

import numpy as np

from seisporo.core.arrays import UInt8
from seisporo.kernels.bits import WIDE, copy_bytes, equal_bytes, lowest_set
from seisporo.kernels.jit import helper

_FARTHEST = 2**16 - 1
_SHORTEST = 10
"""A repeat of fewer bytes would save little, and take as long to write."""
_IMPLIED = 4
"""The format counts the length of a repeat from here."""
_PLAIN_END = 12
"""The format wants no repeat among the last bytes."""
_MOST_MISSES = 24
# Not plain numbers, for each of which numba would compile a helper anew.
ZERO, _ONE = cast(int, np.int64(0)), cast(int, np.int64(1))
_1, _2, _4 = np.uint64(1), np.uint64(2), np.uint64(4)


@helper
def compress(
    source: UInt8, size: int, zeros: int, distances: tuple[int, int, int], out: UInt8, place: int
) -> int:
    """Write the first `size` bytes of `source` to `out` from `place` on, and return their end.

    They are known to start with this many `zeros`. Repeats are looked for at three `distances`, of
    which the first is the shortest. Noise grows by one byte in 255, and two.
    """
    near, middle, far = distances
    end, written, at, misses = size - _PLAIN_END, ZERO, near, 0
    if _SHORTEST < zeros <= end:
        place = _put_sequence(source, written, _ONE, _ONE, zeros - 1, out, place)
        written = zeros
        at = zeros if zeros > near else near
    while at + _SHORTEST <= end:
        of_near, of_middle = _repeats(source, at, near), _repeats(source, at, middle)
        of_far = _repeats(source, at, far)
        if not of_near | of_middle | of_far:  # the longer the noise, the less of it is looked at
            misses += misses < _MOST_MISSES
            at += WIDE - _SHORTEST + misses * misses
            continue
        first = lowest_set(of_near | of_middle | of_far)
        at += first
        if at + _SHORTEST > end:
            break
        distance = middle if lowest_set(of_middle) == first else near
        distance = far if lowest_set(of_far) == first else distance
        length = _repeat_length(source, at, distance, end)
        place = _put_sequence(source, written, at, distance, length, out, place)
        at += length
        written, misses = at, 0
    return _put_plain(source, written, size, ZERO, out, place)


@helper
def copy(source: UInt8, start: int, stop: int, out: UInt8, place: int) -> int:
    for offset in range(0, stop - start, WIDE):
        copy_bytes(source, start + offset, out, place + offset)
    return place + stop - start


@helper
def _repeats(source: UInt8, at: int, distance: int) -> np.uint64:
    """A bit for each of the next bytes at which `_SHORTEST` bytes in a row repeat."""
    if distance > at or distance > _FARTHEST:
        return np.uint64(0)
    mask = equal_bytes(source, at, at - distance)
    two = mask & (mask >> _1)
    four = two & (two >> _2)
    eight = four & (four >> _4)
    return np.uint64(eight & (eight >> _2))


@helper
def _repeat_length(source: UInt8, start: int, distance: int, end: int) -> int:
    at, equal = start, WIDE
    while equal == WIDE and at < end:
        equal = lowest_set(~equal_bytes(source, at, at - distance))
        at += equal
    return (at if at < end else end) - start


@helper
def _put_sequence(
    source: UInt8, start: int, stop: int, distance: int, length: int, out: UInt8, place: int
) -> int:
    """The bytes from `start` to `stop` as they are, and then a repeat."""
    place = _put_plain(source, start, stop, length - _IMPLIED, out, place)
    out[np.uint64(place)], out[np.uint64(place + 1)] = distance & 255, distance >> 8
    return _put_rest_of(length - _IMPLIED, out, place + 2)


@helper
def _put_plain(source: UInt8, start: int, stop: int, repeat: int, out: UInt8, place: int) -> int:
    """One byte holds both their count and that of the `repeat` that follows, each up to 15."""
    count = stop - start
    out[np.uint64(place)] = (count if count < 15 else 15) << 4 | (repeat if repeat < 15 else 15)
    return copy(source, start, stop, out, _put_rest_of(count, out, place + 1))


@helper
def _put_rest_of(count: int, out: UInt8, place: int) -> int:
    """What is left of a count after 15, as bytes that add up. The first below 255 is the last."""
    rest = count - 15
    while rest >= 0:
        out[np.uint64(place)] = rest if rest < 255 else 255
        rest, place = rest - 255, place + 1
    return place
