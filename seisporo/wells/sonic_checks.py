"""Find where a sonic does not measure rock, or is not in the unit that it seems to be."""

from collections.abc import Mapping

import numpy as np
from scipy.ndimage import binary_opening, median_filter

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import METRES_PER_FOOT
from seisporo.io.logs.curves import LogCurve
from seisporo.io.logs.kinds import log_unit

_STEEL = 5000.0, 5700.0
"""The range of velocity in m/s around the 57 us/ft of the wave along a steel casing."""
_SHORTEST_CASING = 10.0
_SKIP_RATIO, _LONGEST_SKIP, _SKIP_WINDOW = 1.4, 1.0, 5.0


def without_casing(depth: Float64, vp: Float64, shoe: float | None, notes: Notes) -> Float64:
    """Blank the sonic above the casing `shoe` if it has the velocity of steel.

    With no shoe in the header, such a velocity could be rock, so it is kept with a warning.
    """
    live, is_steel = np.isfinite(vp), (vp > _STEEL[0]) & (vp < _STEEL[1])
    cased = live & (depth < (shoe or -np.inf))
    if cased.any() and np.ptp(depth[cased]) > _SHORTEST_CASING and is_steel[cased].mean() > 0.5:
        notes.warn(
            f"Above the casing shoe at {shoe:g} m the sonic has the speed of steel, so it is left "
            f"out from {depth[cased][0]:g} to {depth[cased][-1]:g} m."
        )
        return np.where(cased, np.nan, vp)
    depth, known = depth[live], vp[live]
    count = int(np.argmin(is_steel[live])) if known.size else 0
    if count > 3 and depth[count - 1] - depth[0] > _SHORTEST_CASING:
        below = np.median(known[count : 2 * count])
        if below < 0.8 * _STEEL[0] and np.std(known[:count]) < 150:
            notes.warn(
                f"From {depth[0]:g} to {depth[count - 1]:g} m the sonic has the speed of steel "
                "casing, and is taken for rock. To blank it, put the shoe in the header as CBL."
            )
    return vp


def cycle_skips(depth: Float64, curves: Mapping[str, Float64]) -> Array:
    """Return the mask of short bursts far slower than the rock around, with no drop in density."""
    skips = np.zeros(depth.size, bool)
    step = np.median(np.diff(depth)) if depth.size > 1 else np.inf
    if "vp" not in curves or step > _LONGEST_SKIP / 2:
        return skips
    window = min(int(_SKIP_WINDOW / step) | 1, 501)
    skips = _SKIP_RATIO * curves["vp"] < _background(curves["vp"], window)
    if "density" in curves:  # coal is slow too
        skips &= ~(curves["density"] < _background(curves["density"], window) - 0.15)
    return np.asarray(
        skips & ~binary_opening(skips, np.ones(min(round(_LONGEST_SKIP / step), 100) + 1))
    )


def check_sonic_unit(
    sonic: LogCurve, depth: Float64, curves: Mapping[str, Float64], notes: Notes
) -> None:
    """Check by the density whether a sonic is in us/ft or in us/m.

    A slowness from 140 to 220 could be mud in us/ft, or hard rock in us/m.
    """
    vp, is_stated = curves["vp"], bool(log_unit(sonic.unit))
    live = np.isfinite(vp)
    slow = np.median(vp[live]) if live.any() else np.inf
    fast = slow / METRES_PER_FOOT
    if (
        fast > 7000
        or not 100 < np.nanmedian(np.where(sonic.values > 0, sonic.values, np.nan)) < 300
    ):
        return
    both = live & np.isfinite(curves.get("density", np.nan))
    remedy = "Add --sonic-unit us/m, or --sonic-unit us/ft."
    if both.any():
        density = np.median(curves["density"][both])
        by_gardner = (density / 0.31) ** 4  # Gardner and others (1974)
        cause = (
            f"In us/ft, {sonic.name} gives {slow:.0f} m/s beside a density of {density:.2f} g/cm3."
        )
        if by_gardner**2 > 1.2 * slow * fast:
            if not is_stated:
                raise InputError(f"{cause} It states no unit, and us/m fits better.", remedy)
            notes.warn(f"{cause} Check its unit (--sonic-unit).")
    elif not is_stated and slow < 1900 and np.median(depth[live]) > 1000:
        notes.warn(
            f"{sonic.name} states no unit. It is read in us/ft, as mud of {slow:.0f} m/s, but in "
            f"us/m it would be rock of {fast:.0f} m/s (--sonic-unit)."
        )


def _background(values: Float64, window: int) -> Float64:
    known = np.isfinite(values)
    background = np.full(values.size, np.nan)
    background[known] = median_filter(values[known], window) if known.any() else np.nan
    return background
