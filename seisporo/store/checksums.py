"""Compute the size and CRC-32C of a store's objects, and seal JSON records with a checksum."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

import google_crc32c

from seisporo.core.arrays import UInt8
from seisporo.store.folder import Folder

MANIFEST = "flags/checksums.json"
"""The key of the list of checksums.

It lies inside an array, because zarr warns of any unknown object in the group.
"""
CHECKSUM_BYTES = 4
_READ_AT_ONCE = 2**25
Content = bytes | UInt8


class Check(NamedTuple):
    size: int = 0
    crc: int = 0

    def extended(self, content: Content) -> "Check":
        return Check(self.size + len(content), google_crc32c.extend(self.crc, content))


def chunk_checksum(content: Content) -> bytes:
    """Return the checksum that follows a chunk in its shard, where zarr allows unused bytes.

    It is big-endian, because the other order would cancel the chunk out of the shard's own CRC.
    """
    return int(google_crc32c.value(content)).to_bytes(CHECKSUM_BYTES, "big")


def check_of(folder: Folder, key: str, size: int) -> Check:
    """Read the first `size` bytes of an object, and return their size and CRC."""
    found = Check()
    for start in range(0, size, _READ_AT_ONCE):
        found = found.extended(folder.read(key, start, min(size - start, _READ_AT_ONCE)) or b"")
    return found


def sealed(record: Any) -> bytes:
    text = json.dumps(record, sort_keys=True)
    return f'{{"crc32c": {google_crc32c.value(text.encode())}, "record": {text}}}'.encode()


def unsealed(content: bytes | None) -> Any:
    """Return the record that `sealed` wrote, or None if it is missing or damaged."""
    try:
        record = json.loads(content or b"")["record"]
    except (ValueError, KeyError, TypeError):
        return None
    return record if sealed(record) == content else None


def as_checks(record: Mapping[str, list[int]]) -> dict[str, Check]:
    return {key: Check(*values) for key, values in record.items()}


def read_manifest(folder: Folder) -> dict[str, Check] | None:
    record = unsealed(folder.read(MANIFEST))
    return None if record is None else as_checks(record)
