"""Find the depth of each row of a log."""

from typing import Literal, NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.curve_search import named_curve, no_such_curve
from seisporo.io.logs.curves import HeaderItem, LogCurve, LogFile
from seisporo.io.logs.header import log_zero
from seisporo.io.logs.kinds import METRES, log_unit
from seisporo.io.text.groups import restarts
from seisporo.io.text.heading import Heading, parse_heading
from seisporo.io.text.numbers import parse_number

Reference = Literal["md", "tvd", "tvdss", "seabed"]

TVDSS_NAMES = ("TVDSS", "TVDMSL", "SSTVD", "DEPTHTVDSS", "ZLOC")
TVD_NAMES = ("TVD", "TVDKB", "TVDRKB", "TVDBRT")
_NAMES: dict[Reference, tuple[str, ...]] = {
    "md": ("DEPT", "DEPTH", "MD", "DEPTHMD", "MDEPTH", "MEASUREDDEPTH", "MDKB", "MDRKB", "TDEP"),
    "seabed": ("DEPTHWMSF", "DEPTHWSF", "DEPTHLSF", "DEPTHMBSF", "MBSF", "BURIAL"),
    "tvd": TVD_NAMES,
    "tvdss": TVDSS_NAMES,
}
_DEEPEST = 15_000


class Index(NamedTuple):
    depth: Float64
    """The depth of each sample, in m, increasing."""
    rows: Array
    """The row of the file that each depth comes from."""
    reference: Reference
    metres_per_unit: float

    @property
    def usual_unit(self) -> str:
        """The unit of the well's other lengths. Only an index comes in tenths of an inch."""
        return "ft" if self.metres_per_unit == METRES["ft"] else "m"

    @property
    def settles_unit(self) -> bool:
        """True if other lengths that state no unit can be assumed to have the index's unit."""
        return self.metres_per_unit == METRES[self.usual_unit]


def read_index(
    log: LogFile, name: str | None, unit: str | None, notes: Notes, otherwise: str | None = None
) -> Index:
    """Return the depths of a log's rows, in m, sorted and without duplicates.

    `name` and `unit` are the user's choice of depth curve and of its unit. `otherwise` is the unit
    to assume if the file states none.
    """
    curve = _index_curve(log, name)
    if curve.unreadable:
        raise InputError(f"{log.path}: the depth is {curve.unreadable}.", "Correct that row.")
    reference = _reference(log, curve, notes)
    if reference == "md" and log_zero(log) in ("SEAFLOOR", "SEABED", "SF", "MUDLINE"):
        notes.assume(f"{log.path.name}: depth counts from the sea floor, as its header says")
        reference = "seabed"
    factor = METRES[unit or _unit(log, curve, otherwise, notes)]
    depth = factor * curve.values
    # A positive null value could be a real depth, so it is kept.
    null = (curve.values < -999) & (np.nanmedian(np.append(curve.values, 0)) >= 0)
    rows = np.flatnonzero(np.isfinite(depth) & ~null & (curve.values != -999.25))
    if not rows.size:
        raise InputError(f"{log.path} has no depths under {curve.name}.", "Add --depth-curve.")
    if rows.size < depth.size:
        notes.warn(f"{log.path.name}: {depth.size - rows.size} rows with no depth are left out.")
    if np.median(depth[rows]) < 0:
        notes.assume(f"{log.path.name}: {curve.name} is positive upward")
        depth = -depth
    if np.abs(depth[rows]).max() > _DEEPEST:
        raise InputError(
            f"{log.path} reaches {np.abs(depth[rows]).max():.0f} m, deeper than any well.",
            "Add --depth-unit ft, or name the right curve with --depth-curve.",
        )
    for row in rows[restarts(depth[rows])][:1]:
        if not np.isin(depth[row:], depth[:row]).any():  # a repeated depth is reported below
            raise InputError(
                f"The depths of {log.path} start again at {depth[row]:g} m.",
                "Keep one well and one run in the file, or add a column called 'well'.",
            )
    depth, first = np.unique(depth[rows], return_index=True)
    if 5 * (rows.size - depth.size) > rows.size:
        raise InputError(
            f"{log.path} has only {depth.size} different depths in {rows.size} rows.",
            "Keep one well and one run in the file, and all digits of its depths.",
        )
    if depth.size < rows.size:
        notes.warn(
            f"{log.path.name}: {rows.size - depth.size} rows that repeat a depth are left out."
        )
    return Index(depth, rows[first], reference, factor)


def _reference(log: LogFile, curve: LogCurve, notes: Notes) -> Reference:
    heading = _heading(curve)
    if heading.qualifiers and not log.is_las:
        notes.warn(
            f"The word {heading.qualifiers[0]!r} in the depth {curve} of {log.path.name} is not "
            "understood, and might be a unit or a datum. Call it md_m or md_ft."
        )
    if heading.datum in ("seabed", "ground"):
        return "seabed"
    if (
        curve.key in TVDSS_NAMES
        or heading.is_upward
        or (heading.datum == "sea" and heading.quantity != "md")
    ):
        return "tvdss"
    return "tvd" if heading.quantity == "tvd" else "md"


def _heading(curve: LogCurve) -> Heading:
    return parse_heading(f"{curve.name} ({curve.unit})")


def _index_curve(log: LogFile, name: str | None) -> LogCurve:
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
    for quantity in ("md", "depth", "tvd"):
        headings = ((curve, _heading(curve)) for curve in log.curves)
        found = [
            c for c, heading in headings if heading.quantity == quantity and not heading.is_time
        ]
        if len(found) == 1 and np.unique(found[0].values).size > 1:
            return found[0]
    raise InputError(
        f"{log.path} has no curve of depths. It has {log.list_curves()}.",
        "Name it with --depth-curve. A log against time cannot be used.",
    )


def _unit(log: LogFile, curve: LogCurve, otherwise: str | None, notes: Notes) -> str:
    items = [log.header[key] for key in ("STRT", "STOP", "STEP") if key in log.header]
    others = [item.unit for item in items] if curve is log.curves[0] else []
    curve_unit = log_unit(curve.unit)
    if curve_unit not in METRES:
        heading = _heading(curve)
        curve_unit = heading.unit or " ".join(parse_heading(curve_unit).rest)
    if "DEPTHUNIT" in log.header and not curve_unit:
        return log.header["DEPTHUNIT"].unit
    stated = {curve_unit, *map(log_unit, others)} - {""}
    known = stated & set(METRES)
    if len(known) == 1:
        return known.pop()
    if curve_unit in known and _starts_alike(log, curve, METRES[curve_unit]):
        return curve_unit
    if stated:
        raise InputError(
            f"{log.path} gives its depths in {' and in '.join(map(repr, sorted(stated)))}.",
            "Add --depth-unit m or --depth-unit ft.",
        )
    if otherwise:
        return otherwise
    steps = np.abs(np.diff(curve.values))
    if (steps == 0.5).sum() > steps.size / 2:
        notes.warn(
            f"{log.path.name} states no depth unit, and its step of 0.5 is usual in feet. It is "
            "read as m (--depth-unit)."
        )
    else:
        notes.assume(f"{log.path.name}: depth in m, as it states no unit (--depth-unit)")
    return "m"


def _starts_alike(log: LogFile, curve: LogCurve, metres: float) -> bool:
    """Return whether the index and the header's STRT agree on the first depth, each in its unit."""
    start = log.header.get("STRT", HeaderItem("", ""))
    first = (parse_number(start.value, ".") or np.nan) * METRES.get(log_unit(start.unit), np.nan)
    return bool(np.isclose(first, metres * curve.values[0], rtol=1e-3))


def metres_beside_log(
    depths: Float64, log_depths: Float64, log_unit: str, owner: str, notes: Notes
) -> float:
    """Return the length in m of the unit of `depths`, for a table that states no unit.

    The unit is feet if the log is in feet and the depths overlap the log at least as well in feet
    as in m. Otherwise it is m.
    """
    low, high = np.nanmin(log_depths), np.nanmax(log_depths)
    in_metres, in_feet = (
        np.count_nonzero((low <= depths * size) & (depths * size <= high)) / max(depths.size, 1)
        for size in (1, METRES["ft"])
    )
    unit = "ft" if log_unit == "ft" and in_feet >= in_metres else "m"
    if unit == "ft" and in_metres > 0.5:
        notes.warn(
            f"{owner} states no unit, and is read in feet like the log. It would also fit in "
            "m, so call its column depth_ft or depth_m."
        )
    elif unit == "m" and in_feet > 2 * in_metres and np.nanmax(depths) > 2 * high:
        notes.warn(
            f"{owner} states no unit, and goes on far below the log. It is read in m. If it is in "
            "feet, call its column depth_ft."
        )
    notes.assume(f"{owner}: depth in {unit}, as it states no unit")
    return METRES[unit]
