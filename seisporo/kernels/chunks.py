"""Cut a block of traces into the chunks of a store."""

import numpy as np

from seisporo.core.arrays import Float32
from seisporo.kernels.jit import kernel


@kernel
def cut_rounded(values: Float32, first: int, step: np.float32, chunk: Float32) -> None:
    """Copy samples from `first` on into `chunk`, rounded to multiples of `step`, a power of two.

    Both have the shape (row, column, sample). What `values` does not cover is left as it is.
    """
    size, steps_per_unit = min(chunk.shape[2], values.shape[2] - first), np.float32(1) / step
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            given, out = values[row, column, first : first + size], chunk[row, column]
            for i in range(size):
                out[i] = np.rint(given[i] * steps_per_unit) * step
