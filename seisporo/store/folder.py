"""A folder of named objects, each of which appears whole or not at all."""

import os
import secrets
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from seisporo.core.errors import InputError
from seisporo.core.location import Location, Url

WORK = ".work"
"""Holds all that a running job keeps besides its results."""


class Entry(NamedTuple):
    size: int
    modified: str


class Folder(ABC):
    """It holds nothing open, so that it can be sent to workers."""

    location: Location

    @abstractmethod
    def read(self, key: str, start: int = 0, length: int | None = None) -> bytes | None:
        """None if there is no such object."""

    @abstractmethod
    def writing(self, key: str) -> AbstractContextManager[IO[bytes]]:
        """The object appears when the block succeeds. `prepare` has to come first."""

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

    def prepare(self) -> None:  # noqa: B027 - a bucket needs nothing
        """Make ready for writing, and shut out what is left of an earlier job."""

    def write(self, key: str, content: bytes) -> None:
        with self.writing(key) as file:
            file.write(content)

    def is_empty(self) -> bool:
        return all(key.startswith(f"{WORK}/") for key, _ in self.entries())

    def busy(self) -> InputError:
        return InputError(
            f"Another job is writing {self.location}.", "Wait for it, or choose another output."
        )


class LocalFolder(Folder):
    def __init__(self, path: Path) -> None:
        self.location, self.path = path, path.resolve()
        self._scratch = self.path / WORK / "writing" / secrets.token_hex(4)

    def read(self, key: str, start: int = 0, length: int | None = None) -> bytes | None:
        try:
            with (self.path / key).open("rb") as file:
                file.seek(start)
                return file.read(length)
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            return None

    def prepare(self) -> None:
        # Workers that outlived a killed job write in its scratch folder, and now fail.
        shutil.rmtree(self._scratch.parent, ignore_errors=True)
        self._scratch.mkdir(parents=True)

    @contextmanager
    def writing(self, key: str) -> Iterator[IO[bytes]]:
        partial, final = self._scratch / secrets.token_hex(8), self.path / key
        try:
            with partial.open("wb") as file:
                yield file
            final.parent.mkdir(parents=True, exist_ok=True)
            partial.replace(final)
        except BaseException as error:
            partial.unlink(missing_ok=True)
            if isinstance(error, OSError) and error.errno and not error.filename:
                error.filename = str(self.location)
            raise

    def entries(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        for folder, _, names in os.walk(self.path / prefix):
            for path in (Path(folder, name) for name in names):
                with suppress(FileNotFoundError):
                    status = path.stat()
                    key = path.relative_to(self.path).as_posix()
                    yield key, Entry(status.st_size, str(status.st_mtime_ns))

    def is_empty(self) -> bool:
        if not self.path.is_dir():
            return not self.path.exists()
        return all(path.name == WORK for path in self.path.iterdir())

    def remove(self, prefix: str = "", keep: str | None = None) -> None:
        top = self.path / prefix
        if not top.exists():
            return
        for path in [p for p in top.iterdir() if p.name not in (keep, WORK)] if keep else [top]:
            shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The system's own lock, which ends with its process however that ends."""
        from filelock import FileLock, Timeout

        path = self.path.with_name(f"{self.path.name}.lock")
        made = [folder for folder in self.path.parents if not folder.exists()]
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size:
                raise InputError(f"{path} is in the way of the job's lock.", "Move it away.")
            lock = FileLock(path, timeout=0, thread_local=False).acquire()
        except Timeout:
            raise self.busy() from None
        except OSError as error:
            raise InputError(
                f"{self.location} cannot be created: {error.strerror}.",
                "Choose a folder that you may write.",
            ) from error
        with lock:
            try:
                yield
            finally:
                with suppress(OSError):
                    path.unlink()
                    for folder in made:
                        folder.rmdir()  # only if nothing came of the job

    def for_zarr(self) -> Path:
        return self.path


def open_folder(location: Location) -> Folder:
    if isinstance(location, Url):
        from seisporo.store.bucket_folder import BucketFolder

        return BucketFolder(location)
    return LocalFolder(location)
