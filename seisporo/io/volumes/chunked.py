"""Read sources whose values lie in compressed chunks, which have to be decoded whole.

A job reads small blocks of whole traces. A wide chunk, such as a depth slice, would be decoded
again for many blocks. Such chunks are decoded once, into an uncompressed copy that the blocks read.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from seisporo.core.arrays import Float32, Window, all_of, counted_from, overlap_of, pieces, shape_of
from seisporo.core.grid import TILE_SAMPLES
from seisporo.core.tasks import Scheduler
from seisporo.io.volumes.source import Source
from seisporo.store.folder import Folder

Box = tuple[slice, ...]
"""The slices of a `Window` of traces, followed by a slice of samples."""

_MOST_DECODINGS = 4.5
"""How often a chunk may be decoded before a copy is made.

Chunks that are as large as the blocks, but not aligned with them, are decoded 4 times.
"""
_PIECE_SAMPLES = 2**23
_BAND = 32
_MOST_PIECES_DOWN = 48


class ChunkedSource(Source):
    chunks: tuple[int, ...] | None = None
    """The shape of a chunk, in the order of a `Box`. None if any part can be read by itself."""
    _copy: "_Copy | None" = None

    @abstractmethod
    def read_box(self, box: Box) -> Float32:
        """Read a box from the original file into a new array."""

    def read(self, window: Window) -> Float32:
        box = (*window, slice(0, self.sample_count))
        if self._copy and overlap_of(box, self._copy.extent) == box:
            return self._copy.read_box(box)
        return self.read_box(box)

    def read_patches(self, windows: list[Window]) -> list[Float32]:
        """Read several windows, and decode each chunk only once for all of them."""
        if self.chunks is None:
            return super().read_patches(windows)
        boxes = [(*window, slice(0, self.sample_count)) for window in windows]
        found = [np.empty(shape_of(box), np.float32) for box in boxes]
        whole = all_of((*self.survey.shape, self.sample_count))
        column = _grown(self.chunks, shape_of(whole), last_only=True)
        needed = {_key(piece): piece for box in boxes for piece in pieces(whole, column, box)}
        if 2 * sum(math.prod(shape_of(p)) for p in needed.values()) > math.prod(shape_of(whole)):
            self.expect()  # the copy then costs little more than the patches would
        if self._copy:
            return super().read_patches(windows)
        for piece in needed.values():
            values = self.read_box(piece)
            for box, out in zip(boxes, found, strict=True):
                if common := overlap_of(box, piece):
                    out[counted_from(common, box)] = values[counted_from(common, piece)]
        return found

    def expect(self, region: Window | None = None) -> None:
        access = self.access
        if self._copy or not (access.scratch and self.chunks and self._are_wide(self.chunks)):
            return
        sizes = *self.survey.shape, self.sample_count
        region = region or all_of(self.survey.shape)
        extent = tuple(
            slice(part.start // chunk * chunk, min(math.ceil(part.stop / chunk) * chunk, size))
            for part, chunk, size in zip(
                (*region, slice(0, sizes[-1])), self.chunks, sizes, strict=True
            )
        )
        if math.prod(shape_of((*region, extent[-1]))) <= 4 * TILE_SAMPLES:
            return
        copy = _Copy(access.scratch(), extent, _grown(self.chunks, shape_of(extent)))
        copy.fill(self.read_box, access.scheduler)
        if self.sample_count > _MOST_PIECES_DOWN * copy.piece[-1]:  # too many reads for a block
            traces = (_BAND, 1, self.sample_count)[-len(extent) :]
            thin, copy = copy, _Copy(access.scratch(), extent, _grown(traces, shape_of(extent)))
            copy.fill(thin.read_box, access.scheduler)
            thin.folder.remove()
        self._copy = copy

    def _are_wide(self, chunks: tuple[int, ...]) -> bool:
        block = self.survey.tile_shape(self.sample_count)
        lateral = zip(chunks, block, self.survey.shape, strict=False)
        readers = (
            min((chunk + step - 1) / step, math.ceil(size / step)) for chunk, step, size in lateral
        )
        return math.prod(readers) > _MOST_DECODINGS


@dataclass(frozen=True)
class _Copy:
    """An uncompressed float32 copy of a box, with one object for each piece.

    A piece of a cube is stored in bands of inlines, and each band crossline by crossline. The part
    of a band that a block needs is then one range of bytes.
    """

    folder: Folder
    extent: Box
    piece: tuple[int, ...]

    def fill(self, read: Callable[[Box], Float32], scheduler: Scheduler) -> None:
        self.folder.prepare()
        boxes = list(pieces(self.extent, self.piece))
        scheduler(partial(self._write, read, boxes), range(len(boxes)), lambda _: None)

    def read_box(self, box: Box) -> Float32:
        out = np.empty(shape_of(box), np.float32)
        for piece in pieces(self.extent, self.piece, box):
            common = overlap_of(box, piece)
            target = _as_cube(out[counted_from(common, box)])
            rows, columns, samples = (slice(0, 1), *counted_from(common, piece))[-3:]
            lines, width, depth = (1, *shape_of(piece))[-3:]
            for top in range(rows.start // _BAND * _BAND, rows.stop, _BAND):
                height = min(_BAND, lines - top)
                start = 4 * (top * width + columns.start * height) * depth
                length = 4 * (columns.stop - columns.start) * height * depth
                content = self.folder.read(_key(piece), start, length) or b""
                if len(content) != length:
                    raise OSError(
                        f"The job's copy of an input has gone from {self.folder.location}."
                    )
                band = np.frombuffer(content, "<f4").reshape(-1, height, depth).swapaxes(0, 1)
                first, last = max(rows.start, top), min(rows.stop, top + height)
                target[first - rows.start : last - rows.start] = band[
                    first - top : last - top, :, samples
                ]
        return out

    def _write(self, read: Callable[[Box], Float32], boxes: list[Box], number: int) -> None:
        values = _as_cube(read(boxes[number]))
        with self.folder.writing(_key(boxes[number])) as file:
            for top in range(0, len(values), _BAND):
                file.write(
                    np.ascontiguousarray(values[top : top + _BAND].swapaxes(0, 1), "<f4").data
                )


def _grown(
    chunk: tuple[int, ...], shape: tuple[int, ...], last_only: bool = False
) -> tuple[int, ...]:
    """Return the shape of a piece of whole chunks, grown down the traces and then laterally."""
    piece = list(map(min, chunk, shape))
    for axis in range(len(piece))[::-1][: 1 if last_only else None]:
        piece[axis] = min(piece[axis] * max(_PIECE_SAMPLES // math.prod(piece), 1), shape[axis])
    return tuple(piece)


def _as_cube(values: Float32) -> Float32:
    return values if values.ndim == 3 else values[np.newaxis]


def _key(piece: Box) -> str:
    return "-".join(str(part.start) for part in piece)
