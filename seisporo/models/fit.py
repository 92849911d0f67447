"""Describe how a calibration adjusts a model's estimate of porosity."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.models.registry import AnyModel

Estimator = Literal["position", "time-average"]

TYPICAL_CLAY = 0.3
"""The reference clay fraction. A log or a volume of clay acts through its departure from it."""
_TIGHT, _OPEN = 0.1, 0.4
_BRINE_VELOCITY = 1500.0


@dataclass(frozen=True)
class Spread:
    """The offsets of q10 and q90 from the estimate: linear in slowness, flat beyond the knots."""

    velocity: tuple[float, ...]
    """The velocities of the knots in m/s, in increasing order."""
    q10: tuple[float, ...]
    q90: tuple[float, ...]

    def at(self, slowness: Float64) -> tuple[Float64, Float64]:
        knots = -1 / np.array(self.velocity)
        return np.interp(-slowness, knots, self.q10), np.interp(-slowness, knots, self.q90)


@dataclass(frozen=True)
class Fit:
    model: AnyModel
    """The model, with its fitted parameters."""
    estimator: Estimator = "position"
    clay: float = 0.0
    """The effective clay: the fraction that makes the model fit, whatever the rock contains."""
    clay_gain: float = 0.0
    """The change in effective clay for a unit change in measured clay."""
    position_tight: float = 0.0
    position_open: float = 0.0
    """The shift of the estimate as a share of the width of the bounds, at porosity 0.1 and 0.4."""
    matrix_velocity: float = 5500.0
    compaction_factor: float = 1.0
    """The factor by which the porosity from the time average is divided."""
    clay_delay: float = 0.0
    """The relative increase in the slowness of the matrix for a unit of measured clay."""
    impedance: bool = False
    """True if the fit is to impedance, for which there is no time average."""

    def effective_clay(self, measured: Float64) -> Float64:
        return np.clip(self.clay + self.clay_gain * (measured - TYPICAL_CLAY), 0, 1)

    def estimate(
        self, found: Mapping[str, Float64], slowness: Float64, measured_clay: Float64
    ) -> Float64:
        """Return the calibrated porosity from the model's porosity and bounds in `found`.

        Neither the inputs nor the result are clipped to the model's range.
        """
        if "porosity_lower" not in found:
            return found["porosity"]
        porosity, lower = found["porosity"], found["porosity_lower"]
        upper = np.maximum(found["porosity_upper"], lower)
        if self.estimator == "time-average":
            matrix = (1 + self.clay_delay * (measured_clay - TYPICAL_CLAY)) / self.matrix_velocity
            moved = (slowness - matrix) / (1 / _BRINE_VELOCITY - matrix) / self.compaction_factor
        else:
            limits = self.model.porosity_range
            position = np.interp(
                porosity, (_TIGHT, _OPEN), (self.position_tight, self.position_open)
            )
            moved = porosity + position * (np.clip(upper, *limits) - np.clip(lower, *limits))
        return np.asarray(np.clip(moved, lower, upper))


VALUES_OF: dict[Estimator, tuple[str, ...]] = {
    "position": ("clay", "clay_gain", "position_tight", "position_open"),
    "time-average": ("clay", "clay_gain", "matrix_velocity", "compaction_factor", "clay_delay"),
}
"""The fields of a `Fit` that each estimator reads."""
