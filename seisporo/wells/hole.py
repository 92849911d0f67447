"""Find where the borehole is too bad for its logs to be trusted."""

from collections.abc import Mapping

import numpy as np
from scipy.ndimage import grey_opening, median_filter

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import Notes
from seisporo.core.options.wells import LogOptions
from seisporo.io.logs.kinds import METRES_PER_INCH
from seisporo.wells.sonic_checks import cycle_skips

_LARGEST_DENSITY_CORRECTION = 0.15
_LONGEST_WASHOUT, _LONGEST_SPIKE = 100.0, 5.0


def find_bad_hole(
    depth: Float64, curves: Mapping[str, Float64], options: LogOptions, notes: Notes
) -> Array | None:
    """Return the mask of bad hole, or None if no curve shows the state of the hole."""
    marks = []
    if (skips := cycle_skips(depth, curves)).any():
        notes.assume("cycle skips in the sonic count as bad hole")
        marks.append(skips)
    if "density_correction" in curves:
        marks.append(np.abs(curves["density_correction"]) > _LARGEST_DENSITY_CORRECTION)
    if "caliper" in curves:
        caliper = curves["caliper"]
        gauge = curves.get("bit_size", np.full(depth.size, np.nan))
        if options.bit_size:
            gauge = np.full(depth.size, options.bit_size * METRES_PER_INCH)
        if (np.isnan(gauge) & np.isfinite(caliper)).any():
            notes.assume("the gauge of the hole from the caliper, where no bit size is known")
            gauge = np.where(np.isnan(gauge), _gauge(depth, caliper), gauge)
        marks.append(caliper - gauge > options.washout * METRES_PER_INCH)
    elif {"bit_size", "washout"} & options.stated:
        notes.warn("The log has no caliper, so --bit-size and --washout have no effect.")
    return np.any(marks, axis=0) if marks else None


def _gauge(depth: Float64, caliper: Float64) -> Float64:
    """Estimate the bit size from the caliper.

    A morphological opening removes the washouts, and keeps the step at each casing shoe.
    """
    known = np.isfinite(caliper)
    step = np.median(np.diff(depth)) if depth.size > 1 else 1.0
    spike, washout = (
        min(int(length / step) | 1, int(known.sum()) | 1, 2001)
        for length in (_LONGEST_SPIKE, _LONGEST_WASHOUT)
    )
    gauge = grey_opening(median_filter(caliper[known], spike), washout)
    return np.asarray(np.interp(depth, depth[known], gauge))
