"""Read a surface against x and y from netCDF, as GMT and GDAL write it."""

from pathlib import Path

import numpy as np
import xarray as xr

from seisporo.core.crs import crs_text
from seisporo.core.dimensions import attribute, is_upward, map_unit_of, role_of
from seisporo.core.errors import InputError, Notes
from seisporo.io.netcdf import open_netcdf
from seisporo.io.packing import valid_range, within
from seisporo.io.surfaces.grid import SurfaceGrid
from seisporo.io.text.statements import Statements


def read_surface(path: Path, notes: Notes) -> SurfaceGrid:
    with open_netcdf(path) as dataset:
        return _surface(path, dataset)


def _surface(path: Path, dataset: xr.Dataset) -> SurfaceGrid:
    found = [name for name, data in dataset.data_vars.items() if _is_surface(data)]
    if "seisporo_version" in dataset.attrs and "thickness" in dataset:
        raise InputError(
            f"{path} holds all the maps of an interval.",
            "Write the one that is the horizon as .gri, with `seisporo interval --variable`.",
        )
    if len(found) != 1:
        raise InputError(
            f"{path} has {len(found)} variables against x and y alone.", "Give a file with one."
        )
    data = dataset[found[0]]
    data = data.transpose(*sorted(data.dims, key=lambda dim: str(role_of(dim))))
    unit, factor = map_unit_of(data[data.dims[0]])
    x, y = (factor * data[dim].to_numpy().astype(np.float64) for dim in data.dims)
    if min(x.size, y.size) < 2 or any(np.ptp(np.diff(v)) > 0.01 * abs(v[1] - v[0]) for v in (x, y)):
        raise InputError(f"The x and y of {path} are no regular grid.", "Export it as points.")
    upward = is_upward(data) if attribute(data, "positive") else None
    label = f"{data.name} {attribute(data, 'long_name') or ''} {attribute(data, 'units') or ''}"
    steps = (x[-1] - x[0]) / (x.size - 1), (y[-1] - y[0]) / (y.size - 1)
    mapping = dataset.get(attribute(data, "grid_mapping") or "")
    stated = Statements(
        map_unit=unit, upward=upward, crs=crs_text(mapping.attrs) if mapping is not None else None
    )
    return SurfaceGrid(
        path,
        within(data.to_numpy().astype(np.float64), valid_range(data.attrs, data.encoding)),
        (x[0], y[0]),
        steps,
        0,
        stated,
        label,
    )


def _is_surface(data: xr.DataArray) -> bool:
    return sorted(str(role_of(dim)) for dim in data.dims) == ["cdp_x", "cdp_y"]
