"""Define what the engine needs from a rock-physics model."""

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
"""The highest net stress in a table, in MPa. Higher stress is clipped to this value."""
Surfaces = Mapping[str, Values]


@dataclass(frozen=True)
class BaseModel(Parameterised, ABC):
    """The properties that every model has, whether it takes porosity or predicts it."""

    name: ClassVar[str] = "custom"
    rocks: ClassVar[str] = ""
    default_clay: ClassVar[float | None] = 0.0
    """The clay fraction to use when none is given, or None for a model that takes no clay."""
    calibrated: ClassVar[Mapping[str, float]] = MappingProxyType({})
    """The parameters that a calibration fits, each with the prior standard deviation of its log."""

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
        """The clay fraction above which a sample is flagged as outside the model's range."""
        return 1.0

    @property
    def shale_line(self) -> float:
        """The largest share of the solid that may be clay."""
        return 1.0

    @property
    def densities(self) -> tuple[float, float]:
        """The densities of grains and pore fluid in g/cm3, for porosity from a density log."""
        return getattr(self, "mineral_density", 2.65), getattr(self, "fluid_density", BRINE_DENSITY)

    def _require(self, holds: bool, rule: str) -> None:
        if not holds:
            raise InputError(f"The parameters of the model {self.name} do not fit together.", rule)


@dataclass(frozen=True)
class Model(BaseModel):
    """The base class of a forward model, which predicts velocity from porosity, clay and stress.

    Subclass it, and pass an instance wherever the name of a model is accepted. A subclass must
    define `porosity_range` and `surfaces`. If it is a frozen dataclass, it may declare fields with
    `parameter`, which the option `params` can then set.

    Attributes:
        porosity_range: The lowest and highest porosity that the model describes.
        name: The name of the model in summaries and stores.
        default_clay: The clay fraction to use when none is given, or None if it takes no clay.
        stress_range: The range of net stress in MPa, or None if the model takes no stress.
        calibrated: The parameters that a calibration may fit, each with the prior standard
            deviation of its logarithm, such as ``{"slope": 0.2}`` for about 20%.
    """

    @abstractmethod
    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        """Return the P-wave velocity in m/s under the key "velocity".

        Velocity must not rise with porosity. A model with bounds adds "velocity_lower" and
        "velocity_upper", and any model may add "shear_velocity", "density" (g/cm3), "dry_bulk" and
        "dry_shear" (GPa). The arguments broadcast together. `porosity` and `clay` are fractions of
        the whole rock, and `stress` is net stress in MPa.
        """


def clay_share(porosity: Float64, clay: Float64) -> Float64:
    """Return clay as a share of the solid, limited to 1."""
    return np.minimum(clay / (1 - porosity), 1)


def saturated(dry: Moduli, solid: Phase, fluid: Phase, porosity: Values) -> dict[str, Values]:
    """Return the surfaces of a dry frame that is filled with `fluid` by Gassmann's equation."""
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
