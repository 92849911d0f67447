"""Declare the minerals that the models of a dry frame have in common."""

from dataclasses import dataclass

from seisporo.core.arrays import Float64
from seisporo.models.base import Model, clay_share
from seisporo.models.brine import BrineFilled, brine_bulk
from seisporo.models.parameters import parameter
from seisporo.rockphysics.elastic import Phase, mix_minerals

MODULUS, DENSITY = (1, 200), (1.5, 6)


@dataclass(frozen=True)
class FrameModel(BrineFilled, Model):
    """A dry-frame model, with the quartz and clay of Table 1 in Walls, Dvorkin and Smith."""

    mineral_bulk: float = parameter(36.6, "GPa", "bulk modulus of the grains", between=MODULUS)
    mineral_shear: float = parameter(45.0, "GPa", "shear modulus of the grains", between=MODULUS)
    mineral_density: float = parameter(2.65, "g/cm3", "density of the grains", between=DENSITY)
    clay_bulk: float = parameter(20.9, "GPa", "bulk modulus of clay", between=MODULUS)
    clay_shear: float = parameter(6.85, "GPa", "shear modulus of clay", between=MODULUS)
    clay_density: float = parameter(2.58, "g/cm3", "density of clay", between=DENSITY)
    fluid_bulk: float = brine_bulk(2.25)

    @property
    def _mineral(self) -> Phase:
        return Phase(self.mineral_bulk, self.mineral_shear, self.mineral_density)

    @property
    def _clay(self) -> Phase:
        return Phase(self.clay_bulk, self.clay_shear, self.clay_density)

    def _grains(self, porosity: Float64, clay: Float64) -> Phase:
        share = clay_share(porosity, clay)
        return mix_minerals([self._mineral, self._clay], [1 - share, share])
