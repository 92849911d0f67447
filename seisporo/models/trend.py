"""Model porosity and net stress against burial (Fjær, Lothe and Sylta)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError
from seisporo.models.brine import brine_density
from seisporo.models.parameters import Parameterised, parameter

R_RANGE, Q_RANGE = (-20.0, 1.0), (0.01, 5.0)
GRAVITY = 9.81
BURIAL_STEP = 5.0
BURIALS = np.arange(0, 40_001, BURIAL_STEP)
"""The burials at which stress is tabulated, in m."""


@dataclass(frozen=True)
class CompactionTrend(Parameterised):
    """A normal compaction trend: porosity and net stress against burial (Fjær, Lothe and Sylta).

    The trend has a zone of mechanical compaction, and up to two diagenetic zones below it. Burial
    is depth below the seabed in m. In each zone, ``1/porosity - r`` grows as ``exp(q * burial)``
    (eqs. 17, 22, 23). The default r and q are those of the paper's Figure 6, with q read as 0.417
    per km. `seisporo models` lists the fields with their defaults.

    Attributes:
        r: The bend of the curve.
        q: The rate of compaction, in 1/km.
        clay: The clay fraction of the overburden, which sets the stress.
        seabed_porosity: The porosity at the seabed. By default it is ``0.369 + 0.535 * clay``.
        z1: The burial at which diagenesis starts, in m.
        r1: The value of r below `z1`, if it changes.
        q1: The value of q below `z1` in 1/km, if it changes.
        z2: The burial at which diagenesis ends, in m.
        r2: The value of r below `z2`, if it changes.
        q2: The value of q below `z2` in 1/km, if it changes.
        mineral_density: The density of the grains, in g/cm3.
        fluid_density: The density of the brine, in g/cm3.
    """

    kind = "the"
    name = "compaction trend"

    r: float = parameter(-1.2, "", "bend of the curve", between=R_RANGE)
    q: float = parameter(0.417, "1/km", "rate of compaction", between=Q_RANGE)
    clay: float = parameter(
        0.35, "", "clay of the overburden, which sets the stress", between=(0, 1)
    )
    seabed_porosity: float | None = parameter(
        None, "", "porosity at the seabed, in place of 0.369 + 0.535 clay", between=(0.05, 0.95)
    )
    z1: float | None = parameter(None, "m", "burial where diagenesis starts", between=(20, 15000))
    r1: float | None = parameter(None, "", "r below z1, if it changes", between=R_RANGE)
    q1: float | None = parameter(None, "1/km", "q below z1, if it changes", between=Q_RANGE)
    z2: float | None = parameter(None, "m", "burial where diagenesis ends", between=(20, 15000))
    r2: float | None = parameter(None, "", "r below z2, if it changes", between=R_RANGE)
    q2: float | None = parameter(None, "1/km", "q below z2, if it changes", between=Q_RANGE)
    mineral_density: float = parameter(2.65, "g/cm3", "density of the grains", between=(2, 6))
    fluid_density: float = brine_density()

    def __post_init__(self) -> None:
        super().__post_init__()
        for top, r, q, n in ((self.z1, self.r1, self.q1, 1), (self.z2, self.r2, self.q2, 2)):
            if (top is None) != (r is None and q is None):
                raise InputError(
                    f"Zone {n} of the compaction trend is only partly described.",
                    f"Give z{n} together with r{n}, q{n} or both.",
                )
        if self.z2 is not None and not (self.z1 is not None and self.z1 < self.z2):
            raise InputError("The trend's zones are out of order.", "Give z1 less than z2.")

    def porosity(self, burial: ArrayLike, clay: ArrayLike | None = None) -> Float64:
        """Return the porosity at a `burial` in m and hydrostatic pressure, or NaN in the water.

        `clay` is a fraction, and defaults to the trend's own.
        """
        burial = np.asarray(burial, np.float64)
        inverse = 1 / self._at_seabed(clay)
        for top, base, r, q in self._zones:
            inverse = r + (inverse - r) * np.exp(q * (np.clip(burial, top, base) - top))
        return np.where(burial >= 0, 1 / inverse, np.nan)

    def net_stress(self, burial: ArrayLike) -> Float64:
        """Return the vertical net stress in MPa at hydrostatic pressure (eq. 15), or 0 in water."""
        return np.asarray(np.interp(np.asarray(burial), BURIALS, self._stresses))

    def equivalent_burial(self, stress: ArrayLike) -> Float64:
        """Return the burial in m at which the hydrostatic net stress is `stress` MPa (eq. 18)."""
        return np.asarray(np.interp(np.asarray(stress), self._stresses, BURIALS))

    def overpressure(
        self, burial: ArrayLike, porosity: ArrayLike, clay: ArrayLike | None = None
    ) -> Float64:
        """Return the pore pressure above hydrostatic, in MPa, that would preserve this `porosity`.

        The method is that of equivalent depth (eqs. 18, 19). The result is negative for rock
        tighter than the trend, at most the whole net stress, and NaN for a porosity of 0.
        """
        porosity = np.asarray(porosity, np.float64)
        wanted = 1 / np.where(porosity > 0, porosity, np.nan)
        inverse, equivalent = 1 / self._at_seabed(clay), np.zeros(())
        for top, base, r, q in self._zones:
            growth = np.maximum((wanted - r) / (inverse - r), 1)
            equivalent = equivalent + np.minimum(np.log(growth) / q, base - top)
            inverse = r + (inverse - r) * np.exp(q * (base - top))
        return self.net_stress(burial) - self.net_stress(equivalent)

    def _at_seabed(self, clay: ArrayLike | None) -> Float64:
        """Return the porosity at the seabed (eq. 3)."""
        if self.seabed_porosity is not None:
            return np.asarray(self.seabed_porosity)
        clay = np.asarray(self.clay if clay is None else clay, np.float64)
        if ((clay < 0) | (clay > 1)).any():
            raise InputError("The clay is out of range.", "Give fractions from 0 to 1.")
        return np.asarray(0.369 + 0.535 * clay)

    @property
    def _zones(self) -> list[tuple[float, float, float, float]]:
        """The top and base in m, r, and q in 1/m of each zone."""
        tops = [0.0, *(top for top in (self.z1, self.z2) if top is not None)]
        changes = ((None, None), (self.r1, self.q1), (self.r2, self.q2))
        zones, r, q = [], self.r, self.q
        for top, base, change in zip(tops, [*tops[1:], BURIALS[-1]], changes, strict=False):
            r, q = r if change[0] is None else change[0], change[1] or q
            zones.append((top, base, r, q / 1000))
        return zones

    @cached_property
    def _stresses(self) -> Float64:
        solid = 1 - self.porosity((BURIALS[1:] + BURIALS[:-1]) / 2)
        per_metre = GRAVITY * (self.mineral_density - self.fluid_density) / 1000
        return np.append(0, np.cumsum(per_metre * solid * np.diff(BURIALS)))
