"""Cut a volume into tiles, each of which is one task and one shard, and tiles into chunks."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from seisporo.core.arrays import Window, pieces
from seisporo.core.errors import InputError
from seisporo.core.grid import TILE_SAMPLES, Survey, even_part

CHUNK_SAMPLES = 128
"""The most samples of a trace in one chunk. A depth slice reads this many."""
_TILES_WANTED, _REACHES = 64, 6
_LARGEST_TILE, _LARGEST_STATED_TILE = 2**24, 2**28


class Tiling(NamedTuple):
    shape: tuple[int, ...]
    """The number of traces along each dimension of the survey."""
    tile: tuple[int, ...]
    block: tuple[int, ...]
    """The lateral shape of a chunk, whose traces are computed together. It divides `tile`."""
    samples: int
    chunk_samples: int

    @classmethod
    def of(
        cls, survey: Survey, samples: int, longest: int, most_traces: int | None, reach: int = 0
    ) -> "Tiling":
        """Choose the tiles and blocks for an output with `samples` in each trace.

        `longest` is the number of samples in an input or an output trace, whichever is greater. A
        tile also reads the traces within `reach` of it, and so should be several times as long as
        `reach`.
        """
        in_block = max(TILE_SAMPLES // longest, 1)
        lines = math.prod(survey.tile_shape(longest, in_block)[:-1])
        wanted = max(survey.size // _TILES_WANTED, lines * min(_REACHES * reach, survey.shape[-1]))
        usual = min(wanted, _LARGEST_TILE // longest)
        traces = most_traces or max(usual, in_block)
        if min(traces, survey.size) * longest > _LARGEST_STATED_TILE:
            raise InputError(
                f"A tile of {traces} traces would hold over {_LARGEST_STATED_TILE} samples.",
                f"Give --tile-traces at most {_LARGEST_STATED_TILE // longest}.",
            )
        block = survey.tile_shape(longest, min(in_block, traces))
        counts = [math.ceil(size / step) for size, step in zip(survey.shape, block, strict=True)]
        # Grow the tile along the crossline axis first, where a file's traces follow each other.
        blocks = max(traces // math.prod(block), 1)
        tile: list[int] = []
        for count, step in zip(counts[::-1], block[::-1], strict=True):
            across = even_part(count, blocks)
            tile.insert(0, across * step)
            blocks //= across
        return cls(survey.shape, tuple(tile), block, samples, samples).with_samples(samples)

    def with_samples(self, samples: int | None) -> "Tiling":
        """Return the same tiles for traces of `samples` samples. None keeps the present length."""
        samples = samples or self.samples
        # Bits are shuffled only if the count of values is a multiple of 8.
        in_chunk = 8 * math.ceil(even_part(samples, CHUNK_SAMPLES) / 8)
        return self._replace(samples=samples, chunk_samples=in_chunk)

    def cut_like(self, recorded: Sequence[Any]) -> "Tiling":
        """Adopt the tiles of a `Tiling` that was `recorded` as JSON, if it has the same shape."""
        shape, tile, block = map(tuple, recorded[:3])
        return self._replace(tile=tile, block=block) if shape == self.shape else self

    def as_stored(self, metadata: Mapping[str, Any]) -> "Tiling":
        """Adopt the tiles of the array that has this zarr `metadata`."""
        shard = metadata["chunk_grid"]["configuration"]["chunk_shape"]
        chunk = metadata["codecs"][0]["configuration"]["chunk_shape"]
        return self.cut_like([metadata["shape"][:-1], shard[:-1], chunk[:-1]])

    @property
    def counts(self) -> tuple[int, ...]:
        """The number of tiles along each dimension."""
        return tuple(
            math.ceil(size / step) for size, step in zip(self.shape, self.tile, strict=True)
        )

    @property
    def size(self) -> int:
        return math.prod(self.counts)

    @property
    def chunks_down(self) -> int:
        return math.ceil(self.samples / self.chunk_samples)

    @property
    def blocks_across(self) -> tuple[int, ...]:
        return tuple(whole // part for whole, part in zip(self.tile, self.block, strict=True))

    def place(self, number: int) -> tuple[int, ...]:
        return tuple(map(int, np.unravel_index(number, self.counts)))

    def window(self, number: int) -> Window:
        """Return the window of traces that a tile covers."""
        ends = zip(self.place(number), self.tile, self.shape, strict=True)
        return tuple(slice(n * size, min((n + 1) * size, end)) for n, size, end in ends)

    def blocks(self, number: int) -> list[Window]:
        """Return the traces of each block of a tile."""
        return list(pieces(self.window(number), self.block))
