"""Compress blocks of traces into the shards of one tile.

zarr itself takes six times as long over a shard, and holds the GIL for much of that.
"""

import math
from collections.abc import Mapping
from typing import IO

import google_crc32c
import numpy as np

from seisporo.core.arrays import Array, Float64, UInt8, Window, counted_from, place_of, shape_of
from seisporo.store.checksums import Check
from seisporo.store.encoding import ChunkEncoder
from seisporo.store.metadata import Variable, chunk_key
from seisporo.store.shard_reader import NO_CHUNK
from seisporo.store.tiling import Tiling


def shard_key(name: str, tiling: Tiling, number: int) -> str:
    return chunk_key(name, (*tiling.place(number), 0))


class TileWriter:
    """A writer that takes a tile's blocks one by one, so that only one is held uncompressed."""

    def __init__(
        self,
        tiling: Tiling,
        number: int,
        variables: Mapping[str, Variable],
        files: dict[str, IO[bytes]],
    ) -> None:
        self._tiling, self._variables, self._files = tiling, variables, files
        self._tile = tiling.window(number)
        tilings = {v.columns: tiling.with_samples(v.columns) for v in variables.values()}
        self._encoders = {columns: ChunkEncoder(own) for columns, own in tilings.items()}
        self._indexes = {
            name: np.full((*tiling.blocks_across, tilings[columns].chunks_down, 2), NO_CHUNK, "<u8")
            for name, (*_, columns) in variables.items()
        }
        self.checks = dict.fromkeys(variables, Check())
        """The size and CRC of what has been written to each shard so far."""
        self.positions: Float64 | None = None
        """The x and y of the tile's traces, if they were read with its blocks."""

    def write(self, window: Window, block: Mapping[str, Array], positions: Float64 | None) -> None:
        """Append a `block`, which has (trace, sample) arrays for a `window` of the store."""
        in_tile = counted_from(window, self._tile)
        if positions is not None:
            if self.positions is None:
                self.positions = np.empty((2, *shape_of(self._tile)))
            self.positions[:, *in_tile] = positions
        for encoder in self._encoders.values():
            encoder.next_block()
        place = place_of(in_tile, self._tiling.block)
        for name, (dtype, _, columns) in self._variables.items():
            values = _on_traces(block[name], shape_of(window))
            content, places = self._encoders[columns](name, values, dtype)
            self._indexes[name][place] = places + np.array([self.checks[name].size, 0])
            self._append(name, content)

    def close(self) -> None:
        for name in self._files:
            index = self._indexes[name].tobytes()
            index += google_crc32c.value(index).to_bytes(4, "little")
            self._append(name, np.frombuffer(index, np.uint8))

    def _append(self, name: str, content: UInt8) -> None:
        self._files[name].write(content.data)
        self.checks[name] = self.checks[name].extended(content)


def _on_traces(values: Array, shape: tuple[int, ...]) -> Array:
    """Reshape rows of traces, or one row that all traces share, to the lateral `shape`."""
    if len(values) < math.prod(shape):
        values = np.broadcast_to(values, (math.prod(shape), values.shape[1]))
    return values.reshape(*shape, -1)
