"""Decide which wells are left out together."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from seisporo.calibration.bins import Bins
from seisporo.calibration.well_bins import Well
from seisporo.core.arrays import Array
from seisporo.core.errors import Notes

_MOST_FOLDS = 10
_SAME_HOLE, _SHARED_PART = 25.0, 0.25


def in_folds(wells: Sequence[Well], bin_length: float, notes: Notes) -> tuple[Bins, Bins]:
    """Return the bins and the fine bins of all wells, with their sites and folds.

    A sidetrack is no independent test of its parent well, so the two form one site even if the list
    of wells does not say so.
    """
    first_at: dict[str, int] = {}
    links = [(n, first_at.setdefault(w.site, n)) for n, w in enumerate(wells) if w.site is not None]
    for earlier, number in _possible_duplicates(wells, bin_length):
        one, other = wells[number], wells[earlier]
        if (one.site is None or one.site != other.site) and _share_a_hole(
            one.bins, other.bins, bin_length
        ):
            links.append((number, earlier))
            notes.warn(
                f"The wells {other.name} and {one.name} share part of a hole or a log, so they "
                "are left out together."
            )
    ends = np.array(links, int).reshape(-1, 2).T
    graph = coo_array((np.ones(len(links)), (ends[0], ends[1])), (len(wells),) * 2)
    site = connected_components(graph, directed=False)[1]
    bins, fine = Bins.joined([w.bins for w in wells]), Bins.joined([w.fine for w in wells])
    return _at_sites(bins, site), _at_sites(fine, site)


def _at_sites(bins: Bins, site: Array) -> Bins:
    return bins._replace(site=site[bins.well], fold=site[bins.well] % _MOST_FOLDS)


def _possible_duplicates(wells: Sequence[Well], bin_length: float) -> list[tuple[int, int]]:
    """Return the pairs of wells that have a bin in nearly one place, or with the same values."""
    bins, pairs = Bins.joined([well.bins for well in wells]), set()
    places = bins.x / _SAME_HOLE, bins.y / _SAME_HOLE, bins.tvdss / bin_length
    for columns, reach in ((places, 1.0), ((bins.truth, bins.vp), 0.0)):
        points = np.column_stack(columns)
        known = np.isfinite(points).all(axis=1)
        near = KDTree(points[known]).query_pairs(reach, np.inf, output_type="ndarray")
        pairs |= set(map(tuple, np.sort(bins.well[known][near], axis=1).tolist()))
    return sorted((one, other) for one, other in pairs if one != other)


def _share_a_hole(one: Bins, other: Bins, bin_length: float) -> bool:
    nearest = np.interp(one.tvdss, other.tvdss, np.arange(other.size)).round()
    beside = other.where(np.nan_to_num(nearest).astype(int))
    near = np.hypot(one.x - beside.x, one.y - beside.y) < _SAME_HOLE
    near &= np.abs(one.tvdss - beside.tvdss) < bin_length
    same = near | (np.isin(one.truth, other.truth) & np.isin(one.vp, other.vp))
    return bool(same.sum() >= max(_SHARED_PART * min(one.size, other.size), 2))
