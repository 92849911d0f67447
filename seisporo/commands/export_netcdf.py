"""Run `seisporo export` for netCDF."""

import json
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from seisporo.commands.export import flag_bits
from seisporo.core.dimensions import variable_of
from seisporo.core.errors import InputError, may_be_strict
from seisporo.core.files import check_output_file, whole_file
from seisporo.core.flags import Flag
from seisporo.core.grid import windows
from seisporo.core.location import locate
from seisporo.store.reader import open_store

_OF_STORE_ALONE = ("seisporo_format", "finished", "checksums")


@may_be_strict
def export_netcdf(
    store: str | PathLike[str],
    output: str | PathLike[str],
    *,
    variable: str | None = None,
    null: str | Sequence[str | Flag] = (),
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
    strict: bool = False,
) -> None:
    """Write a store as compressed netCDF-4, with its coordinates.

    The data are written block by block. Attributes that netCDF cannot hold, such as `job`, become
    JSON text.

    Args:
        store: The name or URL of a store.
        output: The .nc file to write, which appears only once it is complete.
        variable: The one variable to write. By default all are written.
        null: Flags whose samples become NaN, such as ``"slower_than_model"``.
        overwrite: Replace `output` if it exists.
        progress: A function that is called with the number of finished blocks and the number of all
            blocks.
        strict: Raise an `InputError` in place of the first warning, before anything is written.

    Examples:
        >>> seisporo.export_netcdf("line.zarr", "line.nc", variable="porosity")
    """
    path, bits = locate(output), flag_bits(null)
    if not isinstance(path, Path) or path.suffix.lower() != ".nc":
        raise InputError(f"{output} is no name for a netCDF file.", "Give a file that ends in .nc.")
    check_output_file(path, overwrite, [locate(store)])
    data = open_store(locate(store))
    flags = data["flags"]
    volumes = [str(name) for name, array in data.data_vars.items() if array.dims == flags.dims]
    chosen = volumes if variable is None else [str(variable_of(data, variable).name)]
    labels = data.drop_vars(volumes).drop_encoding().load()
    labels.attrs = _plain({k: v for k, v in data.attrs.items() if k not in _OF_STORE_ALONE})
    chunk = tuple(map(min, flags.encoding["chunks"], flags.shape))
    parts = list(windows(flags.shape[:-1], chunk[:-1]))
    listed = " ".join(str(name) for name in data.coords if name not in data.dims)
    with whole_file(path) as partial:
        labels.to_netcdf(partial, engine="netcdf4")
        with netCDF4.Dataset(partial, "a") as file:
            for name in chosen:
                dtype, dims = data[name].dtype, tuple(map(str, flags.dims))
                fill = np.nan if dtype.kind == "f" else False
                written = file.createVariable(
                    name, dtype, dims, "zlib", complevel=1, chunksizes=chunk, fill_value=fill
                )
                written.setncatts(data[name].attrs | ({"coordinates": listed} if listed else {}))
            for done, window in enumerate(parts, 1):
                blank = (flags.variable[window].to_numpy() & bits) != 0 if bits else False
                for name in chosen:
                    block = data[name].variable[window].to_numpy()
                    is_float = block.dtype.kind == "f"
                    file[name][window] = np.where(blank, np.nan, block) if is_float else block
                if progress:
                    progress(done, len(parts))


def _plain(attributes: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value if type(value) in (str, int, float) else json.dumps(value)
        for name, value in attributes.items()
    }
