"""Place each sample among horizons.

`depth` is (trace, sample), or one row that all traces share. Levels are (trace, horizon).
"""

import numpy as np

from seisporo.core.arrays import Array, Float64, UInt8
from seisporo.kernels.jit import kernel

_THINNEST = 1e-3


@kernel
def find_zones(depth: Float64, tops: Float64, bases: Float64, numbers: UInt8, out: UInt8) -> None:
    """Find the number of the last zone that holds each sample. `out` starts as zeros."""
    for trace in range(out.shape[0]):
        own, found = depth[trace if len(depth) > 1 else 0], out[trace]
        for zone in range(tops.shape[1]):
            top, base, number = tops[trace, zone], bases[trace, zone], numbers[zone]
            for i in range(own.size):
                found[i] = number if (own[i] >= top) & (own[i] < base) else found[i]


@kernel
def flatten(depth: Float64, horizons: Float64, levels: Float64, out: Float64) -> None:
    """Stretch `depth` so that the `horizons` come to lie at their `levels`, which rise."""
    for trace in range(out.shape[0]):
        own, flat, top = depth[trace if len(depth) > 1 else 0], out[trace], horizons[trace, 0]
        for i in range(own.size):
            flat[i] = own[i] + (levels[0] - top)
        for number in range(1, levels.size):
            base = horizons[trace, number]
            base = base if base > top + _THINNEST else top + _THINNEST  # horizons may cross
            extra = (levels[number] - levels[number - 1]) - (base - top)
            for i in range(own.size):
                share = (own[i] - top) / (base - top)
                flat[i] += extra * (0.0 if share < 0 else 1.0 if share > 1 else share)
            top = base


@kernel
def count_above(depth: Float64, levels: Float64, out: Array) -> None:
    """Find the index that follows the last sample above each level. A NaN is not above."""
    for trace in range(out.shape[0]):
        own = depth[trace if len(depth) > 1 else 0]
        first, last = 0, own.size
        while first < last and np.isnan(own[first]):
            first += 1
        for number in range(out.shape[1]):
            low, high = first, last
            while low < high:
                middle = (low + high) // 2
                if own[middle] < levels[trace, number]:
                    low = middle + 1
                else:
                    high = middle
            out[trace, number] = low
