"""Average logs over equal steps of burial, which is the scale at which a trend is fitted."""

from collections.abc import Collection, Sequence
from typing import NamedTuple, Self

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64
from seisporo.core.rock_types import RockType

_LEAST_FILL = 0.8


class Bins(NamedTuple):
    """Binned logs, as arrays with one value for each bin. A log that a well lacks is NaN."""

    well: Array
    site: Array
    """The number of the well's site. Wells of one site are not independent evidence."""
    fold: Array
    """The number of the group of sites that are left out together in validation."""
    zone: Array
    formation: Array
    """The number of the formation at the middle of the bin, or -1 for none."""
    vp: Float64
    """The velocity in m/s, from the mean slowness."""
    truth: Float64
    good_share: Float64
    good_vp: Float64
    """The velocity over the samples in good hole alone."""
    good_truth: Float64
    """The true porosity over the samples in good hole alone."""
    gamma_index: Float64
    stress: Float64
    tvdss: Float64
    x: Float64
    y: Float64
    burial: Float64
    sand: Float64
    shale: Float64
    carbonate: Float64
    """The fractions of the bin that are `sand`, `shale` and `carbonate`."""
    sand_truth: Float64
    """The true porosity of the bin's sand in good hole."""
    calcite: Float64
    """The increase in true porosity if the grains of carbonate are taken as calcite."""
    length: Float64

    @property
    def size(self) -> int:
        return self.well.size

    def where(self, chosen: Array) -> "Bins":
        return Bins(*(values[chosen] for values in self))

    def without(self, folds: Collection[int]) -> "Bins":
        return self.where(~np.isin(self.fold, list(folds))) if folds else self

    def in_good_hole(self) -> "Bins":
        good = self._replace(vp=self.good_vp, truth=self.good_truth)
        return good.where(self.good_share > 0.1)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls._make(np.concatenate(values) for values in zip(*parts, strict=True))


def bin_well(number: int, logs: xr.Dataset, length: float) -> Bins:
    """Return the bins that are at least 80% full of samples with `vp` and `truth`.

    Each bin lies within one zone. `logs` may also have each sample's `rock` type and
    `formation_number`.
    """

    def curve(name: str, missing: float = np.nan) -> Float64:
        given = logs[name].to_numpy() if name in logs.variables else missing
        return np.broadcast_to(given, logs.sizes["depth"]).astype(np.float64)

    burial, vp, truth, zone = curve("burial"), curve("vp"), curve("truth"), curve("zone", 0)
    thickness = np.abs(np.gradient(burial)) if burial.size > 1 else np.zeros(1)
    # Where the file skips rows, the samples on either side must not stand for the whole gap.
    steps = np.gradient(curve("depth")) if burial.size > 1 else np.ones(1)
    thickness *= np.minimum(2 * np.median(steps) / steps, 1)
    usable = np.isfinite(vp * truth) & (burial >= 0)
    keys, member = np.unique((burial // length * 256 + zone)[usable], return_inverse=True)

    def total(values: Float64) -> Array:
        return np.bincount(member, (thickness * values)[usable], len(keys))

    def mean(values: Float64, among: Array | bool = True) -> Float64:
        counted = np.isfinite(values) & among
        weight = total(counted.astype(np.float64))
        return total(np.where(counted, values, 0)) / np.where(weight > 0, weight, np.nan)

    good = curve("bad_hole", 0) == 0
    others = (mean(curve(name)) for name in ("gamma_index", "stress", "tvdss", "x", "y", "burial"))
    in_good_hole = mean(good.astype(np.float64)), 1 / mean(1 / vp, good), mean(truth, good)
    rock, count = curve("rock", 0), len(keys)
    shares = (
        mean(1.0 * (rock == kind)) for kind in (RockType.SAND, RockType.SHALE, RockType.CARBONATE)
    )
    of_rock = *shares, mean(truth, good & (rock == RockType.SAND)), mean(curve("calcite", 0))
    sizes = np.bincount(member, minlength=count)
    middle = np.argsort(member, kind="stable")[np.cumsum(sizes) - sizes // 2 - 1]
    formation = curve("formation_number", -1)[usable][middle].astype(int)
    numbers = *np.full((3, count), number), keys.astype(int) % 256, formation
    means = 1 / mean(1 / vp), mean(truth), *in_good_hole, *others, *of_rock
    bins = Bins._make([*numbers, *means, np.full(count, length)])
    return bins.where(total(np.ones(burial.size)) >= _LEAST_FILL * length)
