"""Judge from a few traces whether a file holds absolute acoustic impedance, and in which unit."""

import numpy as np

from seisporo.core.arrays import Array, Float32
from seisporo.core.errors import InputError, Notes
from seisporo.core.impedance import IMPEDANCE_FACTORS, impedance_unit
from seisporo.core.units import SLOWEST_WATER, VELOCITY_FACTORS, canonical_unit
from seisporo.velocity.values import live_values, negative_share

HIGHEST_IMPEDANCE = 30_000.0
"""The highest valid impedance, in (m/s)(g/cm3). Anything higher is a null such as 1e30."""
_HARDEST_ROCK = 25_000.0
# A median and a 99th percentile below these suggest velocity. Only seabed mud is as soft.
_LIKE_VELOCITY = 3300.0, 5500.0
_LOGARITHMS = ((3.1, 4.4), (6.1, 7.4), (7.2, 11.4), (14.1, 17.1))
"""The ranges of the common and the natural logarithm of impedance, in its usual units."""


def stated_impedance_unit(text: str | None, owner: str) -> str | None:
    """Return the impedance unit that a `units` attribute names, and refuse any other unit."""
    if not text:
        return None
    if unit := impedance_unit(text):
        return unit
    if canonical_unit(str(text)) in VELOCITY_FACTORS:
        raise InputError(f"{owner} is in {text}, so it is velocity.", "Leave out --quantity.")
    raise InputError(
        f"{owner} is in {text!r}, which is not a unit of impedance.",
        f"Correct its units attribute to one of: {', '.join(IMPEDANCE_FACTORS)}.",
    )


def refuse_relative(owner: str, values: Array) -> None:
    if negative_share(values) > 0.02:
        raise InputError(
            f"{owner} swings about zero, as relative or band-limited impedance does. That lacks "
            "the low frequencies, which set the level of porosity.",
            "Give absolute impedance, from an inversion with a low-frequency model.",
        )


def find_impedance_unit(owner: str, traces: Float32, stated: str | None, notes: Notes) -> str:
    """Return the unit in which `traces` are plausible. Refuse what is not absolute impedance."""
    refuse_relative(owner, traces)
    if not (values := live_values(traces)).size:
        raise InputError(f"{owner} holds only zeros and nulls.", "Check that it is the right one.")
    low, median, high = np.percentile(values, [1, 50, 99])
    span = f"{owner} holds values from {low:.5g} to {high:.5g}"
    if not stated and high < 1.25 * low and any(a < low and high < b for a, b in _LOGARITHMS):
        notes.warn(
            f"{span}, as the logarithm of impedance would. If it is that, take its exponential. If "
            "not, give --impedance-unit."
        )
    possible = [
        unit
        for unit, factor in IMPEDANCE_FACTORS.items()
        if median * factor >= SLOWEST_WATER and high * factor <= _HARDEST_ROCK
    ]
    if not possible or stated not in (None, *possible):
        raise InputError(
            f"{span}, which is not the impedance of rock in {stated or 'any known unit'}.",
            f"Its unit may be {possible[0]} (--impedance-unit)."
            if possible
            else "Give absolute acoustic impedance.",
        )
    # Values that fit two units are metric, unless even the lowest would be rock or water in feet.
    if not stated and len(possible) > 1 and low * IMPEDANCE_FACTORS[possible[1]] >= SLOWEST_WATER:
        raise InputError(
            f"{span}, which could be {' or '.join(possible)}.",
            "Add " + " or ".join(f"--impedance-unit {unit}" for unit in possible) + ".",
        )
    unit = stated or possible[0]
    if not stated:
        notes.assume(f"impedance in {unit}, judged from its values (--impedance-unit)")
    is_low = np.multiply([median, high], IMPEDANCE_FACTORS[unit]) < _LIKE_VELOCITY
    if unit != "kg/m2/s" and is_low.all():
        notes.warn(f"{span}. As impedance that is soft mud, so check that it is not velocity.")
    return unit
