"""Compress blocks of traces into the shards of one tile.

zarr itself takes six times as long over a shard, and holds the GIL for much of that.
"""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO

import google_crc32c
import numpy as np

from seisporo.core.arrays import Array
from seisporo.store.checksums import CHECKSUM_BYTES, Check, chunk_checksum
from seisporo.store.encoding import ChunkEncoder
from seisporo.store.folder import Folder
from seisporo.store.metadata import Variable, chunk_key
from seisporo.store.shard_reader import NO_CHUNK
from seisporo.store.tiling import Tiling


def shard_key(name: str, tiling: Tiling, number: int) -> str:
    return chunk_key(name, (*tiling.place(number), 0))


class TileWriter:
    """Takes the blocks of a tile one by one, so that only one is ever held uncompressed."""

    def __init__(
        self, tiling: Tiling, variables: Mapping[str, Variable], files: dict[str, IO[bytes]]
    ) -> None:
        self._variables, self._files = variables, files
        self._encoder = ChunkEncoder((1, *tiling.block, tiling.chunk_samples)[-3:])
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
                cube, dtype = _as_cube(values, shape), self._variables[name].dtype
                compressed[id(values)] = list(self._encoder.chunks(name, cube, dtype))
            start, parts = self.checks[name].size, []
            for down, content in enumerate(compressed[id(values)]):
                self._indexes[name][(*place, down)] = start, len(content)
                parts += content, chunk_checksum(content)
                start += len(content) + CHECKSUM_BYTES
            self._append(name, b"".join(parts))

    def close(self) -> None:
        for name in self._files:
            index = self._indexes[name].tobytes()
            self._append(name, index + google_crc32c.value(index).to_bytes(4, "little"))

    def _append(self, name: str, content: bytes) -> None:
        self._files[name].write(content)
        self.checks[name] = self.checks[name].extended(content)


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
