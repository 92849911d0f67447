"""Read windows of a store's volumes straight from their shards.

zarr takes several times as long, and does not say which shard it could not read.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import google_crc32c
import numpy as np
from numcodecs import Blosc

from seisporo.core.arrays import Array, Window
from seisporo.core.errors import InputError
from seisporo.store.checksums import CHECKSUM_BYTES, chunk_checksum
from seisporo.store.folder import Folder
from seisporo.store.metadata import chunk_key, fill_value

NO_CHUNK = 2**64 - 1


class DamagedError(InputError):
    """One object of a store is not as it was written."""

    fault = ""


def damaged(folder: Folder, key: str, fault: str) -> DamagedError:
    error = DamagedError(
        f"{folder.location} is damaged: {key} {fault}.",
        "Run its job again with --resume, which redoes only what is damaged.",
    )
    error.fault = fault
    return error


def is_whole_chunk(content: bytes, buffer: Array) -> bool:
    """Decompress a chunk into `buffer`, and return whether that succeeded."""
    # Blosc trusts the two lengths in its header, so check them first.
    stated = np.frombuffer(content[:16].ljust(16, b"\0"), "<u4")[[1, 3]].tolist()
    if stated != [buffer.nbytes, len(content)]:
        return False
    try:
        Blosc().decode(content, buffer)
    except (RuntimeError, ValueError):
        return False
    return True


@dataclass(frozen=True, eq=False)
class ShardedArray:
    folder: Folder
    name: str
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    shard: tuple[int, ...]
    chunk: tuple[int, ...]
    has_checksums: bool
    """True if a checksum follows each chunk. Older stores have one only for each shard's index."""

    @classmethod
    def of(
        cls, folder: Folder, name: str, metadata: Mapping[str, Any], has_checksums: bool
    ) -> "ShardedArray | None":
        """Return the array, or None unless it is sharded as seisporo writes a volume."""
        codec, *others = metadata["codecs"]
        if others or codec["name"] != "sharding_indexed":
            return None
        inner = codec["configuration"]
        if not is_plain(inner):
            return None
        shard = metadata["chunk_grid"]["configuration"]["chunk_shape"]
        shapes = tuple(metadata["shape"]), tuple(shard), tuple(inner["chunk_shape"])
        return cls(folder, name, np.dtype(metadata["data_type"]), *shapes, has_checksums)

    def read(self, window: Window) -> Array:
        """Read a `window`, with a slice for each dimension.

        Chunks that it steps over are not read.
        """
        wanted = [range(size)[part] for size, part in zip(self.shape, window, strict=True)]
        out, buffer = np.empty([*map(len, wanted)], self.dtype), np.empty(self.chunk, self.dtype)
        across, index = np.floor_divide(self.shard, self.chunk), cache(self.index)
        for chunk in product(*map(_in_chunks, wanted, self.chunk)):
            numbers, source, target = zip(*chunk, strict=True)
            shard, place = np.divmod(numbers, across)
            key = chunk_key(self.name, shard.tolist())
            offset, length = index(key)[tuple(place)].tolist()
            self._decode(key, offset, length, buffer)
            out[target] = buffer[source]
        return out

    def unpack_all(self, key: str) -> None:
        buffer = np.empty(self.chunk, self.dtype)
        for offset, length in self.index(key).reshape(-1, 2).tolist():
            self._decode(key, offset, length, buffer)

    def index(self, key: str) -> Array:
        """Return the offset and the length of each chunk of a shard, in bytes."""
        across = np.floor_divide(self.shard, self.chunk)
        length = 16 * int(across.prod()) + CHECKSUM_BYTES
        if (content := self.folder.read_end(key, length)) is None:
            raise damaged(self.folder, key, "is missing")
        index, checksum = content[:-CHECKSUM_BYTES], content[-CHECKSUM_BYTES:]
        if len(content) != length or google_crc32c.value(index) != int.from_bytes(
            checksum, "little"
        ):
            raise damaged(self.folder, key, "is cut short or overwritten")
        return np.frombuffer(index, "<u8").reshape(*across, 2)

    def _decode(self, key: str, offset: int, length: int, buffer: Array) -> None:
        if offset == NO_CHUNK:
            buffer.fill(fill_value(self.name, self.dtype))
            return
        content = self.folder.read(key, offset, length + CHECKSUM_BYTES) or b""
        content, checksum = content[:length], content[length:]
        if self.has_checksums and checksum != chunk_checksum(content):
            raise damaged(self.folder, key, "holds a chunk that fails its checksum")
        if not is_whole_chunk(content, buffer):
            raise damaged(self.folder, key, "holds a chunk that cannot be unpacked")


def _in_chunks(wanted: range, size: int) -> Iterator[tuple[int, slice, slice]]:
    """Yield each needed chunk's number, the slice to take from it, and its slice in the output."""
    done = 0
    while rest := wanted[done:]:
        number, first = divmod(rest.start, size)
        taken = range(first, size, rest.step)[: len(rest)]
        yield number, slice(first, taken.stop, taken.step), slice(done, done + len(taken))
        done += len(taken)


def is_plain(metadata: Mapping[str, Any]) -> bool:
    return [codec["name"] for codec in metadata["codecs"]] == ["bytes", "blosc"]


def read_coordinate(
    folder: Folder, name: str, metadata: Mapping[str, Any], window: Window
) -> Array:
    """Return a window of a coordinate, whose chunks are objects of their sizes."""
    shape, chunk = metadata["shape"], metadata["chunk_grid"]["configuration"]["chunk_shape"]
    wanted = [range(size)[part] for size, part in zip(shape, window, strict=True)]
    out, buffer = (np.empty(sizes, metadata["data_type"]) for sizes in ([*map(len, wanted)], chunk))
    for place in product(*map(_in_chunks, wanted, chunk)):
        numbers, source, target = zip(*place, strict=True)
        if not is_whole_chunk(folder.read(key := chunk_key(name, numbers)) or b"", buffer):
            raise damaged(folder, key, "cannot be unpacked")
        out[target] = buffer[source]
    return out
