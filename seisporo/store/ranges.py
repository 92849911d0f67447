"""One file, on a disk or in a bucket, that is read by ranges of bytes."""

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import UInt8
from seisporo.core.errors import InputError
from seisporo.core.location import Location, Url
from seisporo.store.backends import open_folder
from seisporo.store.folder import Entry, Folder

_REQUESTS_AT_ONCE = 32
_LONGEST_REQUEST = 2**22


class Range(NamedTuple):
    start: int
    length: int


class RangedFile(ABC):
    """It holds nothing open, so that it can be sent to workers."""

    batch_bytes: int
    """How much is best read at a time."""

    def __init__(self, location: Location, folder: Folder, key: str, entry: Entry) -> None:
        self.location, self.folder, self.key, self.entry = location, folder, key, entry

    @abstractmethod
    def read_into(self, ranges: Sequence[Range], out: UInt8, *, sparse: bool = False) -> None:
        """Fill the flat `out` with one range after another, or raise EOFError.

        `sparse` says that what lies between the ranges will not be wanted.
        """

    def read(self, start: int, length: int) -> bytes:
        """Shorter at the end of the file."""
        out = np.empty(max(min(length, self.entry.size - start), 0), np.uint8)
        self.read_into([Range(start, out.size)] if out.size else [], out, sparse=True)
        return out.tobytes()


class _DiskFile(RangedFile):
    batch_bytes = 2**23

    def read_into(self, ranges: Sequence[Range], out: UInt8, *, sparse: bool = False) -> None:
        unread = out.data
        with Path(str(self.folder.location), self.key).open("rb", buffering=0) as file:
            if sparse and hasattr(os, "posix_fadvise"):  # or the system would read ahead
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_RANDOM)
            for start, length in ranges:
                while length:
                    # Every call to the system makes this thread queue for the GIL again.
                    if hasattr(os, "preadv"):
                        count = os.preadv(file.fileno(), [unread[:length]], start)
                    else:
                        file.seek(start)
                        count = file.readinto(unread[:length])
                    if not count:
                        raise EOFError
                    start, length, unread = start + count, length - count, unread[count:]


class _BucketFile(RangedFile):
    batch_bytes = 2**25

    def read_into(self, ranges: Sequence[Range], out: UInt8, *, sparse: bool = False) -> None:
        requests = [
            Range(start + offset, min(length - offset, _LONGEST_REQUEST))
            for start, length in ranges
            for offset in range(0, length, _LONGEST_REQUEST)
        ]

        def fetch(wanted: Range, end: int) -> None:
            content = self.folder.read(self.key, *wanted)
            if content is None or len(content) < wanted.length:
                raise EOFError
            out.data[end - wanted.length : end] = content

        with ThreadPoolExecutor(_REQUESTS_AT_ONCE) as pool:
            list(pool.map(fetch, requests, np.cumsum([r.length for r in requests]).tolist()))


def find_file(location: Location) -> RangedFile | None:
    """None if there is a folder of that name, or nothing."""
    if isinstance(location, Path):
        path = location.resolve()
        folder, key = open_folder(path.parent), path.name
        entry = None if path.is_dir() else folder.entry(key)
        return _DiskFile(location, folder, key, entry) if entry else None
    parent, _, key = str(location).rpartition("/")
    folder = open_folder(Url(parent))
    entry = folder.entry(key) if location.is_file else None
    return _BucketFile(location, folder, key, entry) if entry else None


def open_file(location: Location) -> RangedFile:
    if (file := find_file(location)) is None:
        raise InputError(f"There is no file called {location}.", "Check the name and the folder.")
    return file
