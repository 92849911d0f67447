"""List the curves that seisporo uses, with their names, units and possible values."""

import re
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.grid import METRES_PER_FOOT

METRES_PER_INCH = 0.0254
METRES = {"m": 1.0, "km": 1000.0, "ft": METRES_PER_FOOT, "0.1in": 0.00254}
METRES |= {"inches": METRES_PER_INCH, "cm": 0.01, "mm": 0.001}
# These all count as nulls, since the data often use another null than the header declares.
_NULL_SIZES = 999.25, 999, 999.99, 9999, 9999.25, 99999
NULLS = (*_NULL_SIZES, *(-size for size in _NULL_SIZES))


class Kind(NamedTuple):
    option: str
    aliases: tuple[str, ...]
    """The plain names that the curve may have, the most trusted first."""
    units: dict[str, float]
    """The conversion factor of each unit. If a file states none, the first that fits is taken."""
    possible: tuple[float, float]
    """The range of possible values. Samples outside it are nulls or spikes."""
    typical: tuple[float, float]
    """The range within which the median of a whole log lies."""

    def converted(self, values: Float64, unit: str) -> Float64:
        if unit.startswith("us/"):  # a slowness becomes a velocity
            return self.units[unit] / np.where(values > 0, values, np.nan)
        return self.units[unit] * values


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


SONIC = Kind(
    "sonic",
    _names(
        "DTC DTCO DT DTP DT4P AC ACTC DTCOMP DTLN DTL DTLF DT24 DT35 DELT DELTAT DTLOG SON SONIC "
        "SLOWNESS PSONIC VP VCO PVEL VELP PWAVE PWAVEVELOCITY PVELOCITY VEL VELOCITY"
    ),
    {"us/ft": 1e6 * METRES_PER_FOOT, "us/m": 1e6, "km/s": 1e3, "m/s": 1, "ft/s": METRES_PER_FOOT},
    (600, 9000),
    (1400, 8500),
)
DENSITY = Kind(
    "density",
    _names("RHOB RHOZ DEN ZDEN DENS ZDNC RHO8 DENB HDEN ROBB RHO DENSITY BULKDENSITY RHOBLOG"),
    {"g/cm3": 1, "kg/m3": 1e-3},
    (1.0, 3.5),
    (1.2, 3.2),
)
GAMMA_RAY = Kind(
    "gamma-ray",
    _names("GR GRC GREDTC ECGR HGR CGR HCGR SGR HSGR GAM GAMM GAMN GSGR GRD GAMMA GAMMARAY"),
    {"api": 1},
    (1e-6, 2000),
    (1e-6, 2000),
)
CALIPER = Kind(
    "caliper",
    _names("CALI CAL HCAL CALX CAL1 CALS C1 CALD LCAL CAL2 CALIPER"),
    {"inches": METRES_PER_INCH, "mm": 1e-3, "m": 1, "cm": 0.01},
    (0.03, 1.5),
    (0.05, 1.0),
)
BIT_SIZE = CALIPER._replace(option="bit-size", aliases=_names("BS BIT BITSIZE"))
_SHARES = {"v/v": 1.0, "%": 0.01}
NEUTRON = Kind(
    "neutron",
    _names("NPHI TNPH NEU NPOR NPHL HNPO CNC CNCF NEUTRON"),
    _SHARES,
    (-0.15, 1),
    (0.01, 0.7),
)
WATER_SATURATION = Kind(
    "water-saturation", _names("SW SWT SWE SUWI"), _SHARES, (0, 1.5), (0.02, 1.05)
)
POROSITY = Kind("porosity-curve", _names("PHIF PHIT PHIE"), _SHARES, (-0.05, 0.9), (0.006, 0.7))
DENSITY_CORRECTION = Kind(
    "density-correction", _names("DRHO HDRA ZCOR DCOR"), DENSITY.units, (-2, 2), (-0.3, 0.3)
)

_MICROSECONDS_PER = r"(?:[uµμ]|micro) ?s(?:ec(?:ond)?s?)? ?(?:[/_p]|[ _]?per[ _]?)? ?"
_SPELLINGS = {
    "us/ft": _MICROSECONDS_PER + r"(?:f|ft|foot|feet)",
    "us/m": _MICROSECONDS_PER + r"(?:[mм]|met(?:er|re)s?)",
    "km/s": r"km[/_p]?s(?:ec)?",
    "m/s": r"m[/_p]s(?:ec)?",
    "ft/s": r"(?:f|ft|feet)[/_p]s(?:ec)?",
    "g/cm3": r"g(?:r?m|r)?[/_p]?(?:cc|c3|cm\^?[3³])",
    "kg/m3": r"kg?(?:[/_p]m\^?[3³]?|m\^?[3³])",
    "0.1in": r"0?\.1 ?in",
    "inches": r"in|ins|inch(?:es)?",
    "m": r"m|met(?:er|re)s?|mbsf|м|метер|метр",
    "ft": r"f|ft|feet|foot|ftus|usft",
    "": r"_|-*|none|unknown|unitless|undefined|n/?a",
}


def log_unit(text: str) -> str:
    """Return the package's spelling of a unit, or "" if the text states no unit."""
    text = text.strip().lower().strip("()[]")
    return next((unit for unit, spelt in _SPELLINGS.items() if re.fullmatch(spelt, text)), text)
