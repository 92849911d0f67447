"""Compress the chunks of a volume into Blosc's format.

A kernel compresses them, which with wide vector instructions is faster than Blosc, and the header
is written here. Any Blosc reads the result. README_CHUNK_FORMAT.rst of c-blosc has the format.
"""

import math
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numcodecs import LZ4

from seisporo.core.arrays import Array, UInt8, flat_view
from seisporo.kernels.chunks import compress_chunks
from seisporo.kernels.intrinsics import WIDE
from seisporo.store.checksums import CHECKSUM_BYTES, chunk_checksum
from seisporo.store.metadata import fill_value
from seisporo.store.tiling import Tiling

_STEPS = dict.fromkeys(("porosity", "clay", "net", "saturation"), 2.0**-14)
_STEPS |= dict.fromkeys(("stress", "overpressure"), 2.0**-8)
"""By the first word of its name, a variable is stored in multiples of these, so it compresses."""

_HEADER = struct.Struct("<4B5I")
"""Blosc's own, and then the place and the length of the frame's one block."""
_BLOSC_VERSION, _LZ4_VERSION = 2, 1
_BIT_SHUFFLED, _NOT_SPLIT, _IS_LZ4 = 0x04, 0x10, 0x20
_FIRST_BLOCK = 20
_PROBED_SAMPLES = 6
_GAP = CHECKSUM_BYTES + _HEADER.size
"""Between two chunks."""
_LZ4, _LZ4_PREFIX = LZ4(acceleration=5), 4  # numcodecs puts the size in front
_NO_FLOATS: Array = flat_view(np.empty(0), np.float32).reshape(0, 0)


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
        self._cut = np.empty(max(size, tiling.chunks_down * size // 4) + WIDE, np.uint8)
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
            whole = np.full((*block, values.shape[-1]), fill, dtype)
            whole[tuple(map(slice, values.shape))] = values
            values = whole
        traces = np.ascontiguousarray(values, dtype).reshape(self._traces, -1)
        size = traces.itemsize * self._traces * self._tiling.chunk_samples
        places, end = [], 0
        for content in self._compressed(name, traces):
            start, end = end, end + _HEADER.size + content.size
            self._out[start + _HEADER.size : end] = content  # as a rule, it lies there already
            self._out.data[start : start + _HEADER.size] = _header(
                traces.itemsize, size, content.size
            )
            self._out.data[end : end + CHECKSUM_BYTES] = chunk_checksum(self._out[start:end])
            places.append((start, end - start))
            end += CHECKSUM_BYTES
        return Encoded(self._out[:end], np.array(places))

    def _compressed(self, name: str, traces: Array) -> Iterator[UInt8]:
        """Each chunk in LZ4's block format, or as its planes of bits if that is no shorter."""
        shape = traces.itemsize, self._traces, self._tiling.chunk_samples
        floats, ends = _NO_FLOATS, np.empty(self._tiling.chunks_down, np.int64)
        if traces.dtype == np.float32:
            floats = flat_view(traces, np.float32).reshape(traces.shape)
            self._twin = self._twin or _distance_between_twins(floats)
        else:
            self._cut_bytes(traces, fill_value(name, traces.dtype))
        step = np.float32(_STEPS.get(name.partition("_")[0], 0))
        twin = self._twin = self._twin or self._tiling.block[-1]
        compress_chunks(floats, step, self._cut, shape, twin, self._planes, _GAP, self._room, ends)
        for last_end, end in pairwise([0, *ends.tolist()]):
            content = self._room[last_end + _GAP : end]
            if content.size == math.prod(shape):
                searched = np.frombuffer(_LZ4.encode(content), np.uint8)[_LZ4_PREFIX:]
                content = min(content, searched, key=len)
            yield content

    def _cut_bytes(self, traces: UInt8, fill: float) -> None:
        count, depth = self._tiling.chunks_down, self._tiling.chunk_samples
        chunks = self._cut[: count * self._traces * depth].reshape(count, self._traces, depth)
        top, bottom = np.split(traces, [(count - 1) * depth], axis=1)
        chunks[:-1] = top.reshape(self._traces, count - 1, depth).swapaxes(0, 1)
        chunks[-1] = fill
        chunks[-1, :, : bottom.shape[1]] = bottom


def _distance_between_twins(traces: Array) -> int:
    """How many traces apart equal ones usually lie, as in a model continued outward. Or 0."""
    probed = traces.view(np.uint32)[:, :: max(traces.shape[1] // _PROBED_SAMPLES, 1)]
    keyed = np.sort(probed.sum(axis=1, dtype=np.int64) * len(traces) + np.arange(len(traces)))
    steps = np.diff(keyed)  # in a run of equal keys, these are distances
    counts = np.bincount(steps[(steps > 1) & (steps < len(traces))], minlength=1)
    return int(counts.argmax()) if counts.max() > len(traces) // 10 else 0


def _header(value_bytes: int, size: int, length: int) -> bytes:
    """Of one block. Blosc takes one whose `length` is its `size` as not compressed."""
    kind = _BLOSC_VERSION, _LZ4_VERSION, _BIT_SHUFFLED | _NOT_SPLIT | _IS_LZ4, value_bytes
    return _HEADER.pack(*kind, size, size, _HEADER.size + length, _FIRST_BLOCK, length)
