"""Define a folder of named objects, each of which appears whole or not at all."""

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
"""The subfolder for everything that a running job keeps besides its results."""
STARTED = f"{WORK}/started.json"


class Entry(NamedTuple):
    size: int
    modified: str


class Range(NamedTuple):
    start: int
    length: int


class Folder(ABC):
    """A folder on a disk or in a bucket. It holds nothing open, so it can be sent to workers."""

    location: Location
    batch_bytes: int
    """The number of bytes of a file that are best read at a time."""
    syncs = True
    """The switch for `sync`, which does nothing if this is False."""

    @abstractmethod
    def read(self, key: str, start: int = 0, length: int | None = None) -> bytes | None:
        """Return the bytes of an object from `start` on, or None if there is no such object."""

    @abstractmethod
    def read_into(self, key: str, ranges: Sequence[Range], out: UInt8, sparse: bool) -> None:
        """Fill the flat array `out` with the `ranges` of an object in turn, or raise EOFError.

        `sparse` says that the bytes between the ranges will not be needed.
        """

    @abstractmethod
    def writing(self, key: str) -> AbstractContextManager[IO[bytes]]:
        """Open an object, which appears when the `with` block succeeds. Call `prepare` first."""

    @abstractmethod
    def entry(self, key: str) -> Entry | None:
        """Return the size and modification stamp of an object, or None if it does not exist."""

    @abstractmethod
    def entries(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        """Yield the key and the entry of every object in the subfolder `prefix`."""

    @abstractmethod
    def remove(self, prefix: str = "", keep: str | None = None) -> None:
        """Remove everything in the subfolder `prefix`, except the top-level object `keep`."""

    @abstractmethod
    def locked(self) -> AbstractContextManager[None]:
        """Lock the folder against other jobs, or refuse if another job holds the lock."""

    @abstractmethod
    def for_zarr(self) -> Any:
        """Return the path or store through which zarr and xarray open this folder."""

    @abstractmethod
    def publish(self, finished: "Folder") -> None:
        """Move the store in `finished` here. That folder is a sibling of this one, or this one."""

    def prepare(self) -> None:  # noqa: B027 - a bucket needs nothing
        """Prepare for writing, and shut out any workers left from an earlier job."""

    def sync(self, prefix: str = "") -> None:  # noqa: B027 - a bucket has done so on writing
        """Flush one object or a subfolder to the disk, so that it survives a power cut."""

    def guard_by(self, holder: "Folder") -> None:  # noqa: B027 - a system's lock cannot be lost
        """Allow writing only as long as this job holds the lock of `holder`."""

    def read_end(self, key: str, length: int) -> bytes | None:
        """Return the last bytes of an object, or all of it if it is shorter."""
        if (entry := self.entry(key)) is None:  # not every service reads a range from the end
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
    """Map an I/O `request` over its `arguments` on threads, with up to `most` at a time."""
    with ThreadPoolExecutor(most) as pool:
        return list(pool.map(request, *arguments))
