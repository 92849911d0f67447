"""The depth of each row of a log."""

import re
from typing import Literal, NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.curve_search import named_curve, no_such_curve
from seisporo.io.logs.curves import Curve, LogFile
from seisporo.io.logs.header import log_zero
from seisporo.io.logs.kinds import METRES, log_unit

Reference = Literal["md", "tvd", "tvdss", "seabed"]

TVDSS_NAMES = ("TVDSS", "TVDMSL", "SSTVD", "DEPTHTVDSS", "ZLOC")
TVD_NAMES = ("TVD", "TVDKB", "TVDRKB", "TVDBRT")
_NAMES: dict[Reference, tuple[str, ...]] = {
    "md": ("DEPT", "DEPTH", "MD", "DEPTHMD", "MDEPTH", "MEASUREDDEPTH", "MDKB", "MDRKB", "TDEP"),
    "seabed": ("DEPTHWMSF", "DEPTHWSF", "DEPTHLSF", "DEPTHMBSF", "MBSF", "BURIAL"),
    "tvd": TVD_NAMES,
    "tvdss": TVDSS_NAMES,
}
_IN_UNIT: dict[Reference, str] = {
    "seabed": "bsf",
    "tvdss": r"tvd ?(?:ss|msl)|ss\b|bsl|msl",
    "tvd": "tvd",
}
_DEEPEST = 15_000


class Index(NamedTuple):
    depth: Float64
    """In m, increasing."""
    rows: Array
    """The row of the file for each."""
    reference: Reference
    metres_per_unit: float


def read_index(
    log: LogFile, name: str | None, unit: str | None, notes: Notes, otherwise: str | None = None
) -> Index:
    """`name` and `unit` are the user's word. `otherwise` is the unit if the file states none."""
    curve = _index_curve(log, name)
    if curve.unreadable:
        raise InputError(f"{log.path}: the depth is {curve.unreadable}.", "Correct that row.")
    named = [key for key, words in _IN_UNIT.items() if re.search(words, curve.unit.lower())]
    named += [key for key, names in _NAMES.items() if curve.key in names]
    reference: Reference = named[0] if named else "md"
    if reference == "md" and log_zero(log) in ("SEAFLOOR", "SEABED", "SF", "MUDLINE"):
        notes.assume(f"{log.path.name}: depth counts from the sea floor, as its header says")
        reference = "seabed"
    factor = METRES[unit or _unit(log, curve, otherwise, notes)]
    depth = factor * curve.values
    # A positive null is also a depth, and stays one.
    null = (curve.values < -999) & (np.nanmedian(np.append(curve.values, 0)) >= 0)
    rows = np.flatnonzero(np.isfinite(depth) & ~null & (curve.values != -999.25))
    if not rows.size:
        raise InputError(f"{log.path} has no depths under {curve.name}.", "Add --depth-curve.")
    if rows.size < depth.size:
        notes.doubt(f"{log.path.name}: {depth.size - rows.size} rows with no depth are left out.")
    if np.median(depth[rows]) < 0:
        notes.assume(f"{log.path.name}: {curve.name} is positive upward")
        depth = -depth
    if np.abs(depth[rows]).max() > _DEEPEST:
        raise InputError(
            f"{log.path} reaches {np.abs(depth[rows]).max():.0f} m, deeper than any well.",
            "Add --depth-unit ft, or name the right curve with --depth-curve.",
        )
    depth, first = np.unique(depth[rows], return_index=True)
    if 5 * (rows.size - depth.size) > rows.size:
        raise InputError(
            f"{log.path} has only {depth.size} different depths in {rows.size} rows.",
            "Keep one well and one run in the file, and all digits of its depths.",
        )
    if depth.size < rows.size:
        notes.doubt(
            f"{log.path.name}: {rows.size - depth.size} rows that repeat a depth are left out."
        )
    return Index(depth, rows[first], reference, factor)


def _index_curve(log: LogFile, name: str | None) -> Curve:
    if name is not None:
        if (curve := named_curve(log, name)) is None:
            raise no_such_curve([log], name)
        return curve
    first = log.curves[0]
    if log.is_las and log_unit(first.unit) in METRES:
        return first
    for alias in (alias for names in _NAMES.values() for alias in names):
        for curve in log.curves:
            if curve.key == alias:
                return curve
    raise InputError(
        f"{log.path} has no curve of depths. It has {log.list_curves()}.",
        "Name it with --depth-curve. A log against time cannot be used.",
    )


def _unit(log: LogFile, curve: Curve, otherwise: str | None, notes: Notes) -> str:
    items = [log.header[key] for key in ("STRT", "STOP", "STEP") if key in log.header]
    others = [item.unit for item in items] if curve is log.curves[0] else []
    if "DEPTHUNIT" in log.header and not log_unit(curve.unit):
        return log.header["DEPTHUNIT"].unit
    bare = (
        re.sub(r"tvd|md|r?kb|ss|msl|bsl|bsf", "", curve.unit.lower())
        if others == []
        else curve.unit
    )
    stated = {log_unit(text) for text in (bare, *others)} - {""}
    known = stated & set(METRES)
    if len(known) == 1:
        return known.pop()
    if stated:
        raise InputError(
            f"{log.path} gives its depths in {' and in '.join(map(repr, sorted(stated)))}.",
            "Add --depth-unit m or --depth-unit ft.",
        )
    if otherwise:
        return otherwise
    steps = np.abs(np.diff(curve.values))
    if (steps == 0.5).sum() > steps.size / 2:
        notes.doubt(
            f"{log.path.name} states no depth unit, and its step of 0.5 is usual in feet. It is "
            "read as m (--depth-unit)."
        )
    else:
        notes.assume(f"{log.path.name}: depth in m, as it states no unit (--depth-unit)")
    return "m"


def metres_beside_log(
    depths: Float64, log_depths: Float64, log_unit: str, owner: str, notes: Notes
) -> float:
    """The length in m of the unit of `depths` that state none: the log's, if they then meet it."""
    unit = "m"
    if log_unit == "ft":
        low, high = log_depths[[0, -1]]
        in_metres, in_feet = (
            np.mean((low <= depths * size) & (depths * size <= high)) for size in (1, METRES["ft"])
        )
        unit = "ft" if in_feet >= in_metres else "m"
        if unit == "ft" and in_metres > 0.5:
            notes.doubt(
                f"{owner} states no unit, and is read in feet like the log. It would also fit in "
                "m, so call its column depth_ft or depth_m."
            )
    notes.assume(f"{owner}: depth in {unit}, as it states no unit")
    return METRES[unit]
