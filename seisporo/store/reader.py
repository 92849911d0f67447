"""Open zarr groups, and among them the stores that seisporo wrote."""

import warnings

import xarray as xr

from seisporo.core.errors import InputError
from seisporo.core.files import require_readable
from seisporo.core.lazy_variable import lazy_variable
from seisporo.core.location import Location, Url
from seisporo.store.backends import open_folder
from seisporo.store.checksums import read_manifest
from seisporo.store.folder import Folder
from seisporo.store.metadata import (
    FORMAT_VERSION,
    METADATA,
    array_descriptions,
    has_lost_metadata,
    store_attributes,
)
from seisporo.store.shard_reader import ShardedArray, damaged
from seisporo.store.verification import coordinate_faults


def open_zarr(location: Location) -> xr.Dataset:
    """Lazy, but without dask: a selection reads its own chunks and no others."""
    folder = open_folder(location)
    attributes = store_attributes(folder) or {}
    if not attributes:
        require_metadata(folder)
    if attributes.get("seisporo_format", 1) > FORMAT_VERSION:
        raise InputError(
            f"{location} has format {attributes['seisporo_format']}, and this seisporo reads up to "
            f"{FORMAT_VERSION}.",
            "Upgrade seisporo.",
        )
    if attributes.get("finished") is False:
        raise InputError(
            f"{location} is unfinished.", "Wait for its job, or run that again with --resume."
        )
    if attributes:
        _require_coordinates(folder)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about metadata that is not consolidated
            dataset: xr.Dataset = xr.open_zarr(
                folder.for_zarr(), chunks=None, decode_times=False, decode_timedelta=False
            )
    except (OSError, ValueError, KeyError, TypeError) as error:
        if folder.is_empty():
            hint = " In a bucket, the name of SEG-Y ends in .sgy or .segy."
            raise InputError(
                f"There is nothing at {location}.",
                "Give a SEG-Y file or a zarr store." + hint * isinstance(location, Url),
            ) from error
        raise InputError(
            f"{location} is a folder, but not a zarr group with named dimensions.",
            "Give a SEG-Y file, or a store as xarray's to_zarr writes it.",
        ) from error
    return _with_own_reader(dataset, folder, "checksums" in attributes) if attributes else dataset


def require_metadata(folder: Folder) -> None:
    if has_lost_metadata(folder):
        raise damaged(folder, METADATA, "is missing or overwritten")


def _require_coordinates(folder: Folder) -> None:
    manifest = read_manifest(folder)
    for name, metadata in array_descriptions(folder).items():
        for key, fault in coordinate_faults(folder, name, metadata, manifest).items():
            raise damaged(folder, key, fault)


def _with_own_reader(dataset: xr.Dataset, folder: Folder, has_checksums: bool) -> xr.Dataset:
    volumes = {}
    for name, metadata in array_descriptions(folder).items():
        if name in dataset.variables and (
            array := ShardedArray.of(folder, name, metadata, has_checksums)
        ):
            own = dataset.variables[name]
            volumes[name] = lazy_variable(own.dims, array.read, own.shape, array.dtype, own.attrs)
            volumes[name].encoding = own.encoding
    return dataset.assign(volumes)


def is_store(location: Location) -> bool:
    folder = open_folder(location)
    return store_attributes(folder) is not None or has_lost_metadata(folder)


def open_store(location: Location) -> xr.Dataset:
    """A finished store of results."""
    require_readable(location)
    if not is_store(location):
        raise InputError(
            f"{location} is not a seisporo store.",
            "Give what `seisporo map` wrote. With --keep-velocity it holds the velocity too.",
        )
    return open_zarr(location)
