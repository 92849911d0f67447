"""Keep maps in a temporary file, so that a large survey needs little memory."""

import weakref
from collections.abc import Iterator, Mapping
from tempfile import SpooledTemporaryFile

import numpy as np

from seisporo.core.arrays import Array, Float32, Window, all_of, counted_from, overlap_of, shape_of

_MOST_IN_MEMORY = 2**21


class StoredMaps(Mapping[str, Float32]):
    """Maps by name, each read from the file on every access, and NaN where nothing was added."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape, self._file = shape, SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115
        self._parts: list[tuple[Window, dict[str, int]]] = []
        weakref.finalize(self, self._file.close)

    def add(self, window: Window, maps: Mapping[str, Array]) -> None:
        """Store a window of every map."""
        starts = {}
        for name, values in maps.items():
            starts[name] = self._file.seek(0, 2)
            self._file.write(np.ascontiguousarray(values, np.float32).data)
        self._parts.append((window, starts))

    def within(self, window: Window, *names: str) -> dict[str, Float32]:
        """Return a window of the maps with these `names`, or of all maps."""
        found = {name: np.full(shape_of(window), np.nan, np.float32) for name in names or self}
        for part, starts in self._parts:
            if common := overlap_of(part, window):
                values = np.empty(shape_of(part), np.float32)
                for name, out in found.items():
                    self._file.seek(starts[name])
                    self._file.readinto(values.data)
                    out[counted_from(common, window)] = values[counted_from(common, part)]
        return found

    def __getitem__(self, name: str) -> Float32:
        return self.within(all_of(self.shape), name)[name]

    def __contains__(self, name: object) -> bool:
        return name in self._parts[0][1]

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts[0][1])

    def __len__(self) -> int:
        return len(self._parts[0][1])
