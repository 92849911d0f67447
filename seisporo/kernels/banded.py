"""Least squares whose normal equations are banded, in time proportional to their size.

`bands[i, k]` is the entry in row i and column i - k of the symmetric matrix.
"""

from seisporo.arrays import Float64
from seisporo.kernels.jit import kernel


@kernel
def add_row(
    bands: Float64, right: Float64, last: int, stencil: Float64, target: float, weight: float
) -> None:
    """Ask that `stencil`, laid so that it ends at unknown `last`, sums to `target`.

    Unknowns before the first are zero.
    """
    first = last - stencil.size + 1
    for a in range(max(-first, 0), stencil.size):
        right[first + a] += weight * stencil[a] * target
        for b in range(max(-first, 0), a + 1):
            bands[first + a, a - b] += weight * stencil[a] * stencil[b]


@kernel
def solve_banded(bands: Float64, right: Float64) -> None:
    """Overwrite `right` with the solution, and `bands` with its factors L D L^T."""
    size, width = bands.shape
    for i in range(size):
        reach = min(width - 1, i)
        for k in range(reach, 0, -1):
            for m in range(reach, k, -1):
                bands[i, k] -= bands[i, m] * bands[i - k, m - k]
        for k in range(1, reach + 1):
            factor = bands[i, k] * bands[i - k, 0]
            bands[i, 0] -= factor * bands[i, k]
            bands[i, k] = factor
            right[i] -= factor * right[i - k]
        bands[i, 0] = 1 / bands[i, 0]
    for i in range(size - 1, -1, -1):
        right[i] *= bands[i, 0]
        for k in range(1, min(width, size - i)):
            right[i] -= bands[i + k, k] * right[i + k]
