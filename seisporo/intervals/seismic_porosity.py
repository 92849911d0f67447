"""Estimate an interval's mean porosity and its errors from the velocity and the burial alone."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.units import WIDTH_PER_DEVIATION
from seisporo.intervals import field_data
from seisporo.intervals.provenance import FluidEffect, Provenance
from seisporo.intervals.random_fields import NORMAL_Q90, RandomFields
from seisporo.intervals.resolution import resolved_share
from seisporo.intervals.traces import Traces

_LEFT_BY_A_FIT = 0.3
"""The share of the surrounding rock's error left by a fit to the cube, which removes its mean."""


class PorosityField(Protocol):
    """The mean porosity of each of the `Traces`, with its errors as standard deviations."""

    @property
    def mean(self) -> Array: ...

    @property
    def spreads(self) -> tuple[Array, Array]:
        """The errors toward lower and toward higher porosity."""

    @property
    def anchors(self) -> Array:
        """The indices of the traces at which wells fix the porosity."""

    def draw(self, chosen: Array, fields: RandomFields) -> dict[str, Float64]:
        """Return each source's errors at the `chosen` traces, as (trace, realisation).

        The `fields` lie at those traces, and then at the `anchors`.
        """


class Velocity(NamedTuple):
    """The assumed quality of the velocity: its resolution in m, and its relative errors."""

    resolution: float
    error: float
    """The relative error that the range must add. A calibration to the cube already includes it."""
    lateral_error: float
    """The part of the whole error that changes from place to place."""
    is_estimated: bool = False
    """True if the resolution was estimated from the store, and neither stated nor measured."""


@dataclass(frozen=True, eq=False)
class SeismicPorosity:
    """The store's porosity, corrected for surrounding rock and moved toward the burial trend."""

    traces: Traces
    origin: Provenance
    rock: str | None
    """The name of the curve behind the porosity, or None for a model."""
    velocity: Velocity
    seabed: float
    contrast: float
    """The ln(velocity) of the interval minus that of the rock around it."""
    fluid: FluidEffect
    is_fitted: bool
    """True if the curve was fitted to this zone of this cube, and so to its surrounding rock."""
    depth_error: float
    length: float
    """The correlation length of the errors, in m."""

    @property
    def prior(self) -> field_data.RockPrior:
        return field_data.PRIORS[self.rock or "mixture"]

    @property
    def anchors(self) -> Array:
        return np.empty(0, np.int64)

    @cached_property
    def resolved(self) -> Array:
        return resolved_share(self.traces.host, self.velocity.resolution).astype(np.float32)

    @cached_property
    def trend(self) -> Array:
        return self.prior.trend(self.traces.top + self.traces.averaged / 2 - self.seabed)

    @cached_property
    def lean(self) -> Array:
        """The weight of the trend. A curve fitted to this cube already allows for smoothing."""
        leans = self.rock is not None and not self.origin.is_fitted_to_cube
        return np.asarray(self.prior.lean * leans * (1 - self.resolved))

    @cached_property
    def mean(self) -> Array:
        corrected = self.traces.porosity - self.surroundings
        return np.asarray(corrected + self.lean * (self.trend - corrected))

    @cached_property
    def sensitivity(self) -> Array:
        in_brine = self.origin.sensitivity(self.rock, self.traces.porosity)
        return np.asarray(in_brine * (1 + self._pay_share * (self.fluid.flattening - 1)))

    @cached_property
    def surroundings(self) -> Array:
        """The porosity added by the rock above and below, which also hides a fluid's effect."""
        of_fluid = self.fluid.slowing * self._pay_share * (not self.origin.is_fitted_to_cube)
        return np.asarray(self.sensitivity * (1 - self.resolved) * (self.contrast + of_fluid))

    @cached_property
    def _pay_share(self) -> Array:
        return self.traces.pay_share(self.traces.averaged)

    @cached_property
    def errors(self) -> dict[str, tuple[Array, Array]]:
        """The size of each source's error toward lower porosity and toward higher."""
        traces, stored = self.traces, self.origin.stated_error * self.sensitivity
        # The rock's errors average out down a trace, but the velocity's error does not.
        shrinkage = self.origin.error_structure(self.rock).shrinkage(traces.averaged)
        spreads = (np.abs(end - traces.porosity) / NORMAL_Q90 for end in (traces.q10, traces.q90))
        low, high = (shrinkage * np.sqrt(np.maximum(s**2 - stored**2, s**2 / 10)) for s in spreads)
        of_velocity = self.velocity.error * self.sensitivity * (1 - self.lean)
        # A horizon in the wrong place mixes in the surrounding rock, just as smoothing does.
        blur = np.hypot(self.velocity.resolution, WIDTH_PER_DEVIATION * self.depth_error)
        leak = field_data.SURROUNDINGS * (1 - resolved_share(traces.host, blur))
        leak *= _LEFT_BY_A_FIT if self.is_fitted else 1
        return {
            "rock physics": (low, high),
            self.origin.quantity: (of_velocity, of_velocity),
            "surrounding rock": (leak, leak),
        }

    @cached_property
    def spreads(self) -> tuple[Array, Array]:
        low, high = (np.sqrt(sum(e[side] ** 2 for e in self.errors.values())) for side in (0, 1))
        return low, high

    def draw(self, chosen: Array, fields: RandomFields) -> dict[str, Float64]:
        drawn = {}
        for name, (low, high) in self.errors.items():
            if low.any() or high.any():
                is_velocity = name == self.origin.quantity
                shared = (
                    field_data.SHARED_VELOCITY_ERROR
                    if is_velocity
                    else field_data.SHARED_BY_A_FIELD
                )
                unit = fields.mixed(name, self.length, shared)
                drawn[name] = unit * np.where(unit < 0, low[chosen, None], high[chosen, None])
        return drawn
