"""Integrate the sonic log to travel time, and tie it to a checkshot."""

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.checkshot import Checkshot

# The shortest block, in m. In a shorter one, a checkshot's picking error would look like drift.
_SHORTEST_BLOCK = 100.0
_POSSIBLE_FACTOR, _USUAL_FACTOR = (0.7, 1.4), (0.85, 1.18)
_LONGEST_SILENT_GAP = 20.0


def integrate_sonic(vertical: Float64, vp: Float64, notes: Notes) -> Float64:
    """Return two-way time in s from the first live sample. Slowness is interpolated over gaps."""
    live = np.flatnonzero(np.isfinite(vp))
    time = np.full(vp.size, np.nan)
    if not live.size:
        return time
    gaps = np.abs(np.diff(vertical[live]))[np.diff(live) > 1].sum()
    if gaps > _LONGEST_SILENT_GAP:
        notes.assume(f"sonic time crosses {gaps:.0f} m of gaps at the slowness on either side")
    span = np.arange(live[0], live[-1] + 1)
    slowness = np.interp(span, live, 1 / vp[live])
    time[span] = np.append(0, np.cumsum((slowness[1:] + slowness[:-1]) * np.diff(vertical[span])))
    return time


def tie_sonic(
    tvdss: Float64, vp: Float64, checkshot: Checkshot, notes: Notes
) -> tuple[Float64, Float64, str]:
    """Scale slowness, block by block, so that its integral meets the checkshot's times.

    Return the velocity in m/s, the two-way time in s, and a description of the tie.
    """
    time = integrate_sonic(tvdss, vp, notes)
    timed = np.isfinite(time)
    downward = np.maximum.accumulate(tvdss[timed])
    top, base = downward[[0, -1]] if timed.any() else (np.nan, np.nan)
    inside = (checkshot.depth >= top) & (checkshot.depth <= base)
    depth, measured = checkshot.depth[inside], checkshot.time[inside]
    if depth.size < 2:
        raise InputError(
            f"Fewer than two levels of the checkshot {checkshot.name} lie along the sonic, from "
            f"{top:.0f} to {base:.0f} m below sea level.",
            "Check that it is this well's, and its columns with --checkshot-columns.",
        )
    integrated = np.interp(depth, downward, time[timed])
    knots = integrated[_block_ends(depth)]
    hats = np.array([np.interp(integrated, knots, row) for row in np.eye(knots.size)]).T
    drift = measured - integrated
    at_knots = np.linalg.lstsq(hats, drift)[0]
    factors = 1 + np.diff(at_knots) / np.diff(knots)
    _check_factors(checkshot.name, factors, np.ptp(measured) / np.ptp(integrated), notes)
    block = np.searchsorted(knots, np.nan_to_num(time), "right")
    before, after = (
        1000 * np.sqrt(np.mean(d**2)) for d in (drift - drift[0], drift - hats @ at_knots)
    )
    return (
        vp / np.concatenate([[1], factors, [1]])[block],
        time + np.interp(time, knots, at_knots),
        f"tied to {checkshot.name} at {depth.size} levels: velocity times {1 / factors.max():.3f} "
        f"to {1 / factors.min():.3f}, drift {before:.1f} ms RMS before and {after:.1f} after",
    )


def _block_ends(depth: Float64) -> list[int]:
    ends = [0]
    for level in range(1, depth.size - 1):
        if min(depth[level] - depth[ends[-1]], depth[-1] - depth[level]) >= _SHORTEST_BLOCK:
            ends.append(level)
    return [*ends, depth.size - 1]


def _check_factors(name: str, factors: Float64, overall: float, notes: Notes) -> None:
    if not _POSSIBLE_FACTOR[0] < overall < _POSSIBLE_FACTOR[1] or factors.min() < 0.3:
        raise InputError(
            f"The checkshot {name} takes {overall:.2f} times the time of the sonic, and in places "
            f"{factors.min():.2f}. One-way time taken as two-way, or feet as metres, would.",
            "State its columns with --checkshot-columns, and check --survey.",
        )
    if factors.min() < _USUAL_FACTOR[0] or factors.max() > _USUAL_FACTOR[1]:
        notes.warn(
            f"The checkshot {name} changes the sonic's slowness by factors of {factors.min():.2f} "
            f"to {factors.max():.2f}. Look for bad picks, or a sonic run through casing."
        )
