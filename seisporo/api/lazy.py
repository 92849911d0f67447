"""Present traces that are read by window as a lazy DataArray."""

from collections.abc import Callable
from typing import Any

import dask.array
import numpy as np
import xarray as xr

from seisporo.core.arrays import Float32, Window
from seisporo.core.grid import Axis, Survey


def lazy_array(
    read: Callable[[Window], Float32],
    survey: Survey,
    axis: Axis,
    name: str,
    attributes: dict[str, Any],
) -> xr.DataArray:
    data = dask.array.from_array(
        _Indexable(read, (*survey.shape, axis.size)),
        chunks=(*survey.tile_shape(axis.size), axis.size),
        name=False,
        fancy=False,
        meta=np.empty((0,) * (len(survey.shape) + 1), np.float32),
    )
    coordinates = survey.coordinates() | axis.coordinates()
    return xr.DataArray(data, coordinates, (*survey.dims, axis.domain), name, attributes)


class _Indexable:
    """Lets dask pass a selection down, so that one inline reads one inline's traces."""

    dtype = np.dtype(np.float32)

    def __init__(self, read: Callable[[Window], Float32], shape: tuple[int, ...]) -> None:
        self._read, self.shape, self.ndim = read, shape, len(shape)

    def __getitem__(self, key: tuple[int | slice, ...]) -> Float32:
        key = (*key, *[slice(None)] * (self.ndim - len(key)))
        window: list[slice] = []
        within: list[int | slice] = []
        for index, size in zip(key[:-1], self.shape, strict=False):
            wanted = range(size)[index]
            if isinstance(wanted, int):
                window.append(slice(wanted, wanted + 1))
                within.append(0)
            else:
                window.append(slice(min(wanted, default=0), max(wanted, default=-1) + 1))
                within.append(slice(None, None, wanted.step))
        return self._read(tuple(window))[(*within, key[-1])]
