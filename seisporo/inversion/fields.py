"""What is known of each sample besides its velocity."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Values = TypeVar("Values")
Other = TypeVar("Other")
_NAMED = ("sand_shares", "horizons")


@dataclass(eq=False)
class Fields(Generic[Values]):
    """Arrays that broadcast to the velocity. Those that a `Rock` does not ask for may be None."""

    depth: Values | None = None
    """In m below sea level."""
    burial: Values | None = None
    """In m below the seabed."""
    x: Values | None = None
    y: Values | None = None
    water: Values | None = None
    repaired: Values | None = None
    clay: Values | None = None
    stress: Values | None = None
    overpressure: Values | None = None
    """This and the two above are here if they were given as arrays or volumes."""
    facies: Values | None = None
    """Each sample's `RockType`, as uint8."""
    sand_shares: Mapping[str, Values] = field(default_factory=dict)
    """Each net-to-gross that is a map or a volume, by the name of its file."""
    horizons: Mapping[str, Values] = field(default_factory=dict)
    """The depth of each horizon of the zones, by the name of its file."""

    def arrays(self) -> list[Values]:
        return [*self._present().values(), *self.sand_shares.values(), *self.horizons.values()]

    def with_arrays(self, arrays: Iterable[Other]) -> "Fields[Other]":
        """The same fields with other values, which come in the order of `arrays()`."""
        values = iter(arrays)
        own = {name: next(values) for name in self._present()}
        shares = {name: next(values) for name in self.sand_shares}
        return Fields(
            **own, sand_shares=shares, horizons={name: next(values) for name in self.horizons}
        )

    def _present(self) -> dict[str, Values]:
        return {k: v for k, v in vars(self).items() if v is not None and k not in _NAMED}


def present(values: Values | None) -> Values:
    """A field that the caller was told to supply."""
    assert values is not None
    return values
