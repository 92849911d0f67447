"""Find porosity from velocity by interpolation in an inverse table.

Samples pass through in blocks that stay in the first-level cache. Each stage is its own loop
without branches, so that it runs on vector instructions.
"""

import threading
from collections.abc import Callable
from functools import cache

import numpy as np

from seisporo.core.arrays import Array, Float32, UInt8
from seisporo.kernels.interpolation import bilinear, linear, trilinear
from seisporo.kernels.intrinsics import PER_CACHE_LINE, prefetch
from seisporo.kernels.jit import helper, kernel, variant
from seisporo.kernels.limits import (
    clamp,
    flag_inputs,
    flag_novelty,
    settle_branches,
    settle_porosity,
    settle_quantiles,
    settle_with_bounds,
)
from seisporo.kernels.table import BOUNDED, BRANCHES, MAX_CHANNELS, InverseTable

BLOCK = 512

_ZERO, _ONE = np.float32(0), np.float32(1)
_CHOOSING = threading.Lock()
"""The lock that keeps two threads from each compiling the same kernel."""


def look_up(
    velocity: Float32,
    fraction: Float32,
    load: Float32,
    water: Array,
    layer: Array,
    table: InverseTable,
    out: Float32,
    flags: UInt8,
) -> None:
    """Look up each sample in `table`, and fill `out` (channel, sample) and `flags`.

    `fraction` and `load` have a value for each sample if the table has an axis for them. Otherwise
    they hold one block of the constant that the table was built for. The mask `water` also has
    either length. `layer` (uint16) is read only if the table has several layers.
    """
    node, weights = np.zeros(BLOCK, np.uint32), np.zeros((3, BLOCK), np.float32)
    found = np.empty((MAX_CHANNELS, BLOCK), np.float32)
    loads, fractions, _, _ = table.shape
    kind = fractions > 1, loads > 1, table.layers > 1, table.layout
    with _CHOOSING:
        compiled = kernel_for(*kind, table.has_quantiles, table.has_novelty)
    compiled(velocity, fraction, load, water, layer, table, node, weights, found, out, flags)


@cache
def kernel_for(
    fraction_varies: bool,
    load_varies: bool,
    has_layers: bool,
    layout: int,
    has_quantiles: bool,
    has_novelty: bool,
) -> Callable[..., None]:
    """Return the kernel for one kind of table, so that a job compiles only the stages it needs."""
    # numba removes a dead branch if its condition is just one of these constants.
    is_linear, is_trilinear = not (fraction_varies or load_varies), fraction_varies and load_varies
    has_branches, has_bounds = layout == BRANCHES, layout == BOUNDED

    def look_up_blocks(
        velocity: Float32,
        fraction: Float32,
        load: Float32,
        water: Array,
        layer: Array,
        table: InverseTable,
        node: Array,
        weights: Float32,
        found: Float32,
        out: Float32,
        flags: UInt8,
    ) -> None:
        channels = table.shape[3]
        for start in range(0, velocity.size, BLOCK):
            size = min(BLOCK, velocity.size - start)
            vp, marks = velocity[start : start + size], flags[start : start + size]
            fraction_block = fraction[start * fraction_varies :]
            load_block = load[start * load_varies :]
            # Prefetching overlaps memory traffic with reading the table, before the last stage.
            for at in range(start, start + size, PER_CACHE_LINE):
                for channel in range(out.shape[0]):
                    prefetch(out, channel * velocity.size + at)
                prefetch(velocity, at + BLOCK)
            _locate_velocity(vp, table, node, weights[0])
            if fraction_varies:
                _locate_fraction(fraction_block[:size], table, node, weights[1])
            if load_varies:
                _locate_load(load_block[:size], table, node, weights[1 + fraction_varies])
            if has_layers:
                _locate_layer(layer[start : start + size], table, node)
            for first in range(0, channels, 4):
                if is_linear:
                    linear(table, first, node, weights, size, found)
                elif is_trilinear:
                    trilinear(table, first, node, weights, size, found)
                else:
                    bilinear(table, first, node, weights, size, found)
            water_block = water[start * (water.size == velocity.size) :]
            given = vp, fraction_block, load_block, water_block
            if has_branches:
                flag_inputs(given, table.limits, marks)
                settle_branches(found, out, start, marks)
            elif has_bounds:
                settle_with_bounds(given, found, table.limits, out, start, marks)
            else:
                settle_porosity(given, found, table.limits, out, start, marks)
            if has_novelty:
                flag_novelty(found[channels - 1], marks)
            if has_quantiles:
                settle_quantiles(found, out, start, size)

    kind = fraction_varies, load_varies, has_layers, layout, has_quantiles, has_novelty
    return kernel(variant(look_up_blocks, *map(int, kind)))


@helper
def _locate_velocity(velocity: Float32, table: InverseTable, node: Array, weight: Float32) -> None:
    """Set each `node` to the flat index of its slowness cell's first channel, and its `weight`."""
    last_cell, step = np.float32(table.shape[2] - 2), np.int32(table.shape[3])
    for i in range(velocity.size):
        position = (_ONE / velocity[i] - table.first_slowness) * table.nodes_per_slowness
        position = clamp(position, _ZERO, last_cell)
        cell = np.int32(position)
        node[i] = cell * step
        weight[i] = position - np.float32(cell)


@helper
def _locate_fraction(fraction: Float32, table: InverseTable, node: Array, weight: Float32) -> None:
    """Advance each `node` to the row of its fraction."""
    _, fractions, slownesses, step = table.shape
    cells, row = np.float32(fractions - 1), np.int32(slownesses * step)
    for i in range(fraction.size):
        position = fraction[i] * cells
        cell = np.int32(clamp(position, _ZERO, cells - _ONE))
        node[i] += cell * row
        weight[i] = position - np.float32(cell)


@helper
def _locate_load(load: Float32, table: InverseTable, node: Array, weight: Float32) -> None:
    """Advance each `node` to the sheet of its load."""
    loads, fractions, slownesses, step = table.shape
    cells, sheet = np.float32(loads - 1), np.int32(fractions * slownesses * step)
    per_load = _ONE / table.last_load
    for i in range(load.size):
        position = np.sqrt(np.sqrt(clamp(load[i] * per_load, _ZERO, _ONE))) * cells
        cell = np.int32(clamp(position, _ZERO, cells - _ONE))
        node[i] += cell * sheet
        weight[i] = position - np.float32(cell)


@helper
def _locate_layer(layer: Array, table: InverseTable, node: Array) -> None:
    """Advance each `node` to its layer. A layer number that is too high reads the first layer."""
    loads, fractions, slownesses, step = table.shape
    count, whole = np.int32(table.layers), np.int32(loads * fractions * slownesses * step)
    for i in range(layer.size):
        number = np.int32(layer[i])
        node[i] += number * whole if number < count else np.int32(0)
