"""Find the damaged objects of a finished store."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from seisporo.store.checksums import MANIFEST, Check, check_of, read_manifest
from seisporo.store.folder import Folder, at_once
from seisporo.store.metadata import METADATA, array_descriptions, chunk_key, store_attributes
from seisporo.store.shard_reader import DamagedError, ShardedArray, is_plain, is_whole_chunk

_READS_AT_ONCE = 8


def faults_of(folder: Folder) -> dict[str, str]:
    """Read the whole store, and return the fault of each damaged object by its key.

    If the store has no list of checksums, every chunk is decompressed instead.
    """
    if (manifest := read_manifest(folder)) is not None:
        return faults_against(folder, manifest)
    has_checksums = bool((store_attributes(folder) or {}).get("checksums"))
    faults = {MANIFEST: "is missing or overwritten"} if has_checksums else {}
    for name, metadata in array_descriptions(folder).items():
        try:
            json.loads(folder.read(f"{name}/{METADATA}") or b"")
        except ValueError:
            faults[f"{name}/{METADATA}"] = "is missing or overwritten"
        if (array := ShardedArray.of(folder, name, metadata, has_checksums)) is None:
            faults |= coordinate_faults(folder, name, metadata)
            continue
        for key in chunk_keys(name, metadata):
            try:
                array.unpack_all(key)
            except DamagedError as error:
                faults[key] = error.fault
    return faults


def faults_against(folder: Folder, checks: Mapping[str, Check]) -> dict[str, str]:
    sizes = {key: entry.size for key, entry in folder.entries()}

    def fault(key: str) -> str | None:
        if key not in sizes:
            return "is missing"
        if sizes[key] != checks[key].size:
            return f"has {sizes[key]} bytes, not {checks[key].size}"
        return None if check_of(folder, key, sizes[key]) == checks[key] else "fails its checksum"

    found = zip(checks, at_once(fault, checks, most=_READS_AT_ONCE), strict=True)
    return {key: text for key, text in found if text}


def coordinate_faults(
    folder: Folder,
    name: str,
    metadata: Mapping[str, Any],
    manifest: Mapping[str, Check] | None = None,
) -> dict[str, str]:
    """Return the fault of each damaged chunk of a coordinate, by its key.

    zarr would read a missing chunk as NaN or as 0, and so move the traces.
    """
    faults: dict[str, str] = {}
    if not is_plain(metadata):
        return faults
    chunk = metadata["chunk_grid"]["configuration"]["chunk_shape"]
    buffer = np.empty(chunk, metadata["data_type"])
    for key in chunk_keys(name, metadata):
        if (content := folder.read(key)) is None:
            faults[key] = "is missing"
        elif manifest and key in manifest:
            if Check().extended(content) != manifest[key]:
                faults[key] = "fails its checksum"
        elif not is_whole_chunk(content, buffer):
            faults[key] = "cannot be unpacked"
    return faults


def chunk_keys(name: str, metadata: Mapping[str, Any]) -> Iterator[str]:
    """Yield the key of each chunk or shard. An array with no dimensions has none."""
    if shape := metadata["shape"]:
        chunk = metadata["chunk_grid"]["configuration"]["chunk_shape"]
        for place in np.ndindex(*(-(-size // n) for size, n in zip(shape, chunk, strict=True))):
            yield chunk_key(name, place)
