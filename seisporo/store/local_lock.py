"""Keep a second job away from a store on a file system."""

import errno
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, SoftFileLock, Timeout

from seisporo.core.errors import InputError

_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
_SOFT_LOCK = re.compile(rb"\d+\s+(\S+)[\s\d.]*")
"""The content of a lock file: a process ID, its host, and perhaps its start time."""


@contextmanager
def local_lock(store: Path, busy: InputError) -> Iterator[None]:
    """Hold the operating system's lock, which is released however the process ends.

    On a file system without locks, use a file that names the process instead.
    """
    path = store.with_name(f"{store.name}.lock")
    made = [folder for folder in store.parents if not folder.exists()]
    holder = None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size:
            with path.open("rb") as file:
                holder = _SOFT_LOCK.fullmatch(file.read(1024))
            if holder is None:
                raise InputError(f"{path} is in the way of the job's lock.", "Move it away.")
        kind = FileLock if holder is None and _has_locks(path.parent) else SoftFileLock
        # A soft lock needs retries, as the first try may only clear a dead process's file.
        lock = kind(path, timeout=0.2 * (kind is SoftFileLock), thread_local=False).acquire()
    except Timeout:
        if holder is None:
            raise busy from None
        host = holder[1].decode(errors="replace")
        raise InputError(
            busy.cause, f"{busy.remedy} If that job on {host} has died, delete {path}."
        ) from None
    except OSError as error:
        raise InputError(
            f"{store} cannot be created: {error.strerror}.", "Choose a folder that you may write."
        ) from error
    try:
        with lock:
            try:
                yield
            finally:
                with suppress(OSError):
                    path.unlink()
    finally:
        with suppress(OSError):
            for folder in made:
                folder.rmdir()  # succeeds only if the job left the folder empty


def _has_locks(folder: Path) -> bool:
    try:
        import fcntl
    except ImportError:  # Windows has locks of its own
        return True
    with tempfile.TemporaryFile(dir=folder) as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in _NO_LOCKS
    return True
