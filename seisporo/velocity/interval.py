"""Turn RMS or average velocity into interval velocity."""

import math
from dataclasses import dataclass

import numpy as np

from seisporo.core.arrays import Array, Float32
from seisporo.core.errors import InputError
from seisporo.core.grid import Axis
from seisporo.core.options.velocity import DixOptions
from seisporo.core.units import FASTEST_WATER, SLOWEST_WATER
from seisporo.io.volumes.source import MOMENT_POWERS
from seisporo.kernels import dix
from seisporo.kernels.regularised import regularised_dix
from seisporo.velocity.lateral import smooth_array

DEFAULT_RMS_SMOOTHING = 0.2
"""The default smoothing length in s. See docs/velocity-conditioning.md for its basis."""
# The limit in samples, beyond which rounding errors would swamp the normal equations.
_LONGEST_SMOOTHING = 600
SUSPECT_MISFIT = 0.1
"""The relative misfit above which a wrong type of velocity, or wild picks, are likely."""


@dataclass(frozen=True)
class Misfit:
    """The relative misfit between the input and the velocity rebuilt from the interval velocity.

    The misfits of several blocks combine with `+`.
    """

    squares: float = 0.0
    largest: float = 0.0
    count: int = 0

    def __add__(self, other: "Misfit") -> "Misfit":
        largest = max(self.largest, other.largest)
        return Misfit(self.squares + other.squares, largest, self.count + other.count)

    @property
    def rms(self) -> float:
        return math.sqrt(self.squares / max(self.count, 1))


def moment_power(velocity_type: str, axis: Axis) -> int:
    if (velocity_type, axis.domain) not in MOMENT_POWERS:
        raise InputError(
            "RMS velocity is a mean over time, and this is in depth.",
            "Give it in time, or check --domain and --velocity-type.",
        )
    return MOMENT_POWERS[velocity_type, axis.domain]


@dataclass(frozen=True, eq=False)
class IntervalConversion:
    axis: Axis
    """The vertical axis, measured from the datum."""
    power: int
    smoothing: float
    reach: int

    @classmethod
    def of(cls, velocity_type: str, axis: Axis, options: DixOptions) -> "IntervalConversion":
        power, smoothing = moment_power(velocity_type, axis), options.smoothing
        if smoothing is None:
            # Average velocity is computed rather than picked, so it has no picking noise.
            smoothing = DEFAULT_RMS_SMOOTHING if velocity_type == "rms" and axis.size > 2 else 0.0
        if smoothing and (axis.domain != "time" or axis.step is None):
            raise InputError(
                "Regularised Dix needs evenly spaced times.",
                "Resample the velocity, or give --smoothing 0.",
            )
        if axis.step and smoothing > _LONGEST_SMOOTHING * axis.step:
            raise InputError(
                f"Smoothing over {smoothing:g} s spans more than {_LONGEST_SMOOTHING} samples.",
                f"Give --smoothing at most {_LONGEST_SMOOTHING * axis.step:g}.",
            )
        return cls(axis, power, smoothing, options.lateral_smoothing)

    def __call__(self, values: Float32, across: Float32 | None = None) -> tuple[Float32, Array]:
        """Return the interval velocity, and a mask of the samples that were repaired.

        `across` holds the `values` after lateral smoothing, if the smoothing used traces outside
        this block.
        """
        across = smooth_array(values, self.reach) if across is None and self.reach else across
        given, smooth = self._traces(values), self._traces(values if across is None else across)
        interval, repaired = np.empty_like(given), np.zeros(given.shape, bool)
        levels = self.axis.values
        # Flag the unsmoothed input, so that smoothing cannot hide a negative squared velocity.
        dix.flag_impossible(given, levels, self.power, repaired)
        if self.smoothing:
            assert self.axis.step is not None
            length, water = self.smoothing / self.axis.step, (SLOWEST_WATER, FASTEST_WATER)
            regularised_dix(smooth, levels, self.power, length, water, interval, repaired)
        else:
            dix.plain_dix(smooth, levels, self.power, interval, repaired)
        return interval.reshape(values.shape), repaired.reshape(values.shape)

    def misfit(self, given: Float32, interval: Float32) -> Misfit:
        traces = self._traces(given), self._traces(interval)
        squares, largest, count = dix.misfit(*traces, self.axis.values, self.power)
        # Round to multiples of a power of two, so that any order of summing gives the same bits.
        return Misfit(round(squares * 2**32) / 2**32, largest, count)

    def _traces(self, values: Float32) -> Float32:
        return np.ascontiguousarray(values).reshape(-1, self.axis.size)


def accumulate(interval: Float32, axis: Axis, power: int) -> Float32:
    """Return RMS or average velocity from interval velocity."""
    traces = np.ascontiguousarray(interval).reshape(-1, axis.size)
    out = np.empty_like(traces)
    dix.accumulate(traces, axis.values, power, out)
    return out.reshape(interval.shape)
