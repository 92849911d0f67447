"""Open zarr groups, including the stores that seisporo wrote."""

import warnings
from contextlib import suppress
from functools import partial

import numpy as np
import xarray as xr

from seisporo.core.errors import InputError
from seisporo.core.files import require_readable
from seisporo.core.lazy_variable import lazy_variable
from seisporo.core.location import Location, Url, locate
from seisporo.core.positions import MAP
from seisporo.store.backends import open_folder
from seisporo.store.checksums import read_manifest
from seisporo.store.folder import Folder
from seisporo.store.metadata import (
    FORMAT_VERSION,
    METADATA,
    STRATA,
    array_descriptions,
    has_lost_metadata,
    store_attributes,
)
from seisporo.store.shard_reader import ShardedArray, damaged, is_plain, read_coordinate
from seisporo.store.verification import coordinate_faults


def open_zarr(location: Location) -> xr.Dataset:
    """Open a zarr group lazily and without dask, so that a selection reads only its own chunks."""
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


def open_strata(data: xr.Dataset) -> xr.Variable | None:
    """Return the lazy table of zone edges at the traces of `data`, or None if there is none.

    A Dataset that xarray opened lacks the table, so it is read from the store that the Dataset
    names.
    """
    table, source = data.encoding.get(STRATA), data.encoding.get("source")
    if table is None and isinstance(source, str) and "seisporo_format" in data.attrs:
        with suppress(InputError):  # the store may have gone since it was loaded
            again = open_store(locate(source))
            table = again.encoding.get(STRATA) if again.attrs == data.attrs else None
    if table is None:
        return None
    for dim in table.dims[:-1]:
        if dim not in data.coords or dim not in table.coords:
            if data.sizes.get(dim) != table.sizes[dim]:
                return None
        elif not np.array_equal(data[dim], table[dim]):
            if not (table.indexes[dim].is_unique and np.isin(data[dim], table[dim]).all()):
                return None
            table = table.sel({dim: data[dim].to_numpy()})
    variable: xr.Variable = table.variable
    return variable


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
        array = ShardedArray.of(folder, name, metadata, has_checksums)
        if array and name == STRATA:
            dims, labels = metadata["dimension_names"], metadata["attributes"]
            table = lazy_variable(dims, array.read, array.shape, array.dtype, labels)
            lines = {dim: dataset.variables[dim] for dim in dims[:-1]}
            dataset.encoding[STRATA] = xr.DataArray(table, lines)
        elif name in dataset.variables and (array or (name in MAP and is_plain(metadata))):
            variable = dataset.variables[name]
            read = array.read if array else partial(read_coordinate, folder, name, metadata)
            volumes[name] = lazy_variable(
                variable.dims, read, variable.shape, variable.dtype.name, variable.attrs
            )
            volumes[name].encoding = variable.encoding
    positions = {name: volumes.pop(name) for name in MAP if name in volumes}
    return dataset.assign(volumes).assign_coords(positions)


def is_store(location: Location) -> bool:
    folder = open_folder(location)
    return store_attributes(folder) is not None or has_lost_metadata(folder)


def open_store(location: Location) -> xr.Dataset:
    """Open a finished store of results, and refuse anything else."""
    require_readable(location)
    if not is_store(location):
        raise InputError(
            f"{location} is not a seisporo store.",
            "Give what `seisporo map` wrote. With --keep-velocity it holds the velocity too.",
        )
    return open_zarr(location)
