"""Interval velocity from RMS or average velocity, and back. Blocks have shape (trace, sample).

With x the vertical axis and V the input, the moment x V^p is the integral of v^p, where v is the
interval velocity: p is 2 for RMS, 1 for average velocity in time, and -1 for average velocity in
depth. So v^p, called the slope here, is the derivative of the moment.
"""

import numpy as np

from seisporo.arrays import Array, Float32, Float64
from seisporo.kernels.banded import add_row, solve_banded
from seisporo.kernels.jit import kernel

# The curvature of the slope is penalised, so a steady gradient passes unchanged.
_CURVATURE = np.array([-1.0, 3.0, -3.0, 1.0])
_SLOPE = np.array([-1.0, 1.0])
_FLOOR = 0.4
"""Regularised interval velocity is at least this share of the input velocity."""
_FLOOR_WEIGHT = 1e4
_FLOOR_ROUNDS = 8


@kernel
def _raised(velocity: float, power: int) -> float:
    return velocity * velocity if power == 2 else velocity if power == 1 else 1 / velocity


@kernel
def _root(slope: float, power: int) -> float:
    return np.sqrt(slope) if power == 2 else slope if power == 1 else 1 / slope


@kernel
def _slopes(trace: Float32, axis: Float64, power: int, slope: Float64) -> int:
    """Fill `slope` down to the last live sample, across gaps too. Returns that many samples."""
    level, moment, filled = 0.0, 0.0, 0
    for i in range(trace.size):
        if np.isnan(trace[i]):
            continue
        value = _raised(np.float64(trace[i]), power)
        if axis[i] > 0:
            below = axis[i] * value
            value = (below - moment) / (axis[i] - level)
            level, moment = axis[i], below
        for j in range(filled, i + 1):
            slope[j] = value
        filled = i + 1
    return filled


@kernel
def flag_impossible(velocity: Float32, axis: Float64, power: int, flagged: Array) -> None:
    """Mark the samples whose slope is not positive: a negative square, in Dix's case."""
    slope = np.empty(axis.size)
    for trace in range(velocity.shape[0]):
        for i in range(_slopes(velocity[trace], axis, power, slope)):
            flagged[trace, i] |= slope[i] <= 0 and not np.isnan(velocity[trace, i])


@kernel
def plain_dix(velocity: Float32, axis: Float64, power: int, out: Float32, repaired: Array) -> None:
    """An impossible interval takes the velocity of the one above it."""
    slope = np.empty(axis.size)
    for trace in range(velocity.shape[0]):
        out[trace] = np.nan
        above = np.nan
        for i in range(_slopes(velocity[trace], axis, power, slope)):
            if not np.isnan(velocity[trace, i]):
                above = _root(slope[i], power) if slope[i] > 0 else above
                out[trace, i] = above
                repaired[trace, i] |= slope[i] <= 0


@kernel
def regularised_dix(
    velocity: Float32,
    time: Float64,
    power: int,
    stiffness: float,
    water: tuple[float, float],
    out: Float32,
    repaired: Array,
) -> None:
    """Least squares on the relative misfit, plus `stiffness` times the roughness of the slope.

    `time` is regular. A top run of velocities within `water` is kept as it is, since smoothing
    across the seabed would move it.
    """
    slope, held = np.empty(time.size), np.empty(time.size, np.bool_)
    slowest, fastest = _raised(water[0], power), _raised(water[1], power)
    for trace in range(velocity.shape[0]):
        given = velocity[trace]
        stop = _slopes(given, time, power, slope)
        start = 0
        while start < stop and (time[start] <= 0 or slowest <= slope[start] <= fastest):
            start += 1
        top = max(time[start - 1], 0.0) if start else 0.0
        while start < stop and np.isnan(given[start]):
            start += 1
        held[:] = False
        if start < stop:
            rock = slice(start, stop)
            first_interval = (time[start] - top) / (time[1] - time[0])
            _smooth(
                given[rock], time[rock], power, stiffness, first_interval, slope[rock], held[rock]
            )
        out[trace] = np.nan
        for i in range(stop):
            if not np.isnan(given[i]):
                out[trace, i] = _root(slope[i], power)
                repaired[trace, i] |= held[i]


@kernel
def _smooth(
    given: Float32,
    time: Float64,
    power: int,
    stiffness: float,
    first_interval: float,
    slope: Float64,
    held: Array,
) -> None:
    """Smooth `slope` in place. Values that would fall below the floor are `held` on it.

    The unknowns are the changes to the moments, in units of one time step, which makes the system
    banded and leaves its right-hand side zero for a model that is already smooth.
    """
    size = slope.size
    weight, floor, reference = np.empty(size), np.empty(size), 0.0
    for i in range(size):
        reference = reference if np.isnan(given[i]) else np.float64(given[i])
        floor[i] = _raised(_FLOOR * reference, power)
        weight[i] = 1 / (time[i] * _raised(reference, power)) ** 2
    # Below a missing top, the first interval is not one step long and stands apart.
    first = 0 if abs(first_interval - 1) < 0.01 else 1
    bands, moments = np.empty((size, _CURVATURE.size)), np.empty(size)
    for _ in range(_FLOOR_ROUNDS):
        bands[:], moments[:] = 0.0, 0.0
        for i in range(size):
            # A gap has no data. Its slight weight only keeps the system regular.
            bands[i, 0] = weight[i] * (1e-9 if np.isnan(given[i]) else 1.0)
        for i in range(first + 2, size):
            roughness = slope[i] - 2 * slope[i - 1] + slope[i - 2]
            add_row(bands, moments, i, _CURVATURE, -roughness, stiffness * weight[i - 1])
        for i in range(size):
            if held[i]:
                strength = _FLOOR_WEIGHT * (1 + np.sqrt(stiffness)) * weight[i]
                add_row(bands, moments, i, _SLOPE, floor[i] - slope[i], strength)
        solve_banded(bands, moments)
        settled = True
        for i in range(1, size):
            if not held[i] and slope[i] + moments[i] - moments[i - 1] < floor[i]:
                held[i], settled = True, False
        if settled:
            break
    for i in range(size):
        fitted = slope[i] + (moments[i] - moments[i - 1] if i else moments[0] / first_interval)
        held[i] |= not fitted >= floor[i]
        slope[i] = fitted if fitted >= floor[i] else floor[i]


@kernel
def accumulate(interval: Float32, axis: Float64, power: int, out: Float32) -> None:
    """RMS or average velocity from `interval`. A gap takes the velocity below it, and stays NaN."""
    for trace in range(interval.shape[0]):
        level, moment = 0.0, 0.0
        for i in range(axis.size):
            value: float = np.float64(interval[trace, i])
            if axis[i] > 0 and not np.isnan(value):
                moment += (axis[i] - level) * _raised(value, power)
                level = axis[i]
                value = _root(moment / level, power)
            out[trace, i] = value


@kernel
def misfit(given: Float32, predicted: Float32) -> tuple[float, float, int]:
    """Of the relative differences between flat arrays: sum of squares, largest size, and count."""
    squares, largest, count = 0.0, 0.0, 0
    for i in range(given.size):
        difference = abs(np.float64(predicted[i]) / given[i] - 1)
        if not np.isnan(difference):
            squares, largest, count = squares + difference**2, max(largest, difference), count + 1
    return squares, largest, count
