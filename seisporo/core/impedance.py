"""Recognise units of acoustic impedance. It is held in (m/s)(g/cm3), and inverted like velocity."""

import re

from seisporo.core.grid import METRES_PER_FOOT

IMPEDANCE_UNIT = "m/s.g/cm3"
IMPEDANCE_FACTORS = {
    IMPEDANCE_UNIT: 1.0,
    "kg/m2/s": 1e-3,
    "km/s.g/cm3": 1000.0,
    "ft/s.g/cm3": METRES_PER_FOOT,
}
IMPEDANCE_ATTRIBUTES = {"long_name": "acoustic impedance", "units": "m s-1 g cm-3"}
WATER_DENSITY = 1.025
"""The density of sea water, in g/cm3."""

_DENSITY = "(?:g/cm3|g/cc|g/c3|gcm-3)"
_SPELLINGS = {
    IMPEDANCE_UNIT: f"(?:m/s|ms-1){_DENSITY}|{_DENSITY}m/s|kpas/m|krayls?",
    "kg/m2/s": "kg/m2/?s|kgm-2s-1|m/skg/m3|kg/m3m/s|pas/m|rayls?",
    "km/s.g/cm3": f"km/s{_DENSITY}|{_DENSITY}km/s|mpas/m|mrayls?",
    "ft/s.g/cm3": f"ft/s{_DENSITY}|{_DENSITY}ft/s",
}


def impedance_unit(text: str | None) -> str | None:
    """Return the key of `IMPEDANCE_FACTORS` for a spelling such as "(m/s)*(g/cc)", or None."""
    plain = re.sub(r"[\s().*·x^_]", "", str(text).lower()).replace("²", "2").replace("³", "3")
    return next((unit for unit, forms in _SPELLINGS.items() if re.fullmatch(forms, plain)), None)
