"""The map positions of traces, and those that a job learns only as it reads the traces."""

from collections.abc import Iterator, Mapping

from seisporo.core.arrays import Array

MAP: tuple[str, ...] = ("cdp_x", "cdp_y")
"""The coordinates that place a trace on the map."""


class HeadersNeededError(Exception):
    """A sample of the trace headers of a file was not enough. Open it again, with a full scan."""

    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.file = file


class UnreadPositions(Mapping[str, Array]):
    """Stands in a survey for the positions in the trace headers of `file`."""

    def __init__(self, file: str) -> None:
        self._file = file

    def __getitem__(self, name: str) -> Array:
        raise HeadersNeededError(self._file) if name in MAP else KeyError(name)

    def __contains__(self, name: object) -> bool:
        return name in MAP

    def __iter__(self) -> Iterator[str]:
        return iter(MAP)

    def __len__(self) -> int:
        return len(MAP)
