"""Compress the chunks of a volume into Blosc's format.

A kernel compresses the chunks, and is faster than Blosc on processors with wide vector
instructions. The header is written here, and any Blosc reads the result. The format is described in
README_CHUNK_FORMAT.rst of c-blosc.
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
"""The rounding step of a variable, by the first word of its name. Rounding aids compression."""

_HEADER = struct.Struct("<4B5I")
"""The Blosc header, followed by the offset and the length of the frame's single block."""
_BLOSC_VERSION, _LZ4_VERSION = 2, 1
_BIT_SHUFFLED, _NOT_SPLIT, _IS_LZ4 = 0x04, 0x10, 0x20
_FIRST_BLOCK = 20
_PROBED_SAMPLES = 6
_GAP = CHECKSUM_BYTES + _HEADER.size
"""The number of bytes between the compressed data of two chunks."""
_LZ4, _LZ4_PREFIX = LZ4(acceleration=5), 4  # numcodecs puts the size in front
_NO_FLOATS: Array = flat_view(np.empty(0), np.float32).reshape(0, 0)


class Encoded(NamedTuple):
    content: UInt8
    """The chunks of a block from the top down, each followed by its checksum."""
    places: Array
    """The start and the length of each chunk, without its checksum."""


class ChunkEncoder:
    """An encoder of the blocks of one tiling. It reuses its buffers, so each thread needs one."""

    def __init__(self, tiling: Tiling) -> None:
        self._tiling, self._traces = tiling, math.prod(tiling.block)
        size = 4 * self._traces * tiling.chunk_samples
        self._cut = np.empty(max(size, tiling.chunks_down * size // 4) + WIDE, np.uint8)
        self._planes = np.empty(size + WIDE, np.uint8)
        with_growth = size + size // 255 + _GAP + 2 * WIDE
        self._room = np.empty(tiling.chunks_down * with_growth, np.uint8)
        self._out = self._room[CHECKSUM_BYTES:]  # no checksum comes before the first chunk
        self._repeat_distance = 0

    def next_block(self) -> None:
        """Forget the distance between duplicate traces.

        The variables of a block repeat in the same way, so the distance is found only for the
        first.
        """
        self._repeat_distance = 0

    def __call__(self, name: str, values: Array, dtype: type[np.generic]) -> Encoded:
        """Encode a block of `values` as chunks, which the next call overwrites.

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
            self._out[start + _HEADER.size : end] = content  # usually already in place
            self._out.data[start : start + _HEADER.size] = _header(
                traces.itemsize, size, content.size
            )
            self._out.data[end : end + CHECKSUM_BYTES] = chunk_checksum(self._out[start:end])
            places.append((start, end - start))
            end += CHECKSUM_BYTES
        return Encoded(self._out[:end], np.array(places))

    def _compressed(self, name: str, traces: Array) -> Iterator[UInt8]:
        """Yield each chunk in LZ4's block format, or as raw bit planes if LZ4 is no shorter."""
        shape = traces.itemsize, self._traces, self._tiling.chunk_samples
        floats, ends = _NO_FLOATS, np.empty(self._tiling.chunks_down, np.int64)
        if traces.dtype == np.float32:
            floats = flat_view(traces, np.float32).reshape(traces.shape)
            self._repeat_distance = self._repeat_distance or _distance_between_duplicates(floats)
        else:
            self._cut_bytes(traces, fill_value(name, traces.dtype))
        step = np.float32(_STEPS.get(name.partition("_")[0], 0))
        distance = self._repeat_distance = self._repeat_distance or self._tiling.block[-1]
        compress_chunks(
            floats, step, self._cut, shape, distance, self._planes, _GAP, self._room, ends
        )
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


def _distance_between_duplicates(traces: Array) -> int:
    """Return the usual distance between duplicate traces, or 0 if there are few.

    Duplicates arise where a model is extended outward by copying its edge.
    """
    probed = traces.view(np.uint32)[:, :: max(traces.shape[1] // _PROBED_SAMPLES, 1)]
    keyed = np.sort(probed.sum(axis=1, dtype=np.int64) * len(traces) + np.arange(len(traces)))
    steps = np.diff(keyed)  # in a run of equal keys, these are distances
    counts = np.bincount(steps[(steps > 1) & (steps < len(traces))], minlength=1)
    return int(counts.argmax()) if counts.max() > len(traces) // 10 else 0


def _header(value_bytes: int, size: int, length: int) -> bytes:
    """Build the header of a Blosc frame with a single block.

    Blosc treats a block as uncompressed if its `length` equals its `size`.
    """
    kind = _BLOSC_VERSION, _LZ4_VERSION, _BIT_SHUFFLED | _NOT_SPLIT | _IS_LZ4, value_bytes
    return _HEADER.pack(*kind, size, size, _HEADER.size + length, _FIRST_BLOCK, length)
