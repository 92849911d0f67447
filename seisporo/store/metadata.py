"""Build and read a store's zarr metadata, which is the same under any version of zarr."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from seisporo.core.errors import InputError
from seisporo.core.flags import Flag
from seisporo.store.folder import STARTED, Folder
from seisporo.store.tiling import Tiling

FORMAT_VERSION = 2
"""The newest format. Only a store with the `STRATA` table has format 2, and others have 1."""
METADATA = "zarr.json"
STRATA = "zones/strata"
"""The name of the table of zone edges. It is not a volume, so it has a group of its own."""
COMPRESSION = {"cname": "lz4", "clevel": 5, "shuffle": "bitshuffle", "blocksize": 0}
_BYTES = {"name": "bytes", "configuration": {"endian": "little"}}
# A chunk that was never written must not read as good rock.
_FILL_VALUES = {"flags": int(Flag.NO_DATA), "zone": 255}


class Variable(NamedTuple):
    dtype: type[np.generic]
    attributes: dict[str, Any]
    columns: int | None = None
    """The number of values per trace in a table. None for a volume, which has one per sample."""


def fill_value(name: str, dtype: Any) -> float:
    return np.nan if np.dtype(dtype).kind == "f" else _FILL_VALUES.get(name, 0)


def chunk_key(name: str, place: Iterable[int]) -> str:
    """Return the key of the chunk or shard at a `place` in the grid of an array."""
    return "/".join(map(str, (name, "c", *place)))


def array_metadata(
    name: str,
    dtype: Any,
    dims: Sequence[str],
    shape: Sequence[int],
    chunk: Sequence[int],
    attributes: Mapping[str, Any],
) -> dict[str, Any]:
    dtype = np.dtype(dtype)
    blosc = {"name": "blosc", "configuration": {"typesize": dtype.itemsize, **COMPRESSION}}
    return {
        "zarr_format": 3,
        "node_type": "array",
        "shape": list(shape),
        "data_type": dtype.name,
        "dimension_names": list(dims),
        "fill_value": "NaN" if dtype.kind == "f" else fill_value(name, dtype),
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": list(chunk)}},
        "chunk_key_encoding": {"name": "default", "configuration": {"separator": "/"}},
        "codecs": [_BYTES, blosc],
        "attributes": dict(attributes),
    }


def volume_metadata(
    name: str, variable: Variable, dims: Sequence[str], tiling: Tiling
) -> dict[str, Any]:
    """Return the metadata of a volume or a table, in which each tile is one shard."""
    tiling = tiling.with_samples(variable.columns)
    shape = (*tiling.shape, tiling.samples)
    shard = (*tiling.tile, tiling.chunks_down * tiling.chunk_samples)
    metadata = array_metadata(name, variable.dtype, dims, shape, shard, variable.attributes)
    sharding = {
        "chunk_shape": [*tiling.block, tiling.chunk_samples],
        "codecs": metadata["codecs"],
        "index_codecs": [_BYTES, {"name": "crc32c"}],
        "index_location": "end",
    }
    return metadata | {"codecs": [{"name": "sharding_indexed", "configuration": sharding}]}


def group_metadata(attributes: Mapping[str, Any], arrays: Mapping[str, Any]) -> dict[str, Any]:
    """Return a group's metadata with that of its arrays consolidated, or xarray would warn."""
    consolidated = {"kind": "inline", "must_understand": False, "metadata": dict(arrays)}
    return {
        "zarr_format": 3,
        "node_type": "group",
        "attributes": dict(attributes),
        "consolidated_metadata": consolidated,
    }


def as_json(content: Any) -> bytes:
    return json.dumps(content, indent=1).encode()


def store_attributes(folder: Folder) -> dict[str, Any] | None:
    """Return the group's attributes, or None if `folder` is not a seisporo store."""
    content = folder.read(METADATA) or b""
    try:
        attributes = dict(json.loads(content)["attributes"])
    except (ValueError, KeyError, TypeError):
        return None
    return attributes if "seisporo_format" in attributes else None


def array_descriptions(folder: Folder) -> dict[str, Any]:
    """Return the metadata of each array of a seisporo store."""
    group = json.loads(folder.read(METADATA) or b"")
    if not (nodes := (group.get("consolidated_metadata") or {}).get("metadata")):
        keys = (key for key, _ in folder.entries() if key.endswith(f"/{METADATA}"))
        # Another program has written to the store since.
        nodes = {key.rpartition("/")[0]: json.loads(folder.read(key) or b"") for key in keys}
    return {name: node for name, node in nodes.items() if node["node_type"] == "array"}


def has_lost_metadata(folder: Folder) -> bool:
    """Return whether `folder` is a seisporo store whose zarr.json is missing or not valid JSON."""
    try:
        json.loads(folder.read(METADATA) or b"")
    except ValueError:
        flags = folder.read(f"flags/{METADATA}") or b""
        return Flag.CLAY_PAST_SHALE_LINE.name.lower().encode() in flags or bool(
            folder.read(STARTED)
        )
    return False


def own_attributes(folder: Folder) -> dict[str, Any] | None:
    """Return the attributes of a store, or None for an empty folder. Refuse any other folder."""
    attributes = store_attributes(folder)
    if attributes is None and has_lost_metadata(folder):
        return {"seisporo_format": FORMAT_VERSION, "finished": False}
    if attributes is None and not folder.is_empty():
        raise InputError(
            f"{folder.location} exists and is not a seisporo store, so it is never replaced.",
            "Choose another output name, or move it away yourself.",
        )
    return attributes
