"""Present traces that are read by window as a lazy DataArray."""

from collections.abc import Callable
from functools import partial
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
    dims, chunks = (*survey.dims, axis.domain), (*survey.tile_shape(axis.size), axis.size)
    shape = *survey.shape, axis.size
    values = lazy_variable(dims, partial(_read_box, read, shape), shape, np.float32, {})
    data = values.chunk(dict(zip(dims, chunks, strict=True)), name=False).data  # type: ignore[arg-type]
    return xr.DataArray(data, survey.coordinates() | axis.coordinates(), dims, name, attributes)


def _read_box(read: Callable[[Window], Float32], shape: tuple[int, ...], box: Window) -> Float32:
    """Return any `box` of samples through `read`, which gives only windows of whole traces."""
    wanted = [range(size)[part] for size, part in zip(shape, box[:-1], strict=False)]
    block = read(tuple(slice(own.start, max(own.start, own.stop)) for own in wanted))
    return block[(*(slice(None, None, own.step) for own in wanted), box[-1])]
