"""A folder on a file system."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from seisporo.core.errors import InputError
from seisporo.store.folder import WORK, Entry, Folder
from seisporo.store.metadata import own_attributes, store_attributes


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

    def read_end(self, key: str, length: int) -> bytes | None:
        path = self.path / key
        return self.read(key, max(path.stat().st_size - length, 0)) if path.is_file() else None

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

    def publish(self, finished: Folder) -> None:
        old = LocalFolder(Path(f"{self.path}.replaced"))
        if finished is not self:
            if own_attributes(self):  # something else may have appeared during a long run
                self.path.rename(old.path)
            Path(str(finished.location)).rename(self.path)
        if old.path.is_dir() and store_attributes(old):
            with suppress(OSError):
                old.remove()

    def for_zarr(self) -> Path:
        return self.path
