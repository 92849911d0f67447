"""Porosity from velocity, for numbers, arrays and DataArrays."""

from collections.abc import Mapping
from os import PathLike

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from seisporo.arrays import Array, Float32, Window
from seisporo.errors import InputError, Notes
from seisporo.inversion.lookup import Lookup
from seisporo.io.options import parse_options
from seisporo.io.text.profile import Profile
from seisporo.io.variables import variable_attributes
from seisporo.labelled.blocks import Gridded, velocity_block
from seisporo.labelled.inputs import as_companion, as_numbers, as_velocity, without_marks
from seisporo.models.registry import get_model
from seisporo.velocity.companions import CLAY
from seisporo.velocity.seabed import SeabedOptions, open_seabed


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
    repaired = vp.coords.get("repaired", xr.DataArray(False)).reset_coords(drop=True)
    marked, vp = vp, without_marks(vp)
    companion = as_companion(vp, CLAY, clay, notes)
    lookup = Lookup(resolved, companion if isinstance(companion, float) else None)
    if isinstance(companion, Profile):
        grid = _in_depth(Gridded(vp, notes), "A clay profile")
        companion = xr.DataArray(companion.at(grid.axis.values), dims=grid.vertical)

    arguments = [vp, xr.DataArray(companion), repaired]
    core: list[str] = []
    if not (isinstance(seabed, str) and seabed == "none"):
        grid = Gridded(marked, notes)
        core = [grid.vertical]
        spread = (xr.DataArray(grid.raw(a), dims=grid.array.dims) for a in arguments[1:])
        arguments = [a.chunk({grid.vertical: -1}) if a.chunks else a for a in (vp, *spread)]
        arguments.append(_water_samples(grid, seabed, notes))
    arrays = xr.apply_ufunc(
        _look_up,
        *arguments,
        kwargs={"lookup": lookup},
        input_core_dims=[core, core, core, []][: len(arguments)],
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


def _in_depth(grid: Gridded, subject: str) -> Gridded:
    if grid.axis.domain != "depth":
        raise InputError(
            f"{subject} needs depths, and the velocity is in time.", "Convert it with to_depth()."
        )
    return grid


def _water_samples(grid: Gridded, given: float | str | PathLike[str], notes: Notes) -> xr.DataArray:
    options = parse_options(SeabedOptions, {"seabed": given})
    if options.seabed == "auto" and (marks := grid.marks("water")):
        return marks["water"].reset_coords(drop=True).sum(grid.vertical)
    seabed = open_seabed(options, grid.survey, grid.axis, notes)
    if seabed.level is not None and seabed.domain == "depth":
        _in_depth(grid, "A seabed in m")
    axis = grid.axis

    def count(window: Window, block: Float32) -> list[Array]:
        traces = block.reshape(-1, axis.size)
        return [seabed.water_samples(traces, axis, axis.values[np.newaxis], window)]

    return xr.DataArray(grid.map(count, [1])[0][..., 0], dims=grid.lateral)


def _look_up(
    velocity: Array,
    clay: Array,
    repaired: Array,
    water_samples: Array | None = None,
    *,
    lookup: Lookup,
) -> tuple[Array, ...]:
    velocity = np.broadcast_to(velocity, np.broadcast_shapes(np.shape(velocity), np.shape(clay)))
    velocity = velocity_block(velocity)
    CLAY.check(clay)
    marks = repaired if repaired.any() else None
    return tuple(lookup(velocity, clay, water_samples, marks).values())
