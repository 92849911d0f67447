"""Take a cheap fingerprint of an input, to tell later whether a store was made from it."""

import hashlib
from typing import NamedTuple

import numpy as np

from seisporo.core.location import Location
from seisporo.store.backends import open_folder
from seisporo.store.folder import Entry, Folder
from seisporo.store.ranges import find_file

_BLOCKS, _BLOCK_BYTES = 64, 2**16


class Fingerprint(NamedTuple):
    content: dict[str, int | str]
    """The name, the size, and a hash of 64 evenly spaced blocks of the file or files."""
    modified: str
    """A hash of the modification times. It is empty if `content` hashes every byte."""


def fingerprint(location: Location) -> Fingerprint:
    folder, entries = _entries(location)
    keys, sizes = list(entries), np.array([entry.size for entry in entries.values()], np.int64)
    ends, digest = np.cumsum(sizes), hashlib.sha256(sizes.tobytes())
    is_small = ends[-1] <= _BLOCKS * _BLOCK_BYTES and len(keys) <= _BLOCKS
    if is_small:
        for key in keys:
            digest.update(folder.read(key) or b"")
    else:
        for position in np.linspace(0, max(ends[-1] - _BLOCK_BYTES, 0), _BLOCKS).astype(np.int64):
            which = min(int(np.searchsorted(ends, position, side="right")), len(keys) - 1)
            start = int(position - (ends[which] - sizes[which]))
            digest.update(folder.read(keys[which], start, _BLOCK_BYTES) or b"")
    times = " ".join(entry.modified for entry in entries.values())
    return Fingerprint(
        {"name": location.name, "bytes": int(ends[-1]), "sampled_sha256": digest.hexdigest()},
        "" if is_small else hashlib.sha256(times.encode()).hexdigest(),
    )


def _entries(location: Location) -> tuple[Folder, dict[str, Entry]]:
    if file := find_file(location):
        return file.folder, {file.key: file.entry}
    folder = open_folder(location)
    if not (entries := dict(sorted(folder.entries()))):
        raise FileNotFoundError(f"{location} has gone.")
    return folder, entries
