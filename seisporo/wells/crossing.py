"""Average a well's porosity where it crosses an interval."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import Notes
from seisporo.inversion.calibration.records import BED_CLASSES, Crossing
from seisporo.wells.labels import in_formation, is_sandy

_BED = 1.0
"""Logs are averaged over beds of this thickness in m, which removes most of their noise."""
_LEAST_LOGGED, _NEARLY_ALL, _LEAST_PAY = 0.2, 0.9, 2.0


class NoCrossingError(Exception):
    """A well has no data for an interval. The message completes a sentence about the well."""


@dataclass(frozen=True, eq=False)
class Target:
    """An interval along one well. Each level has a depth in m for each sample of the logs."""

    top: Float64
    base: Float64
    contact: Float64 | None = None
    formation: str = ""
    """The name of a formation. If the well has tops for it, they replace `top` and `base`."""
    is_sand: bool = False
    """True if all of the interval was stated to be sand."""
    counts_only_sand: bool = False
    depth_error: float = 0.0
    thickness_error: float = 0.0
    left_out: Array | bool = False
    """The samples that lie between the levels, but are masked or belong to another zone."""


def cross(logs: xr.Dataset, target: Target, notes: Notes) -> Crossing:
    """Return the mean and the distribution of the true porosity of `logs` within the `target`.

    Each bed counts once, however far a deviated well runs in it. With a contact, only the rock
    above the contact counts, unless the well meets almost none of that rock.
    """
    depth, thickness = logs["tvdss"].data, target.base - target.top
    sandy = is_sandy(logs, np.abs(depth - target.top - thickness / 2) - thickness / 2)
    below_top, whole, is_checked = _place_in_interval(logs, target, sandy)
    inside = (below_top >= 0) & (below_top < whole)
    if target.contact is not None:
        pay = inside & (depth < target.contact)
        if pay.any() and np.ptp(below_top[pay]) >= min(_LEAST_PAY, whole / 2):
            reach = np.median((below_top + target.contact - depth)[pay])
            inside, whole = pay, min(whole, float(reach))
    usable = inside & np.isfinite(logs["truth"].data) & np.logical_not(target.left_out)
    if "bad_hole" in logs:
        usable &= logs["bad_hole"].data == 0
    spacing = np.median(np.abs(np.diff(below_top[inside]))) if inside.sum() > 1 else whole
    count = max(int(whole / max(_BED, 1.01 * spacing)), 1)
    bed = np.clip(np.nan_to_num(below_top) / whole * count, 0, count - 1).astype(np.int64)
    counted = count - np.setdiff1d(bed[inside & target.left_out], bed[usable]).size
    if (logged := np.unique(bed[usable]).size / max(counted, 1)) < _LEAST_LOGGED:
        raise NoCrossingError(f"has a porosity in good hole over only {logged:.0%} of it")
    if target.counts_only_sand:
        if sandy is None or not (usable := usable & sandy).any():
            raise NoCrossingError("has no lithology or gamma ray that shows sand in it")
    elif target.is_sand and sandy is not None and sandy[usable].mean() < 0.5:
        notes.warn(
            "Most of it is not sand between the horizons, which may miss the reservoir there. "
            "Check them against its tops. `interval` can also allow for this with --depth-error "
            "or --net-to-gross."
        )
    sizes = np.bincount(bed[usable])
    beds = np.bincount(bed[usable], logs["truth"].data[usable])[sizes > 0] / sizes[sizes > 0]
    classes = np.repeat(np.sort(beds), BED_CLASSES).reshape(BED_CLASSES, -1).mean(axis=1)
    placed = np.flatnonzero(usable & np.isfinite(thickness))
    if not placed.size:
        raise NoCrossingError("crosses it outside the store, or where a horizon is undefined")
    middle = placed[np.abs(placed - np.median(np.flatnonzero(usable))).argmin()]
    place = {"x": logs["x"].data, "y": logs["y"].data, "top": target.top, "base": target.base}
    return Crossing(
        **{name: round(float(values[middle]), 2) for name, values in place.items()},
        porosity=round(float(beds.mean()), 4),
        beds=tuple((classes - beds.mean()).round(4).tolist()),
        logged=1.0 if logged >= _NEARLY_ALL else round(logged, 2),
        of_sand=target.counts_only_sand,
        invasion=round(float(logs["invasion"].data[usable].mean()), 4) if "invasion" in logs else 0,
        is_checked=is_checked,
    )


def _place_in_interval(
    logs: xr.Dataset, target: Target, sandy: Array | None
) -> tuple[Float64, float, bool]:
    """Return each sample's depth below the top, the thickness, and whether the logs set these."""
    depth, thickness = logs["tvdss"].data, target.base - target.top
    if found := _between_own_tops(logs, target):
        return *found, True
    below_top = depth - target.top
    between = (below_top >= 0) & (below_top < thickness)
    if not between.any():
        raise NoCrossingError("does not reach between the top and the base inside the cube")
    whole = float(np.median(thickness[between]))
    # Where the thickness changes along the path, a sample keeps its relative position.
    below_top = below_top - (thickness - whole) * np.clip(below_top / thickness.clip(1e-3), 0, 1)
    if sandy is None or not (target.is_sand and (target.depth_error or target.thickness_error)):
        return below_top, whole, False
    shift, whole = _fit_to_sand(below_top, sandy, whole, target)
    return below_top - shift, whole, True


def _between_own_tops(logs: xr.Dataset, target: Target) -> tuple[Float64, float] | None:
    """Return each sample's depth below the well's own formation top, and the thickness.

    The horizons still give the dip, and the thickness if the well does not pass right through.
    """
    named, known = in_formation(logs, target.formation), np.isfinite(target.top + target.base)
    if named.sum() < 2 or not known.any():
        return None
    top, base = (
        np.interp(np.arange(known.size), np.flatnonzero(known), level[known])
        for level in (target.top, target.base)
    )
    level, (first, last) = logs["tvdss"].data - top, np.flatnonzero(named)[[0, -1]]
    upper, lower = level[named].min(), level[named].max()
    enters, leaves = first > 0, last + 1 < named.size and level[last] > (upper + lower) / 2
    if not (enters or leaves):
        return None
    whole = max(float(lower - upper if enters and leaves else np.median((base - top)[named])), _BED)
    start = upper if enters else lower - whole
    return np.where(named, (level - start) * (1 - 1e-6), np.nan), whole


def _fit_to_sand(
    below_top: Float64, sandy: Array, thickness: float, target: Target
) -> tuple[float, float]:
    """Return the shift of the top, and the thickness, that best enclose the sand of the logs.

    Each m of sand inside adds 1 to the score, and each m of shale subtracts 1. A move of n times
    the stated error subtracts n^2 / 2.
    """
    errors = max(target.depth_error, _BED), max(target.thickness_error, _BED)
    levels = np.arange(-3 * errors[0], thickness + 3 * sum(errors), _BED / 2)
    order = np.flatnonzero(np.isfinite(below_top))
    order = order[np.argsort(below_top[order])]
    gain = np.cumsum(np.interp(levels, below_top[order], 2.0 * sandy[order] - 1, 0, 0)) * _BED / 2
    tops = np.flatnonzero(levels <= 3 * errors[0])[:, np.newaxis]
    spans = levels - levels[tops]
    cost = (levels[tops] / errors[0]) ** 2 + ((spans - thickness) / errors[1]) ** 2
    score = np.where(spans >= _BED, gain - gain[tops] - cost / 2, -np.inf)
    top, base = np.unravel_index(score.argmax(), score.shape)
    return float(levels[top] + _BED / 4), float(levels[base] - levels[top])
