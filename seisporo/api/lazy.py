"""Present traces that are read by window as a lazy DataArray."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Float32, Window
from seisporo.core.grid import Axis, Survey
from seisporo.core.lazy_variable import lazy_variable


def lazy_array(
    read: Callable[[Window], Float32],
    survey: Survey,
    axis: Axis,
    name: str,
    attributes: dict[str, Any],
) -> xr.DataArray:
    def read_box(box: Window) -> Float32:
        """`read` takes explicit ends and no steps, and gives whole traces."""
        wanted = [range(size)[part] for size, part in zip(survey.shape, box, strict=False)]
        block = read(tuple(slice(own.start, max(own.start, own.stop)) for own in wanted))
        return block[(*(slice(None, None, own.step) for own in wanted), box[-1])]

    dims, chunks = (*survey.dims, axis.domain), (*survey.tile_shape(axis.size), axis.size)
    values = lazy_variable(dims, read_box, (*survey.shape, axis.size), np.float32, {})
    data = values.chunk(dict(zip(dims, chunks, strict=True)), name=False).data  # type: ignore[arg-type]
    return xr.DataArray(data, survey.coordinates() | axis.coordinates(), dims, name, attributes)
