"""Model a brine-filled mixture of sand and shale between elastic bounds (Flatøy 2016)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.models.base import Model, Surfaces, from_zero_to
from seisporo.models.brine import BrineFilled
from seisporo.models.parameters import parameter
from seisporo.rockphysics.elastic import (
    Values,
    hashin_shtrikman,
    p_wave_modulus,
    reuss_average,
    voigt_average,
    wave_velocity,
)


@dataclass(frozen=True)
class Bounds(BrineFilled, Model):
    """Hashin-Shtrikman bounds for sand, blended linearly with clay into one shale curve."""

    name = "bounds"
    calibrated: ClassVar = {"clay_modulus": 0.2}
    rocks = "Brine-filled sand and shale, between Hashin-Shtrikman bounds (Flatøy 2016)"
    default_clay = 0.35

    quartz_bulk: float = parameter(37.0, "GPa", "bulk modulus of the grains", between=(10, 200))
    quartz_shear: float = parameter(44.0, "GPa", "shear modulus of the grains", between=(1, 200))
    mineral_density: float = parameter(2.65, "g/cm3", "density of grains and clay", between=(2, 6))
    clay_modulus: float = parameter(33.4, "GPa", "c33 of pure clay", between=(6, 200))
    shale_clay: float = parameter(0.8, "", "share of clay in the solid of shale", between=(0.1, 1))
    shale_exponent: float = parameter(5.2, "", "shale's exponent k with no clay", between=(1, 20))
    shale_exponent_slope: float = parameter(1.3, "", "fall of k per unit clay", between=(-10, 10))
    max_porosity: float = parameter(0.48, "", "highest porosity", between=(0.05, 0.9))

    porosity_range = from_zero_to("max_porosity")

    @property
    def shale_line(self) -> float:
        return self.shale_clay

    @property
    def shale_modulus(self) -> Values:
        """The modulus c33 of shale without pores, in GPa (eq. 4)."""
        return reuss_average(self._quartz_modulus, self.clay_modulus, self.shale_clay)

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        density = voigt_average(self.mineral_density, self.fluid.density, porosity)
        clay_in_shale = self.shale_clay * (1 - porosity)
        shale = self._shale_velocity(porosity, clay_in_shale, density)
        shaliness = np.minimum(clay / clay_in_shale, 1)
        velocities = {
            name: (1 - shaliness) * wave_velocity(modulus, density) + shaliness * shale
            for name, modulus in self._sand_moduli(porosity).items()
        }
        return {**velocities, "density": density}

    @property
    def _quartz_modulus(self) -> Values:
        return p_wave_modulus(self.quartz_bulk, self.quartz_shear)

    def _sand_moduli(self, porosity: Float64) -> dict[str, Values]:
        """Return the P-wave moduli of clean sand.

        These are both bounds (eqs. 1, 2) and their Hill average (eq. 9).
        """
        quartz, fluid = (self.quartz_bulk, self.quartz_shear), self.fluid.moduli
        upper = p_wave_modulus(*hashin_shtrikman(quartz, fluid, porosity))
        # The lower bound is a suspension, which loses all shear strength with the first pore.
        suspension = reuss_average(self.quartz_bulk, self.fluid.bulk, porosity)
        lower = np.where(porosity == 0, upper, suspension)
        return {"velocity": (lower + upper) / 2, "velocity_lower": lower, "velocity_upper": upper}

    def _shale_velocity(self, porosity: Float64, clay: Float64, density: Values) -> Float64:
        """Return the velocity across the bedding (eqs. 3, 5, 11), never below the fluid's."""
        exponent = self.shale_exponent - self.shale_exponent_slope * clay
        velocity = wave_velocity(self.shale_modulus * (1 - porosity) ** exponent, density)
        return np.maximum(velocity, wave_velocity(self.fluid.bulk, self.fluid.density))


@dataclass(frozen=True)
class Bounds2016(Bounds):
    """`Bounds` as published. The paper omits its clay modulus, so this one matches Figure 13."""

    name = "bounds-2016"
    rocks = "As `bounds`, with the softer clay that reproduces the published example"
    default_clay = 0.5

    clay_modulus: float = parameter(26.473, "GPa", "c33 of pure clay", between=(6, 200))
