"""Smooth values across traces."""

import numpy as np

from seisporo.core.arrays import Float32, Float64
from seisporo.kernels.jit import allocating_kernel, helper

_LANES = 512
_COARSE = 2.0**26
"""A number that rounds to 2**-26 when added and subtracted. No float32 above 1/8 changes."""


@allocating_kernel
def smooth_across(values: Float32, reach: int, first: int, out: Float32) -> None:
    """Take a triangular mean along the middle axis, over `reach` traces each side. NaN stays NaN.

    `out` gets the traces from `first` on. The weighted sum is carried from trace to trace by its
    second difference, so that a longer reach costs no more. For velocities in m/s and a reach of up
    to 50, every sum is exact, and so a result does not depend on where its block starts.
    """
    # Running sums and their next increments. Row 0 sums the known values, and row 1 their weights.
    sums, steps = np.empty((2, _LANES)), np.empty((2, _LANES))
    start, end = max(first - reach, 0), values.shape[1]
    for row in range(values.shape[0]):
        for lane in range(0, values.shape[2], _LANES):
            size = min(_LANES, values.shape[2] - lane)
            for i in range(size):
                sums[0, i] = sums[1, i] = steps[0, i] = steps[1, i] = 0.0
            for trace in range(start - reach, first + out.shape[1]):
                ends = (trace + reach, 1.0), (trace - 1, -2.0), (trace - reach - 2, 1.0)
                for other, weight in ends:
                    if start <= other < end:
                        _add(values[row, other, lane : lane + size], weight, steps)
                for i in range(size):
                    sums[0, i] += steps[0, i]
                    sums[1, i] += steps[1, i]
                if trace >= first:
                    given, mean = values[row, trace, lane:], out[row, trace - first, lane:]
                    for i in range(size):
                        mean[i] = sums[0, i] / sums[1, i] if given[i] == given[i] else np.nan


@helper
def _add(values: Float32, weight: float, steps: Float64) -> None:
    for i in range(values.size):
        is_known = values[i] == values[i]
        steps[0, i] += weight * (values[i] + _COARSE - _COARSE) if is_known else 0.0
        steps[1, i] += weight if is_known else 0.0
