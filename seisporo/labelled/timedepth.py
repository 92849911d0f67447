"""Conversions between two-way time and depth."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from seisporo.arrays import Array, Float32, Float64, Window
from seisporo.errors import InputError, Notes, SeisporoWarning
from seisporo.io.grid import AXIS_ATTRIBUTES, Domain
from seisporo.io.options import parse_options
from seisporo.io.variables import velocity_attributes
from seisporo.labelled.blocks import Gridded
from seisporo.labelled.inputs import as_numbers, as_velocity, require_same_grid, with_repairs
from seisporo.velocity.frame import Frame, FrameOptions, gap_doubt
from seisporo.velocity.resampling import AxisOptions, Resampler, live_range, regular_axis

Placer = Callable[..., tuple[Float32, Float64]]
"""From a window and blocks (trace, sample): the velocity to resample, and each sample's level."""


class _Options(FrameOptions, AxisOptions):
    pass


def to_depth(
    data: xr.DataArray,
    *,
    velocity: xr.DataArray | None = None,
    dz: float | None = None,
    max_depth: float | None = None,
    datum: float = 0.0,
    top_velocity: float | None = None,
) -> xr.DataArray:
    """Resample from two-way time to regular depth, with ``z = sum(v dt) / 2`` (Flatøy eq. 14).

    Each sample stands for the interval that ends at it. Velocity is averaged so that travel time
    is preserved, and anything else by thickness.

    Args:
        data: Interval velocity in m/s, or a companion such as clay if `velocity` is given.
        velocity: Interval velocity on the grid of `data`.
        dz: Step in m. By default a round number near the input's own.
        max_depth: Last depth in m. By default that of the deepest trace. The result is always
            lazy for lazy input, but unless both `dz` and this are given, the velocity is read
            once now to find the axis.
        datum: Height of time zero above sea level, in m.
        top_velocity: In m/s, between the datum and the first live sample. By default that
            sample's own, with a warning.

    Returns:
        `data` against `depth` in m below sea level, NaN below the end of each trace.
    """
    given = {"dz": dz, "max_depth": max_depth, "datum": datum, "top_velocity": top_velocity}
    return _convert(data, velocity, "depth", given)


def to_time(
    data: xr.DataArray,
    *,
    velocity: xr.DataArray | None = None,
    dt: float | None = None,
    max_time: float | None = None,
    datum: float = 0.0,
    top_velocity: float | None = None,
) -> xr.DataArray:
    """Resample from depth to regular two-way time, with ``t = 2 sum(dz / v)`` (Flatøy eq. 15).

    The reverse of `to_depth`, with the step `dt` and the end `max_time` in s.
    """
    given = {"dt": dt, "max_time": max_time, "datum": datum, "top_velocity": top_velocity}
    return _convert(data, velocity, "time", given)


def sample_depths(
    velocity: xr.DataArray, *, datum: float = 0.0, top_velocity: float | None = None
) -> xr.DataArray:
    """The depth in m of each sample of interval `velocity`, which stays in time (Flatøy eq. 14).

    `datum` and `top_velocity` are as for `to_depth`.
    """
    options = parse_options(FrameOptions, {"datum": datum, "top_velocity": top_velocity})
    grid = Gridded(as_velocity(velocity).drop_vars("repaired", errors="ignore"), Notes())
    place = _placer(Frame(grid.axis, options.datum, options.top_velocity), "depth")

    def depths(window: Window, block: Float32) -> list[Array]:
        traces, depth = place(window, block.reshape(-1, block.shape[-1]))
        return [np.where(np.isnan(traces), np.nan, depth)]

    (data,) = grid.map(depths, [grid.axis.size])
    return grid.label(data, "depth", dict(AXIS_ATTRIBUTES["depth"]))


def _convert(
    data: xr.DataArray, velocity: xr.DataArray | None, domain: Domain, given: dict[str, Any]
) -> xr.DataArray:
    options = parse_options(_Options, given)
    if velocity is None and as_numbers(data, "data").attrs.get("units") in ("1", "%"):
        raise InputError("This is not velocity, so it cannot convert itself.", "Add velocity=.")
    grid = Gridded(as_velocity(data if velocity is None else velocity), Notes())
    place = _placer(Frame(grid.axis, options.datum, options.top_velocity), domain)
    step, end = options.step_and_end(domain)
    if velocity is None:
        return resample(grid, place, domain, options.datum, step, end)
    require_same_grid(grid.array, as_numbers(data, "data"), "data")
    return resample(grid, place, domain, options.datum, step, end, companion=data)


def _placer(frame: Frame, domain: Domain) -> Placer:
    def place(_: Window, traces: Float32) -> tuple[Float32, Float64]:
        levels, bridged = frame.levels(traces, domain)
        warn_of_gaps(bridged)
        return traces, levels

    return place


def warn_of_gaps(bridged_traces: int) -> None:
    if bridged_traces:
        warnings.warn(gap_doubt("Some traces"), SeisporoWarning, stacklevel=1)


def resample(
    grid: Gridded,
    place: Placer,
    domain: Domain,
    datum: float,
    step: float | None,
    end: float | None,
    *,
    companion: xr.DataArray | None = None,
    needs: tuple[xr.DataArray, ...] = (),
) -> xr.DataArray:
    """The velocity, or its `companion`, on a regular axis. `place` also gets blocks of `needs`."""
    size = grid.axis.size

    def placed(window: Window, *blocks: Array) -> tuple[Float32, Float64]:
        return place(window, *(block.reshape(-1, size) for block in blocks))

    ranges = None
    if step is None or end is None or grid.axis.values[0] < 0:
        (found,) = grid.map(lambda *arguments: [live_range(*placed(*arguments))], [3], needs)
        ranges = np.asarray(found, np.float64).reshape(-1, 3)
    target = regular_axis(domain, ranges, datum, step, end)
    carried = grid.array.coords.get("repaired") if companion is None else companion

    def convert(window: Window, block: Float32, *others: Array) -> list[Array]:
        traces, levels = placed(window, block, *others[: len(needs)])
        resampler = Resampler(levels, target)
        means = [resampler.mean(other.reshape(-1, size)) for other in others[len(needs) :]]
        return [resampler.velocity(traces), *means]

    others = needs if carried is None else (*needs, carried)
    velocity, *means = grid.map(convert, [target.size] * (1 + len(others) - len(needs)), others)
    if companion is not None:
        return grid.label(means[0], companion.name, dict(companion.attrs), target)
    labelled = grid.label(velocity, "velocity", velocity_attributes("interval"), target)
    return with_repairs(labelled, grid.label(means[0], None, {}, target)) if means else labelled
