"""Rounding for storage."""

import numpy as np

from seisporo.arrays import Float32
from seisporo.kernels.jit import kernel


@kernel
def round_to_step(values: Float32, step: np.float32) -> None:
    """Round in place to multiples of `step`, a power of two. Order and NaN are kept."""
    steps_per_unit = np.float32(1) / step
    for i in range(values.size):
        values[i] = np.rint(values[i] * steps_per_unit) * step
