"""Convert between two-way time and depth."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from seisporo.api.blocks import Gridded
from seisporo.api.inputs import (
    as_numbers,
    as_velocity,
    require_same_grid,
    with_marks,
    without_marks,
)
from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.errors import InputError, Notes, SeisporoWarning
from seisporo.core.grid import AXIS_ATTRIBUTES
from seisporo.core.options.base import Domain
from seisporo.core.options.parser import parse_options
from seisporo.core.options.velocity import CorrectionOptions
from seisporo.core.options.volumes import AxisOptions
from seisporo.core.variables import velocity_attributes
from seisporo.kernels.traces import mark_first
from seisporo.velocity.frame import Frame, gap_warning
from seisporo.velocity.resampling import Placed, Resampler, live_range, regular_axis

Placer = Callable[..., Placed]
"""A function that finds the levels of samples, from a window and blocks (trace, sample)."""


def to_depth(
    data: xr.DataArray,
    *,
    velocity: xr.DataArray | None = None,
    dz: float | None = None,
    max_depth: float | None = None,
    datum: float = 0.0,
    top_velocity: float | None = None,
) -> xr.DataArray:
    """Resample from two-way time to regular depth, with ``z = sum(v dt) / 2``.

    This is eq. 14 of Flatøy (2016). Each sample stands for the interval that ends at it. Velocity
    is averaged so that travel time is preserved, and any other quantity is averaged by thickness.

    Args:
        data: Interval velocity in m/s, or another quantity such as clay if `velocity` is given.
        velocity: Interval velocity in m/s, on the grid of `data`.
        dz: The depth step in m. By default it is a round number near the input's own step.
        max_depth: The last depth in m. By default it is the end of the deepest trace. Lazy input
            always gives a lazy result, but unless both `dz` and `max_depth` are given, the velocity
            is read once now to find the axis.
        datum: The height of time zero above sea level, in m.
        top_velocity: The velocity in m/s between the datum and the first live sample. By default
            that sample's velocity is used, with a warning.

    Returns:
        `data` against `depth` in m below sea level, with NaN below the end of each trace.

    Examples:
        >>> rms = seisporo.open_velocity("nmo.sgy", domain="time", velocity_type="rms")
        >>> in_depth = seisporo.to_depth(seisporo.dix(rms), dz=10, max_depth=3000)
        >>> dict(in_depth.sizes)
        {'trace': 120, 'depth': 301}
    """
    axis = parse_options(AxisOptions, {"dz": dz, "max_depth": max_depth})
    return _convert(data, velocity, "depth", axis, {"datum": datum, "top_velocity": top_velocity})


def to_time(
    data: xr.DataArray,
    *,
    velocity: xr.DataArray | None = None,
    dt: float | None = None,
    max_time: float | None = None,
    datum: float = 0.0,
    top_velocity: float | None = None,
) -> xr.DataArray:
    """Resample from depth to regular two-way time, with ``t = 2 sum(dz / v)``.

    This is eq. 15 of Flatøy (2016), and the reverse of `to_depth`.

    Args:
        data: Interval velocity in m/s, or another quantity such as clay if `velocity` is given.
        velocity: Interval velocity in m/s, on the grid of `data`.
        dt: The time step in s. By default it is a round number near the input's own step.
        max_time: The last two-way time in s. By default it is the end of the longest trace. Unless
            both `dt` and `max_time` are given, a lazy velocity is read once now to find the axis.
        datum: The height of time zero above sea level, in m.
        top_velocity: The velocity in m/s between the datum and the first live sample. By default
            that sample's velocity is used, with a warning.

    Returns:
        `data` against two-way `time` in s, with NaN below the end of each trace.

    Examples:
        >>> velocity = seisporo.open_velocity("velocity.sgy", domain="depth")
        >>> in_time = seisporo.to_time(velocity, dt=0.004, max_time=2.0)
        >>> dict(in_time.sizes)
        {'inline': 60, 'crossline': 120, 'time': 501}
    """
    axis = parse_options(AxisOptions, {"dt": dt, "max_time": max_time})
    return _convert(data, velocity, "time", axis, {"datum": datum, "top_velocity": top_velocity})


def sample_depths(
    velocity: xr.DataArray, *, datum: float = 0.0, top_velocity: float | None = None
) -> xr.DataArray:
    """Return the depth of each sample of a velocity in time, without resampling it.

    The depth is ``z = sum(v dt) / 2``, which is eq. 14 of Flatøy (2016).

    Args:
        velocity: Interval velocity in m/s, against two-way time in s.
        datum: The height of time zero above sea level, in m.
        top_velocity: The velocity in m/s between the datum and the first live sample. By default
            that sample's velocity is used, with a warning.

    Returns:
        The depth in m below sea level on the grid of `velocity`, with NaN where the velocity is
        null.

    Examples:
        >>> import xarray as xr
        >>> velocity = xr.DataArray([2000, 2000, 3000], coords={"time": [0.0, 1.0, 2.0]})
        >>> seisporo.sample_depths(velocity).values.round().tolist()
        [0.0, 1000.0, 2500.0]
    """
    options = parse_options(CorrectionOptions, {"datum": datum, "top_velocity": top_velocity})
    grid = Gridded(without_marks(as_velocity(velocity)), Notes())
    place = _placer(grid.frame(options), "depth")

    def depths(window: Window, block: Float32) -> list[Array]:
        traces, depth, *_ = place(window, block.reshape(-1, block.shape[-1]))
        return [np.where(np.isnan(traces), np.nan, depth)]

    (data,) = grid.map(depths, [grid.axis.size])
    return grid.label(data, "depth", dict(AXIS_ATTRIBUTES["depth"]))


def _convert(
    data: xr.DataArray,
    velocity: xr.DataArray | None,
    domain: Domain,
    wanted: AxisOptions,
    top: dict[str, Any],
) -> xr.DataArray:
    options = parse_options(CorrectionOptions, top)
    if velocity is None and as_numbers(data, "data").attrs.get("units") in ("1", "%"):
        raise InputError("This is not velocity, so it cannot convert itself.", "Add velocity=.")
    grid = Gridded(as_velocity(data if velocity is None else velocity), Notes())
    frame = grid.frame(options)
    place, axis = _placer(frame, domain), (domain, *wanted.step_and_end(domain))
    if velocity is None:
        return resample(grid, frame, place, grid.marks("water"), *axis)
    require_same_grid(grid.array, as_numbers(data, "data"), "data")
    return resample(grid, frame, place, {}, *axis, companion=data)


def _placer(frame: Frame, domain: Domain) -> Placer:
    def place(_: Window, traces: Float32, water: Array | None = None) -> Placed:
        if domain != frame.axis.domain and frame.count_gaps(traces):
            warnings.warn(gap_warning("Some traces"), SeisporoWarning, stacklevel=1)
        counts = None if water is None else np.count_nonzero(water, axis=1)
        return Placed(traces, frame.levels(traces, domain), counts)

    return place


def resample(
    grid: Gridded,
    frame: Frame,
    place: Placer,
    needs: dict[str, xr.DataArray],
    domain: Domain,
    step: float | None,
    end: float | None,
    *,
    companion: xr.DataArray | None = None,
    finds_water: bool = False,
) -> xr.DataArray:
    """Resample the velocity, or its `companion`, onto a regular axis in `domain`.

    `place` gets a block of each array in `needs` along with each block of velocity.
    """
    size = grid.axis.size

    def placed(window: Window, block: Float32, **others: Array) -> Placed:
        traces = {name: other.reshape(-1, size) for name, other in others.items()}
        return place(window, block.reshape(-1, size), **traces)

    ranges = None
    if step is None or end is None or grid.axis.values[0] < 0:
        (found,) = grid.map(lambda *a, **k: [live_range(*placed(*a, **k)[:2])], [3], needs)
        ranges = np.asarray(found, np.float64).reshape(-1, 3)
    target = regular_axis(domain, ranges, frame.datum, step, end)

    carried = grid.marks("repaired") if companion is None else {"companion": companion}
    names = [*carried, *["water"] * (finds_water or "water" in needs)]

    def convert(window: Window, block: Float32, **others: Array) -> list[Array]:
        extra = {name: others.pop(name).reshape(-1, size) for name in carried}
        given = placed(window, block, **others)._replace(repaired=extra.get("repaired"))
        resampler = Resampler(given, frame, target)
        velocity, _, water, repaired = resampler.block()
        found: dict[str, Array] = {
            "repaired": np.zeros_like(velocity) if repaired is None else repaired
        }
        if water is not None:
            found["water"] = mark_first(water, target.size)
        if companion is not None:
            found["companion"] = resampler.mean(extra["companion"])
        return [velocity, *(found[name] for name in names)]

    velocity, *extras = grid.map(convert, [target.size] * (1 + len(names)), needs | carried)
    if companion is not None:
        return grid.label(extras[0], companion.name, dict(companion.attrs), target)
    labelled = grid.label(velocity, "velocity", velocity_attributes("interval"), target)
    for name, extra in zip(names, extras, strict=True):
        labelled = with_marks(labelled, name, grid.label(extra, None, {}, target))
    return labelled
