"""Solve regularised Dix: least squares on the relative misfit plus the roughness of the slope.

The curvature of the slope is penalised, so a steady gradient passes unchanged. The unknowns are
the changes to the moments, in units of one time step. That makes the system banded, and leaves
its right-hand side zero for a model that is already smooth.

Such a fit rings beside every interface. So it is made over half the smoothing length, and a blur
that cannot overshoot does the rest, which also wipes out the fit's short ripples.
"""

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.kernels.banded import (
    BEND,
    BEND_PULL,
    DATA,
    HOLD,
    HOLD_PULL,
    LANES,
    SOLUTION,
    SPARE_ROWS,
    TERMS,
    solve_rows,
)
from seisporo.kernels.blur import blur, fill_pivots
from seisporo.kernels.dix import find_slopes, raised, root
from seisporo.kernels.jit import allocating_kernel, helper

_FLOOR = 0.4
"""The lowest regularised interval velocity, as a fraction of the input velocity."""
_FLOOR_WEIGHT = 1e4
_FLOOR_ROUNDS = 8
# Layers one smoothing length thick keep 64/65 of their contrast in the fit, and 1 / (1 + _BLUR) of
# that in the blur, which makes one half.
_BLUR = 63 / 65
# The rows of a trace's working state.
_SLOPE, _WEIGHT, _LEAST, _FITTED = range(4)


@allocating_kernel
def regularised_dix(
    velocity: Float32,
    time: Float64,
    power: int,
    length: float,
    water: tuple[float, float],
    out: Float32,
    repaired: Array,
) -> None:
    """Fill `out` with smoothed interval velocity. `time` must be evenly sampled.

    Values that would fall below the floor are held on it, and marked in `repaired`. A top run of
    velocities within the range `water` is kept as it is, since smoothing across the seabed would
    move the seabed. Layers that are `length` samples thick keep half their contrast.
    """
    stiffness, reach = (length / (2 * np.pi)) ** 6, _BLUR * (length / np.pi) ** 2
    pivots, window = np.empty(time.size), max(round(length / 2), 1)
    fill_pivots(reach, pivots)
    shares = reach / pivots
    size, strength = time.size, _FLOOR_WEIGHT * (1 + np.sqrt(stiffness))
    rows, kept = np.zeros((size + SPARE_ROWS, TERMS, LANES)), np.zeros((LANES, 4, size))
    spans, first_steps = np.zeros((LANES, 2), np.int64), np.zeros(LANES)
    for first in range(0, velocity.shape[0], LANES):
        count = min(LANES, velocity.shape[0] - first)
        for lane in range(count):
            given, state = velocity[first + lane], kept[lane]
            stop = find_slopes(given, time, power, state[_SLOPE])
            start, first_steps[lane] = _top_of_rock(given, time, power, water, state[_SLOPE], stop)
            spans[lane, 0], spans[lane, 1] = start, stop
            _weigh(given, time, power, state, start, stop)
            _pose(given[start:stop], state, start, stiffness, first_steps[lane], rows, lane)
        for _ in range(_FLOOR_ROUNDS):
            solve_rows(rows, size)
            settled = True
            for lane in range(count):
                start, stop = spans[lane, 0], spans[lane, 1]
                if _read_off(rows, lane, kept[lane], start, stop, first_steps[lane]):
                    marks = repaired[first + lane]
                    settled &= _hold(rows, lane, kept[lane], start, stop, strength, marks)
            if settled:
                break
        for lane in range(count):
            trace, start, stop = first + lane, spans[lane, 0], spans[lane, 1]
            _to_velocity(kept[lane], start, stop, power, repaired[trace])
            # Blur velocity and not its square, so that the depth below each interface is kept.
            rock = kept[lane, _SLOPE, start + _stands_apart(first_steps[lane]) : stop]
            blur(rock, reach, pivots, shares, window)
            _finish(velocity[trace], kept[lane, _SLOPE], out[trace], repaired[trace])


@helper
def _top_of_rock(
    given: Float32, time: Float64, power: int, water: tuple[float, float], slope: Float64, stop: int
) -> tuple[int, float]:
    """Return the first sample to smooth, and the length of its interval in time steps."""
    slowest, fastest, start = raised(water[0], power), raised(water[1], power), 0
    while start < stop and (time[start] <= 0 or slowest <= slope[start] <= fastest):
        start += 1
    top = max(time[start - 1], 0.0) if start else 0.0
    while start < stop and np.isnan(given[start]):
        start += 1
    return start, (time[min(start, time.size - 1)] - top) / (time[1] - time[0])


@helper
def _stands_apart(first_step: float) -> int:
    """Return 1 if the first interval is not one step long, as below a missing top, and else 0."""
    return 0 if abs(first_step - 1) < 0.01 else 1


@helper
def _weigh(
    given: Float32, time: Float64, power: int, state: Float64, start: int, stop: int
) -> None:
    velocity, times, reference = given[start:stop], time[start:], 0.0
    weight, least = state[_WEIGHT, start:], state[_LEAST, start:]
    for i in range(velocity.size):  # a gap is weighed like the sample above it
        reference = reference if np.isnan(velocity[i]) else np.float64(velocity[i])
        least[i] = reference
    for i in range(velocity.size):
        weight[i] = 1 / (times[i] * raised(least[i], power)) ** 2
        least[i] = raised(_FLOOR * least[i], power)


@helper
def _pose(
    given: Float32,
    state: Float64,
    start: int,
    stiffness: float,
    first_step: float,
    rows: Float64,
    lane: int,
) -> None:
    """Set up a trace's equations in its lane of `rows`.

    The first sample of rock is row 0. Rows past the end of the trace do not constrain it.
    """
    slope, weight = state[_SLOPE, start:], state[_WEIGHT, start:]
    first_bent = 2 + _stands_apart(first_step)
    for i in range(rows.shape[0]):
        data, bend, pull = 1.0, 0.0, 0.0
        if i < given.size:
            # A gap has no data. Its slight weight only keeps the system regular.
            data = weight[i] * (1e-9 if np.isnan(given[i]) else 1.0)
        if first_bent <= i < given.size:
            bend = stiffness * weight[np.uint64(i - 1)]
            pull = bend * (2 * slope[np.uint64(i - 1)] - slope[i] - slope[np.uint64(i - 2)])
        rows[i, DATA, lane], rows[i, BEND, lane], rows[i, BEND_PULL, lane] = data, bend, pull
        rows[i, HOLD, lane] = rows[i, HOLD_PULL, lane] = 0.0


@helper
def _read_off(
    rows: Float64, lane: int, state: Float64, start: int, stop: int, first_step: float
) -> bool:
    """Fill in the fitted slope, and return whether any of it lies below the floor."""
    slope, least, fitted = state[_SLOPE, start:stop], state[_LEAST, start:], state[_FITTED, start:]
    above, below_floor = 0.0, False
    for i in range(slope.size):
        fitted[i], above = slope[i] + (rows[i, SOLUTION, lane] - above), rows[i, SOLUTION, lane]
        below_floor |= fitted[i] < least[i]
    if slope.size:
        fitted[0] = slope[0] + rows[0, SOLUTION, lane] / first_step
    return below_floor


@helper
def _hold(
    rows: Float64, lane: int, state: Float64, start: int, stop: int, strength: float, held: Array
) -> bool:
    """Hold slopes below the floor on the floor. Return whether all of them were held already."""
    settled = True
    for i in range(start + 1, stop):
        if state[_FITTED, i] < state[_LEAST, i] and not rows[i - start, HOLD, lane]:
            weight = strength * state[_WEIGHT, i]
            rows[i - start, HOLD, lane] = weight
            rows[i - start, HOLD_PULL, lane] = weight * (state[_LEAST, i] - state[_SLOPE, i])
            held[i], settled = True, False
    return settled


@helper
def _to_velocity(state: Float64, start: int, stop: int, power: int, repaired: Array) -> None:
    """Replace the slope with the fitted velocity, or in water with the unsmoothed velocity."""
    slope, least, fitted = state[_SLOPE, start:stop], state[_LEAST, start:], state[_FITTED, start:]
    marks = repaired[start:]
    for i in range(slope.size):
        marks[i] |= not fitted[i] >= least[i]
        slope[i] = fitted[i] if fitted[i] >= least[i] else least[i]
    slope = state[_SLOPE, :stop]
    for i in range(stop):
        slope[i] = root(slope[i], power)


@helper
def _finish(given: Float32, velocity: Float64, out: Float32, repaired: Array) -> None:
    for i in range(given.size):
        is_live = given[i] == given[i]
        out[i] = max(velocity[i], _FLOOR * given[i]) if is_live else np.nan
        repaired[i] &= is_live
