"""Set the prior of an interval's porosity map, before its wells are used."""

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
_SCALE_STEPS, _SPREAD_OF_SCALES = np.linspace(-1.8, 3.1, 8), 0.5
"""The residuals' size is log-normal around the usual size, and is tried at these normal scores."""
_VELOCITY_HELPS = 0.75
"""The prior probability that the seismic map shows any of the porosity's variation."""
_LEAST_LEVEL_ERROR, _UNCALIBRATED_ERROR = 0.04, 0.1
_MISLEADING_LEVEL = 2.0
"""The factor on the error of the map's level, if the velocity does not show the porosity."""
_LEAST_SIGNAL, _LEAST_UNEXPLAINED = 0.3, 0.25
"""The least shares of the map's variance that is signal, and of the rock's that is unexplained."""
_TREND_WEIGHT, _TREND_SPREAD = 0.6, 0.6
"""The mean and standard deviation of the share of the usual burial trend that a field shows."""


class Variogram(NamedTuple):
    """One hypothesis: the residuals' length and size, and the prior of the drifts' coefficients."""

    length: float
    scale: float
    centre: Float64
    variance: Float64
    probability: float


class _State(NamedTuple):
    """The prior of the seismic map in one of two cases: it shows the porosity, or it does not."""

    slope: float
    slope_error: float
    level_error: float
    residual: float
    """The size of the residuals, as a share of the usual spread among wells."""
    probability: float


@dataclass(frozen=True, eq=False)
class KrigingPrior:
    """A prior of porosity: the `level`, plus multiples of the `drifts`, plus a smooth residual."""

    seismic: SeismicPorosity
    length: float | None
    """The correlation length in m, if it was stated."""
    uses_seismic: bool = True
    pilot: "KrigingPrior | None" = None
    """The prior with the means of the whole interval, if this one covers only some traces."""

    @cached_property
    def level(self) -> float:
        return self.seismic.traces.mean(self.seismic.mean)

    @cached_property
    def drifts(self) -> Float64:
        """The drifts (trace, 3): a constant, the seismic map less the trend, and the trend."""
        whole = self.pilot or self
        pairs = zip(self._maps, whole._maps, strict=True)
        parts = (own - whole.seismic.traces.mean(of_whole) for own, of_whole in pairs)
        return np.column_stack([np.ones(self.seismic.traces.area.size), *parts])

    @cached_property
    def _maps(self) -> tuple[Array, Array]:
        seismic, traces = self.seismic, self.seismic.traces
        # Remove the calibration's correction near wells, or the wells would predict themselves.
        steepened = (traces.porosity - traces.correction) * seismic.origin.flattening(seismic.rock)
        return steepened - seismic.trend, seismic.trend

    @cached_property
    def usual_spread(self) -> float:
        """The usual spread among wells. It is larger in a thin interval, which has fewer beds."""
        traces = (self.pilot or self).seismic.traces
        return float(self._spread(np.asarray(traces.mean(traces.whole))))

    @cached_property
    def amplitude(self) -> Array:
        """Each trace's spread divided by the usual one. A slice above a contact varies more."""
        return np.asarray(self._spread(self.seismic.traces.averaged) / self.usual_spread)

    def _spread(self, thickness: Array) -> Array:
        rock = self.seismic.prior
        of_beds = rock.between_beds**2 * _variance_of_mean(thickness)
        return np.asarray(np.sqrt(rock.between_wells**2 + of_beds))

    @cached_property
    def variograms(self) -> list[Variogram]:
        seismic, traces = self.seismic, self.seismic.traces
        resolved, level = (
            traces.mean(seismic.resolved),
            traces.mean(np.mean(seismic.spreads, axis=0)),
        )
        level = max(level, _LEAST_LEVEL_ERROR) if np.isfinite(level) else _UNCALIBRATED_ERROR
        variation = traces.mean(self.drifts[:, 1] ** 2) + 1e-8
        sensitivity = traces.mean(seismic.sensitivity) * seismic.origin.flattening(seismic.rock)
        signal = 1 - (seismic.velocity.lateral_error * sensitivity) ** 2 / variation
        slope = resolved * max(signal, _LEAST_SIGNAL)
        left = max(1 - slope**2 * variation / self.usual_spread**2, _LEAST_UNEXPLAINED)
        states = [
            _State(slope, 0.1 + 0.4 * resolved, level, np.sqrt(left), _VELOCITY_HELPS),
            _State(0.0, 0.1, _MISLEADING_LEVEL * level, 1.0, 1 - _VELOCITY_HELPS),
        ]
        if not self.uses_seismic:
            states = [_State(0.0, 0.0, _UNCALIBRATED_ERROR, 1.0, 1.0)]
        lengths = {self.length: 1.0} if self.length else _LENGTHS
        return [
            Variogram(
                length,
                self.usual_spread * state.residual * np.exp(_SPREAD_OF_SCALES * step),
                np.array([0, state.slope, state.slope + (1 - state.slope) * _TREND_WEIGHT]),
                np.square([state.level_error, state.slope_error, _TREND_SPREAD]),
                lengths[length] * state.probability * np.exp(-(step**2) / 2),
            )
            for length, state, step in product(lengths, states, _SCALE_STEPS)
        ]


def extra_variance(part: Array, whole: Array) -> Array:
    """Return the extra variance of a mean over `part` m rather than `whole`, for unit variance."""
    return np.asarray(np.maximum(_variance_of_mean(part) - _variance_of_mean(whole), 0))


def _variance_of_mean(thickness: Array) -> Array:
    """Return the variance of the mean of beds with unit variance and exponential correlation."""
    ratio = np.maximum(thickness / field_data.BED_LENGTH, 1e-3).astype(np.float64)
    return np.asarray(2 * (ratio + np.expm1(-ratio)) / ratio**2)
