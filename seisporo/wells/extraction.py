"""Read a cube or a line along the path of a well."""

from typing import TypeVar

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64
from seisporo.core.dimensions import axis_of, lateral_dimensions, survey_of, vertical_dimension
from seisporo.core.errors import InputError, Notes
from seisporo.core.placement import corners_of, fractional_cells
from seisporo.store.metadata import fill_value
from seisporo.wells.columns import required

Labelled = TypeVar("Labelled", xr.DataArray, xr.Dataset)


def extract_along_well(volume: Labelled, well: xr.Dataset) -> Labelled:
    """Return the values of a cube or a line at each sample of a well.

    Only the traces around the well's path are read. Floats are interpolated linearly between
    traces and between samples, and flags come from the nearest sample. Outside the volume, floats
    are NaN.

    Args:
        volume: A store opened with xarray, one of its variables, or the result of
            `open_velocity`. It needs map coordinates.
        well: A well from `read_well` or `well_porosity`, with `x` and `y` in the unit of the
            volume's map, and `tvdss` in m. For a volume in time it needs `twt` in s.

    Returns:
        The variables of the volume, against the well's measured `depth` in m.

    Examples:
        >>> import xarray as xr
        >>> cube = xr.open_zarr("porosity.zarr")
        >>> porosity = seisporo.extract_along_well(cube["porosity"], seisporo.read_well("A-3.las"))
        >>> round(porosity.sel(depth=1000, method="nearest").item(), 2)
        0.31
    """
    if not (isinstance(volume, xr.DataArray | xr.Dataset) and isinstance(well, xr.Dataset)):
        raise InputError(
            "The volume and the well must both be opened first.",
            "Use xarray.open_zarr() or open_velocity(), and read_well().",
        )
    notes = Notes()
    if isinstance(volume, xr.DataArray):
        found = extract(xr.Dataset({"values": volume}), well, notes)["values"].rename(volume.name)
    else:
        found = extract(volume, well, notes)
    notes.issue_warnings()
    return found


def extract(
    volume: xr.Dataset, well: xr.Dataset, notes: Notes, must_meet: bool = True
) -> xr.Dataset:
    first = max(volume.data_vars.values(), key=lambda variable: variable.ndim)
    lateral, vertical = lateral_dimensions(first), vertical_dimension(first, "the volume")
    axis, subject = axis_of(first, notes, "the volume"), "Reading a volume along a well"
    level = required(well, "tvdss" if axis.domain == "depth" else "twt", subject)
    position = np.column_stack([required(well, name, subject) for name in "xy"])
    cells = [
        *fractional_cells(survey_of(first), position, notes),
        np.interp(level, axis.values, np.arange(axis.size), np.nan, np.nan),
    ]
    inside = np.isfinite(cells).all(axis=0)
    if must_meet and not inside.any():
        raise InputError(
            f"No sample of the well {well.attrs.get('name', '')} lies inside the volume.",
            "Check --well-xy and --kb, and that both use the same map projection.",
        )
    points = np.array(cells)[:, inside]
    variables = {}
    for name, variable in volume.data_vars.items():
        if variable.ndim == first.ndim:
            sampled = _sample(variable.transpose(*lateral, vertical).variable, points)
            values = np.full(inside.size, fill_value(str(name), sampled.dtype), sampled.dtype)
            values[inside] = sampled
            variables["tvdss_volume" if name == "depth" else name] = "depth", values, variable.attrs
    return xr.Dataset(variables, well.coords)


def _sample(variable: xr.Variable, points: Float64) -> Array:
    """Interpolate at fractional indices (dimension, point).

    The result is NaN only where the nearest sample is NaN.
    """
    if not points.size:
        return np.empty(0, variable.dtype)
    corners, weights = corners_of(points, variable.shape)
    traces, which = np.unique(
        corners[:, :-1].transpose(0, 2, 1).reshape(-1, variable.ndim - 1),
        axis=0,
        return_inverse=True,
    )
    box = tuple(
        slice(low, high + 1) for low, high in zip(traces.min(0), traces.max(0), strict=True)
    )
    picks = [xr.Variable("picked", index) for index in (traces - traces.min(0)).T]
    block = variable[box][tuple(picks)].transpose("picked", ...).to_numpy()
    values = block[which.reshape(weights.shape), corners[:, -1]]
    nearest: Array = np.take_along_axis(values, weights.argmax(axis=0)[np.newaxis], 0)[0]
    if values.dtype.kind != "f":
        return nearest
    weights = np.where(np.isnan(values), 0, weights)
    total = np.where(np.isnan(nearest), np.nan, weights.sum(axis=0))
    return np.asarray((weights * np.nan_to_num(values)).sum(axis=0) / total, values.dtype)
