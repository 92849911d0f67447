"""What the engine needs from a rock-physics model."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple

from seisporo.arrays import Float64
from seisporo.errors import InputError


class Parameter(NamedTuple):
    name: str
    value: float
    unit: str
    meaning: str


def parameter(default: float, unit: str, meaning: str, *, between: tuple[float, float]) -> Any:
    """A model field that users can list and set. `between` catches values in the wrong unit."""
    return field(default=default, metadata={"unit": unit, "meaning": meaning, "range": between})


@dataclass(frozen=True)
class Model(ABC):
    """A forward model. Instances are hashable, so their lookup tables can be cached."""

    name: ClassVar[str]
    rocks: ClassVar[str]
    default_clay: ClassVar[float]

    def __post_init__(self) -> None:
        for spec in fields(self):
            value, (low, high) = getattr(self, spec.name), spec.metadata["range"]
            if not (math.isfinite(value) and low <= value <= high):
                raise InputError(
                    f"{spec.name} = {value:g} is out of range for the model {self.name}.",
                    f"Give a value from {low:g} to {high:g} {spec.metadata['unit']}".strip() + ".",
                )

    @property
    def parameters(self) -> list[Parameter]:
        return [
            Parameter(f.name, getattr(self, f.name), f.metadata["unit"], f.metadata["meaning"])
            for f in fields(self)
        ]

    @property
    @abstractmethod
    def porosity_range(self) -> tuple[float, float]:
        """The lowest and highest porosity that the model describes."""

    @property
    def shale_line(self) -> float:
        """The largest share of the solid that may be clay."""
        return 1.0

    @abstractmethod
    def surfaces(self, porosity: Float64, clay: Float64) -> dict[str, Float64]:
        """P-wave velocity in m/s under the key "estimate", and "lower" and "upper" if bounded.

        `porosity` and `clay` are fractions of the whole rock and broadcast together. No surface
        may rise with porosity, so the lower velocity surface gives the lower porosity.
        """
