"""Hold a block of interpolated values to a model's range, and flag it."""

import numpy as np

from seisporo.arrays import Float32, UInt8
from seisporo.flags import Flag
from seisporo.kernels.jit import kernel
from seisporo.kernels.table import Limits

_ZERO, _ONE, _NAN, _INFINITY = (np.float32(value) for value in (0, 1, np.nan, np.inf))
# A velocity at the very end of a branch must not lose its solution to the error of the table.
_BRANCH_START, _BRANCH_END = np.float32(-0.002), np.float32(1.002)
_NO_DATA = np.uint8(Flag.NO_DATA)
_SLOWER = np.uint8(Flag.SLOWER_THAN_MODEL)
_FASTER = np.uint8(Flag.FASTER_THAN_MODEL)
_PAST_SHALE_LINE = np.uint8(Flag.CLAY_PAST_SHALE_LINE)
_BOUND_AT_LIMIT = np.uint8(Flag.BOUND_AT_LIMIT)
_OUTSIDE = np.uint8(Flag.OUTSIDE_MODEL_RANGE)


@kernel
def clamp(value: np.float32, low: np.float32, high: np.float32) -> np.float32:
    """NaN becomes `low`, so that it can never index outside a table."""
    value = value if value > low else low
    return value if value < high else high


@kernel
def flag_inputs(
    velocity: Float32, clay: Float32, stress: Float32, limits: Limits, flags: UInt8
) -> None:
    for i in range(flags.size):
        known = (velocity[i] > _ZERO) & (velocity[i] < _INFINITY)
        known &= (clay[i] == clay[i]) & (stress[i] == stress[i])
        outside = (stress[i] < limits.min_stress) | (stress[i] > limits.max_stress)
        outside |= (velocity[i] < limits.min_velocity) | (velocity[i] > limits.max_velocity)
        flags[i] = _OUTSIDE * (outside | (clay[i] > limits.max_clay)) if known else _NO_DATA


@kernel
def settle_porosity(clay: Float32, limits: Limits, out: Float32, start: int, flags: UInt8) -> None:
    """Porosity is held at the ends of its range."""
    low, high, stop = limits.min_porosity, limits.max_porosity, start + flags.size
    estimate = out[0, start:stop]
    for i in range(flags.size):
        held = clamp(estimate[i], low, high)
        flag = (
            _SLOWER * (estimate[i] > high)
            | _FASTER * (estimate[i] < low)
            | _PAST_SHALE_LINE * (clay[i] > limits.shale_line * (_ONE - held))
        )
        known = flags[i] != _NO_DATA
        estimate[i] = held if known else _NAN
        flags[i] |= flag * known


@kernel
def settle_bounds(limits: Limits, out: Float32, start: int, flags: UInt8) -> None:
    """The bounds are held there too, and to each side of the porosity."""
    low, high, stop = limits.min_porosity, limits.max_porosity, start + flags.size
    estimate, lower, upper = out[0, start:stop], out[1, start:stop], out[2, start:stop]
    for i in range(flags.size):
        inside = (flags[i] & (_NO_DATA | _SLOWER | _FASTER)) == 0
        flags[i] |= _BOUND_AT_LIMIT * (inside & ((lower[i] < low) | (upper[i] > high)))
        # Written so that a NaN estimate fails each comparison and spreads to both bounds.
        lower[i] = clamp(lower[i], low, estimate[i])
        below_limit = clamp(upper[i], low, high)
        upper[i] = below_limit if below_limit > estimate[i] else estimate[i]


@kernel
def settle_quantiles(out: Float32, start: int, stop: int) -> None:
    """From distances to values. These may pass the model's range, as the truth may."""
    estimate, q10, q90 = out[0, start:stop], out[-2, start:stop], out[-1, start:stop]
    for i in range(estimate.size):
        below, above = estimate[i] + q10[i], estimate[i] + q90[i]
        q10[i] = _ZERO if below < _ZERO else below
        q90[i] = _ONE if above > _ONE else above


@kernel
def settle_branches(out: Float32, start: int, flags: UInt8) -> None:
    """A branch is NaN beyond its ends. The chosen one's porosity replaces its position."""
    block = slice(start, start + flags.size)
    position, porosity = out[0, block], out[1, block]
    _cut_branch(position, flags, porosity, out[2, block])
    _cut_branch(out[5, block], flags, out[3, block], out[4, block])
    for i in range(flags.size):
        flag = _SLOWER * (position[i] > _BRANCH_END) | _FASTER * (position[i] < _BRANCH_START)
        flags[i] |= flag * (flags[i] != _NO_DATA)
        position[i] = porosity[i]


@kernel
def _cut_branch(position: Float32, flags: UInt8, porosity: Float32, clay: Float32) -> None:
    for i in range(flags.size):
        solved = (position[i] >= _BRANCH_START) & (position[i] <= _BRANCH_END)
        solved &= flags[i] != _NO_DATA
        porosity[i] = porosity[i] if solved else _NAN
        clay[i] = clamp(clay[i], _ZERO, _ONE) if solved else _NAN
