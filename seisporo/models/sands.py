"""Model sands as packs of spheres, loose or cemented (section 10 of Dvorkin's notes)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.models.base import MAX_STRESS, Surfaces, from_zero_to, saturated
from seisporo.models.frame import DENSITY, MODULUS, FrameModel
from seisporo.models.parameters import parameter
from seisporo.rockphysics.elastic import Moduli, Phase, Values, mix_minerals
from seisporo.rockphysics.granular import contact_cement, fill_pack, hertz_mindlin, open_pack


@dataclass(frozen=True)
class Pack(FrameModel):
    critical_porosity: float = parameter(0.4, "", "porosity of the loose pack", between=(0.2, 0.6))
    contacts: float = parameter(9.0, "", "number of contacts of each grain", between=(2, 25))


@dataclass(frozen=True)
class FriableSand(Pack):
    """The lower bound between a Hertz-Mindlin pack and its mineral (eqs. 3.10.2, 3.10.3)."""

    name = "friable-sand"
    calibrated: ClassVar = {"contacts": 0.3}
    rocks = "Uncemented sand that loses porosity through poor sorting (Dvorkin and Nur 1996)"

    porosity_range = from_zero_to("critical_porosity")
    stress_range = 0.01, MAX_STRESS  # 0.01 MPa is a metre of burial, where grains hardly touch

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        solid = self._grains(porosity, clay)
        pack = hertz_mindlin(solid.moduli, self.critical_porosity, self.contacts, stress)
        return saturated(self._frame(pack, solid, porosity), solid, self.fluid, porosity)

    def _frame(self, pack: Moduli, solid: Phase, porosity: Float64) -> Moduli:
        return fill_pack(pack, solid.moduli, self.critical_porosity, porosity)


@dataclass(frozen=True)
class MarineSediment(FriableSand):
    """`FriableSand`, extended above the critical porosity by a pack with voids (eq. 3.10.5)."""

    name = "marine-sediment"
    rocks = "Soft mud and sand near the seabed, also above critical porosity (Dvorkin et al. 1999)"

    # Velocity has its minimum near 0.75, and says next to nothing about porosity around it.
    max_porosity: float = parameter(0.7, "", "highest porosity", between=(0.2, 0.9))

    porosity_range = from_zero_to("max_porosity")

    def _frame(self, pack: Moduli, solid: Phase, porosity: Float64) -> Moduli:
        critical = self.critical_porosity
        filled = super()._frame(pack, solid, np.minimum(porosity, critical))
        return open_pack(filled, critical, np.maximum(porosity, critical))


@dataclass(frozen=True)
class Cemented(Pack):
    cement_bulk: float = parameter(36.6, "GPa", "bulk modulus of the cement", between=MODULUS)
    cement_shear: float = parameter(45.0, "GPa", "shear modulus of the cement", between=MODULUS)
    cement_density: float = parameter(2.65, "g/cm3", "density of the cement", between=DENSITY)

    def _cemented(
        self, porosity: Float64, clay: Float64, pack_porosity: Values
    ) -> tuple[Moduli, Phase]:
        """Return the dry moduli of the pack cemented to `pack_porosity`, and the rock's solid."""
        grains = self._grains(porosity, clay)
        cement = Phase(self.cement_bulk, self.cement_shear, self.cement_density)
        critical = self.critical_porosity
        pack = contact_cement(grains.moduli, cement.moduli, critical, self.contacts, pack_porosity)
        share = (critical - pack_porosity) / (1 - porosity)
        return pack, mix_minerals([grains, cement], [1 - share, share])


@dataclass(frozen=True)
class ContactCement(Cemented):
    """A pack that loses all porosity below the critical value to a coat of cement (eq. 3.10.1)."""

    name = "contact-cement"
    calibrated: ClassVar = {"contacts": 0.2}
    rocks = "Well-sorted sand of high porosity, stiffened by cement (Dvorkin and Nur 1996)"

    # The theory is one of thin coats: it does not reach the mineral at zero porosity.
    min_porosity: float = parameter(0.2, "", "lowest porosity", between=(0.05, 0.55))

    def __post_init__(self) -> None:
        super().__post_init__()
        rule = "Keep min_porosity below critical_porosity."
        self._require(self.min_porosity < self.critical_porosity, rule)

    @property
    def porosity_range(self) -> tuple[float, float]:
        return self.min_porosity, self.critical_porosity

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        return saturated(*self._cemented(porosity, clay, porosity), self.fluid, porosity)


@dataclass(frozen=True)
class ConstantCement(Cemented):
    """A pack that loses porosity to cement down to `end_porosity`, then to sorting (eq. 3.10.4)."""

    name = "constant-cement"
    calibrated: ClassVar = {"contacts": 0.2, "cement_shear": 0.4}
    rocks = "Sand with a fixed, small amount of cement and varied sorting (Avseth et al. 1998)"

    end_porosity: float = parameter(0.37, "", "porosity of the cemented pack", between=(0.15, 0.6))

    def __post_init__(self) -> None:
        super().__post_init__()
        rule = "Keep end_porosity below critical_porosity."
        self._require(self.end_porosity < self.critical_porosity, rule)

    porosity_range = from_zero_to("end_porosity")

    def surfaces(self, porosity: Float64, clay: Float64, stress: Float64) -> Surfaces:
        pack, solid = self._cemented(porosity, clay, self.end_porosity)
        dry = fill_pack(pack, solid.moduli, self.end_porosity, porosity)
        return saturated(dry, solid, self.fluid, porosity)
