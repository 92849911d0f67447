"""Open a netCDF file with its missing values masked, or write one."""

from pathlib import Path

import numpy as np
import xarray as xr
from netCDF4 import Dataset, default_fillvals

from seisporo.core.errors import InputError
from seisporo.io.netcdf_classic import classic_length


def open_netcdf(path: Path) -> xr.Dataset:
    _require_whole(path)
    try:
        raw = xr.open_dataset(path.absolute(), engine="netcdf4", cache=False, decode_cf=False)
        for data in (own for own in raw.data_vars.values() if own.dtype.kind in "fiu"):
            # Cells that were never written hold the type's default fill (CF 2.5.1).
            stated = {"_FillValue", "missing_value", "valid_range"} & data.attrs.keys()
            if data.dtype.itemsize > 1 and not stated:
                data.attrs["_FillValue"] = data.dtype.type(default_fillvals[data.dtype.str[1:]])
        return xr.decode_cf(raw, decode_times=False, decode_timedelta=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} starts like netCDF or HDF5, but cannot be read as netCDF.",
            "Copy it again if it is truncated, or write it with xarray's to_netcdf.",
        ) from error


def _require_whole(path: Path) -> None:
    """Refuse a truncated classic file, which the netCDF library would read without an error."""
    with path.open("rb") as file:
        magic = file.read(4)
        if not magic.startswith(b"CDF"):
            return
        try:
            needed = classic_length(file, magic[3])
        except (EOFError, KeyError, IndexError):
            needed = None
    if needed is None or path.stat().st_size < needed:
        detail = f": it has {path.stat().st_size} bytes of {needed}" if needed else ""
        raise InputError(f"{path} is truncated{detail}.", "Copy it again.")


def write_netcdf(data: xr.Dataset, path: Path) -> None:
    """Write a Dataset as netCDF, one variable at a time.

    xarray's own writer would first load all the variables, and import dask's cluster.
    """
    with Dataset(path, "w") as file:
        file.setncatts(data.attrs)
        for dim, size in data.sizes.items():
            file.createDimension(str(dim), size)
        for name, variable in data.variables.items():
            is_text, dims = variable.dtype.kind in "UO", tuple(map(str, variable.dims))
            fill = np.nan if variable.dtype.kind == "f" else None
            written = file.createVariable(
                str(name), str if is_text else variable.dtype.name, dims, fill_value=fill
            )
            coordinates = [
                str(n)
                for n, v in data.coords.items()
                if n not in data.dims and {*v.dims} <= {*dims}
            ]
            written.setncatts(variable.attrs)
            if coordinates and name in data.data_vars:
                written.coordinates = " ".join(sorted(coordinates))
            written[...] = variable.to_numpy().astype(object) if is_text else variable.to_numpy()
