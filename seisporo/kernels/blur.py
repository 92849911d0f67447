"""Blur values along a trace without overshoot, and leave a steady gradient unchanged.

The blur solves u - reach * u'' = values. Its impulse response is a two-sided exponential, and so is
never negative.
"""

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.kernels.jit import helper

_LEEWAY = 1.25  # allows for a gradient that steepens towards the end of the trace


@helper
def fill_pivots(reach: float, pivots: Float64) -> None:
    """Fill the pivots of the tridiagonal system, from the top. `reach` is in samples squared."""
    pivots[0] = 1 + reach
    for i in range(1, pivots.size):
        pivots[i] = 1 + 2 * reach - reach**2 / pivots[i - 1]


@helper
def blur(values: Float64, reach: float, pivots: Float64, shares: Float64, window: int) -> None:
    """Blur `values` in place.

    `shares` is reach / pivots. `window` is the number of samples that are averaged to estimate the
    gradient at each end.
    """
    last = values.size - 1
    if last < 1:
        return
    above, below = _end_gradient(values, window), _end_gradient(values[::-1], window)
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
def _end_gradient(values: Float64, window: int) -> float:
    """Return the gradient with which to extrapolate past the first sample.

    This is the first difference, limited by the trend of the first three windows. It is 0 if their
    signs disagree.
    """
    window = min(window, values.size // 3)
    if window == 0:
        return 0.0
    middle = values[window : 2 * window].sum()
    near, far = middle - values[:window].sum(), values[2 * window : 3 * window].sum() - middle
    gradient = values[1] - values[0]
    if near * far <= 0 or near * gradient <= 0:
        return 0.0
    return float(
        np.sign(gradient) * min(abs(gradient), _LEEWAY * min(abs(near), abs(far)) / window**2)
    )
