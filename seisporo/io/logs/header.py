"""What a LAS header says about a well's datums, position and hole."""

import re

from seisporo.core.options.wells import KB_RANGE, WATER_DEPTH_RANGE
from seisporo.io.logs.curves import LogFile, plain_name
from seisporo.io.logs.kinds import BIT_SIZE, METRES, METRES_PER_INCH, NULLS, log_unit
from seisporo.io.text.numbers import parse_number

_RIG_FLOOR = ("EKB", "KB", "KBE", "KBELEV", "EDF", "RKB", "RTE", "EREF", "DF")
_WATER_DEPTH = ("WD", "WDEP", "WDEPTH", "WATERDEPTH", "WATDEP")
_GROUND = ("EGL", "GL", "GLE")
_POSITIONS = (("XCOORD", "YCOORD"), ("X", "Y"), ("XWELL", "YWELL"), ("EAST", "NORTH"))


def rig_floor(log: LogFile, metres_per_unit: float) -> float | None:
    """The height above sea level, in m, from which the log counts depth.

    `metres_per_unit` serves for items with no unit.
    """
    reference = next(
        (plain_name(log.header[n].value) for n in ("LMF", "DREF") if n in log.header), ""
    )
    if reference in ("MSL", "SS", "SEALEVEL", "MEANSEALEVEL"):
        return 0.0
    names: tuple[str, ...] = ("EREF", *_RIG_FLOOR) if "DREF" in log.header else _RIG_FLOOR
    if reference in ("GL", "GROUND", "GROUNDLEVEL"):
        names = (*_GROUND, "EREF")
    elif "ELEVTYPE" in log.header and log.header["ELEVTYPE"].value.upper() in ("KB", "DF", "RT"):
        names = (*names, "ELEV")
    return _length(log, names, metres_per_unit, KB_RANGE)


def water_depth(log: LogFile, metres_per_unit: float) -> float | None:
    """In m. On land it is negative: the depth of the ground below sea level."""
    deepest = WATER_DEPTH_RANGE[1]
    if (depth := _length(log, _WATER_DEPTH, metres_per_unit, (-deepest, deepest))) is not None:
        return abs(depth)
    ground = _length(log, _GROUND, metres_per_unit, (-deepest, KB_RANGE[1]))
    floor = rig_floor(log, metres_per_unit)
    if ground is not None and floor and ground > floor:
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


def map_unit(log: LogFile) -> str:
    units = (log_unit(log.header[x].unit) for x, _ in _POSITIONS if x in log.header)
    return "ft" if next(units, "") == "ft" else "m"


def bit_size(log: LogFile) -> float | None:
    """In m. Inches and mm are told apart by their size."""
    for name in BIT_SIZE.aliases:
        if (size := _number(log, name)) and (2 <= size <= 42 or 70 <= size <= 1000):
            return size * (METRES_PER_INCH if size <= 42 else 0.001)
    return None


def _length(
    log: LogFile, names: tuple[str, ...], metres_per_unit: float, limits: tuple[float, float]
) -> float | None:
    for name in names:
        if (value := _number(log, name)) is None:
            continue
        # With no unit, DF is as often the density of the fluid as the drill floor.
        factors = METRES | ({} if name == "DF" else {"": metres_per_unit})
        factor = factors.get(log_unit(log.header[name].unit))
        if factor and limits[0] <= value * factor <= limits[1]:
            return value * factor
    return None


def _number(log: LogFile, name: str) -> float | None:
    """Exporters write 0 or a null for what they do not know. 1,250 could be two numbers."""
    if name not in log.header:
        return None
    text, null = log.header[name].value, log.header.get("NULL", ("",))[0]
    readings = {parse_number(text, mark) for mark in (".", ",")} - {None}
    value = (
        parse_number(text, ".")
        if "," not in text
        else readings.pop()
        if len(readings) == 1
        else None
    )
    unknown = value is None or value != value or value in (0, *NULLS, parse_number(null, "."))
    return None if unknown else value
