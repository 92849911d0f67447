"""Checkshots: depth against travel time in a well."""

import re
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.units import TIME_FACTORS, axis_unit_factor
from seisporo.io.text.columns import (
    FROM_RIG_FLOOR,
    ONE_WAY,
    POSITIONS,
    TWO_WAY,
    one_column,
    one_well,
    without_nines,
)
from seisporo.io.text.table import Table, read_table

_FROM_SEA_LEVEL = "tvd ?ss|tvd ?msl|subsea"
_MEASURED = "md|mdr?kb|measured"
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
    """In m below sea level, increasing."""
    time: Float64
    """Two-way, in s from the seismic datum, increasing."""
    position: dict[str, float]
    """Any of inline and crossline, cdp, and cdp_x and cdp_y."""


def read_checkshot(
    path: Path,
    columns: tuple[str, ...] | None,
    well: str | None,
    kb: float | None,
    position: dict[str, float],
    notes: Notes,
    to_tvdss: Callable[[Float64], Float64] | None = None,
) -> Checkshot:
    """A `position` that is empty is looked for among the columns.

    `to_tvdss` follows the well's path from measured depth. Without it the well is vertical.
    """
    table = one_well(read_table(path), well)[0]
    position = position or _position(table)
    if columns is not None:
        table = _relabelled(table, columns)
    depth_column, time_column = _columns(table)
    depth, time = (without_nines(table.values(c)) for c in (depth_column, time_column))
    known = np.isfinite(depth) & np.isfinite(time)
    # A table that also holds log samples has mostly rows with no time. Any other gap is suspect.
    gaps = ~known if 2 * np.count_nonzero(known) > known.size else ~known & np.isfinite(time)
    if gaps.any():
        notes.doubt(f"{table.place(int(gaps.argmax()))}: a level with a gap is left out.")
    if not (known & (time != 0)).any():
        raise InputError(f"{path} has no row with both a depth and a time.", _NAME_COLUMNS)
    # Workstations write both negative downward. On land, depth itself may be negative.
    depth, time = depth[known], time[known] * np.sign(np.median(time[known]) or 1) + 0.0
    is_elevation = (np.cov(depth, time)[0, 1] if depth.size > 1 else depth[0]) < 0
    if is_elevation:
        depth = 0.0 - depth
    time = time * (2 if time_column in table.find(ONE_WAY) else 1)
    depth = depth * axis_unit_factor("depth", table.unit(depth_column), depth, path.name, notes)
    if to_tvdss and depth_column in table.find(_MEASURED):
        depth = to_tvdss(depth)
    elif to_tvdss and depth_column not in table.find(f"{_FROM_SEA_LEVEL}|tvd|{FROM_RIG_FLOOR}"):
        raise InputError(f"{path} does not say where its depths count from.", _NAME_COLUMNS)
    elif not is_elevation or depth_column in table.find(f"tvd|{FROM_RIG_FLOOR}"):
        depth = depth - _reference_elevation(table, depth_column, depth[time == 0], kb, notes)
    time = time * _seconds_per_unit(table, time_column, depth, time)
    name = well or path.stem
    return Checkshot(name, *_increasing(name, depth, time, notes), position)


def _position(table: Table) -> dict[str, float]:
    """The middle of the well's path, where the file gives one."""
    columns = {key: one_column(table, pattern) for key, pattern in POSITIONS.items()}
    return {
        key: float(np.nanmedian(table.values(c))) for key, c in columns.items() if c is not None
    }


def _relabelled(table: Table, columns: tuple[str, ...]) -> Table:
    names = [name.lower() for name in columns]
    if len(names) != len(table.numeric) or not all(re.fullmatch(_COLUMN_NAME, n) for n in names):
        raise InputError(
            f"{','.join(columns)} does not describe {table.path}, which has "
            f"{table.describe_columns()}.",
            _NAME_COLUMNS,
        )
    labels = [""] * len(table.rows[0])
    for column, name in zip(table.numeric, names, strict=True):
        # A unit in the file's own header still holds, unless the new name has one.
        labels[column] = name if "_" in name else f"{name} {table.unit(column) or ''}"
    return replace(table, labels=labels)


def _columns(table: Table) -> tuple[int, int]:
    depth = one_column(table, _FROM_SEA_LEVEL, "tvd|tvdr?kb", FROM_RIG_FLOOR, "depth|dept|z")
    time = one_column(table, TWO_WAY, ONE_WAY)
    if depth is None or time is None:
        missing = (
            "whether its times are one-way or two-way" if time is None else "where its depths are"
        )
        raise InputError(
            f"The checkshot {table.path} does not say {missing}: it has "
            f"{table.describe_columns()}.",
            _NAME_COLUMNS,
        )
    return depth, time


def _reference_elevation(
    table: Table, column: int, at_time_zero: Float64, kb: float | None, notes: Notes
) -> float:
    """The height above sea level from which the file's depths count."""
    name = table.path.name
    if column in table.find(_FROM_SEA_LEVEL):
        return 0.0
    if column in table.find(_MEASURED):
        notes.assume(f"{name}: a vertical well, as it gives only measured depth")
    if kb is not None:
        notes.assume(f"{name}: depth counts from {kb:g} m above sea level (--kb)")
        return kb
    if column not in table.find(f"tvd|{FROM_RIG_FLOOR}") and not (np.abs(at_time_zero) > 1).any():
        notes.assume(f"{name}: depth is vertical and from sea level (--kb, --checkshot-columns)")
        return 0.0
    hint = f" Its time is zero at {at_time_zero[0]:g} m." if at_time_zero.size else ""
    raise InputError(
        f"The depths of {table.path} do not count from sea level.{hint}",
        "Add --kb, the height of the rig floor above sea level in m.",
    )


def _seconds_per_unit(table: Table, column: int, depth: Float64, time: Float64) -> float:
    """Only one of s and ms gives a velocity that rock can have."""
    velocity = 2 * (np.ptp(depth) / np.ptp(time) if np.ptp(time) else depth[0] / time[0])
    stated = table.unit(column)
    for unit, factor in TIME_FACTORS.items():
        if (
            stated in (None, unit)
            and _AVERAGE_VELOCITIES[0] < velocity / factor < _AVERAGE_VELOCITIES[1]
        ):
            return factor
    raise InputError(
        f"The depths and times of {table.path} give no velocity that rock can have, with times in "
        f"{stated or 's or ms'}.",
        _NAME_COLUMNS,
    )


def _increasing(name: str, depth: Float64, time: Float64, notes: Notes) -> tuple[Float64, Float64]:
    """Repeated shots are averaged, and the fewest levels are dropped that leave time rising."""
    depth, level = np.unique(depth, return_inverse=True)
    time = np.bincount(level, time) / np.bincount(level)
    kept = _longest_rising(time)
    if len(kept) < time.size:
        dropped = np.delete(depth, kept)
        notes.doubt(
            f"The time of the checkshot {name} does not increase at {dropped.size} levels, the "
            f"first at {dropped[0]:g} m. They were left out."
        )
    return depth[kept], time[kept]


def _longest_rising(values: Float64) -> list[int]:
    """The indices of a longest strictly rising subsequence, by patience sorting."""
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
