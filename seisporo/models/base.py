"""What the engine needs from a rock-physics model."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError
from seisporo.models.brine import BRINE_DENSITY
from seisporo.models.parameters import Parameterised
from seisporo.rockphysics.elastic import (
    Moduli,
    Phase,
    Values,
    gassmann,
    p_wave_modulus,
    voigt_average,
    wave_velocity,
)

MAX_STRESS = 100.0
"""In MPa. Tables end here, and higher stress is held at it."""
Surfaces = Mapping[str, Values]


@dataclass(frozen=True)
class BaseModel(Parameterised, ABC):
    """What every model states about itself, whichever way its forward function runs."""

    name: ClassVar[str] = "custom"
    rocks: ClassVar[str] = ""
    default_clay: ClassVar[float | None] = 0.0
    """None for a model that takes no clay."""
    calibrated: ClassVar[Mapping[str, float]] = MappingProxyType({})
    """The parameters that a calibration fits, each with the prior spread of its logarithm."""

    @property
    @abstractmethod
    def porosity_range(self) -> tuple[float, float]:
        """The lowest and highest porosity that the model describes."""

    @property
    def stress_range(self) -> tuple[float, float] | None:
        """The net stress in MPa over which the model holds, or None if it takes no stress."""
        return None

    @property
    def max_clay(self) -> float:
        """More clay than this is flagged as outside the model's range."""
        return 1.0

    @property
    def shale_line(self) -> float:
        """The largest share of the solid that may be clay."""
        return 1.0

    @property
    def densities(self) -> tuple[float, float]:
        """Of grains and pore fluid in g/cm3, to turn a density log into porosity."""
        return getattr(self, "mineral_density", 2.65), getattr(self, "fluid_density", BRINE_DENSITY)

    def _require(self, holds: bool, rule: str) -> None:
        if not holds:
            raise InputError(f"The parameters of the model {self.name} do not fit together.", rule)


@dataclass(frozen=True)
class Model(BaseModel):
    """A forward model. Subclass it, and pass an instance wherever a model's name is taken.

    A subclass gives `porosity_range` and `surfaces`. It may also set `name`, `default_clay`, and
    `stress_range` (in MPa) if it depends on stress. As a frozen dataclass it may declare fields
    with `parameter`, which `params` can then set, and list in `calibrated` those that wells may
    move, such as ``{"slope": 0.2}`` for about 20%.
    """

    @abstractmethod
    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        """P-wave velocity in m/s under the key "velocity". It may not rise with porosity.

        A model with bounds adds "velocity_lower" and "velocity_upper", and any model may add
        "shear_velocity", "density" (g/cm3), "dry_bulk" and "dry_shear" (GPa). The arguments
        broadcast together: fractions of the whole rock, and net stress in MPa.
        """


def clay_share(porosity: Float64, clay: Float64) -> Float64:
    """Clay as a share of the solid. Past the shale line, all of it."""
    return np.minimum(clay / (1 - porosity), 1)


def saturated(dry: Moduli, solid: Phase, fluid: Phase, porosity: Values) -> dict[str, Values]:
    """The surfaces of a dry frame once Gassmann's equation has filled it."""
    bulk = gassmann(dry[0], solid.bulk, fluid.bulk, porosity)
    density = voigt_average(solid.density, fluid.density, porosity)
    return {
        "velocity": wave_velocity(p_wave_modulus(bulk, dry[1]), density),
        "shear_velocity": wave_velocity(dry[1], density),
        "density": density,
        "dry_bulk": dry[0],
        "dry_shear": dry[1],
    }


def from_zero_to(name: str) -> Any:
    """Declare a `porosity_range` that ends at the parameter `name`."""
    return property(lambda model: (0.0, getattr(model, name)))
