"""Decode the samples of SEG-Y traces without the GIL.

The result is bit for bit that of segyio, except for IBM floats whose first digit is 0, which segyio
misreads.
"""

import numpy as np

from seisporo.core.arrays import Array
from seisporo.kernels.intrinsics import bits_of
from seisporo.kernels.jit import helper, kernel

_MIDDLE = np.uint32(0xFF00)
_SIGN, _FRACTION, _EXPONENT = np.uint32(0x80000000), np.uint32(0xFFFFFF), np.uint32(0x7F)
_8, _23, _24 = np.uint32(8), np.uint32(23), np.uint32(24)
_INFINITE_EXPONENT = np.int32(255)


@helper
def _swapped(word: np.uint32) -> np.uint32:
    outer = np.uint32(word << _24) | np.uint32(word >> _24)
    return np.uint32(outer | np.uint32((word & _MIDDLE) << _8) | np.uint32((word >> _8) & _MIDDLE))


@helper
def _from_ibm(word: np.uint32) -> np.uint32:
    """Convert an IBM float, fraction * 2^-24 * 16^(exponent - 64), to the bits of a float32.

    Underflow gives 0, and overflow gives infinity.
    """
    fraction = np.int32(word & _FRACTION)
    bits = bits_of(np.float32(fraction))  # the conversion normalises it, exactly
    shift = np.int32(4 * np.int32((word >> _24) & _EXPONENT) - 280)
    exponent = np.int32(np.int32(bits >> _23) + shift)
    size = np.uint32(bits + np.uint32(np.uint32(shift) << _23))
    size = size if exponent < _INFINITE_EXPONENT else np.uint32(0x7F800000)
    size = size if (exponent > 0) & (fraction != 0) else np.uint32(0)
    return np.uint32(size | (word & _SIGN))


@kernel
def decode_floats(traces: Array, is_ibm: bool, swap: bool, rows: Array, out: Array) -> None:
    """Decode the last words of each trace into its row of `out`. Both arrays are uint32."""
    size = out.shape[1]
    for trace in range(rows.size):
        words, row = traces[trace, traces.shape[1] - size :], out[rows[trace]]
        for i in range(size):
            word = _swapped(words[i]) if swap else words[i]
            row[i] = _from_ibm(word) if is_ibm else word
