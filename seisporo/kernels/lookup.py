"""Porosity from velocity by interpolation in an inverse table.

Samples pass through in blocks that stay in the first-level cache. Each stage is its own loop
without branches, which lets the compiler use vector instructions for all but the table reads.
"""

import numpy as np

from seisporo.arrays import Array, Float32, UInt8
from seisporo.kernels.jit import kernel
from seisporo.kernels.settling import (
    clamp,
    flag_inputs,
    settle_bounds,
    settle_branches,
    settle_porosity,
    settle_quantiles,
)
from seisporo.kernels.table import BOUNDED, BRANCHES, Table

BLOCK = 512

_ZERO, _ONE = np.float32(0), np.float32(1)


@kernel
def look_up(
    velocity: Float32, clay: Float32, stress: Float32, table: Table, out: Float32, flags: UInt8
) -> None:
    """Fill `out` (channel, sample) and `flags`.

    `clay` and `stress` have a value for each sample if the table has an axis for them, and else
    one block of the value that it was built for.
    """
    node, weights = np.empty(BLOCK, np.uint32), np.empty((3, BLOCK), np.float32)
    _, stresses, clays, slownesses = table.values.shape
    row, sheet = np.uint32(slownesses), np.uint32(clays * slownesses)
    for start in range(0, velocity.size, BLOCK):
        size = min(BLOCK, velocity.size - start)
        vp, marks = velocity[start : start + size], flags[start : start + size]
        clay_block = clay[start * (clays > 1) :][:size]
        stress_block = stress[start * (stresses > 1) :][:size]
        _locate_velocity(vp, table, node, weights[0])
        if clays > 1:
            _locate_clay(clay_block, table, node, weights[1])
        if stresses > 1:
            _locate_stress(stress_block, table, node, weights[1 + (clays > 1)])
        for channel in range(out.shape[0]):
            values, found = table.values[channel].ravel(), out[channel, start : start + size]
            if clays > 1 and stresses > 1:
                _trilinear(values, node, row, sheet, weights, found)
            elif clays > 1 or stresses > 1:
                _bilinear(values, node, row, weights, found)
            else:
                _linear(values, node, weights, found)
        flag_inputs(vp, clay_block, stress_block, table.limits, marks)
        if table.layout == BRANCHES:
            settle_branches(out, start, marks)
        else:
            settle_porosity(clay_block, table.limits, out, start, marks)
        if table.layout == BOUNDED:
            settle_bounds(table.limits, out, start, marks)
        if table.has_quantiles:
            settle_quantiles(out, start, start + size)


@kernel
def _between(values: Float32, node: np.uint32, weight: np.float32) -> np.float32:
    left: np.float32 = values[node]
    right: np.float32 = values[node + np.uint32(1)]
    return left + weight * (right - left)


@kernel
def _between_rows(
    values: Float32, node: np.uint32, row: np.uint32, along: np.float32, across: np.float32
) -> np.float32:
    first, second = _between(values, node, along), _between(values, np.uint32(node + row), along)
    return first + across * (second - first)


@kernel
def _linear(values: Float32, node: Array, weights: Float32, out: Float32) -> None:
    for i in range(out.size):
        out[i] = _between(values, node[i], weights[0, i])


@kernel
def _bilinear(values: Float32, node: Array, row: np.uint32, weights: Float32, out: Float32) -> None:
    for i in range(out.size):
        out[i] = _between_rows(values, node[i], row, weights[0, i], weights[1, i])


@kernel
def _trilinear(
    values: Float32, node: Array, row: np.uint32, sheet: np.uint32, weights: Float32, out: Float32
) -> None:
    for i in range(out.size):
        first = _between_rows(values, node[i], row, weights[0, i], weights[1, i])
        second = _between_rows(
            values, np.uint32(node[i] + sheet), row, weights[0, i], weights[1, i]
        )
        out[i] = first + weights[2, i] * (second - first)


@kernel
def _locate_velocity(velocity: Float32, table: Table, node: Array, weight: Float32) -> None:
    last_cell = np.float32(table.values.shape[3] - 2)
    for i in range(velocity.size):
        position = (_ONE / velocity[i] - table.first_slowness) * table.nodes_per_slowness
        position = clamp(position, _ZERO, last_cell)
        cell = np.int32(position)
        node[i] = cell
        weight[i] = position - np.float32(cell)


@kernel
def _locate_clay(clay: Float32, table: Table, node: Array, weight: Float32) -> None:
    """Move each `node` on to the row of its clay value."""
    cells, row = np.float32(table.values.shape[2] - 1), np.int32(table.values.shape[3])
    for i in range(clay.size):
        position = clay[i] * cells
        cell = np.int32(clamp(position, _ZERO, cells - _ONE))
        node[i] += cell * row
        weight[i] = position - np.float32(cell)


@kernel
def _locate_stress(stress: Float32, table: Table, node: Array, weight: Float32) -> None:
    """Move each `node` on to the sheet of its stress."""
    _, stresses, clays, slownesses = table.values.shape
    cells, sheet = np.float32(stresses - 1), np.int32(clays * slownesses)
    per_stress = _ONE / table.last_stress
    for i in range(stress.size):
        position = np.sqrt(np.sqrt(clamp(stress[i] * per_stress, _ZERO, _ONE))) * cells
        cell = np.int32(min(position, cells - _ONE))
        node[i] += cell * sheet
        weight[i] = position - np.float32(cell)
