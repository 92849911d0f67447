"""What a LAS header says about where a well starts."""

import math
import re

from seisporo.io.grid import METRES_PER_FOOT
from seisporo.io.logs.curves import LogFile
from seisporo.io.logs.kinds import log_unit

_RIG_FLOOR = ("EKB", "KB", "KBE", "KBELEV", "EDF", "DF", "RKB", "RTE", "EREF")
_WATER_DEPTH = ("WD", "WDEP", "WDEPTH", "WATERDEPTH", "WATDEP")
_GROUND = ("EGL", "GL", "GLE")
_POSITIONS = (("XCOORD", "YCOORD"), ("X", "Y"), ("XWELL", "YWELL"), ("EAST", "NORTH"))


def rig_floor(log: LogFile, metres_per_unit: float) -> float | None:
    """Its height above sea level in m. `metres_per_unit` serves for items with no unit."""
    names: tuple[str, ...] = _RIG_FLOOR
    if "ELEVTYPE" in log.header and log.header["ELEVTYPE"].value.upper() in ("KB", "DF", "RT"):
        names = (*names, "ELEV")
    return _length(log, names, metres_per_unit)


def water_depth(log: LogFile, metres_per_unit: float) -> float | None:
    """In m. On land it is negative: the depth of the ground below sea level."""
    if (depth := _length(log, _WATER_DEPTH, metres_per_unit)) is not None:
        return abs(depth)
    ground = _length(log, _GROUND, metres_per_unit)
    floor = rig_floor(log, metres_per_unit)
    if ground is not None and floor is not None and ground > floor:
        return None  # a water depth with the wrong sign, or a mistake
    return None if ground is None else -ground


def wellhead(log: LogFile) -> tuple[float, float] | None:
    for names in _POSITIONS:
        x, y = (_number(log, name) for name in names)
        if x is not None and y is not None:
            return x, y
    location = log.header["LOC"].value if "LOC" in log.header else ""
    match = re.search(r"X\s*=\s*(-?\d+\.?\d*)\W+Y\s*=\s*(-?\d+\.?\d*)", location)
    return (float(match[1]), float(match[2])) if match else None


def _length(log: LogFile, names: tuple[str, ...], metres_per_unit: float) -> float | None:
    for name in names:
        if (value := _number(log, name)) is not None:
            factors = {"m": 1.0, "ft": METRES_PER_FOOT, "": metres_per_unit}
            if (factor := factors.get(log_unit(log.header[name].unit))) is not None:
                return value * factor
    return None


def _number(log: LogFile, name: str) -> float | None:
    """Exporters write 0 or a null for what they do not know."""
    try:
        value = float(log.header[name].value.replace(",", "."))
    except (KeyError, ValueError):
        return None
    return value if math.isfinite(value) and value not in (0, -999, -999.25, -9999) else None
