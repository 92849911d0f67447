"""Hold the priors for an interval's mean porosity, as measured in public wells.

`python benchmarks/volumes.py priors` measures the figures that come from logs again. Those of the
velocity error are not among them. Spreads are standard deviations.
"""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array


class RockPrior(NamedTuple):
    """The mean porosity of one rock against burial, and how it varies within a field."""

    at_seabed: float
    decay_length: float
    """The burial in m over which porosity falls by a factor e (Athy 1930)."""
    lean: float
    """The weight of the burial trend in an interval that the velocity does not resolve at all."""
    between_wells: float
    """The spread of a very thick interval's mean among the wells of one field."""
    between_beds: float
    """The spread of the beds within an interval at one well."""

    def trend(self, burial: Array) -> Array:
        return np.asarray(self.at_seabed * np.exp(-np.maximum(burial, 0) / self.decay_length))


# Carbonate has too few wells for a trend of its own, so its trend has no weight.
PRIORS = {
    "sand": RockPrior(0.49, 2750.0, 0.3, 0.019, 0.035),
    "shale": RockPrior(0.56, 1280.0, 0.1, 0.019, 0.02),
    "carbonate": RockPrior(0.53, 1800.0, 0.0, 0.03, 0.035),
    "mixture": RockPrior(0.53, 1800.0, 0.25, 0.03, 0.04),
}
PRIORS["thin_sand"] = PRIORS["sand"]
# Net sand is about 0.03 more porous than sand with its shaly and cemented beds, at 2000 m.
PRIORS["clean_sand"] = PRIORS["sand"]._replace(at_seabed=0.55)

SURROUNDINGS = 0.042
"""The error in porosity that comes from reading the velocity of the surrounding rock instead."""
LAYERING = 0.45
"""The variation of the smoothed rock around an interval, as a share of their usual contrast."""
SHARED_BY_A_FIELD = 0.7
"""The share of the variance of a curve's error that is the same at all wells of one field."""
VELOCITY_ERROR = 0.06
"""The usual relative error of seismic velocity over an interval.

It is the scatter of checkshot velocities over 100 m in 14 wells.
"""
SHARED_VELOCITY_ERROR = 0.6
"""The share of the velocity error's variance that is taken as a bias of the whole field."""
CORRELATION_LENGTH = 1500.0
"""The distance in m over which errors are taken to lose half of their correlation."""
BED_LENGTH = 10.0
"""The vertical distance in m over which the correlation of beds falls by a factor e."""
SPREAD_OF_BED_SPREADS = 0.45
"""The spread of the logarithm of `between_beds` from one field to the next."""
