"""Read and write a folder on a file system."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from seisporo.core.arrays import UInt8
from seisporo.store.folder import WORK, Entry, Folder, Range, at_once
from seisporo.store.metadata import METADATA, own_attributes, store_attributes

_UNSUPPORTED = errno.EINVAL, errno.EOPNOTSUPP, errno.ENOTSUP, errno.ENOTTY


class LocalFolder(Folder):
    batch_bytes = 2**23

    def __init__(self, path: Path) -> None:
        self.location, self.path = path, path.resolve()
        self._scratch = self.path / WORK / "writing" / secrets.token_hex(4)
        self._is_remote = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Mark this copy as remote, since the client cannot flush a cluster worker's cache."""
        vars(self).update(state, _is_remote=True)

    def read(self, key: str, start: int = 0, length: int | None = None) -> bytes | None:
        try:
            with (self.path / key).open("rb") as file:
                file.seek(start)
                return file.read(length)
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            return None

    def read_into(self, key: str, ranges: Sequence[Range], out: UInt8, sparse: bool) -> None:
        unread = out.data
        with (self.path / key).open("rb", buffering=0) as file:
            if sparse and hasattr(os, "posix_fadvise"):  # or the system would read ahead
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_RANDOM)
            for start, length in ranges:
                while length:
                    # After every system call, this thread has to queue for the GIL again.
                    if hasattr(os, "preadv"):
                        count = os.preadv(file.fileno(), [unread[:length]], start)
                    else:
                        file.seek(start)
                        count = file.readinto(unread[:length])
                    if not count:
                        raise EOFError
                    start, length, unread = start + count, length - count, unread[count:]

    def prepare(self) -> None:
        # Workers that outlived a killed job write in its scratch folder. Removing it stops them.
        shutil.rmtree(self._scratch.parent, ignore_errors=True)
        self._scratch.mkdir(parents=True)

    @contextmanager
    def writing(self, key: str) -> Iterator[IO[bytes]]:
        partial, final = self._scratch / secrets.token_hex(8), self.path / key
        try:
            with partial.open("wb") as file:
                yield file
                if self.syncs:
                    self._flush(file, now=self._is_remote or key == METADATA)
            final.parent.mkdir(parents=True, exist_ok=True)
            partial.replace(final)
        except BaseException as error:
            partial.unlink(missing_ok=True)
            if isinstance(error, OSError) and error.errno and not error.filename:
                error.filename = str(self.location)
            raise

    def _flush(self, file: IO[bytes], now: bool) -> None:
        file.flush()
        if now:
            os.fsync(file.fileno())
            _empty_drive_cache(file.fileno())
        elif hasattr(os, "posix_fadvise"):  # start writing now, so that `sync` waits less
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)

    def entry(self, key: str) -> Entry | None:
        with suppress(FileNotFoundError, NotADirectoryError):
            status = (self.path / key).stat()
            return Entry(status.st_size, str(status.st_mtime_ns))
        return None

    def entries(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        for folder, _, names in os.walk(self.path / prefix):
            for key in (Path(folder, name).relative_to(self.path).as_posix() for name in names):
                if entry := self.entry(key):
                    yield key, entry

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

    def locked(self) -> AbstractContextManager[None]:
        from seisporo.store.local_lock import local_lock

        return local_lock(self.path, self.busy())

    def sync(self, prefix: str = "") -> None:
        if not self.syncs:
            return
        top, paths = self.path / prefix, [self.path, self.path.parent]
        for folder, inner, names in os.walk(top):
            inner[:] = [name for name in inner if name != WORK]
            paths += [Path(folder, name) for name in (*names, *inner)]
        at_once(_sync, [top] * top.is_file() + paths)
        _sync(self.path, through_drive=True)

    def publish(self, finished: Folder) -> None:
        old = LocalFolder(Path(f"{self.path}.replaced"))
        if finished is not self:
            if own_attributes(self):  # something else may have appeared during a long run
                self.path.rename(old.path)
            Path(str(finished.location)).rename(self.path)
            self.sync(METADATA)  # make the new name durable before the old store is removed
        if old.path.is_dir() and store_attributes(old):
            with suppress(OSError):
                old.remove()

    def for_zarr(self) -> Path:
        return self.path


def _sync(path: Path, through_drive: bool = False) -> None:
    if os.name == "nt" and path.is_dir():  # Windows cannot open a folder
        return
    try:
        descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    except PermissionError:  # a folder above the store that may be entered but not listed
        return
    try:
        os.fsync(descriptor)
        if through_drive:
            _empty_drive_cache(descriptor)
    except OSError as error:
        if error.errno not in _UNSUPPORTED:  # some file systems cannot sync a folder
            raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        os.close(descriptor)


def _empty_drive_cache(descriptor: int) -> None:
    """Flush the drive's whole cache on macOS, where fsync leaves data in that cache."""
    if sys.platform == "darwin":
        import fcntl

        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
        except OSError as error:
            if error.errno not in _UNSUPPORTED:  # a network drive has no such cache to empty
                raise
