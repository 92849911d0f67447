"""Fit the compaction trend to porosity."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError
from seisporo.models.trend import Q_RANGE, R_RANGE, CompactionTrend

_SHORTEST_SPAN = 200.0
# Beds of other rock depart from a trend by more than this, and then count linearly.
_SCATTER = 0.03


def fit_trend(
    burial: ArrayLike,
    porosity: ArrayLike,
    clay: ArrayLike | None = None,
    *,
    trend: CompactionTrend | Mapping[str, Any] | None = None,
) -> CompactionTrend:
    """The compaction trend whose r and q fit best (Fjær, Lothe and Sylta, eq. 17).

    r and q trade against each other, so use them as a pair, and only near the depths fitted.

    Args:
        burial: Depth below the seabed in m, such as a well's `burial`.
        porosity: A fraction at each, such as `porosity_density`. NaN is left out.
        clay: At each, for the porosity at the seabed. By default the trend's own.
        trend: Values for the other parameters. They stay as given.
    """
    from scipy.optimize import least_squares

    start = (
        trend if isinstance(trend, CompactionTrend) else CompactionTrend().with_params(trend or {})
    )
    given = (burial, porosity, start.clay if clay is None else clay)
    try:
        samples = np.array(np.broadcast_arrays(*map(np.asarray, given)), np.float64).reshape(3, -1)
    except ValueError:
        raise InputError(
            "Burial, porosity and clay do not pair up.", "Give numbers, as many of each."
        ) from None
    depth, wanted, clays = samples[:, np.isfinite(samples).all(axis=0) & (samples[0] >= 0)]
    if depth.size < 3 or np.ptp(depth) < _SHORTEST_SPAN:
        raise InputError(
            f"A trend needs porosity over at least {_SHORTEST_SPAN:g} m of burial.",
            "Give a longer interval.",
        )
    if np.median(wanted) > 1:
        raise InputError("The porosity is mostly above 1.", "Give fractions, not percent.")

    def misses(values: Float64) -> Float64:
        return np.asarray(replace(start, r=values[0], q=values[1]).porosity(depth, clays) - wanted)

    bounds = tuple(zip(R_RANGE, Q_RANGE, strict=True))
    fit = least_squares(misses, [start.r, start.q], bounds=bounds, loss="soft_l1", f_scale=_SCATTER)
    return replace(start, r=round(fit.x[0], 4), q=round(fit.x[1], 5))
