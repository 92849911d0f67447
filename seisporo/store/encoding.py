"""Compress the chunks of a volume into Blosc's format.

Blosc itself would take half of a job's time over the floats, so a kernel compresses those, and the
header is written here. Any Blosc reads the result. README_CHUNK_FORMAT.rst of c-blosc has the
format.
"""

import math
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numcodecs import LZ4, Blosc

from seisporo.core.arrays import Array, UInt8, flat_view
from seisporo.kernels.bits import WIDE
from seisporo.kernels.chunks import compress_floats
from seisporo.store.checksums import CHECKSUM_BYTES, chunk_checksum
from seisporo.store.metadata import COMPRESSION, fill_value
from seisporo.store.tiling import Tiling

BLOSC = Blosc(str(COMPRESSION["cname"]), COMPRESSION["clevel"], Blosc.BITSHUFFLE)
_STEPS = dict.fromkeys(("porosity", "clay", "net"), 2.0**-14)
_STEPS |= dict.fromkeys(("stress", "overpressure"), 2.0**-8)
"""By the first word of its name, a variable is stored in multiples of these, so it compresses."""

_HEADER = struct.Struct("<4B5I")
"""Blosc's own, and then the place and the length of the frame's one block."""
_BLOSC_VERSION, _LZ4_VERSION = 2, 1
_BIT_SHUFFLED, _NOT_SPLIT, _IS_LZ4 = 0x04, 0x10, 0x20
_FIRST_BLOCK = 20
_PROBED_SAMPLES = 6
_GAP = CHECKSUM_BYTES + _HEADER.size
_LZ4, _LZ4_PREFIX = LZ4(acceleration=5), 4  # numcodecs puts the size in front
_Frame = tuple[Any, ...]
"""A compressed chunk in parts, each of bytes."""


class Encoded(NamedTuple):
    content: UInt8
    """The chunks of a block from the top down, each followed by its checksum."""
    places: Array
    """The start and the length of each, without that checksum."""


class ChunkEncoder:
    """For the blocks of one tiling. It reuses its buffers, so each thread needs its own."""

    def __init__(self, tiling: Tiling) -> None:
        self._tiling, self._traces = tiling, math.prod(tiling.block)
        size = 4 * self._traces * tiling.chunk_samples
        self._cut = np.empty(size + WIDE, np.uint8)[:size].reshape(4, self._traces, -1)
        self._planes = np.empty(size + WIDE, np.uint8)
        with_growth = size + size // 255 + _GAP + 2 * WIDE
        self._room = np.empty(tiling.chunks_down * with_growth, np.uint8)
        self._out = self._room[CHECKSUM_BYTES:]  # no checksum comes before the first chunk
        self._twin = 0

    def next_block(self) -> None:
        """The variables of one block repeat alike, so that only its first is searched for that."""
        self._twin = 0

    def __call__(self, name: str, values: Array, dtype: type[np.generic]) -> Encoded:
        """The chunks of a block of `values`, which last until the next call.

        The block has the dimensions of the store, and may end early at the edge of the survey.
        """
        fill, block = fill_value(name, dtype), self._tiling.block
        if values.shape[:-1] != block:
            values = _padded(values, (*block, values.shape[-1]), fill)
        traces = np.ascontiguousarray(values, dtype).reshape(self._traces, -1)
        step = _STEPS.get(name.partition("_")[0], 0)
        frames = (
            self._of_floats(traces, step) if dtype is np.float32 else self._of_bytes(traces, fill)
        )
        index, end = [], 0
        for frame in frames:
            start = end
            for part in frame:  # what the kernel wrote is in its place already, as a rule
                self._out[end : end + len(part)] = np.frombuffer(part, np.uint8)
                end += len(part)
            index.append((start, end - start))
            self._out.data[end : end + CHECKSUM_BYTES] = chunk_checksum(self._out[start:end])
            end += CHECKSUM_BYTES
        return Encoded(self._out[:end], np.array(index))

    def _of_floats(self, traces: Array, step: float) -> Iterator[_Frame]:
        values, size = flat_view(traces, np.float32).reshape(traces.shape), self._cut.size
        ends = np.empty(self._tiling.chunks_down, np.int64)
        # Each gap takes the checksum of the chunk above, and a header.
        room = self._cut, self._planes, _GAP, self._room, ends
        self._twin = self._twin or _distance_between_twins(values) or self._tiling.block[-1]
        compress_floats(values, self._twin, np.float32(step), *room)
        for last_end, end in pairwise([0, *ends.tolist()]):
            content = self._room[last_end + _GAP : end]
            if content.size == size:
                searched = np.frombuffer(_LZ4.encode(content), np.uint8)[_LZ4_PREFIX:]
                content = min(content, searched, key=len)
            yield _header(size, content.size), content

    def _of_bytes(self, traces: Array, fill: float) -> Iterator[_Frame]:
        """Flags repeat at any distance, which only LZ4's own search finds."""
        depth = self._tiling.chunk_samples
        for first in range(0, self._tiling.samples, depth):
            chunk = _padded(traces[:, first : first + depth], (self._traces, depth), fill)
            yield (BLOSC.encode(chunk),)


def _distance_between_twins(traces: Array) -> int | None:
    """How many traces apart equal ones usually lie, as where a model was continued outward."""
    probed = traces.view(np.uint32)[:, :: max(traces.shape[1] // _PROBED_SAMPLES, 1)]
    keyed = np.sort(probed.sum(axis=1, dtype=np.int64) * len(traces) + np.arange(len(traces)))
    steps = np.diff(keyed)  # in a run of equal keys, these are distances
    counts = np.bincount(steps[(steps > 1) & (steps < len(traces))], minlength=1)
    return int(counts.argmax()) if counts.max() > len(traces) // 10 else None


def _padded(values: Array, shape: tuple[int, ...], fill: float) -> Array:
    if values.shape == shape:
        return np.ascontiguousarray(values)
    whole = np.full(shape, fill, values.dtype)
    whole[tuple(map(slice, values.shape))] = values
    return whole


def _header(size: int, length: int) -> bytes:
    """Of one block of floats. Blosc takes one whose `length` is its `size` as not compressed."""
    kind = _BLOSC_VERSION, _LZ4_VERSION, _BIT_SHUFFLED | _NOT_SPLIT | _IS_LZ4, 4
    return _HEADER.pack(*kind, size, size, _HEADER.size + length, _FIRST_BLOCK, length)
