"""A blur along a trace that cannot overshoot, and lets a steady gradient pass.

It solves u - reach * u'' = values, whose kernel is a two-sided exponential and so never negative.
"""

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.kernels.jit import helper

_LEEWAY = 1.25  # for a gradient that itself grows toward the end


@helper
def fill_pivots(reach: float, pivots: Float64) -> None:
    """Of the tridiagonal system, from its first row down. `reach` is in samples squared."""
    pivots[0] = 1 + reach
    for i in range(1, pivots.size):
        pivots[i] = 1 + 2 * reach - reach**2 / pivots[i - 1]


@helper
def blur(values: Float64, reach: float, pivots: Float64, shares: Float64, window: int) -> None:
    """In place. `shares` is reach / pivots, and `window` the samples over which ends are judged."""
    last = values.size - 1
    if last < 1:
        return
    above, below = _rise(values, window), _rise(values[::-1], window)
    values[0] -= reach * above
    values[last] -= reach * below
    carried = values[0]
    for i in range(1, last + 1):
        carried = values[i] + shares[np.uint64(i - 1)] * carried
        values[i] = carried
    carried /= pivots[last] - reach
    values[last] = carried
    for i in range(last - 1, -1, -1):
        row = np.uint64(i)
        carried = values[row] / pivots[row] + shares[row] * carried
        values[row] = carried


@helper
def _rise(values: Float64, window: int) -> float:
    """The gradient to continue past the first sample: its own, as far as three windows bear it."""
    window = min(window, values.size // 3)
    if window == 0:
        return 0.0
    middle = values[window : 2 * window].sum()
    near, far = middle - values[:window].sum(), values[2 * window : 3 * window].sum() - middle
    own = values[1] - values[0]
    if near * far <= 0 or near * own <= 0:
        return 0.0
    return float(np.sign(own) * min(abs(own), _LEEWAY * min(abs(near), abs(far)) / window**2))
