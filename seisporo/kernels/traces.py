"""Loops that clean, mask and count the samples of a block of traces."""

import numpy as np

from seisporo.arrays import Array, Float32, UInt8
from seisporo.flags import Flag
from seisporo.kernels.jit import kernel

_NAN = np.float32(np.nan)
_FASTEST_AIR = 400.0
_WATER, _NO_DATA = np.uint8(Flag.WATER), np.uint8(Flag.NO_DATA)


@kernel
def convert_velocity(
    values: Float32, factor: np.float32, fastest: np.float32, nulls: tuple[np.float32, ...]
) -> None:
    """Multiply flat `values` in place. `nulls`, and all outside (0, `fastest`], become NaN."""
    for i in range(values.size):
        converted = values[i] * factor
        known = (converted > 0) & (converted <= fastest)
        for null in nulls:
            known &= converted != null
        values[i] = converted if known else _NAN


@kernel
def count_water_samples(velocity: Float32, slowest: float, fastest: float) -> Array:
    """For each trace, the length of its top run of water, with any nulls or air above it."""
    counts = np.zeros(velocity.shape[0], np.int64)
    for trace in range(velocity.shape[0]):
        for sample in range(velocity.shape[1]):
            value = velocity[trace, sample]
            if value > fastest or (_FASTEST_AIR < value < slowest and counts[trace] == 0):
                break
            if value > _FASTEST_AIR:
                counts[trace] = sample + 1
    return counts


@kernel
def flag_water(velocity: Float32, water: Array, flags: UInt8) -> None:
    """Replace the model's flags where the flat mask `water` is set."""
    for i in range(flags.size):
        flags[i] = _WATER | _NO_DATA * np.isnan(velocity[i]) if water[i] else flags[i]


@kernel
def blank(mask: Array, values: Float32) -> None:
    for i in range(values.size):
        values[i] = _NAN if mask[i] else values[i]


@kernel
def count_flags(flags: UInt8) -> tuple[Array, Array]:
    """How many samples have each of the eight bits and last none, and the rock in each trace."""
    counts, rock = np.zeros(9, np.int64), np.zeros(flags.shape[0], np.int64)
    for trace in range(flags.shape[0]):
        row = flags[trace]
        for bit in range(8):
            counts[bit] += row.size - _count_clear(row, np.uint8(1 << bit))
        counts[8] += _count_clear(row, np.uint8(255))
        rock[trace] = _count_clear(row, _WATER | _NO_DATA)
    return counts, rock


@kernel
def _count_clear(flags: UInt8, mask: np.uint8) -> int:
    total = np.int32(0)
    for i in range(flags.size):
        total = np.int32(total + np.int32(np.uint8(flags[i] & mask) == 0))
    return int(total)
