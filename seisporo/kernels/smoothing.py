"""Smoothing across traces."""

import numpy as np

from seisporo.core.arrays import Float32
from seisporo.kernels.jit import allocating_kernel


@allocating_kernel
def smooth_across(values: Float32, reach: int, out: Float32) -> None:
    """A triangular mean along the middle axis, over `reach` traces to each side. Gaps stay gaps.

    Each sum has a fixed order, so a result does not depend on where its block starts.
    """
    total, weights = np.empty(values.shape[2]), np.empty(values.shape[2])
    for row in range(values.shape[0]):
        for trace in range(values.shape[1]):
            total[:], weights[:] = 0.0, 0.0
            for other in range(max(trace - reach, 0), min(trace + reach + 1, values.shape[1])):
                weight = reach + 1.0 - abs(other - trace)
                for i in range(total.size):
                    value = values[row, other, i]
                    total[i] += weight * value if value == value else 0.0
                    weights[i] += weight if value == value else 0.0
            for i in range(total.size):
                out[row, trace, i] = (
                    np.nan if np.isnan(values[row, trace, i]) else total[i] / weights[i]
                )
