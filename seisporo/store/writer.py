"""Lay a store out, fill it tile by tile, know which tiles are done, and mark it finished."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numcodecs import Blosc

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
from seisporo.core.crs import GRID_MAPPING
from seisporo.core.grid import AXIS_ATTRIBUTES, Axis, Survey, windows
from seisporo.core.packed import pack, unpack
from seisporo.core.positions import MAP
from seisporo.store import metadata
from seisporo.store.checksums import MANIFEST, Check, as_checks, check_of, sealed, unsealed
from seisporo.store.folder import WORK, Folder, at_once
from seisporo.store.metadata import COMPRESSION, METADATA, Variable, as_json
from seisporo.store.shards import TileWriter, shard_key
from seisporo.store.tiling import Tiling
from seisporo.store.verification import faults_against

DONE = f"{WORK}/done"
_POSITIONS = f"{WORK}/positions"
_CODEC = Blosc(str(COMPRESSION["cname"]), COMPRESSION["clevel"], Blosc.BITSHUFFLE)
_COORDINATE_CHUNKS = {1: (2**18,), 2: (512, 512)}


class _Marker(NamedTuple):
    """The record of a tile that is done."""

    checks: dict[str, Check]
    result: Any


@dataclass(frozen=True, eq=False)
class Store:
    """Everything that a task needs to write its tile. No two tasks write the same object."""

    folder: Folder
    tiling: Tiling
    variables: dict[str, Variable]

    @contextmanager
    def tile(self, number: int) -> Iterator[TileWriter]:
        """Yield the writer of a tile, whose shards appear when the `with` block succeeds."""
        with ExitStack() as stack:
            keys = {name: shard_key(name, self.tiling, number) for name in self.variables}
            files = {n: stack.enter_context(self.folder.writing(key)) for n, key in keys.items()}
            writer = TileWriter(self.tiling, number, self.variables, files)
            yield writer
            writer.close()

    def mark_done(self, number: int, writer: TileWriter, result: Any) -> None:
        """Write a tile's marker, after its shards. `result` is anything that JSON can hold."""
        by_key = {shard_key(n, self.tiling, number): check for n, check in writer.checks.items()}
        if writer.positions is not None:  # kept until `write_positions` collects them
            self.folder.write(key := f"{_POSITIONS}/{number}", content := pack(writer.positions))
            by_key[key] = Check().extended(content)
        self.folder.write(f"{DONE}/{number}", sealed([by_key, result]))

    def done_tiles(self) -> Iterator[tuple[int, Any]]:
        """Yield the number and the result of each tile that is done and undamaged.

        The shards are checked, because a marker may survive a power cut that they did not.
        """
        marked = self._markers()
        faults = faults_against(self.folder, _joined(marked))
        for number, marker in marked.items():
            if faults.keys().isdisjoint(marker.checks):
                yield number, marker.result

    @property
    def position_windows(self) -> list[Window]:
        return list(windows(self.tiling.shape, _chunk(self.tiling.shape)))

    def write_positions(self, number: int) -> dict[str, Check]:
        """Write x and y in one of the `position_windows`, from what its tiles have read."""
        window, tiling = self.position_windows[number], self.tiling
        found = np.empty((2, *shape_of(window)))
        for tile in pieces(all_of(tiling.shape), tiling.tile, window):
            tile_number = np.ravel_multi_index(place_of(tile, tiling.tile), tiling.counts)
            if (content := self.folder.read(f"{_POSITIONS}/{tile_number}")) is None:
                raise OSError(f"The record of a tile has gone from {self.folder.location}.")
            read, common = (
                unpack(content, found.dtype).reshape(2, *shape_of(tile)),
                overlap_of(tile, window),
            )
            found[:, *counted_from(common, window)] = read[:, *counted_from(common, tile)]
        pairs = zip(MAP, found, strict=True)
        return self._write(_encoded(name, window, xy, tiling.shape) for name, xy in pairs)

    def tiles_holding(self, keys: Collection[str]) -> list[int]:
        return [
            number
            for number in range(self.tiling.size if keys else 0)
            if any(shard_key(name, self.tiling, number) in keys for name in self.variables)
        ]

    def write_manifest(self, known: Mapping[str, Check]) -> None:
        """Write the checksums of the `known` objects and all shards, reading any with no marker."""
        checks = {**known, **_joined(self._markers())}
        checks = {key: check for key, check in checks.items() if not key.startswith(_POSITIONS)}
        tiles = range(self.tiling.size)
        keys = {shard_key(name, self.tiling, n) for name in self.variables for n in tiles}
        if unknown := keys - checks.keys():
            sizes = {key: entry.size for key, entry in self.folder.entries()}
            checks |= {key: check_of(self.folder, key, sizes.get(key, 0)) for key in unknown}
        self.folder.write(MANIFEST, sealed(checks))

    def _markers(self) -> dict[int, _Marker]:
        keys = [key for key, _ in self.folder.entries(DONE) if key.rpartition("/")[2].isdigit()]
        numbers = (int(key.rpartition("/")[2]) for key in keys)
        records = zip(numbers, map(unsealed, at_once(self.folder.read, keys)), strict=True)
        return {number: _Marker(as_checks(r[0]), r[1]) for number, r in records if r}

    def describe(self, survey: Survey, axis: Axis, attributes: Mapping[str, Any]) -> dict[str, Any]:
        """Return the metadata of the group, which includes that of each array."""
        arrays, labelling = {}, survey.labelling()
        labelling[axis.domain] = (axis.domain,), dict(AXIS_ATTRIBUTES[axis.domain])
        for name, (dims, labels) in labelling.items():
            shape, values = _coordinate(survey, axis, name)
            corner = tuple(slice(0, 1) for _ in shape)
            dtype = np.float64 if name in _unread(survey) else values(corner).dtype
            arrays[name] = metadata.array_metadata(name, dtype, dims, shape, _chunk(shape), labels)
        coordinates = " ".join([*survey.per_trace, *[GRID_MAPPING] * bool(survey.crs)])
        listed = {"coordinates": coordinates} if coordinates else {}
        if survey.crs:  # only its attributes matter, so its one value is never written
            arrays[GRID_MAPPING] = metadata.array_metadata(
                GRID_MAPPING, "i4", (), (), (), survey.crs
            )
            listed["grid_mapping"] = GRID_MAPPING
        for name, variable in self.variables.items():
            if variable.columns:
                dims = (*survey.dims, "column")
                arrays[name.partition("/")[0]] = metadata.group_metadata({}, {})
            else:
                dims = (*survey.dims, axis.domain)
                variable = variable._replace(attributes=variable.attributes | listed)
            arrays[name] = metadata.volume_metadata(name, variable, dims, self.tiling)
        return metadata.group_metadata(attributes, arrays)

    def lay_out(self, survey: Survey, axis: Axis, group: Mapping[str, Any]) -> dict[str, Check]:
        """Write everything but the group's own metadata, the tiles and unread positions."""
        return self._write(self._layout(survey, axis, group))

    def _write(self, objects: Iterable[tuple[str, bytes]]) -> dict[str, Check]:
        checks = {}
        for key, content in objects:
            self.folder.write(key, content)
            checks[key] = Check().extended(content)
        return checks

    def _layout(
        self, survey: Survey, axis: Axis, group: Mapping[str, Any]
    ) -> Iterator[tuple[str, bytes]]:
        for name, array in group["consolidated_metadata"]["metadata"].items():
            # Only the store's own metadata lists what a group holds.
            node = {key: value for key, value in array.items() if key != "consolidated_metadata"}
            yield f"{name}/{METADATA}", as_json(node)
            if "shape" not in node or name in (*self.variables, GRID_MAPPING, *_unread(survey)):
                continue
            shape, values = _coordinate(survey, axis, name)
            for window in windows(shape, _chunk(shape)):
                yield _encoded(name, window, values(window), shape)


def _encoded(name: str, window: Window, block: Array, shape: tuple[int, ...]) -> tuple[str, bytes]:
    """Return the key and the content of one chunk of a coordinate of this `shape`."""
    chunk = np.full(_chunk(shape), metadata.fill_value(name, block.dtype), block.dtype.name)
    chunk[tuple(map(slice, block.shape))] = block
    return metadata.chunk_key(name, place_of(window, chunk.shape)), _CODEC.encode(chunk)


def _joined(marked: Mapping[int, _Marker]) -> dict[str, Check]:
    return {key: check for marker in marked.values() for key, check in marker.checks.items()}


def _unread(survey: Survey) -> tuple[str, ...]:
    return MAP if survey.has_unread_positions else ()


def _coordinate(survey: Survey, axis: Axis, name: str) -> tuple[tuple[int, ...], Any]:
    """Return the shape of a coordinate, and a function that gives its values in a window."""
    if name in survey.per_trace:
        return survey.shape, lambda window: survey.within(name, window)
    labels: Array = survey.labels.get(name, axis.values)

    def within(window: Window) -> Array:
        return labels[window]

    return labels.shape, within


def _chunk(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(map(min, shape, _COORDINATE_CHUNKS[len(shape)]))
