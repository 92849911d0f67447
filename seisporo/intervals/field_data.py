"""What public wells show about the mean porosity of an interval, before any well of a job's own.

`python benchmarks/volumes.py priors` measures each figure again. Spreads are standard deviations.
"""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array


class RockPrior(NamedTuple):
    """The mean porosity of one rock against burial, and how it varies within a field."""

    at_seabed: float
    decay_length: float
    """Porosity falls by a factor e over this burial in m (Athy 1930)."""
    lean: float
    """The weight of that trend in an interval that the velocity does not resolve at all."""
    between_wells: float
    """The spread of a very thick interval's mean among the wells of one field."""
    between_beds: float
    """The spread of the beds within an interval at one well."""

    def trend(self, burial: Array) -> Array:
        return np.asarray(self.at_seabed * np.exp(-np.maximum(burial, 0) / self.decay_length))


# Carbonate has too few wells for a trend of its own, so it does not lean on one.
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
"""How much the smoothed rock around an interval varies, as a share of its usual contrast to it."""
SHARED_BY_A_FIELD = 0.7
"""The share of the variance of a curve's error that is the same at all wells of one field."""
VELOCITY_ERROR = 0.06
"""The usual relative error of seismic velocity over an interval. Volve's checkshots show this."""
SHARED_VELOCITY_ERROR = 0.6
"""The share of that error's variance that is taken as a bias of the whole field."""
CORRELATION_LENGTH = 1500.0
"""The distance in m over which errors are taken to lose half of their correlation."""
BED_LENGTH = 10.0
"""The vertical distance in m over which the correlation of beds falls by a factor e."""
SPREAD_OF_BED_SPREADS = 0.45
"""The spread of the logarithm of `between_beds` from one field to the next."""
