"""netCDF files, among them the grids of GMT."""

from pathlib import Path

import xarray as xr

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.dataset import LabelledSource
from seisporo.io.volumes.netcdf_classic import classic_length
from seisporo.io.volumes.source import Source


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    return LabelledSource(path, "netCDF", open_netcdf(path), names, options, notes)


def open_netcdf(path: Path) -> xr.Dataset:
    _require_whole(path)
    try:
        return xr.open_dataset(
            path.absolute(),
            engine="netcdf4",
            cache=False,
            decode_times=False,
            decode_timedelta=False,
        )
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
