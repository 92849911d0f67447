"""A folder of named objects, each of which appears whole or not at all."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import IO, Any, NamedTuple, TypeVar

from seisporo.core.arrays import UInt8
from seisporo.core.errors import InputError
from seisporo.core.location import Location

Answer = TypeVar("Answer")
WORK = ".work"
"""Holds all that a running job keeps besides its results."""
STARTED = f"{WORK}/started.json"


class Entry(NamedTuple):
    size: int
    modified: str


class Range(NamedTuple):
    start: int
    length: int


class Folder(ABC):
    """It holds nothing open, so that it can be sent to workers."""

    location: Location
    batch_bytes: int
    """How much of a file is best read at a time."""
    syncs = True
    """False makes `sync` do nothing."""

    @abstractmethod
    def read(self, key: str, start: int = 0, length: int | None = None) -> bytes | None:
        """None if there is no such object."""

    @abstractmethod
    def read_into(self, key: str, ranges: Sequence[Range], out: UInt8, sparse: bool) -> None:
        """Fill the flat `out` with one range of an object after another, or raise EOFError.

        `sparse` says that what lies between the ranges will not be wanted.
        """

    @abstractmethod
    def writing(self, key: str) -> AbstractContextManager[IO[bytes]]:
        """The object appears when the block succeeds. `prepare` has to come first."""

    @abstractmethod
    def entry(self, key: str) -> Entry | None:
        """None if there is no such object."""

    @abstractmethod
    def entries(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        """Every object under a folder's name."""

    @abstractmethod
    def remove(self, prefix: str = "", keep: str | None = None) -> None:
        """Everything under a folder's name, but for one object of the top folder."""

    @abstractmethod
    def locked(self) -> AbstractContextManager[None]:
        """Keep other jobs out, or refuse if one is in."""

    @abstractmethod
    def for_zarr(self) -> Any:
        """What zarr and xarray open."""

    @abstractmethod
    def publish(self, finished: "Folder") -> None:
        """Take the place of the store in `finished`, which lies beside this folder or is it."""

    def prepare(self) -> None:  # noqa: B027 - a bucket needs nothing
        """Make ready for writing, and shut out what is left of an earlier job."""

    def sync(self, prefix: str = "") -> None:  # noqa: B027 - a bucket has done so on writing
        """Make one object, or all under a folder's name, outlast a power cut."""

    def guard_by(self, holder: "Folder") -> None:  # noqa: B027 - a system's lock cannot be lost
        """Write only as long as this job has the lock of `holder`."""

    def read_end(self, key: str, length: int) -> bytes | None:
        """Return the last bytes of an object, or all of it if it is shorter."""
        if (entry := self.entry(key)) is None:  # not every service takes a range from the end
            return None
        start = max(entry.size - length, 0)
        return self.read(key, start, entry.size - start) if entry.size else b""

    def write(self, key: str, content: bytes) -> None:
        with self.writing(key) as file:
            file.write(content)

    def is_empty(self) -> bool:
        return all(key.startswith(f"{WORK}/") for key, _ in self.entries())

    def busy(self) -> InputError:
        return InputError(
            f"Another job is writing {self.location}.", "Wait for it, or choose another output."
        )


def at_once(
    request: Callable[..., Answer], *arguments: Iterable[Any], most: int = 16
) -> list[Answer]:
    """Map a `request` to a disk or a bucket over its `arguments`, and wait for `most` at a time."""
    with ThreadPoolExecutor(most) as pool:
        return list(pool.map(request, *arguments))
