"""Run the engine's own block functions over a DataArray, at once or chunk by chunk."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import dask.array
import numpy as np
import xarray as xr
from dask.array.overlap import overlap, trim_internal

from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.dimensions import axis_of, lateral_dimensions, survey_of, vertical_dimension
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Survey
from seisporo.core.impedance import IMPEDANCE_UNIT
from seisporo.core.options.velocity import CorrectionOptions
from seisporo.velocity.decoding import to_impedance, to_metres_per_second
from seisporo.velocity.frame import Frame
from seisporo.velocity.values import refuse_km_per_s

SPANS_TOP = "mean_from_datum_at"
BlockFunction = Callable[..., Sequence[Array]]
"""A function of a window, a velocity block that it may change, and other blocks by keyword."""


class Gridded:
    """Velocity in m/s as whole traces, with the survey and the axis that its labels describe."""

    def __init__(self, velocity: xr.DataArray, notes: Notes) -> None:
        self.vertical = vertical_dimension(velocity, "the velocity")
        self.lateral = lateral_dimensions(velocity)
        if not velocity.size:
            raise InputError("The velocity is empty.", "Check the selection that made it.")
        self.axis = axis_of(velocity, notes, "the velocity")
        self._given = velocity
        self.array = velocity.transpose(*self.lateral, self.vertical)

    @cached_property
    def survey(self) -> Survey:
        """The survey, which is built on first use because map coordinates may be lazy too."""
        return survey_of(self.array)

    def frame(self, options: CorrectionOptions) -> Frame:
        # The attribute holds the first level, so it stops matching if the top is later cut off.
        spans_top = self.array.attrs.get(SPANS_TOP) == self.axis.values[0]
        return Frame(self.axis, options.datum, options.top_velocity, bool(spans_top))

    def marks(self, *names: str) -> dict[str, xr.DataArray]:
        """Return the coordinates among `names` that earlier steps left on the velocity."""
        return {name: self.array.coords[name] for name in names if name in self.array.coords}

    def map(
        self,
        function: BlockFunction,
        sizes: Sequence[int],
        others: Mapping[str, xr.DataArray] | None = None,
        halo: int = 0,
    ) -> list[Any]:
        """Apply `function` to each block, and return one float32 array for each of `sizes`.

        `sizes` are the lengths of the output traces. With a `halo`, each block holds that many
        extra traces on each side, and its window is not valid.
        """
        others = others or {}
        arrays = [self.array.data, *map(self.raw, others.values())]
        run = partial(_run, function, tuple(others))
        lazy = [array for array in arrays if isinstance(array, dask.array.Array)]
        if not lazy:
            joined = run(*arrays)
        else:
            chunks = (*lazy[0].chunks[:-1], -1)
            arrays = [dask.array.asarray(array).rechunk(chunks) for array in arrays]
            depth = {dim: min(halo, size) for dim, size in enumerate(self.array.shape[:-1])}
            if halo:
                arrays = [overlap(array, depth, "none") for array in arrays]
            chunks = (*arrays[0].chunks[:-1], (sum(sizes),))
            meta = np.empty((0,) * len(chunks), np.float32)
            joined = dask.array.map_blocks(run, *arrays, chunks=chunks, meta=meta)
            joined = trim_internal(joined, depth, "none") if halo else joined
        ends = np.cumsum(sizes)
        return [joined[..., end - size : end] for size, end in zip(sizes, ends, strict=True)]

    def raw(self, other: xr.DataArray) -> Any:
        """Return the data of `other`, broadcast to the dimensions of the velocity."""
        return other.variable.set_dims(dict(self.array.sizes)).data

    def read(self, window: Window) -> Float32:
        return velocity_block(self.array.data[window])

    def label(
        self, data: Any, name: Any, attributes: dict[str, Any], axis: Axis | None = None
    ) -> xr.DataArray:
        """Give `data` the velocity's coordinates and order of dimensions, and any new `axis`."""
        vertical = self.vertical
        coordinates = {key: value.variable for key, value in self.array.coords.items()}
        if axis is not None:
            vertical = axis.domain
            coordinates = {k: v for k, v in coordinates.items() if self.vertical not in v.dims}
            coordinates |= {vertical: xr.Variable(*axis.coordinates()[vertical])}
        labelled = xr.DataArray(data, coordinates, (*self.lateral, vertical), name, attributes)
        return labelled.transpose(
            *(vertical if d == self.vertical else d for d in self._given.dims)
        )


def _run(
    function: BlockFunction,
    names: tuple[str, ...],
    velocity: Array,
    *others: Array,
    block_info: Any = None,
) -> Float32:
    """Run `function` on a block, and join its outputs end to end: a dask task returns one array."""
    places = block_info[0]["array-location"] if block_info else [(0, n) for n in velocity.shape]
    window = tuple(slice(*ends) for ends in places[:-1])
    outputs = function(window, velocity_block(velocity), **dict(zip(names, others, strict=True)))
    shaped = [output.reshape(*velocity.shape[:-1], -1) for output in outputs]
    return np.concatenate(shaped, axis=-1, dtype=np.float32)


def impedance_block(values: Any) -> Float32:
    """Return a float32 copy of the impedance, with nulls as NaN."""
    block = np.array(values, np.float32, order="C")
    to_impedance(block, IMPEDANCE_UNIT)
    return block


def velocity_block(values: Any) -> Float32:
    """Return a float32 copy of the velocity, with nulls as NaN. Refuse values in km/s."""
    block = np.array(values, np.float32, order="C")
    refuse_km_per_s(block)
    to_metres_per_second(block, "m/s")
    return block
