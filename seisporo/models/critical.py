"""Model a frame that softens linearly and falls apart at critical porosity (Nur et al. 1998)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.models.base import Surfaces, from_zero_to, saturated
from seisporo.models.frame import FrameModel
from seisporo.models.parameters import choice, parameter

# Critical porosities are those of section 2 in Dvorkin's notes, which name no minerals. Quartz and
# calcite are taken from Walls et al., and the other minerals have round, typical values.
_ROCKS = {
    "sandstone": (0.40, 36.6, 45, 2.65),
    "limestone": (0.40, 65, 27.1, 2.71),
    "dolomite": (0.40, 95, 45, 2.87),
    "pumice": (0.80, 38, 30, 2.35),
    "chalk": (0.65, 65, 27.1, 2.71),
    "rock-salt": (0.40, 25, 15, 2.16),
    "cracked-igneous": (0.05, 55, 35, 2.65),
    "oceanic-basalt": (0.20, 80, 40, 2.95),
    "sintered-glass-beads": (0.40, 46, 29, 2.48),
    "glass-foam": (0.90, 46, 29, 2.48),
}
_COLUMNS = ("critical_porosity", "mineral_bulk", "mineral_shear", "mineral_density")


@dataclass(frozen=True)
class CriticalPorosity(FrameModel):
    name = "critical-porosity"
    calibrated: ClassVar = {"critical_porosity": 0.1}
    rocks = "Consolidated rock of ten kinds, up to its critical porosity (Nur et al. 1998)"

    rock: str = choice(
        "sets the critical porosity and the grains",
        {rock: dict(zip(_COLUMNS, row, strict=True)) for rock, row in _ROCKS.items()},
    )
    critical_porosity: float = parameter(
        0.4, "", "porosity at which the frame falls apart", between=(0.01, 0.95)
    )

    porosity_range = from_zero_to("critical_porosity")

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        solid = self._grains(porosity, clay)
        intact = np.maximum(1 - porosity / self.critical_porosity, 0)
        return saturated((intact * solid.bulk, intact * solid.shear), solid, self.fluid, porosity)
