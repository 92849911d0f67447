"""Define a smooth curve of porosity against velocity and burial, with three fitted values."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisporo.core.arrays import Float64

MAX_POROSITY = 0.9
REFERENCE_VELOCITY, REFERENCE_IMPEDANCE = 3000.0, 6500.0
RICH_CLAY = 0.7
"""The clay, as a fraction of the rock, that the curve "clay_rich" stands for."""
FADING_BURIAL = 1500.0
"""The burial in m over which the extra porosity of shallow rock falls by a factor of e."""


class RockCurve(NamedTuple):
    """A curve of porosity against velocity and burial.

    The curve is ``porosity + slope (r^exponent - 1) / exponent + shallow r exp(-burial / 1500 m)``,
    where r is 3000 m/s divided by the velocity. For an `exponent` of 0, the second term is ``slope
    ln(r)``. If `slope` is positive and `shallow` is not negative, porosity falls with velocity and
    with burial, whatever the `exponent`.
    """

    porosity: float
    """The porosity at 3000 m/s and great burial."""
    slope: float
    """The fall in porosity per unit of ln(velocity), at 3000 m/s and great burial."""
    shallow: float
    """The extra porosity at the seabed, at 3000 m/s."""
    exponent: float
    """The bend of the curve, which is chosen for each rock and not fitted."""
    reference: float = REFERENCE_VELOCITY
    """The reference velocity of 3000 m/s, or for a curve of impedance a value in (m/s)(g/cm3)."""

    def terms(self, velocity: ArrayLike, burial: ArrayLike) -> list[Float64]:
        """Return the terms that the fitted values multiply, for velocity in m/s and burial in m."""
        ratio = self.reference / np.asarray(velocity, np.float64)
        bend = (ratio**self.exponent - 1) / self.exponent if self.exponent else np.log(ratio)
        fading = np.exp(-np.maximum(burial, 0) / FADING_BURIAL)
        return list(np.broadcast_arrays(np.ones_like(ratio), bend, ratio * fading))

    def velocity_at(self, porosity: ArrayLike) -> Float64:
        """Return the velocity at which the curve has this `porosity` at great burial."""
        bend = (np.asarray(porosity) - self.porosity) / self.slope
        base = np.maximum(1 + self.exponent * bend, 1e-3)
        return np.asarray(
            self.reference / (base ** (1 / self.exponent) if self.exponent else np.exp(bend))
        )

    def at(self, velocity: ArrayLike, burial: ArrayLike) -> Float64:
        """Return the porosity, which is not clipped at 0 or at `MAX_POROSITY`."""
        constant, bend, fading = self.terms(velocity, burial)
        return self.porosity * constant + self.slope * bend + self.shallow * fading
