"""Hold a block of interpolated values to a model's range, and flag it.

`found` is the block, as (channel, sample). `out` is the whole result, and the block starts at
its sample `start`.
"""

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
_NO_ROCK, _NOT_INSIDE = _NO_DATA | _WATER, _NO_DATA | _WATER | _SLOWER | _FASTER


@helper
def clamp(value: np.float32, low: np.float32, high: np.float32) -> np.float32:
    """NaN becomes `low`, so that it can never index outside a table."""
    value = value if value > low else low
    return value if value < high else high


@helper
def flag_inputs(
    velocity: Float32, clay: Float32, stress: Float32, water: Array, limits: Limits, flags: UInt8
) -> None:
    for i in range(flags.size):
        has_velocity = (velocity[i] > _ZERO) & (velocity[i] < _INFINITY)
        known = has_velocity & (clay[i] == clay[i]) & (stress[i] == stress[i])
        outside = (stress[i] < limits.min_stress) | (stress[i] > limits.max_stress)
        outside |= (velocity[i] < limits.min_velocity) | (velocity[i] > limits.max_velocity)
        in_rock = (
            (_OUTSIDE if outside | (clay[i] > limits.max_clay) else _NONE) if known else _NO_DATA
        )
        flags[i] = (_WATER if has_velocity else _NO_ROCK) if water[i] else in_rock


@helper
def flag_novelty(novelty: Float32, flags: UInt8) -> None:
    for i in range(flags.size):
        is_rock = np.uint8(flags[i] & _NO_ROCK) == _NONE
        flags[i] |= _OUTSIDE if is_rock & (novelty[i] > _ZERO) else _NONE


@helper
def settle_porosity(
    found: Float32, clay: Float32, limits: Limits, out: Float32, start: int, flags: UInt8
) -> None:
    """Porosity is held at the ends of its range."""
    low, high, raw, porosity = limits.min_porosity, limits.max_porosity, found[0], out[0, start:]
    for i in range(flags.size):
        held = clamp(raw[i], low, high)
        flag = _SLOWER if raw[i] > high else _FASTER if raw[i] < low else _NONE
        past = _PAST_SHALE_LINE if clay[i] > limits.shale_line * (_ONE - held) else _NONE
        is_rock = np.uint8(flags[i] & _NO_ROCK) == _NONE
        porosity[i] = held if is_rock else _NAN
        flags[i] = np.uint8(flags[i] | flag | past) if is_rock else flags[i]


@helper
def settle_bounds(found: Float32, limits: Limits, out: Float32, start: int, flags: UInt8) -> None:
    """The bounds are held there too, and to each side of the porosity."""
    low, high, raw_lower, raw_upper = limits.min_porosity, limits.max_porosity, found[1], found[2]
    porosity, lower, upper = out[0, start:], out[1, start:], out[2, start:]
    for i in range(flags.size):
        below, above, estimate = raw_lower[i], raw_upper[i], porosity[i]
        at_limit = (np.uint8(flags[i] & _NOT_INSIDE) == _NONE) & ((below < low) | (above > high))
        flags[i] |= _BOUND_AT_LIMIT if at_limit else _NONE
        # Written so that a NaN estimate fails each comparison and spreads to both bounds.
        lower[i] = clamp(below, low, estimate)
        above = clamp(above, low, high)
        upper[i] = above if above > estimate else estimate


@helper
def settle_quantiles(found: Float32, out: Float32, start: int, size: int) -> None:
    """From distances to values. These may pass the model's range, as the truth may."""
    last = out.shape[0] - 1
    to_q10, to_q90, porosity = found[last - 1], found[last], out[0, start:]
    q10, q90 = out[last - 1, start:], out[last, start:]
    for i in range(size):
        below, above = porosity[i] + to_q10[i], porosity[i] + to_q90[i]
        q10[i] = _ZERO if below < _ZERO else below
        q90[i] = _ONE if above > _ONE else above


@helper
def settle_branches(found: Float32, out: Float32, start: int, flags: UInt8) -> None:
    """A branch is NaN beyond its ends. The flags are those of the first, which was chosen."""
    for branch in range(2):
        position, raw_porosity, raw_clay = (
            found[4 + branch],
            found[2 * branch],
            found[2 * branch + 1],
        )
        porosity, clay = out[2 * branch, start:], out[2 * branch + 1, start:]
        for i in range(flags.size):
            solved = (position[i] >= _BRANCH_START) & (position[i] <= _BRANCH_END)
            solved &= np.uint8(flags[i] & _NO_ROCK) == _NONE
            porosity[i] = raw_porosity[i] if solved else _NAN
            clay[i] = clamp(raw_clay[i], _ZERO, _ONE) if solved else _NAN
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
