"""Porosity from velocity, for numbers, arrays and DataArrays."""

from collections.abc import Mapping
from os import PathLike

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from seisporo.arrays import Array
from seisporo.errors import InputError, Notes
from seisporo.inversion.lookup import Lookup
from seisporo.io.dimensions import vertical_dimension
from seisporo.io.variables import variable_attributes
from seisporo.models.registry import get_model
from seisporo.velocity.companions import CLAY
from seisporo.velocity.labelled import (
    as_numbers,
    as_velocity,
    companion_on,
    water_samples_of,
    whole_traces,
)

_FASTEST_KM_PER_S = 20


def porosity(
    velocity: ArrayLike,
    clay: ArrayLike | PathLike[str] | None = None,
    *,
    model: str = "bounds",
    params: Mapping[str, float] | None = None,
    seabed: float | str | PathLike[str] = "none",
) -> xr.Dataset:
    """Porosity with its elastic bounds, from P-wave interval velocity.

    Each velocity is looked up on the inverted surfaces of `model` (for `bounds`: Flatøy 2016,
    eqs. 1 to 11). The bounds say what elasticity allows; they are no confidence interval.

    Args:
        velocity: In m/s, or in the `units` of a DataArray. A lazy array gives a lazy result.
        clay: Fraction of the whole rock, from 0 to 1: a number, an array that broadcasts to
            `velocity`, a DataArray against depth, or a profile or volume file. By default the
            model's own (0.35 for `bounds`).
        model: A name from `seisporo models`.
        params: Values in place of the model's defaults, such as ``{"fluid_bulk": 2.6}``.
        seabed: "none" treats every sample as rock. For a DataArray with a vertical dimension,
            "auto", a depth in m or a horizon file masks the water as `map_volume` does.

    Returns:
        `porosity`, `porosity_lower` and `porosity_upper` (float32 fractions, NaN where there is
        no rock or no data) and `flags` (see `Flag`), with the labels of `velocity`.
    """
    notes = Notes()
    resolved = get_model(model, params)
    clay = resolved.default_clay if clay is None else clay
    if isinstance(velocity, np.ndarray) and isinstance(clay, np.ndarray):
        velocity = _broadcast(velocity, clay)
    vp = as_velocity(velocity)
    _require_interval(vp)
    clay_values = companion_on(vp, CLAY, clay, notes)
    constant = clay_values.ndim == 0 and bool(clay_values.notnull())
    lookup = Lookup(resolved, float(clay_values) if constant else None)
    if clay_values.chunks is None:
        CLAY.check(clay_values)

    arguments, core = [vp, clay_values], []
    if seabed != "none":
        core = [vertical_dimension(vp, "the velocity")]
        traces = whole_traces(vp)
        clay_values = whole_traces(clay_values.broadcast_like(traces))
        arguments = [traces, clay_values, water_samples_of(vp, seabed, notes)]
    arrays = xr.apply_ufunc(
        _look_up,
        *arguments,
        kwargs={"lookup": lookup},
        input_core_dims=[core, core, []][: len(arguments)],
        output_core_dims=[core] * len(lookup.dtypes),
        output_dtypes=list(lookup.dtypes.values()),
        dask="parallelized",
        keep_attrs="override",
    )
    notes.warn()
    variables = {
        name: array.transpose(*vp.dims, ...)
        .drop_attrs(deep=False)
        .assign_attrs(variable_attributes(name))
        for name, array in zip(lookup.dtypes, arrays, strict=True)
    }
    return xr.Dataset(variables, attrs={"model": resolved.name})


def _broadcast(velocity: Array, clay: Array) -> Array:
    """Let plain arrays span a grid of velocity against clay, as they would in numpy."""
    try:
        shape = np.broadcast_shapes(velocity.shape, clay.shape)
    except ValueError:
        return velocity  # reported later, with both sizes
    return np.broadcast_to(as_numbers(velocity, "velocity").data, shape)


def _require_interval(velocity: xr.DataArray) -> None:
    kind = velocity.attrs.get("velocity_type", "interval")
    if kind != "interval":
        raise InputError(
            f"This is {kind} velocity, and rock physics needs interval velocity.",
            "Convert it first.",
        )


def _look_up(
    velocity: Array, clay: Array, water_samples: Array | None = None, *, lookup: Lookup
) -> tuple[Array, ...]:
    velocity = np.broadcast_to(velocity, np.broadcast_shapes(np.shape(velocity), np.shape(clay)))
    fastest = np.fmax.reduce(velocity, axis=None, initial=0)
    if 0 < fastest < _FASTEST_KM_PER_S:
        raise InputError(
            f"The velocity is at most {fastest:g}, which looks like km/s.",
            "Give it in m/s, or as a DataArray whose units attribute is 'km/s'.",
        )
    CLAY.check(clay)
    return tuple(lookup(velocity, clay, water_samples).values())
