"""Recognise units as files spell them, and convert them to m, s and m/s."""

import re

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import METRES_PER_FOOT
from seisporo.core.options.base import Domain

VELOCITY_FACTORS = {"m/s": 1.0, "km/s": 1000.0, "ft/s": METRES_PER_FOOT}
LENGTH_FACTORS = {"m": 1.0, "km": 1000.0, "ft": METRES_PER_FOOT}
TIME_FACTORS = {"s": 1.0, "ms": 1e-3}

_SPELLINGS = {
    "m": ("m", "meter", "meters", "metre", "metres"),
    "km": ("km", "kilometer", "kilometers", "kilometre", "kilometres"),
    "ft": ("ft", "feet", "foot", "ftus", "usft", "us survey foot", "us survey feet"),
    "s": ("s", "sec", "secs", "second", "seconds"),
    "ms": ("ms", "msec", "millisecond", "milliseconds"),
}
_CANONICAL = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings}
LONGEST_RECORD_S = 30
SLOWEST_WATER, FASTEST_WATER = 1350.0, 1550.0
"""The range of the velocity of water in m/s, with room at the low end for a slow pick."""


def canonical_unit(text: str) -> str | None:
    """Return the standard spelling of a unit, or None if the unit is unknown.

    For example, "Feet" gives "ft" and "km s-1" gives "km/s".
    """
    text = text.strip().lower().replace("_", " ")
    rate = re.fullmatch(r"([a-z]+)\s*(?:(?:/|per)\s*s(?:ec|econd)?|[ .*]\s*s(?:\^|\*\*)?-1)", text)
    if rate:
        length = _CANONICAL.get(rate[1])
        return f"{length}/s" if length in LENGTH_FACTORS else None
    return _CANONICAL.get(text)


def axis_unit_factor(
    domain: Domain, unit: str | None, values: Float64, owner: str, notes: Notes
) -> float:
    """Return the factor that converts depths or times in `unit` to m or s."""
    factors = LENGTH_FACTORS if domain == "depth" else TIME_FACTORS
    if not unit:
        unit = (
            "m"
            if domain == "depth"
            else "ms"
            if np.nanmax(values, initial=0) > LONGEST_RECORD_S
            else "s"
        )
        notes.assume(f"{owner}: {domain} in {unit}, as it states no unit")
    factor = factors.get(canonical_unit(str(unit)) or "")
    if factor is None:
        raise InputError(
            f"{owner} gives {domain} in {unit!r}.", f"Use one of: {', '.join(factors)}."
        )
    return factor


WIDTH_PER_DEVIATION = 2.3548
"""The full width at half height of a Gaussian, in standard deviations."""
