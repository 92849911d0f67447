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
    """The library reads past the end of a classic file as if nothing were missing."""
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
    """Write one variable at a time. xarray would first load them all, and import dask's cluster."""
    with Dataset(path, "w") as file:
        file.setncatts(data.attrs)
        for dim, size in data.sizes.items():
            file.createDimension(str(dim), size)
        for name, own in data.variables.items():
            is_text, dims = own.dtype.kind in "UO", tuple(map(str, own.dims))
            fill = np.nan if own.dtype.kind == "f" else None
            written = file.createVariable(
                str(name), str if is_text else own.dtype.name, dims, fill_value=fill
            )
            beside = [
                str(n)
                for n, v in data.coords.items()
                if n not in data.dims and {*v.dims} <= {*dims}
            ]
            written.setncatts(own.attrs)
            if beside and name in data.data_vars:
                written.coordinates = " ".join(sorted(beside))
            written[...] = own.to_numpy().astype(object) if is_text else own.to_numpy()
