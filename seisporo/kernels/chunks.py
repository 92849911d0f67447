"""Cut a chunk out of a block of traces, and sort its bits as Blosc's bit shuffle does.

The first bit of every value comes first, then the second bit of every value, and so on. Blosc
takes longer over that than over the compression that follows.
"""

import numpy as np

from seisporo.core.arrays import Float32, UInt8
from seisporo.kernels.jit import kernel
from seisporo.kernels.lanes import BYTE_LANES, bits_of, gather_bit

_8, _16, _24 = np.uint32(8), np.uint32(16), np.uint32(24)


@kernel
def cut_into_bytes(values: Float32, first: int, step: np.float32, chunk: UInt8) -> None:
    """Copy the samples of `values` (row, column, sample) from `first` on into `chunk`.

    That has the shape (byte, row, column, sample), with the least byte first. What `values` does
    not cover is left as it is. Each value is rounded to a multiple of `step`, which is a power of
    two, or 0 for no rounding.
    """
    size, steps_per_unit = min(chunk.shape[3], values.shape[2] - first), np.float32(1) / step
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            given = values[row, column, first:]
            for i in range(size):
                value = np.rint(given[i] * steps_per_unit) * step if step else given[i]
                bits = bits_of(value)
                chunk[0, row, column, i] = bits
                chunk[1, row, column, i] = bits >> _8
                chunk[2, row, column, i] = bits >> _16
                chunk[3, row, column, i] = bits >> _24


@kernel
def sort_bits(chunk: UInt8, count: int, value_bytes: int, out: UInt8) -> None:
    """From the flat bytes of `count` values, a multiple of 8, to their bits.

    Both arrays need `BYTE_LANES` spare bytes at the end. The last step over one bit runs into the
    place of the next, which is written after it.
    """
    for byte in range(value_bytes):
        for bit in range(8):
            source, target = byte * count, (8 * byte + bit) * (count // 8)
            for i in range((count + BYTE_LANES - 1) // BYTE_LANES):
                gather_bit(chunk, source + BYTE_LANES * i, bit, out, target + BYTE_LANES // 8 * i)
