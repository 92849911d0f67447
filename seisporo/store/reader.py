"""Open zarr groups, and among them the stores that seisporo wrote."""

import warnings

import xarray as xr

from seisporo.core.errors import InputError
from seisporo.core.files import require_readable
from seisporo.core.lazy_variable import lazy_variable
from seisporo.core.location import Location
from seisporo.store.backends import open_folder
from seisporo.store.folder import Folder
from seisporo.store.metadata import FORMAT_VERSION, array_descriptions, store_attributes
from seisporo.store.shard_reader import ShardedArray


def open_zarr(location: Location) -> xr.Dataset:
    """Lazy, but without dask: a selection reads its own chunks and no others."""
    folder = open_folder(location)
    attributes = store_attributes(folder) or {}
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
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about metadata that is not consolidated
            dataset: xr.Dataset = xr.open_zarr(
                folder.for_zarr(), chunks=None, decode_times=False, decode_timedelta=False
            )
    except (OSError, ValueError, KeyError, TypeError) as error:
        if folder.is_empty():
            raise InputError(
                f"There is nothing at {location}.", "Give a SEG-Y file or a zarr store."
            ) from error
        raise InputError(
            f"{location} is a folder, but not a zarr group with named dimensions.",
            "Give a SEG-Y file, or a store as xarray's to_zarr writes it.",
        ) from error
    return _with_own_reader(dataset, folder) if attributes else dataset


def _with_own_reader(dataset: xr.Dataset, folder: Folder) -> xr.Dataset:
    volumes = {}
    for name, metadata in array_descriptions(folder).items():
        if name in dataset.variables and (array := ShardedArray.of(folder, name, metadata)):
            own = dataset.variables[name]
            volumes[name] = lazy_variable(own.dims, array.read, own.shape, array.dtype, own.attrs)
            volumes[name].encoding = own.encoding
    return dataset.assign(volumes)


def is_store(location: Location) -> bool:
    return store_attributes(open_folder(location)) is not None


def open_store(location: Location) -> xr.Dataset:
    """A finished store of results."""
    require_readable(location)
    if not is_store(location):
        raise InputError(
            f"{location} is not a seisporo store.",
            "Give what `seisporo map` wrote. With --keep-velocity it holds the velocity too.",
        )
    return open_zarr(location)
