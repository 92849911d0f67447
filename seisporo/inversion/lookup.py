"""The one road from velocity and clay arrays to porosity arrays, for `porosity()` and `map`."""

import numpy as np
from numpy.typing import ArrayLike

from seisporo.arrays import Array, Float32
from seisporo.inversion.tables import inverse_table
from seisporo.kernels.lookup import Table, lookup_constant_clay, lookup_varying_clay
from seisporo.models.base import Model

_POROSITY_NAMES = ("porosity", "porosity_lower", "porosity_upper")


class Lookup:
    """A model compiled for one clay value, or for clay that varies if `clay` is None."""

    def __init__(self, model: Model, clay: float | None) -> None:
        self.clay = clay
        self.table: Table = inverse_table(model, clay)

    @property
    def dtypes(self) -> dict[str, type[np.generic]]:
        """The name and type of each array that a call returns."""
        names = _POROSITY_NAMES[: len(self.table.porosity)]
        return {**dict.fromkeys(names, np.float32), "flags": np.uint8}

    def __call__(self, velocity: Array, clay: ArrayLike) -> dict[str, Array]:
        """Porosity and flags in the shape of `velocity` (m/s), to which `clay` broadcasts."""
        porosity = np.empty((len(self.table.porosity), velocity.size), np.float32)
        flags = np.empty(velocity.size, np.uint8)
        if self.clay is None:
            clay = _flat(np.broadcast_to(clay, velocity.shape))
            lookup_varying_clay(_flat(velocity), clay, self.table, porosity, flags)
        else:
            constant = np.float32(self.clay)
            lookup_constant_clay(_flat(velocity), constant, self.table, porosity, flags)
        arrays = (array.reshape(velocity.shape) for array in (*porosity, flags))
        return dict(zip(self.dtypes, arrays, strict=True))


def _flat(values: Array) -> Float32:
    """Always the same array type, because numba compiles again for each one that it meets."""
    flat = np.ascontiguousarray(values, np.float32).reshape(-1).view()
    flat.flags.writeable = False
    return flat
