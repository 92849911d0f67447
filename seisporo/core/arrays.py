"""The array types that recur in annotations and in calls to kernels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Float32 = NDArray[np.float32]
Float64 = NDArray[np.float64]
UInt8 = NDArray[np.uint8]

Window = tuple[slice, ...]
"""A block of whole traces: one slice with explicit ends for each lateral dimension."""


def flat_view(values: Array, dtype: type[np.generic]) -> Array:
    """Always the same array type, because numba compiles again for each one that it meets."""
    flat = np.ascontiguousarray(values, dtype).reshape(-1).view()
    flat.flags.writeable = False
    return flat
