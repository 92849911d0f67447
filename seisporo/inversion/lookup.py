"""The one road from velocity and clay arrays to porosity arrays, for `porosity()` and `map`."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisporo.arrays import Array, Float32
from seisporo.flags import Flag
from seisporo.inversion.tables import inverse_table
from seisporo.kernels.lookup import Table, lookup_constant_clay, lookup_varying_clay
from seisporo.kernels.traces import mask_water
from seisporo.models.base import Model

_POROSITY_NAMES = ("porosity", "porosity_lower", "porosity_upper")


@dataclass(frozen=True)
class Lookup:
    """A model at one clay value, or at clay that varies if `clay` is None.

    Its table is built on first use and cached in the process, so it is small to send to a task.
    """

    model: Model
    clay: float | None

    @property
    def table(self) -> Table:
        return inverse_table(self.model, self.clay)

    @property
    def dtypes(self) -> dict[str, type[np.generic]]:
        """The name and type of each array that a call returns."""
        names = _POROSITY_NAMES[: len(self.table.porosity)]
        return {**dict.fromkeys(names, np.float32), "flags": np.uint8}

    def __call__(
        self,
        velocity: Array,
        clay: ArrayLike,
        water_samples: Array | None = None,
        repaired: Array | None = None,
    ) -> dict[str, Array]:
        """Porosity and flags in the shape of `velocity` (m/s), to which `clay` broadcasts.

        `water_samples` counts the water at the top of each trace; traces run along the last axis.
        """
        table, samples = self.table, _flat(velocity)
        porosity = np.empty((len(table.porosity), samples.size), np.float32)
        flags = np.empty(samples.size, np.uint8)
        if self.clay is None:
            clay = _flat(np.broadcast_to(clay, velocity.shape))
            lookup_varying_clay(samples, clay, table, porosity, flags)
        else:
            lookup_constant_clay(samples, np.float32(self.clay), table, porosity, flags)
        if water_samples is not None:
            mask_water(samples, np.array(water_samples, np.int64).ravel(), porosity, flags)
        if repaired is not None:
            marked = np.broadcast_to(repaired, velocity.shape).ravel()
            flags |= marked * np.uint8(Flag.VELOCITY_REPAIRED)
        arrays = (array.reshape(velocity.shape) for array in (*porosity, flags))
        return dict(zip(self.dtypes, arrays, strict=True))


def _flat(values: Array) -> Float32:
    """Always the same array type, because numba compiles again for each one that it meets."""
    flat = np.ascontiguousarray(values, np.float32).reshape(-1).view()
    flat.flags.writeable = False
    return flat
