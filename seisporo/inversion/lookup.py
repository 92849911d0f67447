"""One model's table, applied to arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisporo.core.arrays import Array, flat_view
from seisporo.core.errors import InputError
from seisporo.inversion.tables import Calibrated, Inverse, inverse_table, node_count
from seisporo.kernels.lookup import BLOCK, look_up
from seisporo.models.registry import AnyModel

_MOST_NODES = 500_000_000


@dataclass(frozen=True, eq=False)
class Lookup:
    """A model at one clay value and one stress. Where either is None, each sample brings it."""

    model: AnyModel
    clay: float | None
    stress: float | None = 0.0
    calibrated: Calibrated | None = None
    impedance: bool = False
    """Whether it is given impedance in place of velocity."""

    @cached_property
    def inverse(self) -> Inverse:
        return inverse_table(self.model, self.clay, self.stress, self.calibrated, self.impedance)

    def __call__(
        self,
        velocity: Array,
        clay: ArrayLike | None = None,
        stress: ArrayLike | None = None,
        water: Array | None = None,
    ) -> dict[str, Array]:
        """The table's variables and flags, in the shape of `velocity` (m/s).

        Two variables that are equal, such as `porosity` and its branch, are one array.
        """
        clays = clay if self.clay is None else self.clay
        return look_up_table(
            self.inverse, velocity, clays, stress if self.stress is None else self.stress, water
        )


def look_up_table(
    inverse: Inverse,
    velocity: Array,
    clay: ArrayLike | None,
    stress: ArrayLike | None,
    water: Array | None,
    layer: Array | None = None,
) -> dict[str, Array]:
    """The variables of a table, and flags. What the table has no axis for is one number."""
    channels, table = inverse
    out = np.empty((max(channels.values()) + 1, velocity.size), np.float32)
    flags = np.empty(velocity.size, np.uint8)
    given = (
        _for_kernel(clay, velocity, table.shape[1] > 1, np.float32),
        _for_kernel(stress, velocity, table.shape[0] > 1, np.float32),
        _for_kernel(False if water is None else water, velocity, water is not None, np.bool_),
        _for_kernel(layer if table.layers > 1 else 0, velocity, table.layers > 1, np.uint16),
    )
    look_up(flat_view(velocity, np.float32), *given, table, out, flags)
    arrays = [values.reshape(velocity.shape) for values in out]
    found = {name: arrays[channel] for name, channel in channels.items()}
    return found | {"flags": flags.reshape(velocity.shape)}


def require_room(lookups: Iterable[Lookup]) -> None:
    """Before any of their tables is built."""
    nodes = sum(node_count(each.clay, each.stress, each.calibrated) for each in lookups)
    if nodes > _MOST_NODES:
        raise InputError(
            f"The zones' tables would have {nodes / 1e6:.0f} million nodes, and the limit is "
            f"{_MOST_NODES / 1e6:.0f}.",
            "Give the zones that need stress a constant clay, or use fewer.",
        )


def _for_kernel(values: Any, velocity: Array, varies: bool, dtype: type[np.generic]) -> Array:
    return flat_view(np.broadcast_to(values, velocity.shape if varies else BLOCK), dtype)
