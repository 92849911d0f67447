"""Read a well's datums, position and hole from its LAS header."""

import re

from seisporo.core.options.wells import KB_RANGE, WATER_DEPTH_RANGE
from seisporo.io.logs.curves import HeaderItem, LogFile, plain_name
from seisporo.io.logs.kinds import BIT_SIZE, METRES, METRES_PER_INCH, NULLS, log_unit
from seisporo.io.text.numbers import DecimalMark, parse_number

_RIG_FLOOR = ("EKB", "KB", "KBE", "KBELEV", "EDF", "RKB", "RTE", "EREF", "DF")
_WATER_DEPTH = ("WD", "WDEP", "WDEPTH", "WATERDEPTH", "WATDEP")
_GROUND = ("EGL", "GL", "GLE")
_SEA_LEVEL_WORDS = ("MSL", "SS", "SEALEVEL", "MEANSEALEVEL")
_GROUND_WORDS = ("GL", "GROUND", "GROUNDLEVEL")
_CASING_SHOE = ("CBL", "CBLO", "CSGL", "CBD", "CBDR", "CSGD", "CSHOE", "SHOE")
_MATRIX_DENSITIES = {"SAND": 2.65, "LIME": 2.71, "DOLO": 2.87}
_UNIT_IN_VALUE = re.compile(r"(?<=[\d.]) *([^\W\d_]+|')\.?$")
_POSITIONS = (("XCOORD", "YCOORD"), ("X", "Y"), ("XWELL", "YWELL"), ("EAST", "NORTH"))


def log_zero(log: LogFile) -> str:
    """Return the plain name of the datum that the log's depths count from, or "" if it has none."""
    return next((plain_name(log.header[n].value) for n in ("LMF", "DREF") if n in log.header), "")


def rig_floor(log: LogFile, metres_per_unit: float) -> float | None:
    """Return the height above sea level, in m, from which the log counts depth.

    `metres_per_unit` applies to items that state no unit.
    """
    reference = log_zero(log)
    if reference in _SEA_LEVEL_WORDS:
        return 0.0
    names: tuple[str, ...] = ("EREF", *_RIG_FLOOR) if "DREF" in log.header else _RIG_FLOOR
    if reference in _GROUND_WORDS:
        names = (*_GROUND, "EREF")
    elif "ELEVTYPE" in log.header and log.header["ELEVTYPE"].value.upper() in ("KB", "DF", "RT"):
        names = (*names, "ELEV")
    height = _length(log, names, metres_per_unit, KB_RANGE)
    return _above_permanent_datum(log, metres_per_unit) if height is None else height


def _above_permanent_datum(log: LogFile, metres_per_unit: float) -> float | None:
    """Return the height of the log's zero above sea level, in m, as APD + EPD.

    APD is the height of that zero above the permanent datum PDAT, whose own height is EPD.
    """
    above, datum = (_length(log, (name,), metres_per_unit, KB_RANGE) for name in ("APD", "EPD"))
    word = plain_name(log.header["PDAT"].value) if "PDAT" in log.header else ""
    if datum is None and word in _GROUND_WORDS:
        datum = _length(log, _GROUND, metres_per_unit, KB_RANGE)
    elif datum is None and word in _SEA_LEVEL_WORDS:
        datum = 0.0
    return None if above is None or datum is None else above + datum


def casing_shoe(log: LogFile, metres_per_unit: float) -> float | None:
    """Return the measured depth of the casing shoe, in m."""
    return _length(log, _CASING_SHOE, metres_per_unit, (1, 12_000))


def porosity_scale(log: LogFile) -> tuple[float, float] | None:
    """Return the matrix and fluid densities, in g/cm3, behind the log's density porosity."""
    matrix, fluid = (_number(log, name) for name in ("MDEN", "FD"))
    word = log.header["MATR"].value.upper()[:4] if "MATR" in log.header else ""
    if not (matrix := matrix or _MATRIX_DENSITIES.get(word)):
        return None
    matrix, fluid = (value / 1000 if value > 100 else value for value in (matrix, fluid or 1.0))
    return (matrix, fluid) if 2.4 < matrix < 3.1 and 0.7 < fluid < 1.4 else None


def unreadable_datums(log: LogFile) -> list[str]:
    """Return the rig floor and seabed items that contain digits but cannot be read as a length."""
    items = ((name, log.header.get(name)) for name in (*_RIG_FLOOR[:-1], *_WATER_DEPTH, *_GROUND))
    return [
        f"{name} {item.value} {item.unit}".strip()
        for name, item in items
        if item and re.search("[1-9]", item.value)
        if _reading(log, name) is None or (_number(log, name) and _unit(item) not in (*METRES, ""))
    ]


def water_depth(log: LogFile, metres_per_unit: float) -> float | None:
    """Return the water depth in m. On land it is minus the height of the ground above sea level."""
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
    units = (_unit(log.header[x]) for x, _ in _POSITIONS if x in log.header)
    return "ft" if next(units, "") == "ft" else "m"


def bit_size(log: LogFile) -> float | None:
    """Return the bit size in m. Inches and mm are told apart by the size of the number."""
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
        factor = factors.get(_unit(log.header[name]))
        if factor and limits[0] <= value * factor <= limits[1]:
            return value * factor
    return None


def _unit(item: HeaderItem) -> str:
    """Return the unit of a header item. Some exporters write the unit after the number."""
    match = _UNIT_IN_VALUE.search(item.value)
    return log_unit(match[1].replace("'", "ft") if match else item.unit)


def _reading(log: LogFile, name: str) -> float | None:
    """Parse an item's number, trying the file's decimal mark first, since 1,250 is ambiguous."""
    text = _UNIT_IN_VALUE.sub("", log.header[name].value)
    marks: tuple[DecimalMark, ...] = (log.mark, ".", ",") if "," in text else (".",)
    return next((v for mark in marks if (v := parse_number(text, mark)) is not None), None)


def _number(log: LogFile, name: str) -> float | None:
    """Return an item's number, or None for the 0 or null that exporters write for an unknown."""
    value = _reading(log, name) if name in log.header else None
    null = _reading(log, "NULL") if "NULL" in log.header else None
    return None if value is None or value != value or value in (0, *NULLS, null) else value
