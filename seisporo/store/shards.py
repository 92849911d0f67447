"""Compress blocks of traces into the shards of one tile.

zarr itself takes six times as long over a shard, and holds the GIL for much of that.
"""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO

import google_crc32c
import numpy as np
from numcodecs import Blosc

from seisporo.core.arrays import Array
from seisporo.kernels.chunks import cut_rounded
from seisporo.store.checksums import Check, chunk_checksum
from seisporo.store.folder import Folder
from seisporo.store.metadata import COMPRESSION, Variable, chunk_key, fill_value
from seisporo.store.shard_reader import NO_CHUNK
from seisporo.store.tiling import Tiling

CODEC = Blosc(str(COMPRESSION["cname"]), COMPRESSION["clevel"], Blosc.BITSHUFFLE)
_STEPS = dict.fromkeys(("porosity", "clay", "net"), 2.0**-14)
_STEPS |= dict.fromkeys(("stress", "overpressure"), 2.0**-8)
"""By the first word of its name, a variable is stored in multiples of these, so it compresses."""


def shard_key(name: str, tiling: Tiling, number: int) -> str:
    return chunk_key(name, (*tiling.place(number), 0))


class TileWriter:
    """Takes the blocks of a tile one by one, so that only one is ever held uncompressed."""

    def __init__(
        self, tiling: Tiling, variables: Mapping[str, Variable], files: dict[str, IO[bytes]]
    ) -> None:
        self._tiling, self._files = tiling, files
        chunk = (1, *tiling.block, tiling.chunk_samples)[-3:]
        self._chunks = {
            name: np.empty(chunk, variable.dtype) for name, variable in variables.items()
        }
        index = (*tiling.blocks_across, tiling.chunks_down, 2)
        self._indexes = {name: np.full(index, NO_CHUNK, "<u8") for name in variables}
        self.checks = dict.fromkeys(variables, Check())
        """Of each shard so far."""

    def write(
        self, place: tuple[int, ...], shape: tuple[int, ...], block: Mapping[str, Array]
    ) -> None:
        """`block` has (trace, sample) arrays for traces of the lateral `shape`."""
        compressed: dict[int, list[bytes]] = {}
        for name in self._files:
            if id(values := block[name]) not in compressed:  # two variables may be one array
                compressed[id(values)] = self._compress(name, _as_cube(values, shape))
            for down, content in enumerate(compressed[id(values)]):
                self._indexes[name][(*place, down)] = self.checks[name].size, len(content)
                self._append(name, content)
                self._append(name, chunk_checksum(content))

    def close(self) -> None:
        for name in self._files:
            index = self._indexes[name].tobytes()
            self._append(name, index + google_crc32c.value(index).to_bytes(4, "little"))

    def _append(self, name: str, content: bytes) -> None:
        self._files[name].write(content)
        self.checks[name] = self.checks[name].extended(content)

    def _compress(self, name: str, values: Array) -> list[bytes]:
        chunk, step, found = self._chunks[name], _STEPS.get(name.partition("_")[0]), []
        for first in range(0, self._tiling.samples, self._tiling.chunk_samples):
            part = values[..., first : first + self._tiling.chunk_samples]
            if part.shape != chunk.shape:  # past the edge of the survey, or the end of the traces
                chunk.fill(fill_value(name, chunk.dtype))
            if step:
                cut_rounded(np.ascontiguousarray(values), first, np.float32(step), chunk)
            else:
                chunk[tuple(map(slice, part.shape))] = part
            found.append(CODEC.encode(chunk))
        return found


def _as_cube(values: Array, shape: tuple[int, ...]) -> Array:
    """Traces, or one row that they share, in three dimensions. A line is a cube of one inline."""
    rows, columns = shape if len(shape) == 2 else (1, *shape)
    if len(values) < rows * columns:
        values = np.broadcast_to(values, (rows * columns, values.shape[1]))
    return values.reshape(rows, columns, -1)


@contextmanager
def tile_writer(
    folder: Folder, tiling: Tiling, variables: Mapping[str, Variable], number: int
) -> Iterator[TileWriter]:
    """The shards appear when the block succeeds."""
    with ExitStack() as stack:
        keys = {name: shard_key(name, tiling, number) for name in variables}
        files = {name: stack.enter_context(folder.writing(key)) for name, key in keys.items()}
        writer = TileWriter(tiling, variables, files)
        yield writer
        writer.close()
