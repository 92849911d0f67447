"""Porosity from velocity by interpolation in an inverse table.

Samples pass through in blocks that stay in the first-level cache. Each stage is its own loop
without branches, which lets the compiler use vector instructions for all but the table reads.
"""

from typing import NamedTuple

import numpy as np

from seisporo.arrays import Array, Float32, UInt8
from seisporo.flags import Flag
from seisporo.kernels.jit import kernel

BLOCK = 512
ESTIMATE, LOWER, UPPER = 0, 1, 2

_ZERO, _ONE, _NAN, _INFINITY = (np.float32(value) for value in (0, 1, np.nan, np.inf))
_NO_DATA = np.uint8(Flag.NO_DATA)
_SLOWER = np.uint8(Flag.SLOWER_THAN_MODEL)
_FASTER = np.uint8(Flag.FASTER_THAN_MODEL)
_PAST_SHALE_LINE = np.uint8(Flag.CLAY_PAST_SHALE_LINE)
_BOUND_AT_LIMIT = np.uint8(Flag.BOUND_AT_LIMIT)


class Table(NamedTuple):
    """Porosity at nodes that are evenly spaced in clay, from 0 to 1, and in slowness."""

    porosity: Float32
    """Shape (surface, clay, slowness). Runs on past the porosity range, to keep kinks out."""
    first_slowness: np.float32
    nodes_per_slowness: np.float32
    min_porosity: np.float32
    max_porosity: np.float32
    shale_line: np.float32


@kernel
def lookup_constant_clay(
    velocity: Float32, clay: np.float32, table: Table, porosity: Float32, flags: UInt8
) -> None:
    """Fill `porosity` (surface, sample) and `flags` from a table built for this one `clay`."""
    node, weight = np.empty(BLOCK, np.uint32), np.empty(BLOCK, np.float32)
    clay_block = np.full(BLOCK, clay, np.float32)
    for start in range(0, velocity.size, BLOCK):
        stop = min(start + BLOCK, velocity.size)
        _locate_velocity(velocity[start:stop], table, node, weight)
        for surface in range(porosity.shape[0]):
            row, out = table.porosity[surface, 0], porosity[surface, start:stop]
            for i in range(out.size):
                out[i] = _between(row, node[i], weight[i])
        _settle(velocity[start:stop], clay_block, table, porosity, start, flags[start:stop])


@kernel
def lookup_varying_clay(
    velocity: Float32, clay: Float32, table: Table, porosity: Float32, flags: UInt8
) -> None:
    """Fill `porosity` (surface, sample) and `flags`, with one clay value for each sample."""
    node, weight = np.empty(BLOCK, np.uint32), np.empty(BLOCK, np.float32)
    clay_weight = np.empty(BLOCK, np.float32)
    row_length = np.uint32(table.porosity.shape[2])
    for start in range(0, velocity.size, BLOCK):
        stop = min(start + BLOCK, velocity.size)
        _locate_velocity(velocity[start:stop], table, node, weight)
        _locate_clay(clay[start:stop], table, node, clay_weight)
        for surface in range(porosity.shape[0]):
            rows, out = table.porosity[surface].ravel(), porosity[surface, start:stop]
            for i in range(out.size):
                cleaner = _between(rows, node[i], weight[i])
                shalier = _between(rows, node[i] + row_length, weight[i])
                out[i] = cleaner + clay_weight[i] * (shalier - cleaner)
        _settle(velocity[start:stop], clay[start:stop], table, porosity, start, flags[start:stop])


@kernel
def _between(values: Float32, node: np.uint32, weight: np.float32) -> np.float32:
    left: np.float32 = values[node]
    right: np.float32 = values[node + np.uint32(1)]
    return left + weight * (right - left)


@kernel
def _clamp(value: np.float32, low: np.float32, high: np.float32) -> np.float32:
    """NaN becomes `low`, so that it can never index outside a table."""
    value = value if value > low else low
    return value if value < high else high


@kernel
def _locate_velocity(velocity: Float32, table: Table, node: Array, weight: Float32) -> None:
    last_cell = np.float32(table.porosity.shape[2] - 2)
    for i in range(velocity.size):
        position = (_ONE / velocity[i] - table.first_slowness) * table.nodes_per_slowness
        position = _clamp(position, _ZERO, last_cell)
        cell = np.int32(position)
        node[i] = cell
        weight[i] = position - np.float32(cell)


@kernel
def _locate_clay(clay: Float32, table: Table, node: Array, weight: Float32) -> None:
    """Move each `node` on to the row of its clay value."""
    cells, row_length = np.float32(table.porosity.shape[1] - 1), np.int32(table.porosity.shape[2])
    for i in range(clay.size):
        position = clay[i] * cells
        cell = np.int32(_clamp(position, _ZERO, cells - _ONE))
        node[i] += cell * row_length
        weight[i] = position - np.float32(cell)


@kernel
def _settle(
    velocity: Float32, clay: Float32, table: Table, porosity: Float32, start: int, flags: UInt8
) -> None:
    """Hold one interpolated block to the porosity range, keep its bounds in order, and flag it."""
    low, high = table.min_porosity, table.max_porosity
    estimate = porosity[ESTIMATE, start : start + flags.size]
    for i in range(flags.size):
        held = _clamp(estimate[i], low, high)
        flag = (
            _SLOWER * (estimate[i] > high)
            | _FASTER * (estimate[i] < low)
            | _PAST_SHALE_LINE * (clay[i] > table.shale_line * (_ONE - held))
        )
        known = (velocity[i] > _ZERO) & (velocity[i] < _INFINITY) & (clay[i] == clay[i])
        estimate[i] = held if known else _NAN
        flags[i] = flag if known else _NO_DATA
    if porosity.shape[0] == 1:
        return
    lower = porosity[LOWER, start : start + flags.size]
    upper = porosity[UPPER, start : start + flags.size]
    for i in range(flags.size):
        inside = (flags[i] & (_NO_DATA | _SLOWER | _FASTER)) == 0
        flags[i] |= _BOUND_AT_LIMIT * (inside & ((lower[i] < low) | (upper[i] > high)))
        # Written so that a NaN estimate fails each comparison and spreads to both bounds.
        lower[i] = _clamp(lower[i], low, estimate[i])
        below_limit = _clamp(upper[i], low, high)
        upper[i] = below_limit if below_limit > estimate[i] else estimate[i]
