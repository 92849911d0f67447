"""Build an xarray variable that reads only the values that are selected."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from xarray.core import indexing

from seisporo.core.arrays import Array, Window


class _Backend(xr.backends.BackendArray):
    def __init__(self, read: Callable[[Window], Array], shape: tuple[int, ...], dtype: Any) -> None:
        self._read, self.shape, self.dtype = read, shape, np.dtype(dtype)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        basic = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, basic, self._take)

    def _take(self, key: tuple[int | slice, ...]) -> Array:
        window = tuple(k if isinstance(k, slice) else slice(k, k + 1 or None) for k in key)
        return self._read(window)[tuple(slice(None) if isinstance(k, slice) else 0 for k in key)]


def lazy_variable(
    dims: Sequence[Any],
    read: Callable[[Window], Array],
    shape: tuple[int, ...],
    dtype: Any,
    attributes: Mapping[Any, Any],
) -> xr.Variable:
    """Return a variable that calls `read` on demand, with an ascending slice for each dimension."""
    return xr.Variable(dims, indexing.LazilyIndexedArray(_Backend(read, shape, dtype)), attributes)
