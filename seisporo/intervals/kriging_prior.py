"""What is believed of an interval's porosity map before its wells are seen."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.intervals import field_data
from seisporo.intervals.seismic_porosity import SeismicPorosity

_LENGTHS = {500.0: 0.25, 1000.0: 0.35, 2000.0: 0.25, 4000.0: 0.15}
"""The prior probability of each correlation length in m."""
_SCALE_STEPS, _SPREAD_OF_SCALES = np.linspace(-2.4, 3.2, 8), 0.5
"""The size of the residuals is log-normal around the usual one, and is tried at these steps."""
_VELOCITY_HELPS = 0.75
"""The prior probability that the seismic map shows any of the porosity's variation."""
_LEAST_LEVEL_ERROR, _UNCALIBRATED_ERROR = 0.04, 0.1
_TREND_WEIGHT, _TREND_SPREAD = 0.6, 0.6
"""A field may show all of the usual loss of porosity with burial, or none of it."""


class Variogram(NamedTuple):
    """One hypothesis: the residuals' length and size, and the prior of the drifts' coefficients."""

    length: float
    scale: float
    centre: Float64
    variance: Float64
    probability: float


@dataclass(frozen=True, eq=False)
class KrigingPrior:
    """Porosity is the `level`, plus a multiple of each of the `drifts`, plus a smooth residual."""

    seismic: SeismicPorosity
    length: float | None
    """The correlation length in m, if it was stated."""

    @cached_property
    def level(self) -> float:
        return self.seismic.traces.mean(self.seismic.mean)

    @cached_property
    def drifts(self) -> Float64:
        """The drifts (trace, 3): a constant, the seismic map less the trend, and the trend."""
        seismic, traces = self.seismic, self.seismic.traces
        # The wells must not vouch for themselves through the calibration.
        steepened = (traces.porosity - traces.correction) * seismic.origin.flattening(seismic.rock)
        parts = (part - traces.mean(part) for part in (steepened - seismic.trend, seismic.trend))
        return np.column_stack([np.ones(traces.area.size), *parts])

    @cached_property
    def amplitude(self) -> Array:
        """A slice above the contact varies more from place to place than the whole interval."""
        traces, prior = self.seismic.traces, self.seismic.prior
        extra = prior.between_beds**2 * extra_variance(traces.averaged, traces.whole)
        return np.asarray(np.sqrt(1 + extra / prior.between_wells**2))

    @cached_property
    def variograms(self) -> list[Variogram]:
        seismic, traces = self.seismic, self.seismic.traces
        usual, resolved = seismic.prior.between_wells, traces.mean(seismic.resolved)
        level = np.nan_to_num(
            traces.mean(np.mean(seismic.spreads, axis=0)), nan=_UNCALIBRATED_ERROR
        )
        variation = traces.mean(self.drifts[:, 1] ** 2) + 1e-8
        sensitivity = traces.mean(seismic.sensitivity) * seismic.origin.flattening(seismic.rock)
        noise = (seismic.velocity.lateral_error * sensitivity) ** 2
        slope = resolved * float(np.clip(1 - noise / variation, 0.3, 1))
        left = np.sqrt(max(1 - slope**2 * variation / usual**2, 0.4))
        states = (
            (slope, 0.1 + 0.4 * resolved, left, _VELOCITY_HELPS),
            (0.0, 0.1, 1.0, 1 - _VELOCITY_HELPS),
        )
        lengths = {self.length: 1.0} if self.length else _LENGTHS
        return [
            Variogram(
                length,
                usual * share * np.exp(_SPREAD_OF_SCALES * step),
                np.array([0, own, own + (1 - own) * _TREND_WEIGHT]),
                np.square([max(level, _LEAST_LEVEL_ERROR), spread, _TREND_SPREAD]),
                lengths[length] * chance * np.exp(-(step**2) / 2),
            )
            for length, (own, spread, share, chance), step in product(lengths, states, _SCALE_STEPS)
        ]


def extra_variance(part: Array, whole: Array) -> Array:
    """Return how much more a mean of beds of unit variance varies over `part` m than `whole`."""

    def of_mean(thickness: Array) -> Array:
        ratio = np.maximum(thickness / field_data.BED_LENGTH, 1e-3).astype(np.float64)
        return np.asarray(2 * (ratio + np.expm1(-ratio)) / ratio**2)

    return np.asarray(np.maximum(of_mean(part) - of_mean(whole), 0))
