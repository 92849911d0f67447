"""Convert between depth and time along traces, and move values between vertical axes.

A sample stands for the interval that ends at it. Blocks have shape (trace, sample); levels that
all traces share may have one row.
"""

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.kernels.jit import allocating_kernel, helper, kernel

_TOUCHING = 1e-4
"""The tolerance within which two levels count as equal, as a fraction of a step."""


@helper
def _live_ends(trace: Float32) -> tuple[int, int]:
    """Return the indices of the first and last live samples. If all are NaN, first > last."""
    first, last = 0, trace.size - 1
    while first <= last and np.isnan(trace[first]):
        first += 1
    while last > first and np.isnan(trace[last]):
        last -= 1
    return first, last


@allocating_kernel
def find_live_ends(velocity: Float32) -> Array:
    """Return the indices of the first and last live samples of each trace, as (end, trace)."""
    ends = np.empty((2, velocity.shape[0]), np.int64)
    for trace in range(velocity.shape[0]):
        ends[0, trace], ends[1, trace] = _live_ends(velocity[trace])
    return ends


@allocating_kernel
def integrate(
    velocity: Float32, axis: Float64, to_depth: bool, top_velocity: float, out: Float64
) -> None:
    """Compute depth from two-way time (Flatøy 2016, eq. 14), or time from depth (eq. 15).

    Depth and time both count from the datum. A gap takes the velocity below it. The gap above the
    first live sample takes `top_velocity`, unless that is NaN. The velocity of the last live sample
    continues below it.
    """
    size, step = axis.size, axis[1] - axis[0]
    rate, zero = np.empty(size), 0
    while zero < size - 1 and axis[zero] < 0:
        zero += 1
    for trace in range(velocity.shape[0]):
        first, last = _live_ends(velocity[trace])
        if first > last:
            for i in range(size):
                out[trace, i] = np.nan
            continue
        value = np.float64(velocity[trace, last])
        for i in range(size - 1, -1, -1):
            value = value if np.isnan(velocity[trace, i]) else np.float64(velocity[trace, i])
            rate[i] = value / 2 if to_depth else 2 / value
        top_rate = rate[0]
        if not np.isnan(top_velocity):
            top_rate = top_velocity / 2 if to_depth else 2 / top_velocity
            for i in range(first):
                rate[i] = top_rate

        missing_top = max(axis[0] - step, 0.0)
        level = out[trace, 0] = missing_top * top_rate + (axis[0] - missing_top) * rate[0]
        for i in range(1, size):
            level += (axis[i] - axis[i - 1]) * rate[i]
            out[trace, i] = level
        if axis[0] < 0:  # the datum lies inside the trace, or below it
            at_datum = out[trace, zero] - axis[zero] * rate[zero]
            for i in range(size):
                out[trace, i] -= at_datum


@kernel
def count_gaps(velocity: Float32, first_needed: int) -> int:
    """Count the traces that have a NaN between sample `first_needed` and their last live sample.

    If `first_needed` is negative, NaN above the first live sample does not count.
    """
    traces = 0
    for trace in range(velocity.shape[0]):
        first, last = _live_ends(velocity[trace])
        needed, has_gap = velocity[trace, first if first_needed < 0 else first_needed : last], False
        for i in range(needed.size):
            has_gap |= needed[i] != needed[i]
        traces += has_gap and first <= last
    return traces


@allocating_kernel
def resample(
    values: Float32,
    levels: Float64,
    tops: Float64,
    target: Float64,
    step: float,
    harmonic: bool,
    out: Float32,
) -> None:
    """Average `values` over the interval of length `step` that ends at each `target`.

    `tops` is where each trace's first interval starts. A target in no live interval is NaN.
    """
    size, touching = values.shape[1], _TOUCHING * step
    edges, averaged = np.empty(size + 1), np.empty(size)
    totals, lengths = np.empty(target.size), np.empty(target.size)
    for trace in range(values.shape[0]):
        level, edges[0] = levels[min(trace, levels.shape[0] - 1)], tops[trace]
        for i in range(size):
            edges[i + 1] = level[i]
            averaged[i] = 1 / np.float64(values[trace, i]) if harmonic else values[trace, i]
        _sum_overlaps(edges, averaged, target, step, touching, totals, lengths)
        for j in range(target.size):
            out[trace, j] = lengths[j] / totals[j] if harmonic else totals[j] / lengths[j]


@helper
def _sum_overlaps(
    edges: Float64,
    values: Float64,
    target: Float64,
    step: float,
    touching: float,
    totals: Float64,
    lengths: Float64,
) -> None:
    one, last = np.uint64(1), np.uint64(values.size - 1)
    cell = np.uint64(0)
    for j in range(target.size):
        start, end = target[j] - step, target[j]
        total, length = 0.0, 0.0
        while True:
            value, base = values[cell], edges[cell + one]
            overlap = (base if base < end else end) - (
                edges[cell] if edges[cell] > start else start
            )
            if overlap > touching and value == value:
                total, length = total + overlap * value, length + overlap
            if cell == last or not base < end - touching:
                break
            cell += one
        if not edges[0] + touching < end <= base + touching or value != value:
            total = np.nan
        elif length == 0:
            total, length = value, 1.0
        totals[j], lengths[j] = total, length


@kernel
def interpolate(values: Float64, levels: Float64, target: Float64, out: Float32) -> None:
    """Interpolate linearly between `levels`, with NaN beyond them. Any input may have one row."""
    size = levels.shape[1]
    for trace in range(out.shape[0]):
        value = values[min(trace, values.shape[0] - 1)]
        level = levels[min(trace, levels.shape[0] - 1)]
        wanted = target[min(trace, target.shape[0] - 1)]
        below = min(1, size - 1)
        for j in range(wanted.size):
            while below < size - 1 and level[below] < wanted[j]:
                below += 1
            weight = (wanted[j] - level[below - 1]) / (level[below] - level[below - 1])
            if abs(weight) < _TOUCHING or abs(weight - 1) < _TOUCHING:
                out[trace, j] = value[below - 1 + round(weight)]
            elif 0 < weight < 1:
                out[trace, j] = value[below - 1] + weight * (value[below] - value[below - 1])
            else:
                out[trace, j] = np.nan


@allocating_kernel
def count_down_to(levels: Float64, base: Float64) -> Array:
    """Count the samples of each trace that lie at or above its `base`."""
    counts = np.zeros(base.size, np.int64)
    for trace in range(base.size):
        level = levels[min(trace, levels.shape[0] - 1)]
        while counts[trace] < level.size and level[counts[trace]] <= base[trace]:
            counts[trace] += 1
    return counts


@kernel
def correct(
    velocity: Float32,
    depth: Float64,
    water_samples: Array,
    anchor: Float64,
    zero_depth: float,
    factors: Float32,
    profile: tuple[Float64, Float64],
    stretch: bool,
) -> None:
    """Multiply the velocity of rock in place by `factors`, and by 1 / sqrt(1 + 2 delta).

    `profile` is Thomsen's delta against depth. With `stretch`, travel times are preserved and
    `depth` changes in place below each trace's `anchor`, so delta is read at the corrected depth.
    Rock above `zero_depth`, the datum, stretches upward.
    """
    knots, deltas = profile
    for trace in range(velocity.shape[0]):
        row = depth[min(trace, depth.shape[0] - 1)]
        given = factors[min(trace, factors.shape[0] - 1)]
        old = new = anchor[trace]
        factor, knot = 1.0, 0
        for i in range(water_samples[trace], row.size):
            thickness = max(row[i] - old, 0.0)
            level = (
                new + factor * thickness / 2 if stretch and thickness else row[i] - thickness / 2
            )
            while knot < knots.size and knots[knot] < level:
                knot += 1
            delta = deltas[min(knot, knots.size - 1)]
            if 0 < knot < knots.size:
                share = (knots[knot] - level) / (knots[knot] - knots[knot - 1])
                delta += share * (deltas[knot - 1] - delta)
            if np.isnan(given[i]):  # with no correction known, depth stretches by the last factor
                velocity[trace, i] = np.nan
            else:
                factor = given[i] / np.sqrt(1 + 2 * delta)
                velocity[trace, i] *= factor
            if thickness:
                old, new = row[i], new + factor * thickness
                if stretch:
                    row[i] = new
            elif stretch and row[i] < zero_depth:
                row[i] = zero_depth + factor * (row[i] - zero_depth)
