"""One model's table, applied to arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from seisporo.arrays import Array, Float32, flat_float32
from seisporo.inversion.tables import Calibrated, Inverse, inverse_table
from seisporo.kernels.lookup import BLOCK, look_up
from seisporo.models.registry import AnyModel


@dataclass(frozen=True, eq=False)
class Lookup:
    """A model at one clay value and one stress. Where either is None, each sample brings it."""

    model: AnyModel
    clay: float | None
    stress: float | None = 0.0
    calibrated: Calibrated | None = None

    @cached_property
    def inverse(self) -> Inverse:
        return inverse_table(self.model, self.clay, self.stress, self.calibrated)

    def __call__(
        self, velocity: Array, clay: ArrayLike | None = None, stress: ArrayLike | None = None
    ) -> dict[str, Array]:
        """The table's variables and flags, in the shape of `velocity` (m/s)."""
        names, table = self.inverse
        out = np.empty((len(table.values), velocity.size), np.float32)
        flags = np.empty(velocity.size, np.uint8)
        clay, stress = _axis(self.clay, clay, velocity), _axis(self.stress, stress, velocity)
        look_up(flat_float32(velocity), clay, stress, table, out, flags)
        found = dict(zip(names, out, strict=True)) | {"flags": flags}
        return {name: values.reshape(velocity.shape) for name, values in found.items() if name}


def _axis(constant: float | None, varying: ArrayLike | None, velocity: Array) -> Float32:
    if constant is not None:
        return flat_float32(np.full(BLOCK, constant))
    assert varying is not None
    return flat_float32(np.broadcast_to(varying, velocity.shape))
