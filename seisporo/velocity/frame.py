"""Find the depth and the two-way time of every sample, whichever of the two its axis gives."""

from dataclasses import dataclass

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import InputError
from seisporo.core.grid import Axis
from seisporo.core.options.base import Domain
from seisporo.kernels.levels import count_gaps, integrate


@dataclass(frozen=True, eq=False)
class Frame:
    """The vertical frame of a volume. Depth counts from sea level, and time from the datum."""

    axis: Axis
    datum: float
    """The elevation of time zero above sea level, in m."""
    top_velocity: float | None
    """The velocity in m/s between the datum and the first live sample."""
    first_spans_top: bool = False
    """True if the first live sample is the mean from the datum down, as after Dix conversion."""

    def levels(self, velocity: Float32, domain: Domain) -> Float64:
        """Return each sample's depth or time, from interval `velocity` (trace, sample).

        The result has one row if all traces share it.
        """
        if domain == self.axis.domain:
            return self.axis.values[np.newaxis]
        if self.axis.size < 2:
            raise InputError("The traces have only one sample.", "Give whole traces.")
        levels = np.empty(velocity.shape)
        top_velocity = np.nan if self.top_velocity is None else self.top_velocity
        integrate(velocity, self._from_datum, domain == "depth", top_velocity, levels)
        return np.subtract(levels, self.datum, out=levels) if domain == "depth" else levels

    def tops(self, velocity: Float32, levels: Float64, domain: Domain) -> Float64:
        """Return the level at which the interval of each trace's first sample starts."""
        length = np.full(len(velocity), self._first_step)
        if domain != self.axis.domain:
            length *= velocity[:, 0] / 2 if domain == "depth" else 2 / velocity[:, 0]
        return np.asarray(levels[:, 0] - np.nan_to_num(length))

    def count_gaps(self, velocity: Float32) -> int:
        """Return the number of traces whose conversion has to guess a velocity somewhere."""
        if self.first_spans_top or self.top_velocity is not None:
            return count_gaps(velocity, -1)
        if self._from_datum[0] > 1.001 * self._first_step:
            return int(np.count_nonzero(~np.isnan(velocity).all(axis=1)))
        return count_gaps(velocity, int(np.searchsorted(self._from_datum, 0, side="right")))

    @property
    def top(self) -> float:
        """The depth at which the traces start, in m."""
        return float(self.axis.values[0]) if self.axis.domain == "depth" else -self.datum

    @property
    def _from_datum(self) -> Float64:
        return self.axis.values + (self.datum if self.axis.domain == "depth" else 0.0)

    @property
    def _first_step(self) -> float:
        return float(np.ptp(self.axis.values[:2])) or 1.0


def level_at(levels: Float64, samples: Array) -> Float64:
    """Return the level of one sample per trace. `levels` has a row per trace, or one shared row."""
    return levels[np.minimum(np.arange(samples.size), len(levels) - 1), samples]


def gap_warning(traces: str) -> str:
    return (
        f"{traces} have no velocity over part of the way down from the datum. The velocity below "
        "each gap was used to cross it, which shifts all that lies deeper. For a missing top, "
        "give --top-velocity."
    )
