"""Bring what a Python user passes (numbers, arrays, file names) onto one labelled grid."""

from os import PathLike, fspath
from typing import Any

import numpy as np
import xarray as xr

from seisporo.arrays import Float64
from seisporo.errors import InputError, Notes
from seisporo.io.dimensions import (
    VERTICAL_NAMES,
    axis_of,
    lateral_dimensions,
    survey_of,
    vertical_dimension,
)
from seisporo.io.lazy import lazy_array
from seisporo.io.source import ReadOptions
from seisporo.io.text.profile import Profile
from seisporo.io.units import VELOCITY_FACTORS
from seisporo.velocity.companions import CompanionVolume, Quantity, open_companion
from seisporo.velocity.seabed import open_seabed, water_samples
from seisporo.velocity.volume import stated_unit


def as_numbers(values: Any, name: str) -> xr.DataArray:
    try:
        array = values if isinstance(values, xr.DataArray) else xr.DataArray(values)
    except (TypeError, ValueError):
        array = None
    if array is None or array.dtype.kind not in "fiu":
        opener = " Open a file with open_velocity() first." if name == "velocity" else ""
        raise InputError(
            f"The {name} is a {type(values).__name__} that does not hold plain numbers.",
            f"Give a number, an array or a DataArray.{opener}",
        )
    return array


def as_velocity(values: Any) -> xr.DataArray:
    """In m/s, converted from the unit that a DataArray states."""
    velocity = as_numbers(values, "velocity")
    unit = stated_unit(velocity.attrs.get("units"), "The velocity") or "m/s"
    if unit == "m/s":
        return velocity
    converted = velocity.copy(data=velocity.data * VELOCITY_FACTORS[unit])
    return converted.assign_attrs(units="m/s")


def depth_of(velocity: xr.DataArray, notes: Notes) -> xr.DataArray:
    """The depth of each sample in m."""
    axis = axis_of(velocity, notes, "the velocity")
    if axis.domain != "depth":
        raise InputError("The velocity is in time, so it has no depths.", "Give it in depth.")
    return xr.DataArray(axis.values, dims=vertical_dimension(velocity))


def companion_on(
    velocity: xr.DataArray, quantity: Quantity, given: Any, notes: Notes
) -> xr.DataArray:
    """`given` as a DataArray that broadcasts against `velocity`. Lazy stays lazy."""
    if isinstance(given, str | PathLike):
        return _from_file(velocity, quantity, fspath(given), notes)
    values = as_numbers(given, quantity.name)
    if values.attrs.get("units") in ("%", "percent"):
        values = values / 100
    if not isinstance(given, xr.DataArray):
        return _by_position(velocity, quantity, values)
    if _is_other_profile(values, velocity):
        values = values.dropna(values.dims[0])
        return _at_depths(Profile(depth_of(values, notes).data, values.to_numpy()), velocity, notes)
    try:
        xr.align(velocity, values, join="exact", copy=False)
        fits = velocity.ndim == 0 or set(values.dims) <= set(velocity.dims)
    except ValueError:
        fits = False
    if not fits:
        raise _other_grid(velocity, quantity, values)
    return values if velocity.ndim == 0 else values.reset_coords(drop=True)


def water_samples_of(velocity: xr.DataArray, seabed: Any, notes: Notes) -> xr.DataArray:
    """The number of water samples at the top of each trace."""
    vertical = vertical_dimension(velocity, "the velocity")
    given = fspath(seabed) if isinstance(seabed, str | PathLike) else float(seabed)
    level = open_seabed(given, survey_of(velocity), notes).depth
    if level is not None:
        counts = water_samples(velocity.data, depth_of(velocity, notes).data, level)
        return xr.DataArray(counts, dims=lateral_dimensions(velocity))
    found: xr.DataArray = xr.apply_ufunc(
        water_samples,
        whole_traces(velocity),
        kwargs={"depth": axis_of(velocity, notes, "the velocity").values, "seabed": None},
        input_core_dims=[[vertical]],
        dask="parallelized",
        output_dtypes=[np.int64],
    )
    return found


def whole_traces(data: xr.DataArray) -> xr.DataArray:
    return data if data.chunks is None else data.chunk({vertical_dimension(data): -1})


def _from_file(velocity: xr.DataArray, quantity: Quantity, name: str, notes: Notes) -> xr.DataArray:
    axis = axis_of(velocity, notes, "the velocity")
    companion = open_companion(quantity, name, ReadOptions(domain=axis.domain), notes)
    if not isinstance(companion, CompanionVolume):
        assert isinstance(companion, Profile)
        return _at_depths(companion, velocity, notes)
    survey = survey_of(velocity)
    companion.require_grid(survey, axis)
    data = lazy_array(companion.read, survey, axis, quantity.name, {}).data
    dims = [*lateral_dimensions(velocity), vertical_dimension(velocity)]
    return xr.DataArray(data if velocity.chunks else data.compute(), dims=dims)


def _at_depths(profile: Profile, velocity: xr.DataArray, notes: Notes) -> xr.DataArray:
    depth = depth_of(velocity, notes)
    values: Float64 = profile.at(depth.data)
    return depth.copy(data=values)


def _is_other_profile(values: xr.DataArray, velocity: xr.DataArray) -> bool:
    """Whether `values` varies with depth alone, at depths other than those of `velocity`."""
    if values.ndim != 1 or velocity.ndim == 0 or (dim := values.dims[0]) not in values.coords:
        return False
    same = dim in velocity.indexes and values.indexes[dim].equals(velocity.indexes[dim])
    return VERTICAL_NAMES.get(str(dim).lower()) == "depth" and not same


def _by_position(velocity: xr.DataArray, quantity: Quantity, values: xr.DataArray) -> xr.DataArray:
    """Name the dimensions of a plain array as numpy would broadcast them."""
    if velocity.ndim == 0:
        return values
    if values.ndim > velocity.ndim:
        raise _other_grid(velocity, quantity, values)
    named = xr.DataArray(values.data, dims=velocity.dims[velocity.ndim - values.ndim :])
    named = named.squeeze([dim for dim in named.dims if named.sizes[dim] == 1])
    if any(size != velocity.sizes[dim] for dim, size in named.sizes.items()):
        raise _other_grid(velocity, quantity, values)
    return named


def _other_grid(velocity: xr.DataArray, quantity: Quantity, values: xr.DataArray) -> InputError:
    return InputError(
        f"The {quantity.name} is on another grid than the velocity: their sizes are "
        f"{dict(values.sizes)} and {dict(velocity.sizes)}, and their labels must be equal too.",
        "Resample it first, for example with .interp_like(velocity).",
    )
