"""Take a slice out of a cube, reading no more of it than a picture can show."""

import math
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.dimensions import VERTICAL_NAMES, role_of, vertical_dimension
from seisporo.core.errors import InputError
from seisporo.core.location import locate
from seisporo.plots.style import checked_window
from seisporo.store.reader import open_store

Volume = str | PathLike[str] | xr.Dataset | xr.DataArray
MOST_CELLS = 1500
"""The greatest number of cells along each side of a picture. A longer side is thinned."""


class Slice(NamedTuple):
    data: xr.Dataset
    """The variables of the slice, which have not been read yet."""
    across: str
    down: str
    title: str
    is_section: bool


def as_dataset(volume: Volume) -> xr.Dataset:
    if isinstance(volume, xr.DataArray):
        return volume.to_dataset(name=volume.name or "values")
    if not isinstance(volume, str | PathLike | xr.Dataset):
        raise InputError(
            f"The volume is a {type(volume).__name__}.", "Give a store, or xarray data."
        )
    return volume if isinstance(volume, xr.Dataset) else open_store(locate(volume))


def take_slice(
    data: xr.Dataset,
    at: Mapping[str, float | None],
    most: int = MOST_CELLS,
    window: Sequence[float] | None = None,
) -> Slice:
    """Return the slice that `at` names, or else the middle inline, with at most `most` per side.

    `at` gives at most one of inline, crossline, depth and time.
    """
    grid = max(data.data_vars.values(), key=lambda variable: variable.ndim)
    if not grid.size:
        raise InputError("There is nothing to draw.", "Check the selection.")
    is_map = {role_of(dim) for dim in grid.dims} in ({"inline", "crossline"}, {"cdp_x", "cdp_y"})
    vertical = None if is_map else vertical_dimension(grid)
    dims = {VERTICAL_NAMES.get(str(d).lower()) or role_of(d) or str(d): str(d) for d in grid.dims}
    chosen = {name: float(value) for name, value in at.items() if value is not None}
    if grid.ndim not in (2, 3) or len(chosen) > grid.ndim - 2 or not chosen.keys() <= dims.keys():
        options = " or ".join(f"--{name}" for name in dims)
        raise InputError(
            f"There is no such slice of a volume with the dimensions {', '.join(dims)}.",
            f"Give one of {options}."
            if grid.ndim == 3
            else "A line is drawn whole: name no slice.",
        )
    title = ""
    if grid.ndim == 3:
        name = next(iter(chosen or [key for key, dim in dims.items() if dim != vertical]))
        labels = data[dims[name]]
        index = _index(labels, name, chosen[name]) if chosen else labels.size // 2
        title = f"{name} {labels[index].item():.10g} {labels.attrs.get('units', '')}".strip()
        data, grid = data.isel({dims[name]: index}), grid.isel({dims[name]: index})
    down = vertical if vertical and vertical in grid.dims else str(grid.dims[0])
    across = next(str(dim) for dim in grid.dims if dim != down)
    if window:
        left, right, top, bottom = checked_window(window)
        along = (
            data["cdp"] if "cdp" in data.coords and data["cdp"].dims == (across,) else data[across]
        )
        data = data.isel(
            {across: _between(along, left, right), down: _between(data[down], top, bottom)}
        )
    steps = {dim: slice(None, None, math.ceil(data.sizes[dim] / most)) for dim in grid.dims}
    return Slice(data.isel(steps), across, down, title, down == vertical)


def _between(labels: xr.DataArray, low: float, high: float) -> slice:
    inside = np.flatnonzero((labels.data >= low) & (labels.data <= high))
    if not inside.size:
        raise InputError(
            f"No {labels.name} lies from {low:g} to {high:g}.",
            "Give --window LEFT,RIGHT,TOP,BOTTOM in the units of the picture's axes.",
        )
    return slice(inside[0], inside[-1] + 1)


def _index(labels: xr.DataArray, name: str, wanted: float) -> int:
    """Return the index of the line `wanted`, which must exist, or of the nearest depth or time."""
    values = labels.to_numpy()
    index = int(np.abs(values - wanted).argmin())
    reach = np.abs(np.diff(values)).max(initial=0) / 2 if name in ("depth", "time") else 0
    if not abs(values[index] - wanted) <= reach + 1e-6:
        raise InputError(
            f"There is no {name} {wanted:.10g}: they run from {values[0]:.10g} to "
            f"{values[-1]:.10g}.",
            f"The nearest is --{name} {values[index]:.10g}.",
        )
    return index
