"""Judge from a few traces whether a file holds P-wave velocity, and in which unit."""

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.location import Location
from seisporo.core.units import FASTEST_WATER, SLOWEST_WATER, VELOCITY_FACTORS

NULLS = (999.25, 9999.0, 9999.25, 99999.0)
"""The values in m/s that mark a null, as do zero and negative numbers. 9999 ft/s may be rock."""
FASTEST_VALUE = 20_000.0
"""The highest valid velocity, in m/s. Anything faster is a null such as 1e30."""

_HUGE = 1e20
_AIR = 280.0, 400.0
# The lowest median and the highest 99th percentile of a P-wave velocity field, in m/s.
_LOWEST_MEDIAN, _FASTEST_ROCK = 1000.0, 9000.0
_IF_IMPEDANCE = "If it is impedance, give --quantity impedance."
_HARDLY_VELOCITY = 7500.0
"""A velocity in m/s that no rock of a basin exceeds, although values of impedance often do."""
_UNCHECKED = "If the file is right as it is, give --velocity-unit and --no-check-values."


def live_values(traces: Float32) -> Float64:
    values = traces[(traces > 0) & (traces < _HUGE)].astype(np.float64)
    return values[~np.isin(values, NULLS)]


def refuse_km_per_s(velocity: Array) -> None:
    """Refuse an array from Python that should be in m/s but looks like km/s."""
    fastest = np.fmax.reduce(velocity, axis=None, initial=0)
    if 0 < fastest < FASTEST_VALUE / 1000:
        raise InputError(
            f"The velocity is at most {fastest:g}, which looks like km/s.",
            "Give it in m/s, or as a DataArray whose units attribute is 'km/s'.",
        )


def find_unit(path: Location, traces: Float32, stated: str | None, notes: Notes) -> str:
    """Return the unit in which `traces` (trace, sample) are plausible. Refuse all but velocity."""
    _refuse_amplitudes(path, traces)
    values = live_values(traces)
    if not values.size:
        raise InputError(
            f"{path} holds only zeros and nulls in the {len(traces)} traces that were sampled.",
            f"Check that it is the right file. {_UNCHECKED}",
        )
    slow, median, fast = np.percentile(values, [1, 50, 99])
    span = f"{path} holds values from {slow:.5g} to {fast:.5g}"
    possible = [
        unit
        for unit, factor in VELOCITY_FACTORS.items()
        if median * factor >= _LOWEST_MEDIAN and fast * factor <= _FASTEST_ROCK
    ]
    if not possible:
        _refuse_slowness(span, slow, fast)
        raise InputError(
            f"{span}, which is not the P-wave velocity of rock in m/s, km/s or ft/s.",
            f"Give a velocity model, or for mislabelled floats --sample-format ibm or ieee. "
            f"{_IF_IMPEDANCE} "
            f"{_UNCHECKED}",
        )
    if stated is not None and stated not in possible:
        raise InputError(
            f"{span}, which is not the P-wave velocity of rock in {stated}.",
            f"Give --velocity-unit {possible[0]}.",
        )
    # Values that fit two units are m/s, unless even the slowest would be rock or water in ft/s.
    if stated is None and len(possible) > 1 and slow * VELOCITY_FACTORS["ft/s"] >= SLOWEST_WATER:
        raise InputError(
            f"{span}, which could be m/s or ft/s.",
            f"Add --velocity-unit m/s or --velocity-unit ft/s. {_IF_IMPEDANCE}",
        )
    unit = stated or possible[0]
    if stated is None:
        notes.assume(f"velocity in {unit}, judged from its values (--velocity-unit)")
    factor = VELOCITY_FACTORS[unit]
    is_unlikely_feet = not stated and unit == "ft/s" and _AIR[1] < slow * factor < SLOWEST_WATER
    if fast * factor > _HARDLY_VELOCITY or is_unlikely_feet:
        notes.warn(f"{span}, and is read as velocity in {unit}. {_IF_IMPEDANCE}")
    _check_p_wave(path, traces, factor * live_values(traces[~in_air(traces * factor)]), notes)
    return unit


def warn_of_impedance(velocity: Array, notes: Notes) -> None:
    """Warn if an array from Python, in m/s, is so fast that it may be impedance."""
    values = live_values(velocity)
    values = values[values < FASTEST_VALUE]
    if values.size > 1 and np.median(values) > _HARDLY_VELOCITY:
        notes.warn('Most of the velocity is faster than rock. Is it quantity="impedance"?')


def in_air(velocity: Float32) -> Array:
    """Return a mask of the air at the top of each trace of `velocity` (trace, sample), in m/s."""
    return np.logical_and.accumulate((velocity > _AIR[0]) & (velocity < _AIR[1]), axis=1)


def has_air_over_land(velocity: Float32) -> bool:
    count = in_air(velocity).sum(axis=1)
    below = velocity[np.arange(count.size), np.minimum(count, velocity.shape[1] - 1)]
    return bool(((count > 0) & ~((below >= SLOWEST_WATER) & (below <= FASTEST_WATER))).any())


def check_direction(path: Location, velocity: Float32, flipped: bool, notes: Notes) -> None:
    """Refuse or warn of traces that seem upside down, since velocity tends to rise with depth.

    `velocity` is (trace, sample), in m/s.
    """
    whole = velocity[np.isfinite(velocity[:, [0, -1]]).all(axis=1)]
    if not whole.size or velocity.shape[1] < 8:
        return
    third = velocity.shape[1] // 3
    top, bottom = np.nanmean(whole[:, :third]), np.nanmean(whole[:, -third:])
    is_light = whole[:, [0, -1]] <= FASTEST_WATER
    falls = f"from {top:.0f} m/s in its top third to {bottom:.0f} in its bottom third"
    remedy = "leave out --flip" if flipped else "add --flip"
    if top > 1.1 * bottom and is_light[:, 1].mean() > 0.9 and is_light[:, 0].mean() < 0.1:
        raise InputError(
            f"{path} is upside down: it has water at the bottom, and falls {falls}.",
            f"To turn it over, {remedy}. If it is right as it is, add --no-check-values.",
        )
    if top > 1.2 * bottom:
        notes.warn(f"{path.name} falls {falls}. If it is upside down, {remedy}.")


def _refuse_slowness(span: str, low: float, high: float) -> None:
    # Compare with water and fast rock in s/km, s/m, us/m or us/ft. The first two may be squared.
    fits = [
        name
        for name, power, units in (
            ("slowness", 1, (1e3, 1, 1e6, 304_800)),
            ("squared-slowness", 2, (1e3, 1)),
        )
        if any((u / 7000) ** power <= low and high <= (u / SLOWEST_WATER) ** power for u in units)
    ]
    if fits:
        raise InputError(
            f"{span}, which is not the P-wave velocity of rock, but could be {' or '.join(fits)}.",
            "Say which, with "
            + " or ".join(f"--quantity {name}" for name in fits)
            + ". For mislabelled floats in SEG-Y, give --sample-format ibm or ieee.",
        )


def negative_share(traces: Array) -> float:
    """Return the share of the non-zero values that are negative.

    The two most frequent negative values are taken for nulls, and are not counted as negative.
    """
    _, counts = np.unique(traces[(traces < 0) & (traces > -_HUGE)], return_counts=True)
    return float(np.sort(counts)[:-2].sum() / max(np.count_nonzero(np.nan_to_num(traces)), 1))


def _refuse_amplitudes(path: Location, traces: Float32) -> None:
    if negative_share(traces) > 0.02:
        negative = traces[(traces < 0) & (traces > -_HUGE)]
        raise InputError(
            f"{path} looks like seismic amplitudes, not velocities: its values swing from "
            f"{negative.min():.4g} to {traces[np.abs(traces) < _HUGE].max():.4g}.",
            "Give the velocity model that belongs to this survey.",
        )


def _check_p_wave(path: Location, traces: Float32, velocity: Float64, notes: Notes) -> None:
    too_slow = np.mean(velocity < SLOWEST_WATER)
    alive = traces[(traces > 0).any(axis=1)]
    if too_slow > 0.05 and np.mean(alive[:, 0] == 0) > 0.5:
        raise InputError(
            f"{path} looks like S-wave velocity: it is zero at the top, as water would be, and "
            f"{too_slow:.0%} of the rest is slower than water.",
            f"Give P-wave velocity. {_UNCHECKED}",
        )
    if too_slow > 0.02:
        notes.warn(
            f"{too_slow:.0%} of {path.name} is slower than water. Check that it holds P-wave "
            "velocity, not S-wave velocity or density."
        )
