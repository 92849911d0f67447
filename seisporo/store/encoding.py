"""Compress the chunks of a volume into Blosc's format, in a third of the time that Blosc takes.

A kernel rounds, cuts and shuffles, and LZ4 compresses. Any Blosc reads the result. The format is in
README_CHUNK_FORMAT.rst of c-blosc.
"""

import struct
from collections.abc import Iterator

import numpy as np
from numcodecs import LZ4

from seisporo.core.arrays import Array
from seisporo.kernels.chunks import cut_into_bytes, sort_bits
from seisporo.kernels.lanes import BYTE_LANES
from seisporo.store.metadata import fill_value

_STEPS = dict.fromkeys(("porosity", "clay", "net"), 2.0**-14)
_STEPS |= dict.fromkeys(("stress", "overpressure"), 2.0**-8)
"""By the first word of its name, a variable is stored in multiples of these, so it compresses."""

# Most bits of a float are noise or constant. Hurrying over them halves LZ4's time, for about a
# tenth more bytes. Flags have short runs, which need the closer search.
_LZ4_BY_VALUE_BYTES = {4: LZ4(acceleration=64), 1: LZ4(acceleration=5)}
_LZ4_PREFIX = 4
"""numcodecs puts the length in front."""

_HEADER = struct.Struct("<4B5I")
_BLOSC_VERSION, _LZ4_VERSION = 2, 1
_BIT_SHUFFLED, _NOT_SPLIT, _IS_LZ4 = 0x04, 0x10, 0x20
_FIRST_BLOCK = 20


class ChunkEncoder:
    """For chunks of one `shape` (row, column, sample), whose size is a multiple of 8.

    It reuses its buffers, so each thread needs its own.
    """

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._shape, self._count = shape, int(np.prod(shape))
        self._bytes, self._bits = np.zeros((2, 4 * self._count + BYTE_LANES), np.uint8)

    def chunks(self, name: str, values: Array, dtype: type[np.generic]) -> Iterator[bytes]:
        """From the top down, for `values` (row, column, sample) stored as float32 or uint8."""
        values, depth = np.ascontiguousarray(values, dtype), self._shape[2]
        size, step = values.itemsize, np.float32(_STEPS.get(name.partition("_")[0], 0))
        chunk = self._bytes[: size * self._count].reshape(size, *self._shape)
        fill = np.array([fill_value(name, dtype)], dtype).view(np.uint8).reshape(size, 1, 1, 1)
        chunk[:, len(values) :] = chunk[:, :, values.shape[1] :] = fill  # past the survey's edge
        for first in range(0, values.shape[2], depth):
            chunk[..., values.shape[2] - first :] = fill  # past the end of the traces
            if size == 1:
                part = values[..., first : first + depth]
                chunk[(0, *map(slice, part.shape))] = part
            else:
                cut_into_bytes(values, first, step, chunk)
            sort_bits(self._bytes, self._count, size, self._bits)
            yield _as_blosc(self._bits[: chunk.size], size)


def _as_blosc(shuffled: Array, value_bytes: int) -> bytes:
    """A frame of one block. Blosc takes a block that has its full length as not compressed."""
    content = memoryview(_LZ4_BY_VALUE_BYTES[value_bytes].encode(shuffled))[_LZ4_PREFIX:]
    if len(content) >= shuffled.size:
        content = shuffled.data
    kind = _BLOSC_VERSION, _LZ4_VERSION, _BIT_SHUFFLED | _NOT_SPLIT | _IS_LZ4, value_bytes
    sizes = shuffled.size, shuffled.size, _HEADER.size + len(content)  # values, block and frame
    return _HEADER.pack(*kind, *sizes, _FIRST_BLOCK, len(content)) + content
