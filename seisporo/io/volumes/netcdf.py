"""Read volumes from netCDF files, including GMT grids."""

from pathlib import Path

from seisporo.core.errors import Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.netcdf import open_netcdf
from seisporo.io.volumes.dataset import LabelledSource
from seisporo.io.volumes.source import Source


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    return LabelledSource(path, "netCDF", open_netcdf(path), names, options, notes)
