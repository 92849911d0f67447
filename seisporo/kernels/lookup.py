"""Porosity from velocity by interpolation in an inverse table.

Samples pass through in blocks that stay in the first-level cache. Each stage is its own loop
without branches, so that it runs on vector instructions. The channels of a node lie side by side,
which lets one read fetch four of them, where a gather would fetch one.
"""

from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float32, UInt8
from seisporo.kernels.jit import helper, kernel
from seisporo.kernels.lanes import load, prefetch, store, transposed
from seisporo.kernels.limits import (
    clamp,
    flag_inputs,
    flag_novelty,
    settle_bounds,
    settle_branches,
    settle_porosity,
    settle_quantiles,
)
from seisporo.kernels.table import BOUNDED, BRANCHES, CURVES, MAX_CHANNELS, Table

BLOCK = 512
_PER_CACHE_LINE = 16

_ZERO, _ONE = np.float32(0), np.float32(1)
_1, _2, _3 = np.uint64(1), np.uint64(2), np.uint64(3)


@kernel
def look_up(
    velocity: Float32,
    clay: Float32,
    stress: Float32,
    water: Array,
    layer: Array,
    table: Table,
    out: Float32,
    flags: UInt8,
) -> None:
    """Fill `out` (channel, sample) and `flags`.

    `clay` and `stress` have a value for each sample if the table has an axis for them, and else
    one block of the value that it was built for. So has the mask `water`. `layer` (uint16) is read
    only if the table has several.
    """
    node, weights = np.zeros(BLOCK, np.uint32), np.zeros((3, BLOCK), np.float32)
    found = np.empty((MAX_CHANNELS, BLOCK), np.float32)
    _look_up_blocks(
        (velocity, clay, stress, layer), water, table, (node, weights, found), out, flags
    )


@helper
def _look_up_blocks(
    given: tuple[Float32, Float32, Float32, Array],
    water: Array,
    table: Table,
    scratch: tuple[Array, Float32, Float32],
    out: Float32,
    flags: UInt8,
) -> None:
    (velocity, clay, stress, layer), (node, weights, found) = given, scratch
    stresses, clays, _, channels = table.shape
    for start in range(0, velocity.size, BLOCK):
        size = min(BLOCK, velocity.size - start)
        vp, marks = velocity[start : start + size], flags[start : start + size]
        clay_block = clay[start * (clays > 1) :]
        stress_block = stress[start * (stresses > 1) :]
        # Memory then works while the table is read, and not only in the last stage.
        for at in range(start, start + size, _PER_CACHE_LINE):
            for channel in range(out.shape[0]):
                prefetch(out, channel * velocity.size + at)
            prefetch(velocity, at + BLOCK)
        _locate_velocity(vp, table, node, weights[0])
        if clays > 1:
            _locate_clay(clay_block[:size], table, node, weights[1])
        if stresses > 1:
            _locate_stress(stress_block[:size], table, node, weights[1 + (clays > 1)])
        if table.layers > 1:
            _locate_layer(layer[start : start + size], table, node)
        for first in range(0, channels, 4):
            _interpolate(table, first, node, weights, size, found)
        water_block = water[start * (water.size == velocity.size) :]
        flag_inputs(vp, clay_block, stress_block, water_block, table.limits, marks)
        if table.layout == BRANCHES:
            settle_branches(found, out, start, marks)
        else:
            settle_porosity(found, clay_block, table.limits, out, start, marks)
        if table.layout == CURVES:
            flag_novelty(found[channels - 1], marks)
        if table.layout in (BOUNDED, CURVES):
            settle_bounds(found, table.limits, out, start, marks)
        if table.has_quantiles:
            settle_quantiles(found, out, start, size)


@helper
def _interpolate(
    table: Table, first: int, node: Array, weights: Float32, size: int, found: Float32
) -> None:
    """Four channels from `first` on, for four samples at a time. Both may run past their end."""
    stresses, clays, slownesses, step = table.shape
    values, row = table.values, slownesses * step
    sheet, axes = clays * row, 1 + (clays > 1) + (stresses > 1)

    def linear(at: Any, i: Any) -> Any:
        left = load(values, at)
        return left + weights[0, i] * (load(values, at + step) - left)

    def bilinear(at: Any, i: Any) -> Any:
        nearer = linear(at, i)
        return nearer + weights[1, i] * (linear(at + row, i) - nearer)

    def trilinear(at: Any, i: Any) -> Any:
        nearer = bilinear(at, i)
        return nearer + weights[2, i] * (bilinear(at + sheet, i) - nearer)

    def put(i: Any, a: Any, b: Any, c: Any, d: Any) -> None:
        for channel, lanes in enumerate(transposed(a, b, c, d)):
            store(found, (first + channel) * BLOCK + i, lanes)

    # Unsigned, so that no index is tested for being negative.
    for quad in range((size + 3) // 4):
        i = np.uint64(4 * quad)
        j, k, m = i + _1, i + _2, i + _3
        a, b, c, d = node[i] + first, node[j] + first, node[k] + first, node[m] + first
        if axes == 1:
            put(i, linear(a, i), linear(b, j), linear(c, k), linear(d, m))
        elif axes == 2:
            put(i, bilinear(a, i), bilinear(b, j), bilinear(c, k), bilinear(d, m))
        else:
            put(i, trilinear(a, i), trilinear(b, j), trilinear(c, k), trilinear(d, m))


@helper
def _locate_velocity(velocity: Float32, table: Table, node: Array, weight: Float32) -> None:
    """`node` is the flat index of the first channel."""
    last_cell, step = np.float32(table.shape[2] - 2), np.int32(table.shape[3])
    for i in range(velocity.size):
        position = (_ONE / velocity[i] - table.first_slowness) * table.nodes_per_slowness
        position = clamp(position, _ZERO, last_cell)
        cell = np.int32(position)
        node[i] = cell * step
        weight[i] = position - np.float32(cell)


@helper
def _locate_clay(clay: Float32, table: Table, node: Array, weight: Float32) -> None:
    """Move each `node` on to the row of its clay value."""
    _, clays, slownesses, step = table.shape
    cells, row = np.float32(clays - 1), np.int32(slownesses * step)
    for i in range(clay.size):
        position = clay[i] * cells
        cell = np.int32(clamp(position, _ZERO, cells - _ONE))
        node[i] += cell * row
        weight[i] = position - np.float32(cell)


@helper
def _locate_stress(stress: Float32, table: Table, node: Array, weight: Float32) -> None:
    """Move each `node` on to the sheet of its stress."""
    stresses, clays, slownesses, step = table.shape
    cells, sheet = np.float32(stresses - 1), np.int32(clays * slownesses * step)
    per_stress = _ONE / table.last_stress
    for i in range(stress.size):
        position = np.sqrt(np.sqrt(clamp(stress[i] * per_stress, _ZERO, _ONE))) * cells
        cell = np.int32(clamp(position, _ZERO, cells - _ONE))
        node[i] += cell * sheet
        weight[i] = position - np.float32(cell)


@helper
def _locate_layer(layer: Array, table: Table, node: Array) -> None:
    """Move each `node` on to its layer. A number past the last, as of a mask, reads the first."""
    stresses, clays, slownesses, step = table.shape
    count, whole = np.int32(table.layers), np.int32(stresses * clays * slownesses * step)
    for i in range(layer.size):
        own = np.int32(layer[i])
        node[i] += own * whole if own < count else np.int32(0)
