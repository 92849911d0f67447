"""Decide which wells are left out together."""

from collections.abc import Sequence

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.well_bins import Well
from seisporo.core.errors import Notes

_MOST_FOLDS = 10
_SAME_HOLE, _SHARED_PART = 25.0, 0.25


def in_folds(wells: Sequence[Well], bin_length: float, notes: Notes) -> Bins:
    """The bins of all wells. A sidetrack would vouch for its parent, so they share a fold."""
    family = np.arange(len(wells))
    for number, well in enumerate(wells):
        for earlier, other in enumerate(wells[:number]):
            if _share_a_hole(well.bins, other.bins, bin_length):
                family[family == family[number]] = family[earlier]
                notes.doubt(
                    f"The wells {other.name} and {well.name} share part of a hole or a log, so "
                    "they are left out together."
                )
    folds = np.unique(family, return_inverse=True)[1] % _MOST_FOLDS
    bins = Bins.joined([well.bins for well in wells])
    return bins._replace(fold=folds[bins.well])


def _share_a_hole(one: Bins, other: Bins, bin_length: float) -> bool:
    nearest = np.interp(one.tvdss, other.tvdss, np.arange(other.size)).round()
    beside = other.where(np.nan_to_num(nearest).astype(int))
    near = np.hypot(one.x - beside.x, one.y - beside.y) < _SAME_HOLE
    near &= np.abs(one.tvdss - beside.tvdss) < bin_length
    same = near | (np.isin(one.truth, other.truth) & np.isin(one.vp, other.vp))
    return bool(same.sum() >= max(_SHARED_PART * min(one.size, other.size), 2))
