"""Clip a block of interpolated values to a model's range, and set its flags.

`found` is the block, as (channel, sample). `out` is the whole result, and the block starts at
its sample `start`.
"""

from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float32, UInt8
from seisporo.core.flags import Flag
from seisporo.kernels.jit import helper
from seisporo.kernels.table import Limits

_ZERO, _ONE, _NAN, _INFINITY = (np.float32(value) for value in (0, 1, np.nan, np.inf))
# A velocity at the very end of a branch must not lose its solution to the error of the table.
_BRANCH_START, _BRANCH_END = np.float32(-0.002), np.float32(1.002)
_NONE = np.uint8(0)
_NO_DATA, _WATER = np.uint8(Flag.NO_DATA), np.uint8(Flag.WATER)
_SLOWER, _FASTER = np.uint8(Flag.SLOWER_THAN_MODEL), np.uint8(Flag.FASTER_THAN_MODEL)
_PAST_SHALE_LINE = np.uint8(Flag.CLAY_PAST_SHALE_LINE)
_BOUND_AT_LIMIT = np.uint8(Flag.BOUND_AT_LIMIT)
_OUTSIDE = np.uint8(Flag.OUTSIDE_MODEL_RANGE)
_NO_ROCK = _NO_DATA | _WATER

Inputs = tuple[Float32, Float32, Float32, Array]
"""The velocity, fraction, load and water mask of a block."""


@helper
def clamp(value: Any, low: Any, high: Any) -> Any:
    """Clip `value` to a range. NaN becomes `low`, so that it can never index outside a table."""
    value = value if value > low else low
    return value if value < high else high


@helper
def flag_inputs(given: Inputs, limits: Limits, flags: UInt8) -> None:
    velocity, fraction, load, water = given
    for i in range(flags.size):
        flags[i] = _judge_inputs(velocity[i], fraction[i], load[i], water[i], limits)[1]


@helper
def flag_novelty(novelty: Float32, flags: UInt8) -> None:
    for i in range(flags.size):
        is_rock = np.uint8(flags[i] & _NO_ROCK) == _NONE
        flags[i] |= _OUTSIDE if is_rock & (novelty[i] > _ZERO) else _NONE


@helper
def settle_porosity(
    given: Inputs, found: Float32, limits: Limits, out: Float32, start: int, flags: UInt8
) -> None:
    """Write the porosity, clipped to the model's range, and its flags."""
    (velocity, fraction, load, water), raw, porosity = given, found[0], out[0, start:]
    for i in range(flags.size):
        is_rock, of_inputs = _judge_inputs(velocity[i], fraction[i], load[i], water[i], limits)
        held, _, of_porosity = _hold(raw[i], fraction[i], limits)
        porosity[i] = held if is_rock else _NAN
        flags[i] = of_inputs | (of_porosity if is_rock else _NONE)


@helper
def settle_with_bounds(
    given: Inputs, found: Float32, limits: Limits, out: Float32, start: int, flags: UInt8
) -> None:
    """Write the porosity, its bounds and its flags.

    All three values are clipped to the model's range, and the bounds enclose the porosity.
    """
    velocity, fraction, load, water = given
    low, high = limits.min_porosity, limits.max_porosity
    raw, raw_lower, raw_upper = found[0], found[1], found[2]
    porosity, lower, upper = out[0, start:], out[1, start:], out[2, start:]
    for i in range(flags.size):
        below, above = raw_lower[i], raw_upper[i]
        is_rock, of_inputs = _judge_inputs(velocity[i], fraction[i], load[i], water[i], limits)
        held, is_inside, of_porosity = _hold(raw[i], fraction[i], limits)
        of_bounds = _flag_if(is_inside & ((below < low) | (above > high)), _BOUND_AT_LIMIT)
        flags[i] = of_inputs | (np.uint8(of_porosity | of_bounds) if is_rock else _NONE)
        # A NaN estimate fails each of these comparisons, and so spreads to both bounds.
        estimate, above = held if is_rock else _NAN, clamp(above, low, high)
        porosity[i], lower[i] = estimate, clamp(below, low, estimate)
        upper[i] = above if above > estimate else estimate


@helper
def _judge_inputs(
    velocity: np.float32, fraction: np.float32, load: np.float32, is_water: Any, limits: Limits
) -> tuple[Any, np.uint8]:
    """Return whether a sample is rock with all its inputs known, and the flags of those inputs."""
    has_velocity = (velocity > _ZERO) & (velocity < _INFINITY)
    is_rock = has_velocity & (fraction == fraction) & (load == load) & ~is_water
    outside = (load < limits.min_load) | (load > limits.max_load) | (fraction > limits.max_fraction)
    outside |= (velocity < limits.min_velocity) | (velocity > limits.max_velocity)
    lacks_data = ~(is_rock | (is_water & has_velocity))
    no_rock = _flag_if(is_water, _WATER) | _flag_if(lacks_data, _NO_DATA)
    return is_rock, np.uint8(no_rock | _flag_if(is_rock & outside, _OUTSIDE))


@helper
def _hold(
    raw: np.float32, fraction: np.float32, limits: Limits
) -> tuple[np.float32, Any, np.uint8]:
    """Return a porosity clipped to its range, whether it was in range already, and its flags."""
    held = clamp(raw, limits.min_porosity, limits.max_porosity)
    is_slower, is_faster = raw > limits.max_porosity, raw < limits.min_porosity
    is_past = fraction > limits.max_of_solid * (_ONE - held)
    beyond = _flag_if(is_slower, _SLOWER) | _flag_if(is_faster, _FASTER)
    return held, ~(is_slower | is_faster), np.uint8(beyond | _flag_if(is_past, _PAST_SHALE_LINE))


@helper
def _flag_if(holds: Any, flag: np.uint8) -> np.uint8:
    return np.uint8(np.uint8(holds) * flag)


@helper
def settle_quantiles(found: Float32, out: Float32, start: int, size: int) -> None:
    """Write q10 and q90 from their offsets. Like true porosity, they may pass the model's range."""
    last = out.shape[0] - 1
    to_q10, to_q90, porosity = found[last - 1], found[last], out[0, start:]
    q10, q90 = out[last - 1, start:], out[last, start:]
    for i in range(size):
        below, above = porosity[i] + to_q10[i], porosity[i] + to_q90[i]
        q10[i] = _ZERO if below < _ZERO else below
        q90[i] = _ONE if above > _ONE else above


@helper
def settle_branches(found: Float32, out: Float32, start: int, flags: UInt8) -> None:
    """Write the porosity and the fraction on both branches, with NaN beyond a branch's ends.

    The flags describe the first branch, which is the chosen one.
    """
    for branch in range(2):
        position = found[4 + branch]
        raw_porosity, raw_fraction = found[2 * branch], found[2 * branch + 1]
        porosity, fraction = out[2 * branch, start:], out[2 * branch + 1, start:]
        for i in range(flags.size):
            solved = (position[i] >= _BRANCH_START) & (position[i] <= _BRANCH_END)
            solved &= np.uint8(flags[i] & _NO_ROCK) == _NONE
            porosity[i] = raw_porosity[i] if solved else _NAN
            fraction[i] = clamp(raw_fraction[i], _ZERO, _ONE) if solved else _NAN
    position = found[4]
    for i in range(flags.size):
        flag = (
            _SLOWER
            if position[i] > _BRANCH_END
            else _FASTER
            if position[i] < _BRANCH_START
            else _NONE
        )
        flags[i] |= flag if np.uint8(flags[i] & _NO_ROCK) == _NONE else _NONE
