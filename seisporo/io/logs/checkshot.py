"""Read checkshots, which give depth against travel time in a well."""

import re
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import METRES_PER_FOOT
from seisporo.core.units import LONGEST_RECORD_S, TIME_FACTORS, axis_unit_factor
from seisporo.io.logs.frame import WellFrame
from seisporo.io.text.columns import (
    ONE_WAY,
    POSITIONS,
    TWO_WAY,
    check_level_heading,
    counts_from,
    is_one_way,
    level_column,
    level_unit,
    one_column,
    reference_of,
    without_nines,
)
from seisporo.io.text.groups import WellName, one_well, restarts, several_wells
from seisporo.io.text.table import TextTable, read_table

_OWN_WORDS = (
    "geophone|receiver|level|shot|corr|corrected|vert|picked|observed|first|break|arrival|t"
)
_SAME_TIME = 0.01
_COLUMN_NAME = r"(?:(?:tvdss|md|tvd)(?:_(?:m|ft))?|(?:twt|owt)(?:_m?s)?|skip)"
_NAME_COLUMNS = (
    "Name its columns of numbers in order with --checkshot-columns, such as tvdss,twt or "
    "md_ft,owt. The names are tvdss, tvd, md, twt, owt and skip."
)
_AVERAGE_VELOCITIES = (300.0, 9000.0)


@dataclass(frozen=True, eq=False)
class Checkshot:
    name: str
    depth: Float64
    """The depth of each level, in m below sea level, increasing."""
    time: Float64
    """The two-way time of each level, in s from the seismic datum, increasing."""
    position: dict[str, float]
    """The well's position, as any of: inline and crossline, cdp, and cdp_x and cdp_y."""
    track: Float64 | None = None
    """The x and y of each level, shape (level, 2), if the well is not vertical."""


class Beside(NamedTuple):
    """The log or the survey that a checkshot belongs to."""

    to_tvdss: Callable[[Float64], Float64]
    """A function that converts measured depth to depth below sea level, along the well's path."""
    unit: str
    velocity: float = 0.0
    """The mean velocity of the sonic log, in m/s."""
    frame: WellFrame | None = None


def read_checkshot(
    path: Path,
    columns: tuple[str, ...] | None,
    well: str | None,
    kb: float | None,
    position: dict[str, float],
    notes: Notes,
    log: Beside | None = None,
) -> Checkshot:
    """Read the checkshot of one well. If `position` is empty, look for the position in the file."""
    table = read_table(path, notes)
    placing = [column for pattern in POSITIONS.values() for column in table.find(pattern)]
    name = log.frame.name if log and log.frame else WellName(well)
    relabelled = table if columns is None else _relabelled(table, columns)
    labelled, depth_column, time_column = _columns(relabelled, log is not None)
    kept = one_well(table, name, (depth_column, time_column), notes)[0]
    on_map = None if position else _map_positions(kept)
    position, kb = position or _position(kept), table.stated.kb if kb is None else kb
    table = replace(kept, labels=labelled.labels)
    vertical = log.frame.vertical if log and log.frame else {}
    at_sea = "seabed" in vertical and "ground" not in vertical
    for column in (depth_column, time_column):
        check_level_heading(table, column, _OWN_WORDS, "Give --checkshot-columns.", notes, at_sea)
    table.note_unused([depth_column, time_column, *placing, *table.find("skip")], notes)
    depth, time = (without_nines(table.values(c)) for c in (depth_column, time_column))
    known = np.isfinite(depth) & np.isfinite(time)
    # A table that also holds log samples has mostly rows with no time. Any other gap is suspect.
    gaps = ~known if 2 * np.count_nonzero(known) > known.size else ~known & np.isfinite(time)
    if gaps.any():
        notes.warn(f"{table.place(int(gaps.argmax()))}: a level with a gap is left out.")
    if not (known & (time != 0)).any():
        raise InputError(f"{path} has no row with both a depth and a time.", _NAME_COLUMNS)
    # Workstations may write depth and time as negative. On land, a true depth may be negative.
    depth, time = depth[known], time[known] * np.sign(np.median(time[known]) or 1) + 0.0
    is_elevation = (np.cov(depth, time)[0, 1] if depth.size > 1 else depth[0]) < 0
    if is_elevation:
        depth = 0.0 - depth
    _require_one_curve(table, np.flatnonzero(known), depth, time)
    time = time * (2 if is_one_way(table, time_column) else 1)
    unit = level_unit(table, depth_column, "depth") or _unit_beside(log, depth, time, path, notes)
    depth = depth * axis_unit_factor("depth", unit, depth, path.name, notes)
    reference, along = counts_from(table, depth_column), reference_of(table, depth_column)
    says_start = reference or along == "rig"
    if reference in ("seabed", "ground"):
        if not (log and log.frame):
            raise InputError(
                f"{path} counts depth from the {reference}.", "Give it from sea level."
            )
        depth = depth + (log.frame.depths("sea", path) - log.frame.depths(reference, path))[0]
    elif log and reference == "rig" and along == "md":
        depth = log.to_tvdss(depth)
    elif log and not (
        says_start or table.stated.is_petrel or table.heading(depth_column).is_upward
    ):
        raise InputError(f"{path} does not say where its depths count from.", _NAME_COLUMNS)
    elif reference != "sea" and (says_start or not is_elevation):
        depth = depth - _reference_elevation(table, depth_column, depth[time == 0], kb, notes)
    time = time * _seconds_per_unit(table, time_column, depth, time)
    levels, times = _increasing(well := well or path.stem, depth, time, notes)
    if on_map is None:
        return Checkshot(well, levels, times, position)
    order = np.argsort(depth)
    track = [np.interp(levels, depth[order], values[known][order]) for values in on_map]
    return Checkshot(well, levels, times, position, np.column_stack(track))


def _require_one_curve(table: TextTable, rows: Array, depth: Float64, time: Float64) -> None:
    """Refuse depths that start again with other times. A second run in one well has equal times."""
    for start in restarts(depth):
        order = np.argsort(depth[:start])
        expected = np.interp(depth[start:], depth[order], time[order], np.nan, np.nan)
        if (np.abs(time[start:] - expected) > _SAME_TIME * np.abs(expected)).mean() > 0.3:
            raise several_wells(table, rows[start])


def _map_positions(table: TextTable) -> list[Float64] | None:
    """Return the x and y of each row, or None unless every row has them and they vary."""
    columns = [one_column(table, POSITIONS[key]) for key in ("cdp_x", "cdp_y")]
    found = [table.values(column) for column in columns if column is not None]
    return (
        found
        if len(found) == 2 and np.isfinite(found).all() and np.ptp(found, axis=1).any()
        else None
    )


def _position(table: TextTable) -> dict[str, float]:
    """Return the median position of the rows, or the stated wellhead if they have no x and y."""
    columns = {key: one_column(table, pattern) for key, pattern in POSITIONS.items()}
    found = {k: float(np.nanmedian(table.values(c))) for k, c in columns.items() if c is not None}
    if "cdp_x" not in found and table.stated.x is not None and table.stated.y is not None:
        found |= {"cdp_x": table.stated.x, "cdp_y": table.stated.y}
    return found


def _unit_beside(
    log: Beside | None, depth: Float64, time: Float64, path: Path, notes: Notes
) -> str | None:
    """Return "ft" if the log is in feet and its sonic fits a checkshot in feet better than in m."""
    if log is None or log.unit != "ft" or not np.ptp(time):
        return None
    velocity = 2 * np.ptp(depth) / np.ptp(time) * (1000 if time.max() > LONGEST_RECORD_S else 1)
    if velocity / log.velocity < METRES_PER_FOOT**-0.5:
        return None
    notes.assume(f"{path.name}: depth in feet, like the log")
    return "ft"


def _relabelled(table: TextTable, columns: tuple[str, ...]) -> TextTable:
    names = [name.lower() for name in columns]
    if len(names) != len(table.numeric) or not all(re.fullmatch(_COLUMN_NAME, n) for n in names):
        raise InputError(
            f"{','.join(columns)} does not describe {table.path}, which has "
            f"{table.describe_columns()}.",
            _NAME_COLUMNS,
        )
    labels = list(table.labels or [""] * len(table.rows[0]))
    for column, name in zip(table.numeric, names, strict=True):
        # A unit in the file's own header still holds, unless the new name has one.
        labels[column] = name if "_" in name else f"{name} {table.unit(column) or ''}"
    return replace(table, labels=labels)


def _columns(table: TextTable, follows_path: bool) -> tuple[TextTable, int, int]:
    table = table if follows_path else _with_z_explained(table)
    depth = level_column(table, "sea", "tvd", "md", "rig", "depth", "z", "elevation", "seabed")
    times = TWO_WAY, ONE_WAY, *["time|t"] * (table.stated.one_way is not None)
    time = one_column(
        table, *(f"(?=.*(?:{own})).*(?:vert\\w*|corr\\w*|srd)" for own in times), *times
    )
    if depth is None or time is None:
        missing = (
            "whether its times are one-way or two-way" if time is None else "where its depths are"
        )
        raise InputError(
            f"The checkshot {table.path} does not say {missing}: it has "
            f"{table.describe_columns()}.",
            _NAME_COLUMNS,
        )
    return table, depth, time


def _with_z_explained(table: TextTable) -> TextTable:
    """Relabel a Z column as tvd or tvdss, judging its datum by comparison with measured depth."""
    if table.labels is None or level_column(table, "sea", "tvd") is not None:
        return table
    z, md = level_column(table, "z", "elevation"), level_column(table, "md")
    if z is None or md is None:
        return table
    vertical, measured = table.values(z), table.values(md)
    top = np.nanargmin(np.where(np.isnan(vertical), np.nan, measured))
    from_rig_floor = abs(measured[top] - abs(vertical[top])) < 2
    labels = list(table.labels)
    labels[z] = f"{'tvd' if from_rig_floor else 'tvdss'} {table.unit(z) or ''}"
    return replace(table, labels=labels)


def _reference_elevation(
    table: TextTable, column: int, at_time_zero: Float64, kb: float | None, notes: Notes
) -> float:
    """Return the height above sea level, in m, from which the file's depths count."""
    name = table.path.name
    if table.heading(column).quantity == "md":
        notes.assume(f"{name}: a vertical well, as its depth is a measured one")
    if kb is not None:
        notes.assume(f"{name}: depth counts from {kb:g} m above sea level (--kb)")
        return kb
    from_rig_floor = "rig" in (counts_from(table, column), reference_of(table, column))
    if not from_rig_floor and not (np.abs(at_time_zero) > 1).any():
        notes.assume(f"{name}: depth is vertical and from sea level (--kb, --checkshot-columns)")
        return 0.0
    hint = f" Its time is zero at {at_time_zero[0]:g} m." if at_time_zero.size else ""
    raise InputError(
        f"The depths of {table.path} do not count from sea level.{hint}",
        "Add --kb, the height of the rig floor above sea level in m.",
    )


def _seconds_per_unit(table: TextTable, column: int, depth: Float64, time: Float64) -> float:
    """Return the time unit in s. Only one of s and ms gives a velocity that rock can have."""
    velocity = 2 * (np.ptp(depth) / np.ptp(time) if np.ptp(time) else depth[0] / time[0])
    stated = level_unit(table, column, "time")
    slowest, fastest = _AVERAGE_VELOCITIES
    for unit, factor in TIME_FACTORS.items():
        if stated in (None, unit) and slowest < velocity / factor < fastest:
            return factor
    raise InputError(
        f"The depths and times of {table.path} give no velocity that rock can have, with times in "
        f"{stated or 's or ms'}."
        + " They would, if its depths were in feet."
        * any(slowest < velocity * METRES_PER_FOOT / f < fastest for f in TIME_FACTORS.values()),
        _NAME_COLUMNS,
    )


def _increasing(name: str, depth: Float64, time: Float64, notes: Notes) -> tuple[Float64, Float64]:
    """Average repeated shots, and drop the fewest levels needed to make time increase."""
    depth, level = np.unique(depth, return_inverse=True)
    time = np.bincount(level, time) / np.bincount(level)
    kept = _longest_rising(time)
    if len(kept) < time.size:
        dropped = np.delete(depth, kept)
        notes.warn(
            f"The time of the checkshot {name} does not increase at {dropped.size} levels, the "
            f"first at {dropped[0]:g} m. They were left out."
        )
    return depth[kept], time[kept]


def _longest_rising(values: Float64) -> list[int]:
    """Return the indices of a longest strictly increasing subsequence, by patience sorting."""
    ends: list[int] = []
    before = []
    for index, value in enumerate(values):
        length = bisect_left(ends, value, key=values.__getitem__)
        before.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [index]
    chain = [ends[-1]]
    while before[chain[-1]] >= 0:
        chain.append(before[chain[-1]])
    return chain[::-1]
