"""Model chalk between modified Hashin-Shtrikman bounds (Walls, Dvorkin and Smith)."""

from dataclasses import dataclass
from typing import ClassVar

from seisporo.core.arrays import Float64
from seisporo.models.base import Surfaces, clay_share, from_zero_to, saturated
from seisporo.models.brine import FLUID_DENSITY, FLUID_MODULUS, brine_bulk, brine_density
from seisporo.models.frame import DENSITY, MODULUS, FrameModel
from seisporo.models.parameters import choice, parameter
from seisporo.rockphysics.elastic import (
    Moduli,
    Phase,
    Values,
    gassmann,
    hashin_shtrikman,
    mix_minerals,
    p_wave_modulus,
    reuss_average,
    voigt_average,
    wave_velocity,
)
from seisporo.rockphysics.granular import contact_cement, fill_pack


@dataclass(frozen=True)
class Chalk(FrameModel):
    """Chalk by eqs. 2 and 3, with Table 1. The estimate is the upper curve, which fits Ekofisk."""

    name = "chalk"
    calibrated: ClassVar = {"end_bulk": 0.3, "end_shear": 0.3}
    rocks = "Chalk and limestone with quartz, clay, brine and oil (Walls, Dvorkin and Smith)"

    mineral_bulk: float = parameter(65.0, "GPa", "bulk modulus of calcite", between=MODULUS)
    mineral_shear: float = parameter(27.1, "GPa", "shear modulus of calcite", between=MODULUS)
    mineral_density: float = parameter(2.71, "g/cm3", "density of calcite", between=DENSITY)
    fluid_bulk: float = brine_bulk(2.627)
    fluid_density: float = brine_density(0.997)
    quartz: float = parameter(
        0.0, "", "share of quartz in the solid that is not clay", between=(0, 1)
    )
    quartz_bulk: float = parameter(36.6, "GPa", "bulk modulus of quartz", between=MODULUS)
    quartz_shear: float = parameter(45.0, "GPa", "shear modulus of quartz", between=MODULUS)
    quartz_density: float = parameter(2.65, "g/cm3", "density of quartz", between=DENSITY)
    oil_saturation: float = parameter(0.0, "", "share of the pores that holds oil", between=(0, 1))
    oil_bulk: float = parameter(0.997, "GPa", "bulk modulus of the oil", between=FLUID_MODULUS)
    oil_density: float = parameter(0.65, "g/cm3", "density of the oil", between=FLUID_DENSITY)
    end_member: str = choice("the dry rock at end_porosity", ["given", "contact-cement"])
    end_porosity: float = parameter(0.4, "", "highest porosity", between=(0.1, 0.7))
    end_bulk: float = parameter(
        4.0, "GPa", "bulk modulus of a given end member", between=(0.05, 30)
    )
    end_shear: float = parameter(
        4.0, "GPa", "shear modulus of a given end member", between=(0.05, 30)
    )
    critical_porosity: float = parameter(
        0.42, "", "critical porosity, for contact cement", between=(0.2, 0.75)
    )
    contacts: float = parameter(9.0, "", "number of contacts of each grain", between=(2, 25))
    substitution: str = choice("how fluid fills the frame", ["gassmann", "p-wave"])

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require(
            self.end_member == "given" or self.end_porosity < self.critical_porosity,
            "Keep end_porosity below critical_porosity; the paper has it 0.02 below.",
        )

    porosity_range = from_zero_to("end_porosity")

    @property
    def densities(self) -> tuple[float, float]:
        grains = voigt_average(self.mineral_density, self.quartz_density, self.quartz)
        return float(grains), float(self.fluid.density)

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        solid = self._grains(porosity, clay)
        end = self._end_member(solid)
        stiff = hashin_shtrikman(solid.moduli, end, porosity / self.end_porosity)
        soft = fill_pack(end, solid.moduli, self.end_porosity, porosity)
        upper, lower = (self._filled(dry, solid, porosity) for dry in (stiff, soft))
        return upper | {"velocity_lower": lower["velocity"], "velocity_upper": upper["velocity"]}

    @property
    def fluid(self) -> Phase:
        """The pore fluid, which is brine and oil finely mixed."""
        bulk = reuss_average(self.fluid_bulk, self.oil_bulk, self.oil_saturation)
        density = voigt_average(self.fluid_density, self.oil_density, self.oil_saturation)
        return Phase(bulk, 0.0, density)

    def _grains(self, porosity: Float64, clay: Float64) -> Phase:
        share = clay_share(porosity, clay)
        quartz = Phase(self.quartz_bulk, self.quartz_shear, self.quartz_density)
        fractions = [(1 - share) * (1 - self.quartz), (1 - share) * self.quartz, share]
        return mix_minerals([self._mineral, quartz, self._clay], fractions)

    def _end_member(self, solid: Phase) -> Moduli:
        if self.end_member == "given":
            return self.end_bulk, self.end_shear
        pack = self.critical_porosity, self.contacts, self.end_porosity
        return contact_cement(solid.moduli, self._mineral.moduli, *pack)

    def _filled(self, dry: Moduli, solid: Phase, porosity: Float64) -> dict[str, Values]:
        rock = saturated(dry, solid, self.fluid, porosity)
        if self.substitution == "p-wave":
            frame, grains = p_wave_modulus(*dry), p_wave_modulus(*solid.moduli)
            modulus = gassmann(frame, grains, self.fluid.bulk, porosity)
            rock["velocity"] = wave_velocity(modulus, rock["density"])
        return rock
