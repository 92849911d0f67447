"""Bring what a Python user passes (numbers, arrays, file names) onto one labelled grid."""

from os import PathLike, fspath
from typing import Any

import numpy as np
import xarray as xr

from seisporo.api.lazy import lazy_array
from seisporo.core.arrays import Array
from seisporo.core.dimensions import (
    VERTICAL_NAMES,
    attribute,
    axis_of,
    lateral_dimensions,
    survey_of,
    vertical_dimension,
)
from seisporo.core.errors import InputError, Notes
from seisporo.core.impedance import IMPEDANCE_FACTORS, IMPEDANCE_UNIT
from seisporo.core.location import locate
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.units import VELOCITY_FACTORS
from seisporo.io.text.profile import Profile
from seisporo.velocity.companions import (
    CompanionVolume,
    Quantity,
    is_volume,
    open_companion,
    open_companion_volume,
)
from seisporo.velocity.decoding import stated_unit
from seisporo.velocity.impedance_values import find_impedance_unit, stated_impedance_unit
from seisporo.velocity.values import live_values

MARKS = {"repaired": "velocity was repaired", "water": "above the seabed"}
_SAMPLED = 4096
_TO_INTERVAL = {"rms": "dix()", "average": "average_to_interval()"}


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


def as_velocity(values: Any, velocity_type: str = "interval") -> xr.DataArray:
    """Return the velocity in m/s, converted from any stated unit. Refuse another velocity type."""
    velocity = as_numbers(values, "velocity")
    stated = velocity.attrs.get("velocity_type", velocity_type)
    if stated != velocity_type:
        raise InputError(
            f"This is {stated} velocity, and {velocity_type} velocity is needed here.",
            f"Convert it with {_TO_INTERVAL[stated]}."
            if stated in _TO_INTERVAL
            else "Skip this step, or correct its velocity_type attribute.",
        )
    unit = stated_unit(attribute(velocity, "units", "unit"), "The velocity") or "m/s"
    if unit == "m/s":
        return velocity
    converted = velocity.copy(data=velocity.data * VELOCITY_FACTORS[unit])
    return converted.assign_attrs(units="m/s")


def as_impedance(values: Any, notes: Notes) -> xr.DataArray:
    """Return the impedance in (m/s)(g/cm3). An array that states no unit must be in that unit."""
    impedance, owner = as_numbers(values, "impedance"), "The impedance"
    unit = stated_impedance_unit(attribute(impedance, "units", "unit"), owner) or IMPEDANCE_UNIT
    if live_values(sample := sample_of(impedance)).size:
        try:
            find_impedance_unit(owner, sample, unit, notes if sample.size > 1 else Notes())
        except InputError as error:
            remedy = error.remedy.replace("--impedance-unit", "the units attribute of a DataArray")
            raise InputError(error.cause, remedy) from None
    factor = IMPEDANCE_FACTORS[unit]
    return impedance if factor == 1 else impedance.copy(data=impedance.data * factor)


def sample_of(values: xr.DataArray) -> Array:
    """Return a few thousand of the values, or an empty array if they are lazy."""
    if values.chunks is not None or not values.size:
        return np.empty(0)
    return np.asarray(values.to_numpy().flat[:: values.size // _SAMPLED | 1])


def with_marks(velocity: xr.DataArray, name: str, share: xr.DataArray) -> xr.DataArray:
    """Mark where `share` is positive, in a coordinate, which selections and arithmetic keep."""
    marks = velocity.dims, share.data > 0, {"long_name": MARKS[name]}
    return velocity.assign_coords({name: marks})


def without_marks(velocity: xr.DataArray) -> xr.DataArray:
    return velocity.drop_vars(list(MARKS), errors="ignore")


def as_companion(
    velocity: xr.DataArray, quantity: Quantity, given: Any, notes: Notes
) -> float | Profile | xr.DataArray:
    """Return `given` as a number, a depth profile, or an array that broadcasts to `velocity`.

    The input is checked here, except for the values of a lazy array.
    """
    if isinstance(given, str | PathLike):
        if is_volume(quantity, name := fspath(given)):
            return volume_on_grid(velocity, quantity, name, notes)
        profile = open_companion(quantity, name, ReadOptions(), notes, top=top_of(velocity))
        assert not isinstance(profile, CompanionVolume)
        return profile
    values = as_numbers(given, quantity.name)
    if (factor := quantity.factor(attribute(values, "units", "unit"))) != 1:
        values = values * factor
    if values.chunks is None:
        quantity.check(values)
        if values.ndim == 0 and values.notnull():
            return float(values)
    if velocity.ndim == 0:
        return values
    if not isinstance(given, xr.DataArray):
        return by_position(velocity, quantity, values)
    if _is_profile(values, velocity):
        values = values.dropna(values.dims[0]).sortby(values.dims[0])
        if not values.size:
            raise InputError(f"The {quantity.name} profile is all NaN.", "Give it some values.")
        quantity.check(values)
        depth = axis_of(values, notes, f"the {quantity.name}").values
        return Profile(depth, values.to_numpy().astype(np.float64))
    require_same_grid(velocity, values, quantity.name)
    return values.reset_coords(drop=True)


def require_same_grid(velocity: xr.DataArray, values: xr.DataArray, name: str) -> None:
    try:
        xr.align(velocity, values, join="exact", copy=False)
    except ValueError:
        raise _other_grid(velocity, name, values) from None
    cdps = [array["cdp"].variable for array in (velocity, values) if "cdp" in array.coords]
    if not set(values.dims) <= set(velocity.dims) or (
        len(cdps) == 2 and not cdps[0].equals(cdps[1])
    ):
        raise _other_grid(velocity, name, values)


def top_of(velocity: xr.DataArray) -> float:
    """Return the least depth in the velocity's coordinates, or 0 if it has no depths."""
    name = next((name for name in ("tvdss", "depth") if name in velocity.coords), None)
    return float(velocity[name].min()) if name and velocity[name].dtype.kind in "fi" else 0.0


def volume_on_grid(
    velocity: xr.DataArray, quantity: Quantity, name: str, notes: Notes
) -> xr.DataArray:
    axis = axis_of(velocity, notes, "the velocity")
    if velocity.ndim == 1:
        raise InputError(
            f"The velocity is a single trace, so the volume {name} cannot be laid on it.",
            "Keep its dimensions with lists, as in .sel(inline=[100], crossline=[20]).",
        )
    companion = open_companion_volume(
        quantity, locate(name), ReadOptions(domain=axis.domain), notes
    )
    survey = survey_of(velocity)
    companion = companion.on_grid(survey, axis, notes)
    data = lazy_array(companion.read, survey, axis, quantity.name, {}).data
    flags = {k: v for k, v in companion.source.attributes.items() if str(k).startswith("flag_")}
    dims = [*lateral_dimensions(velocity), vertical_dimension(velocity)]
    return xr.DataArray(data if velocity.chunks else data.compute(), dims=dims, attrs=flags)


def _is_profile(values: xr.DataArray, velocity: xr.DataArray) -> bool:
    """Return whether `values` is a depth profile that should be interpolated.

    Values with gaps on the velocity's own depths are not, so that their gaps are kept.
    """
    if values.ndim != 1 or (dim := values.dims[0]) not in values.coords:
        return False
    same = dim in velocity.indexes and values.indexes[dim].equals(velocity.indexes[dim])
    keeps_gaps = same and (values.chunks is not None or bool(values.isnull().any()))
    if same and "tvdss" in velocity.coords:  # a well, indexed by measured depth
        return False
    return VERTICAL_NAMES.get(str(dim).lower()) == "depth" and not keeps_gaps


def by_position(velocity: xr.DataArray, quantity: Quantity, values: xr.DataArray) -> xr.DataArray:
    """Name the dimensions of a plain array as numpy would broadcast them."""
    if values.ndim > velocity.ndim:
        raise _other_grid(velocity, quantity.name, values)
    named = xr.DataArray(values.data, dims=velocity.dims[velocity.ndim - values.ndim :])
    named = named.squeeze([dim for dim in named.dims if named.sizes[dim] == 1])
    if any(size != velocity.sizes[dim] for dim, size in named.sizes.items()):
        raise _other_grid(velocity, quantity.name, values)
    return named


def _other_grid(velocity: xr.DataArray, name: str, values: xr.DataArray) -> InputError:
    return InputError(
        f"The {name} is on another grid than the velocity: their sizes are "
        f"{dict(values.sizes)} and {dict(velocity.sizes)}, and their labels must be equal too.",
        "Resample it first, for example with .interp_like(velocity).",
    )
