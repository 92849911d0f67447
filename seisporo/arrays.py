"""Names for the array types that recur in annotations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Float32 = NDArray[np.float32]
Float64 = NDArray[np.float64]
UInt8 = NDArray[np.uint8]

Window = tuple[slice, ...]
"""A block of whole traces: one slice with explicit ends for each lateral dimension."""
