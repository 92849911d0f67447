"""Read gridded horizons, and place each sample among horizons.

`depth` is (trace, sample), or one row that all traces share. Levels are (trace, horizon).
"""

import numpy as np

from seisporo.core.arrays import Array, Float64, UInt8
from seisporo.kernels.jit import helper, kernel
from seisporo.kernels.limits import clamp
from seisporo.kernels.lz4 import ZERO

_THINNEST = 1e-3


@kernel
def find_zones(depth: Float64, tops: Float64, bases: Float64, numbers: UInt8, out: UInt8) -> None:
    """Find the number of the last zone that holds each sample. `out` starts as zeros."""
    rises = False
    for trace in range(out.shape[0]):
        depths, found = depth[trace if len(depth) > 1 else 0], out[trace]
        if trace < len(depth):
            rises = depths.size > 0
            for i in range(1, depths.size):
                rises &= depths[i] >= depths[i - 1]
        for zone in range(tops.shape[1]):
            top, base, number = tops[trace, zone], bases[trace, zone], numbers[zone]
            if (
                rises and top < base and depths[0] == depths[0]
            ):  # the zone is then one run of samples
                run = found[_first_below(depths, ZERO, top) : _first_below(depths, ZERO, base)]
                for i in range(run.size):
                    run[i] = number
                continue
            for i in range(depths.size):
                found[i] = number if (depths[i] >= top) & (depths[i] < base) else found[i]


@kernel
def flatten(depth: Float64, horizons: Float64, levels: Float64, out: Float64) -> None:
    """Stretch `depth` so that the `horizons` lie flat at their `levels`, which must increase."""
    for trace in range(out.shape[0]):
        depths, flat, top = depth[trace if len(depth) > 1 else 0], out[trace], horizons[trace, 0]
        for i in range(depths.size):
            flat[i] = depths[i] + (levels[0] - top)
        for number in range(1, levels.size):
            base = horizons[trace, number]
            base = base if base > top + _THINNEST else top + _THINNEST  # horizons may cross
            extra = (levels[number] - levels[number - 1]) - (base - top)
            for i in range(depths.size):
                share = (depths[i] - top) / (base - top)
                flat[i] += extra * (0.0 if share < 0 else 1.0 if share > 1 else share)
            top = base


@kernel
def count_above(depth: Float64, levels: Float64, out: Array) -> None:
    """Find the index after the last sample above each level. A NaN depth is not above a level."""
    for trace in range(out.shape[0]):
        depths = depth[trace if len(depth) > 1 else 0]
        first = 0
        while first < depths.size and np.isnan(depths[first]):
            first += 1
        for number in range(out.shape[1]):
            out[trace, number] = _first_below(depths, first, levels[trace, number])


@helper
def _first_below(depth: Float64, low: int, level: float) -> int:
    """Return the first index from `low` on whose depth is not above the `level`."""
    high = depth.size
    while low < high:
        middle = (low + high) // 2
        if depth[middle] < level:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def read_grid(
    nodes: Float64, cells: Float64, values: Float64, outside: Array, nearest: Array
) -> None:
    """Interpolate between the defined `nodes` at fractional indices (point, 2).

    A point whose `nearest` node is undefined gets NaN. It is `outside`, as is a point off the grid.
    """
    rows, columns = nodes.shape
    for point in range(len(cells)):
        u, v = cells[point, 0], cells[point, 1]
        is_off = u < -0.5 or v < -0.5 or u > rows - 0.5 or v > columns - 0.5
        u, v = clamp(u, 0.0, rows - 1.0), clamp(v, 0.0, columns - 1.0)
        row, column, total, weights = (
            int(clamp(u, 0.0, rows - 2.0)),
            int(clamp(v, 0.0, columns - 2.0)),
            0.0,
            0.0,
        )
        for corner in range(4):
            down, across = corner >> 1, corner & 1
            node = nodes[row + down, column + across]
            weight = (u - row if down else 1 - (u - row)) * (
                v - column if across else 1 - (v - column)
            )
            if np.isfinite(node):
                total, weights = total + weight * node, weights + weight
        row, column = int(np.rint(u)), int(np.rint(v))
        in_hole, nearest[point] = np.isnan(nodes[row, column]), row * columns + column
        values[point], outside[point] = np.nan if in_hole else total / weights, is_off or in_hole
