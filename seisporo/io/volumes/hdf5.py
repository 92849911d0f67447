"""Read plain HDF5, including JLD and MATLAB 7.3, and pass netCDF on to its own reader."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

# Some wheels of netCDF4 and h5py bundle the same HDF5. netCDF4 then fails if it is loaded second.
import netCDF4  # noqa: F401

# isort: split
import h5py
import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.packing import unpacked
from seisporo.io.volumes.named_arrays import open_named_arrays
from seisporo.io.volumes.source import Source


@dataclass(frozen=True)
class _Dataset:
    path: Path
    name: str
    shape: tuple[int, ...]

    @property
    def chunks(self) -> tuple[int, ...] | None:
        with _open(self.path) as file:
            return cast(tuple[int, ...] | None, file[self.name].chunks)

    def __getitem__(self, key: Any) -> Any:
        with _open(self.path) as file:
            return unpacked(np.asarray(file[self.name][key]), _attributes(file[self.name]))


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    found: dict[str, tuple[tuple[int, ...], dict[str, Any]]] = {}

    def visit(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset) and item.dtype.kind in "fiu" and item.shape is not None:
            found[name] = item.shape, _attributes(item)

    try:
        with _open(path) as file:
            file.visititems(visit)
            shared = _attributes(file)
            is_netcdf = any("DIMENSION_LIST" in file[n].attrs for n in found)
    except (OSError, RuntimeError) as error:
        raise InputError(
            f"{path} starts like HDF5, but cannot be read as netCDF or HDF5.",
            "Copy it again if it is truncated.",
        ) from error
    if is_netcdf:
        # Imported here, since xarray is slow to start.
        from seisporo.io.volumes import netcdf

        return netcdf.open_volume(path, options, notes, names)
    return open_named_arrays(
        path,
        "HDF5",
        {name: shape for name, (shape, _) in found.items() if not name.startswith(("_", "#"))},
        lambda name: _Dataset(path.absolute(), name, found[name][0]),
        options,
        notes,
        names,
        lambda name: (shared if len(found[name][0]) > 1 else {}) | found[name][1],
        is_reversed=any("matlab_class" in attributes for _, attributes in found.values()),
    )


def _open(path: Path) -> Any:
    try:
        return h5py.File(path)
    except OSError:  # some network disks have no locks
        return h5py.File(path, locking=False)


def _attributes(item: Any) -> dict[str, Any]:
    """Return the text and numeric attributes, keyed by their names in lower case."""
    found = {}
    for name in item.attrs:
        kind = item.attrs.get_id(name).dtype
        if kind.kind in "fiu" or h5py.check_string_dtype(kind):
            value = item.attrs[name]
            found[name.lower()] = (
                value.decode(errors="replace") if isinstance(value, bytes) else value
            )
    return found | ({"units": found["unit"]} if "unit" in found else {})
