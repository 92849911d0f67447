"""Model sand and shale dispersed in each other, to yield both porosity and clay (Helle 2018)."""

from abc import abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.models.base import BaseModel, Surfaces, clay_share, saturated
from seisporo.models.brine import BrineFilled
from seisporo.models.frame import DENSITY, MODULUS
from seisporo.models.parameters import choice, parameter
from seisporo.rockphysics.elastic import (
    Phase,
    hashin_shtrikman,
    mix_minerals,
    p_wave_modulus,
    voigt_and_reuss,
    wave_velocity,
)
from seisporo.rockphysics.granular import contacts_per_grain, hertz_mindlin

BRANCHES = ("matrix", "grain")
# Tables 4.1 and 5.1 are from the laboratory, and Table 5.2 from well 6608/10-3.
_LABORATORY = {
    "stresses": (9.0, 19.0, 29.0, 39.0, 49.0),
    "sand_porosity": (0.3598, 0.3459, 0.3368, 0.3287, 0.3206),
    "shale_porosity": (0.4739, 0.3739, 0.2999, 0.2438, 0.2038),
}
_WELL = {
    "stresses": (9.0, 19.0, 27.0),
    "sand_porosity": (0.36, 0.36, 0.32),
    "shale_porosity": (0.45, 0.55, 0.25),
}
_LABORATORY_WEIGHT, _WELL_WEIGHT = (0.07, 0.08, 0.1, 0.11, 0.12), (0.11, 0.14, 0.3)
_TABLE = "sets the lists against stress"


@dataclass(frozen=True)
class Mixture(BrineFilled, BaseModel):
    """A model in which, at a given stress, the amount of shale sets porosity, clay and velocity.

    Velocity peaks where shale just fills the pores of the sand. One branch falls from there to
    clean sand, and the other to pure shale. Constants are those of Table 4.2.
    """

    default_clay = None
    _lists: ClassVar[tuple[str, ...]] = ("sand_porosity", "shale_porosity")

    branch: str = choice("which solution is `porosity`, by what bears the load", BRANCHES)
    table: str = choice(_TABLE, {"laboratory": _LABORATORY, "norne": _WELL})
    stresses: tuple[float, ...] = parameter(
        _LABORATORY["stresses"], "MPa", "net stress", between=(0, 100)
    )
    sand_porosity: tuple[float, ...] = parameter(
        _LABORATORY["sand_porosity"],
        "",
        "porosity of clean sand at each stress",
        between=(0.05, 0.6),
    )
    shale_porosity: tuple[float, ...] = parameter(
        _LABORATORY["shale_porosity"],
        "",
        "porosity of pure shale at each stress",
        between=(0.02, 0.8),
    )
    quartz_bulk: float = parameter(38.0, "GPa", "bulk modulus of the sand", between=MODULUS)
    quartz_shear: float = parameter(44.0, "GPa", "shear modulus of the sand", between=MODULUS)
    quartz_density: float = parameter(2.64, "g/cm3", "density of the sand", between=DENSITY)
    clay_density: float = parameter(2.35, "g/cm3", "density of clay", between=DENSITY)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require(
            len(self.stresses) > 0 and all(a < b for a, b in pairwise(self.stresses)),
            "List stresses in rising order.",
        )
        for name in self._lists:
            rule = f"Give {name} one value, or one for each of the {len(self.stresses)} stresses."
            self._require(len(getattr(self, name)) in (1, len(self.stresses)), rule)

    @property
    def porosity_range(self) -> tuple[float, float]:
        """The range of porosity over all stresses."""
        return 0.0, max(*self.sand_porosity, *self.shale_porosity)

    @property
    def densities(self) -> tuple[float, float]:
        return self.quartz_density, self.fluid_density

    @property
    def stress_range(self) -> tuple[float, float]:
        return self.stresses[0], self.stresses[-1]

    def end_clay(self, stress: Float64) -> dict[str, Float64]:
        """Return the clay fraction at the "peak" of velocity, and at the far end of each branch."""
        in_shale = 1 - self._at(self.shale_porosity, stress)
        peak = self._at(self.sand_porosity, stress) * in_shale
        return {"grain": 0 * in_shale, "peak": peak, "matrix": in_shale}

    def has_peak(self, stress: Float64) -> bool:
        """Return whether velocity rises all the way from clean sand to the peak, at each stress."""
        clay = np.linspace(0, 1, 21)[:, np.newaxis] * self.end_clay(stress)["peak"]
        return bool((np.diff(self.curve(clay, stress)["velocity"], axis=0) > 0).all())

    def curve(self, clay: Float64, stress: Float64) -> Surfaces:
        """Return porosity (eqs. 2.38 to 2.40), velocity and density for a mineral `clay` share."""
        sand = self._at(self.sand_porosity, stress)
        in_shale = self._at(self.shale_porosity, stress)
        shale = clay / (1 - in_shale)
        porosity = np.where(shale < sand, sand - clay, shale * in_shale)
        return {"porosity": porosity, **self._elastic(porosity, clay, shale, stress)}

    @abstractmethod
    def _elastic(
        self, porosity: Float64, clay: Float64, shale: Float64, stress: Float64
    ) -> Surfaces:
        """Return velocity and density. `shale` is the rock's share of clay with its pores."""

    def _at(self, values: tuple[float, ...], stress: Float64) -> Float64:
        """Interpolate `values` linearly between the listed stresses, and hold them beyond."""
        listed = np.broadcast_to(values, len(self.stresses))
        return np.asarray(np.interp(stress, self.stresses, listed))


@dataclass(frozen=True)
class Textural(Mixture):
    """Dvorkin's textural sorting (eqs. 2.9 to 2.37)."""

    name = "textural"
    calibrated: ClassVar = {"sand_porosity": 0.15, "shale_porosity": 0.2}
    rocks = "Uncemented sand and clay, as two packs of spheres; gives clay too (Helle 2018)"

    clay_bulk: float = parameter(25.0, "GPa", "bulk modulus of clay", between=MODULUS)
    clay_shear: float = parameter(8.0, "GPa", "shear modulus of clay", between=MODULUS)

    def _elastic(
        self, porosity: Float64, clay: Float64, shale: Float64, stress: Float64
    ) -> Surfaces:
        quartz = Phase(self.quartz_bulk, self.quartz_shear, self.quartz_density)
        mineral = Phase(self.clay_bulk, self.clay_shear, self.clay_density)
        sand = self._at(self.sand_porosity, stress)
        sand_pack, shale_pack = (
            hertz_mindlin(grain.moduli, pores, contacts_per_grain(pores), stress)
            for grain, pores in ((quartz, sand), (mineral, self._at(self.shale_porosity, stress)))
        )
        # On each branch one of these two mixes is at its end, so together they cover both.
        in_matrix = hashin_shtrikman(shale_pack, quartz.moduli, 1 - np.maximum(shale, sand))
        dry = hashin_shtrikman(sand_pack, in_matrix, np.minimum(shale / sand, 1))
        share = clay_share(porosity, clay)
        solid = mix_minerals([quartz, mineral], [1 - share, share])
        return saturated(dry, solid, self.fluid, porosity)


@dataclass(frozen=True)
class BoundAveraging(Mixture):
    """A model whose c33 is a fixed share of the way from Reuss to Voigt (eqs. 2.47 to 2.50)."""

    name = "bam"
    calibrated: ClassVar = {"sand_porosity": 0.15, "shale_porosity": 0.2, "weight": 0.4}
    rocks = "Uncemented sand and clay, by bound averaging; gives clay too (Helle 2018)"
    _lists = (*Mixture._lists, "weight")

    table: str = choice(
        _TABLE,
        {
            "laboratory": _LABORATORY | {"weight": _LABORATORY_WEIGHT},
            "norne": _WELL | {"weight": _WELL_WEIGHT},
        },
    )
    weight: tuple[float, ...] = parameter(
        _LABORATORY_WEIGHT, "", "weight of the Voigt bound at each stress", between=(0, 1)
    )
    clay_modulus: float = parameter(33.4, "GPa", "c33 of pure clay", between=(6, 200))

    def _elastic(
        self, porosity: Float64, clay: Float64, shale: Float64, stress: Float64
    ) -> Surfaces:
        fractions = [1 - clay - porosity, clay, porosity]
        quartz = p_wave_modulus(self.quartz_bulk, self.quartz_shear)
        voigt, reuss = voigt_and_reuss([quartz, self.clay_modulus, self.fluid.bulk], fractions)
        densities = [self.quartz_density, self.clay_density, self.fluid.density]
        density = voigt_and_reuss(densities, fractions)[0]
        modulus = reuss + self._at(self.weight, stress) * (voigt - reuss)
        return {"velocity": wave_velocity(modulus, density), "density": density}
