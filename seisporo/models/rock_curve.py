"""A smooth curve of porosity against velocity and burial, with three fitted values."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisporo.core.arrays import Float64

MAX_POROSITY = 0.9
REFERENCE_VELOCITY, REFERENCE_IMPEDANCE = 3000.0, 6500.0
RICH_CLAY = 0.7
"""The clay, as a fraction of the rock, that the curve "clay_rich" stands for."""
FADING_BURIAL = 1500.0
"""In m. The extra porosity of shallow rock falls by a factor e over this burial."""


class RockCurve(NamedTuple):
    """``porosity + slope (r^exponent - 1) / exponent + shallow r exp(-burial / 1500 m)``.

    r is 3000 m/s over the velocity. With `slope` above 0 and `shallow` not below it, porosity
    falls with velocity and with burial, whatever the `exponent`.
    At 0 the second term is ``slope ln(r)``.
    """

    porosity: float
    """At 3000 m/s, deep down."""
    slope: float
    """How much porosity falls there when the logarithm of velocity rises by 1."""
    shallow: float
    """What is added at 3000 m/s at the seabed."""
    exponent: float
    """The bend of the curve, which is chosen for each rock and not fitted."""
    reference: float = REFERENCE_VELOCITY
    """A curve of impedance has one in (m/s)(g/cm3) in place of the 3000 m/s."""

    def terms(self, velocity: ArrayLike, burial: ArrayLike) -> list[Float64]:
        """What each fitted value is multiplied by, for velocity in m/s and burial in m."""
        ratio = self.reference / np.asarray(velocity, np.float64)
        bend = (ratio**self.exponent - 1) / self.exponent if self.exponent else np.log(ratio)
        fading = np.exp(-np.maximum(burial, 0) / FADING_BURIAL)
        return list(np.broadcast_arrays(np.ones_like(ratio), bend, ratio * fading))

    def velocity_at(self, porosity: ArrayLike) -> Float64:
        """Return the velocity at which the curve has this `porosity`, deep down."""
        bend = (np.asarray(porosity) - self.porosity) / self.slope
        base = np.maximum(1 + self.exponent * bend, 1e-3)
        return np.asarray(
            self.reference / (base ** (1 / self.exponent) if self.exponent else np.exp(bend))
        )

    def at(self, velocity: ArrayLike, burial: ArrayLike) -> Float64:
        """The porosity, which runs on below 0 and above `MAX_POROSITY`."""
        constant, bend, fading = self.terms(velocity, burial)
        return self.porosity * constant + self.slope * bend + self.shallow * fading
