"""Keep arrays with a value for each trace compressed. Line numbers and positions shrink well."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numcodecs import Blosc, blosc

from seisporo.core.arrays import (
    Array,
    Window,
    all_of,
    counted_from,
    overlap_of,
    pieces,
    place_of,
    shape_of,
)

# zarr sets this too. With its own threads, Blosc would write its blocks in a random order.
blosc.use_threads = False
_CODEC = Blosc("lz4", 5, Blosc.SHUFFLE)
RUN = 2**16
"""The length of the blocks of a one-dimensional array."""
_BLOCKS = {1: (RUN,), 2: (32, 256)}


def pack(values: Array) -> bytes:
    """Compress the differences between neighbours' bits, which are nearly constant on a grid."""
    bits = np.ascontiguousarray(values).view(f"i{values.itemsize}").reshape(-1)
    return bytes(_CODEC.encode(np.diff(bits, prepend=bits.dtype.type(0))))


def unpack(content: bytes, dtype: np.dtype[np.generic]) -> Array:
    differences = np.frombuffer(_CODEC.decode(content), f"i{dtype.itemsize}")
    return np.cumsum(differences, dtype=differences.dtype).view(dtype)


@dataclass(frozen=True, eq=False)
class Packed:
    shape: tuple[int, ...]
    dtype: np.dtype[np.generic]
    blocks: dict[tuple[int, ...], bytes]
    block_shape: tuple[int, ...]

    @classmethod
    def of(cls, shape: tuple[int, ...], values_in: Callable[[Window], Array]) -> "Packed":
        """Pack an array block by block, so that the whole array is never in memory."""
        blocks, dtype, sizes = {}, np.dtype(np.int64), _BLOCKS[len(shape)]
        for window in pieces(all_of(shape), sizes):
            values = values_in(window)
            blocks[place_of(window, sizes)], dtype = pack(values), values.dtype
        return cls(shape, dtype, blocks, sizes)

    def __getitem__(self, window: Window) -> Array:
        if not isinstance(window[0], slice):  # an index of lines, from `numpy.ix_`
            box = tuple(slice(lines.min(), lines.max() + 1) for lines in window)
            return self[box][tuple(lines - lines.min() for lines in window)]
        out = np.empty(shape_of(window), self.dtype)
        for block in pieces(all_of(self.shape), self.block_shape, window):
            if common := overlap_of(window, block):
                content = self.blocks[place_of(block, self.block_shape)]
                values = unpack(content, self.dtype).reshape(shape_of(block))
                out[counted_from(common, window)] = values[counted_from(common, block)]
        return out

    def runs(self) -> Iterator[tuple[Window, Array]]:
        """Yield the window and the values of each block."""
        for window in pieces(all_of(self.shape), self.block_shape):
            yield window, self[window]

    def whole(self) -> Array:
        return self[all_of(self.shape)]


class PackedColumns(Mapping[str, Array]):
    """A mapping of names to whole arrays, which unpacks an array each time that it is asked for."""

    def __init__(self, packed: dict[str, Packed]) -> None:
        self.packed = packed

    def __getitem__(self, name: str) -> Array:
        return self.packed[name].whole()

    def __contains__(self, name: object) -> bool:
        return name in self.packed

    def __iter__(self) -> Iterator[str]:
        return iter(self.packed)

    def __len__(self) -> int:
        return len(self.packed)
