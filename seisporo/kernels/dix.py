"""Convert RMS or average velocity to interval velocity, and back. Blocks are (trace, sample).

With x the vertical axis and V the input, the moment x V^p is the integral of v^p, where v is the
interval velocity: p is 2 for RMS, 1 for average velocity in time, and -1 for average velocity in
depth. So v^p, called the slope here, is the derivative of the moment.
"""

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.kernels.jit import allocating_kernel, helper


@helper
def raised(velocity: float, power: int) -> float:
    return velocity * velocity if power == 2 else velocity if power == 1 else 1 / velocity


@helper
def root(slope: float, power: int) -> float:
    return np.sqrt(slope) if power == 2 else slope if power == 1 else 1 / slope


@helper
def _is_whole(trace: Float32, axis: Float64) -> bool:
    """Return whether the trace has no gap, and starts at or below the datum."""
    gaps = False
    for i in range(trace.size):
        gaps |= trace[i] != trace[i]
    return not gaps and axis[0] >= 0


@helper
def find_slopes(trace: Float32, axis: Float64, power: int, slope: Float64) -> int:
    """Fill `slope` down to the last live sample, across gaps too, and return the number filled."""
    if _is_whole(trace, axis):  # the same sums, in a form that vectorises
        for i in range(1, trace.size):
            above = raised(np.float64(trace[i - 1]), power)
            below = raised(np.float64(trace[i]), power)
            slope[i] = (axis[i] * below - axis[i - 1] * above) / (axis[i] - axis[i - 1])
        first = raised(np.float64(trace[0]), power)
        slope[0] = axis[0] * first / axis[0] if axis[0] > 0 else first
        return trace.size
    level, moment, filled = 0.0, 0.0, 0
    for i in range(trace.size):
        if np.isnan(trace[i]):
            continue
        value = raised(np.float64(trace[i]), power)
        if axis[i] > 0:
            below = axis[i] * value
            value = (below - moment) / (axis[i] - level)
            level, moment = axis[i], below
        for j in range(filled, i + 1):
            slope[j] = value
        filled = i + 1
    return filled


@allocating_kernel
def flag_impossible(velocity: Float32, axis: Float64, power: int, flagged: Array) -> None:
    """Mark the samples whose slope is not positive: a negative square, in Dix's case."""
    slope = np.empty(axis.size)
    for trace in range(velocity.shape[0]):
        for i in range(find_slopes(velocity[trace], axis, power, slope)):
            flagged[trace, i] |= (slope[i] <= 0) & (velocity[trace, i] == velocity[trace, i])


@allocating_kernel
def plain_dix(velocity: Float32, axis: Float64, power: int, out: Float32, repaired: Array) -> None:
    """Fill `out` with unsmoothed interval velocity.

    An impossible interval takes the velocity of the interval above it.
    """
    slope = np.empty(axis.size)
    for trace in range(velocity.shape[0]):
        out[trace] = np.nan
        above = np.nan
        for i in range(find_slopes(velocity[trace], axis, power, slope)):
            if not np.isnan(velocity[trace, i]):
                above = root(slope[i], power) if slope[i] > 0 else above
                out[trace, i] = above
                repaired[trace, i] |= slope[i] <= 0


@helper
def _running_means(trace: Float32, axis: Float64, power: int, mean: Float64) -> None:
    """Fill `mean` with the RMS or average velocity from the datum down to each sample.

    A gap is integrated with the velocity below it, and stays NaN.
    """
    level, moment = 0.0, 0.0
    for i in range(axis.size):
        mean[i] = raised(np.float64(trace[i]), power)
        if axis[i] > 0 and not np.isnan(trace[i]):
            moment += (axis[i] - level) * mean[i]
            level, mean[i] = axis[i], moment
    for i in range(axis.size):
        mean[i] = root(mean[i] / (axis[i] if axis[i] > 0 else 1.0), power)


@allocating_kernel
def accumulate(interval: Float32, axis: Float64, power: int, out: Float32) -> None:
    """Fill `out` with the RMS or average velocity that the `interval` velocity gives."""
    mean = np.empty(axis.size)
    for trace in range(interval.shape[0]):
        _running_means(interval[trace], axis, power, mean)
        for i in range(axis.size):
            out[trace, i] = mean[i]


@allocating_kernel
def misfit(
    given: Float32, interval: Float32, axis: Float64, power: int
) -> tuple[float, float, int]:
    """Compare `given` with the RMS or average velocity that the `interval` velocity gives.

    Returns the sum of the squared relative residuals, the largest absolute one, and their count.
    """
    mean, squares, largest, count = np.empty(axis.size), np.zeros(axis.size), np.zeros(axis.size), 0
    for trace in range(interval.shape[0]):
        _running_means(interval[trace], axis, power, mean)
        for i in range(axis.size):  # summed for each level first, which vectorises
            difference = abs(mean[i] / given[trace, i] - 1)
            known = difference == difference
            squares[i] += difference**2 if known else 0.0
            largest[i] = difference if difference > largest[i] else largest[i]
            count += known
    total, worst = 0.0, 0.0
    for i in range(axis.size):
        total, worst = total + squares[i], max(worst, largest[i])
    return total, worst, count
