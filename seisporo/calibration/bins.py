"""Logs averaged over even steps of burial, which is the scale at which a trend is fitted."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64

DENSITY_RANGE = (1.5, 2.9)
_LEAST_FILL = 0.8


class Bins(NamedTuple):
    """One value of each for each bin. What a well lacks is NaN."""

    well: Array
    fold: Array
    """The group of wells that it is left out with."""
    zone: Array
    vp: Float64
    """From the mean slowness."""
    truth: Float64
    good_share: Float64
    good_vp: Float64
    good_truth: Float64
    """As `vp` and `truth`, but over the samples in good hole alone."""
    gamma_index: Float64
    stress: Float64
    tvdss: Float64
    x: Float64
    y: Float64

    @property
    def size(self) -> int:
        return self.well.size

    def where(self, chosen: Array) -> "Bins":
        return Bins(*(values[chosen] for values in self))

    def in_good_hole(self) -> "Bins":
        good = self._replace(vp=self.good_vp, truth=self.good_truth)
        return good.where(self.good_share > 0.1)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls._make(np.concatenate(values) for values in zip(*parts, strict=True))


def bin_well(number: int, logs: xr.Dataset, length: float) -> Bins:
    """The bins that are at least 80% full of samples with `vp` and `truth`, within one zone."""

    def curve(name: str, missing: float = np.nan) -> Float64:
        given = logs[name].to_numpy() if name in logs.variables else missing
        return np.broadcast_to(given, logs.sizes["depth"]).astype(np.float64)

    burial, vp, truth, zone = curve("burial"), curve("vp"), curve("truth"), curve("zone", 0)
    thickness = np.abs(np.gradient(burial)) if burial.size > 1 else np.zeros(1)
    # The samples next to rows that the file leaves out do not stand for the gap.
    steps = np.gradient(curve("depth")) if burial.size > 1 else np.ones(1)
    thickness *= np.minimum(2 * np.median(steps) / steps, 1)
    usable = np.isfinite(vp * truth) & (burial >= 0)
    keys = np.column_stack([burial // length, zone])[usable]
    keys, member = np.unique(keys, axis=0, return_inverse=True)

    def total(values: Float64) -> Array:
        return np.bincount(member.ravel(), (thickness * values)[usable], len(keys))

    def mean(values: Float64, among: Array | bool = True) -> Float64:
        counted = np.isfinite(values) & among
        weight = total(counted.astype(np.float64))
        return total(np.where(counted, values, 0)) / np.where(weight > 0, weight, np.nan)

    good = curve("bad_hole", 0) == 0
    others = (mean(curve(name)) for name in ("gamma_index", "stress", "tvdss", "x", "y"))
    in_good_hole = mean(good.astype(np.float64)), 1 / mean(1 / vp, good), mean(truth, good)
    numbers = np.full(len(keys), number), np.full(len(keys), number), keys[:, 1].astype(int)
    bins = Bins(*numbers, 1 / mean(1 / vp), mean(truth), *in_good_hole, *others)
    return bins.where(total(np.ones(burial.size)) >= _LEAST_FILL * length)
