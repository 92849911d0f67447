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
# Residuals above this porosity come from beds of other rock, and count only linearly in the fit.
_SCATTER = 0.03


def fit_trend(
    burial: ArrayLike,
    porosity: ArrayLike,
    clay: ArrayLike | None = None,
    *,
    trend: CompactionTrend | Mapping[str, Any] | None = None,
) -> CompactionTrend:
    """Fit the parameters r and q of a compaction trend to porosity against burial.

    The trend is eq. 17 of Fjær, Lothe and Sylta, with burial in km:

        1 / porosity = r + (1 / seabed_porosity - r) * exp(q * burial)

    r and q trade off against each other, so use them as a pair, and only near the fitted depths.

    Args:
        burial: The depth below the seabed in m, such as a well's `burial`. It must span at least
            200 m.
        porosity: The porosity at each burial as a fraction, such as a well's `porosity_density`.
            Samples with NaN are left out.
        clay: The clay fraction at each burial, which sets the porosity at the seabed. The default
            is the clay of `trend`.
        trend: A trend or a dictionary with values for the other parameters, which stay as given.

    Returns:
        The trend with the fitted `r`, and `q` in 1/km.

    Examples:
        >>> trend = seisporo.fit_trend([500, 1000, 2000, 3000], [0.40, 0.31, 0.19, 0.12])
        >>> print(f"{trend.porosity(1500):.2f}")
        0.24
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

    def residuals(values: Float64) -> Float64:
        return np.asarray(replace(start, r=values[0], q=values[1]).porosity(depth, clays) - wanted)

    bounds = tuple(zip(R_RANGE, Q_RANGE, strict=True))
    fit = least_squares(
        residuals, [start.r, start.q], bounds=bounds, loss="soft_l1", f_scale=_SCATTER
    )
    return replace(start, r=round(fit.x[0], 4), q=round(fit.x[1], 5))
