"""Read one file, on a disk or in a bucket, by ranges of bytes."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.errors import InputError
from seisporo.core.location import Location, Url
from seisporo.store.backends import open_folder
from seisporo.store.folder import Entry, Folder, Range


class RangedFile(NamedTuple):
    """A file that is read by ranges. It holds nothing open, so it can be sent to workers."""

    location: Location
    folder: Folder
    key: str
    entry: Entry

    def read(self, start: int, length: int) -> bytes:
        """Return `length` bytes from `start` on, or fewer at the end of the file."""
        out = np.empty(max(min(length, self.entry.size - start), 0), np.uint8)
        self.folder.read_into(self.key, [Range(start, out.size)], out, True)
        return out.tobytes()


def find_file(location: Location) -> RangedFile | None:
    """Return the file at `location`, or None if that is a folder or does not exist."""
    if isinstance(location, Path):
        path = location.resolve()
        folder, key, may_be_file = open_folder(path.parent), path.name, not path.is_dir()
    else:
        parent, _, key = str(location).rpartition("/")
        folder, may_be_file = open_folder(Url(parent)), location.is_file
    entry = folder.entry(key) if may_be_file else None
    return RangedFile(location, folder, key, entry) if entry else None


def open_file(location: Location) -> RangedFile:
    if (file := find_file(location)) is None:
        raise InputError(f"There is no file called {location}.", "Check the name and the folder.")
    return file
