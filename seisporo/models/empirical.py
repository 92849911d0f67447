"""Define the empirical models. The first three are in sections 5 and 6 of Dvorkin's notes."""

from dataclasses import dataclass
from typing import ClassVar

from seisporo.core.arrays import Float64
from seisporo.models.base import Model, Surfaces, clay_share, from_zero_to
from seisporo.models.brine import brine_density
from seisporo.models.parameters import choice, parameter
from seisporo.rockphysics.elastic import Values, reuss_average, voigt_average

_SOLID = (2000, 9000)


@dataclass(frozen=True)
class Wyllie(Model):
    """The time average, 1/V = (1 - porosity)/V_solid + porosity/V_fluid."""

    name = "wyllie"
    calibrated: ClassVar = {"matrix_velocity": 0.08, "fluid_velocity": 0.2}
    rocks = "Consolidated rock, by the time average (Wyllie et al. 1956)"

    matrix_velocity: float = parameter(6038.0, "m/s", "velocity of the grains", between=_SOLID)
    clay_velocity: float = parameter(3412.0, "m/s", "velocity of pure clay", between=_SOLID)
    fluid_velocity: float = parameter(
        1500.0, "m/s", "velocity of the pore fluid", between=(300, 2000)
    )
    max_porosity: float = parameter(0.4, "", "highest porosity", between=(0.05, 0.9))

    porosity_range = from_zero_to("max_porosity")

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        solid = self._solid_velocity(porosity, clay)
        return {"velocity": reuss_average(solid, self.fluid_velocity, porosity)}

    def _solid_velocity(self, porosity: Float64, clay: Float64) -> Values:
        return reuss_average(self.matrix_velocity, self.clay_velocity, clay_share(porosity, clay))


@dataclass(frozen=True)
class Raymer(Wyllie):
    """Raymer's relation, V = (1 - porosity)^2 V_solid + porosity V_fluid."""

    name = "raymer"
    rocks = "Consolidated sandstone below a porosity of 0.37 (Raymer et al. 1980)"

    max_porosity: float = parameter(0.37, "", "highest porosity", between=(0.05, 0.37))

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        solid = self._solid_velocity(porosity, clay)
        return {"velocity": (1 - porosity) ** 2 * solid + porosity * self.fluid_velocity}


_HAN_COEFFICIENTS = ("vp", "vp_per_porosity", "vp_per_clay", "vs", "vs_per_porosity", "vs_per_clay")
_HAN_FITS = {
    "saturated": dict(zip(_HAN_COEFFICIENTS, (5590, 6930, 2180, 3520, 4910, 1890), strict=True)),
    "dry": dict(zip(_HAN_COEFFICIENTS, (5410, 6350, 2870, 3570, 4570, 1830), strict=True)),
}


@dataclass(frozen=True)
class Han(Model):
    """Han's regression, in which velocity falls linearly with porosity and with clay."""

    name = "han"
    calibrated: ClassVar = {"vp": 0.06, "vp_per_porosity": 0.15}
    rocks = "Consolidated shaly sandstone at 40 MPa, with clay up to 0.5 (Han 1986)"

    fit: str = choice("which set of coefficients", _HAN_FITS)
    vp: float = parameter(5590.0, "m/s", "Vp with no pores or clay", between=_SOLID)
    vp_per_porosity: float = parameter(
        6930.0, "m/s", "fall of Vp per unit porosity", between=(500, 15000)
    )
    vp_per_clay: float = parameter(2180.0, "m/s", "fall of Vp per unit clay", between=(0, 5000))
    vs: float = parameter(3520.0, "m/s", "Vs with no pores or clay", between=(1000, 6000))
    vs_per_porosity: float = parameter(
        4910.0, "m/s", "fall of Vs per unit porosity", between=(500, 15000)
    )
    vs_per_clay: float = parameter(1890.0, "m/s", "fall of Vs per unit clay", between=(0, 5000))
    max_porosity: float = parameter(0.3, "", "highest porosity", between=(0.05, 0.5))

    porosity_range = from_zero_to("max_porosity")
    max_clay = 0.5

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        clay = clay_share(porosity, clay) * (1 - porosity)
        return {
            "velocity": self.vp - self.vp_per_porosity * porosity - self.vp_per_clay * clay,
            "shear_velocity": self.vs - self.vs_per_porosity * porosity - self.vs_per_clay * clay,
        }


@dataclass(frozen=True)
class Gardner(Model):
    """Gardner's rule, density = factor V^exponent, for a mix of grains and fluid."""

    name = "gardner"
    calibrated: ClassVar = {"factor": 0.04}
    rocks = "Any brine-filled sediment, through its density, by Gardner's rule"
    default_clay = None

    factor: float = parameter(0.31, "", "factor that gives g/cm3 from m/s", between=(0.02, 2))
    exponent: float = parameter(0.25, "", "exponent of velocity", between=(0.05, 0.6))
    mineral_density: float = parameter(2.65, "g/cm3", "density of the grains", between=(2, 6))
    fluid_density: float = brine_density()
    max_porosity: float = parameter(0.45, "", "highest porosity", between=(0.05, 0.9))

    porosity_range = from_zero_to("max_porosity")

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        density = voigt_average(self.mineral_density, self.fluid_density, porosity)
        return {"velocity": (density / self.factor) ** (1 / self.exponent), "density": density}
