"""Estimate how much of an interval the velocity resolves, and measure a store's smoothness."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import lsq_linear
from scipy.special import erf

from seisporo.core.arrays import Array, Float64
from seisporo.core.units import WIDTH_PER_DEVIATION
from seisporo.intervals import field_data
from seisporo.intervals.profiles import StoreProfile
from seisporo.intervals.provenance import Provenance

_NARROWEST_FLANK, _AGAINST_FLANKS = 40.0, np.array([1, -0.5, -0.5])
_LONGEST_LAG, _SMOOTHEST, _FEWEST_LAGS = 400.0, 500.0, 3
_FAINT, _WIGGLE = 0.007, 20.0
"""Detail below this fraction of the velocity, and of this width in m, is taken as noise."""
_SAMPLING_ERROR = 0.05
_STORED_STEP = 2.0**-14


def resolved_share(thickness: Array, resolution: float) -> Array:
    """Return the share of an interval's smoothed velocity that comes from the interval itself.

    This is the mean over the interval of a Gaussian's weight within it. `resolution` is the
    Gaussian's full width at half height, in the unit of `thickness`.
    """
    if not resolution:
        return np.ones(np.shape(thickness))
    ratio = np.maximum(thickness * WIDTH_PER_DEVIATION / (np.sqrt(2) * resolution), 1e-6)
    return np.asarray(erf(ratio) + np.expm1(-(ratio**2)) / (np.sqrt(np.pi) * ratio))


def measure_contrast(
    profiles: Sequence[StoreProfile],
    resolution: float,
    origin: Provenance,
    seabed: float,
    slowing: float,
) -> float:
    """Return how much higher ln(velocity) is in the interval than around it, before the smoothing.

    The contrast is for the rock in brine. `slowing` is what the fluid adds to ln(velocity) in the
    pay. In a thin interval the cube shows the contrast only weakly, and mixed with the layering of
    the surrounding rock. So the result is shrunk toward 0 where the two cannot be told apart.
    """
    seen, shares, scale = [], [], np.sqrt(2) * resolution / WIDTH_PER_DEVIATION
    for profile in profiles if resolution else ():
        depth, top, base = profile.depth, profile.top, profile.base
        flank = resolution / 2 + np.linspace(0, max(resolution, _NARROWEST_FLANK), 9)
        levels = np.array([np.linspace(top, base, 19)[1::2], top - flank, base + flank])
        values = np.interp(levels, depth, profile.log_velocity(origin, seabed), np.nan, np.nan)
        if np.isfinite(values).all():
            interval_weight = (erf((levels - top) / scale) - erf((levels - base) / scale)) / 2
            shares.append(interval_weight.mean(axis=1) @ _AGAINST_FLANKS)
            # A velocity that was read back from porosity has lost all of the fluid's effect.
            of_fluid = (
                slowing * profile.pay_share * (shares[-1] - (origin.quantity not in profile.values))
            )
            seen.append(values.mean(axis=1) @ _AGAINST_FLANKS - of_fluid)
    if not seen:
        return 0.0
    share = np.mean(shares)
    return float(np.mean(seen) * share / (share**2 + field_data.LAYERING**2))


def measure_resolution(profiles: Sequence[StoreProfile]) -> float:
    """Return the width in m of the smoothing that the store shows around an interval.

    Noise that is sharper than the velocity's real resolution makes the result too small.
    """
    if not profiles:
        return 0.0
    # The upper bound depends on velocity alone, but the estimate may depend on burial and wells.
    names = "velocity", "impedance", "porosity_upper", "porosity"
    name, runs = next(name for name in names if name in profiles[0].values), []
    for read in (profile.values for profile in profiles):
        values = np.where(np.isnan(read["porosity"]), np.nan, read[name])
        zone = read.get("zone", np.zeros(values.shape))
        if name == "porosity_upper":
            values[values <= read["porosity"]] = np.nan  # there the bound was moved to the estimate
        elif name != "porosity":
            values, zone = np.log(values), 0 * zone
        runs.append((values, np.cumsum(np.diff(zone, prepend=0) != 0, axis=1)))
    step = np.nanmedian(np.concatenate([np.diff(profile.depth) for profile in profiles]))
    return _smoothing_width(runs, float(step), _FAINT * (0.5 if "porosity" in name else 1))


def _smoothing_width(profiles: list[tuple[Float64, Array]], step: float, faint: float) -> float:
    """Return the width of smoothing in m that best fits the second differences against their lag.

    A linear trend does not disturb second differences. Each profile has values (trace, sample), and
    the number of each sample's run within one zone. The rock is taken as a random walk plus white
    noise, both smoothed. Added to the rock are noise in each sample, and short wiggles with a
    standard deviation of up to `faint`.
    """
    lags = np.unique(
        np.geomspace(1, max(_LONGEST_LAG / step, _FEWEST_LAGS), 14).round().astype(int)
    )
    sizes = np.array([_mean_square(profiles, lag, 2) for lag in lags])
    if not _mean_square(profiles, 1, 1) > 0:  # a uniform velocity is the same at any resolution
        return 0.0
    distance, sizes = step * lags[np.isfinite(sizes)], sizes[np.isfinite(sizes)]
    if sizes.size < _FEWEST_LAGS:
        return step
    if sizes.max() < (4 * _STORED_STEP) ** 2:  # a plain gradient shows no beds at all
        return _SMOOTHEST
    sizes = np.maximum(sizes, _STORED_STEP**2 / 2)
    widths = np.geomspace(min(step / 4, _SMOOTHEST), _SMOOTHEST, 40)
    # The second differences of noise have six times its variance.
    scale, wiggles = sizes.max(), _expected_sizes(distance, _WIGGLE)[:, 1]
    limits = 0, [np.inf, np.inf, np.inf, 6 * faint**2 / scale]
    designs = (np.column_stack([_expected_sizes(distance, width), wiggles]) for width in widths)
    misfits = [
        lsq_linear(scale * design / sizes[:, np.newaxis], np.ones(sizes.size), limits, "bvls").cost
        for design in designs
    ]
    # Where several widths fit equally well, the data prove only the narrowest.
    fits = np.array(misfits) <= min(misfits) + sizes.size * _SAMPLING_ERROR**2 / 2
    return float(f"{widths[fits.argmax()]:.2g}")


def _mean_square(profiles: list[tuple[Float64, Array]], lag: int, order: int) -> float:
    """Return the mean square of differences of this `order` over `lag` samples, within zones."""
    squares = [np.empty(0)]
    for values, run in (each for each in profiles if each[0].shape[1] > order * lag):
        for _ in range(order):
            values = values[:, lag:] - values[:, :-lag]
        squares.append(
            values[np.isfinite(values) & (run[:, order * lag :] == run[:, : -order * lag])] ** 2
        )
    found = np.concatenate(squares)
    return float(found.mean()) if found.size else np.nan


def _expected_sizes(distance: Float64, width: float) -> Float64:
    """Return the mean square of second differences as (distance, part), to within a factor each."""
    scale = 2 * width / WIDTH_PER_DEVIATION

    def variograms(ratio: Float64) -> Float64:
        fading = -np.expm1(-(ratio**2))
        walk = ratio * erf(ratio) - fading / np.sqrt(np.pi)
        return np.column_stack([walk, fading, np.ones(ratio.size)])

    sizes = 4 * variograms(distance / scale) - variograms(2 * distance / scale)
    return np.asarray(sizes / sizes.max(axis=0))
