"""Read deviation surveys, which give a well's direction or position against measured depth."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.units import LENGTH_FACTORS
from seisporo.io.text.columns import (
    POSITIONS,
    check_level_heading,
    level_column,
    level_unit,
    one_column,
    reference_of,
)
from seisporo.io.text.groups import WellName, one_well, restarts, several_wells
from seisporo.io.text.table import TextTable, read_table

_OF_ANGLES = "inc\\w*|dev\\w*|h?az\\w*|angle|hole|drift|direction|grid|gn|tn|north|dega|d"
_LARGEST_OFFSET = 20_000
_NAME_THEM = "Call its columns md, inc and azi (in degrees), or md, tvdss, x and y."


class Directions(NamedTuple):
    md: Float64
    """The measured depth of each station, in m, increasing."""
    inclination: Float64
    """The inclination at each station, in degrees from the vertical."""
    azimuth: Float64
    """The azimuth at each station, in degrees clockwise from the map's north."""
    first_tvd: float | None
    """The vertical depth of the first station, in m below the rig floor, if the file gives it."""
    first_position: tuple[float, float] | None = None
    """The x and y of the first station, if the file gives them."""


class Track(NamedTuple):
    md: Float64
    tvdss: Float64
    x: Float64
    y: Float64
    from_rig_floor: bool = False
    """True if `tvdss` counts from the rig floor, so that the KB has yet to be subtracted."""


class Deviation(NamedTuple):
    stations: Directions | Track
    kb: float | None
    """The height of the rig floor, in m above sea level. It and `wellhead` come from the file."""
    wellhead: tuple[float, float] | None


def read_deviation(
    path: Path, well: WellName, log_metres: float, log_end: float, notes: Notes
) -> Deviation:
    """Read the deviation survey of one well.

    A survey that states no unit takes the log's unit, which is `log_metres` m long.
    """
    columns, is_track = _columns(table := read_table(path, notes), notes)
    table = one_well(table, well, columns, notes)[0]
    for column in columns[: 1 + is_track]:
        check_level_heading(table, column, "survey|hole|station|course", _NAME_THEM, notes)
    # ResInsight calls the measured depth of every track MDMSL.
    if table.heading(columns[0]).datum not in (None, "rig", *["sea"] * is_track):
        raise InputError(f"The measured depth of {path} is not from the rig floor.", _NAME_THEM)
    unit = _metres(table, columns[0])
    if unit is None:
        unit = log_metres
        notes.assume(f"{path.name}: depth in {'m' if unit == 1 else 'feet'}, like the log")
        if unit == 1 and (end := np.nanmax(table.values(columns[0]))) > 3 * log_end:
            notes.warn(
                f"The survey {path.name} states no unit, and goes on to {end:g}, far below the "
                "log. It is read in m. If it is in feet, call its column md_ft."
            )
    stated = table.stated
    kb = _kb_of_columns(table, columns[0], unit) if stated.kb is None else stated.kb
    wellhead = None if stated.x is None or stated.y is None else (stated.x, stated.y)
    return Deviation(_stations(table, columns, is_track, unit, notes), kb, wellhead)


def _kb_of_columns(table: TextTable, md_column: int, unit: float) -> float | None:
    """Return the KB, in m, as the height of the first station if its measured depth is zero."""
    column, md = level_column(table, "sea", "z", "elevation"), table.values(md_column)
    if column is None or md[0] != 0 or not np.isfinite(table.values(column)[[0, -1]]).all():
        return None
    return float(-downward(md, table.values(column))[0] * (_metres(table, column) or unit)) or None


def _first_position(table: TextTable, row: int) -> tuple[float, float] | None:
    """Return the x and y in `row`, or None if they are missing or are offsets from the well."""
    x, y = (table.find(POSITIONS[name])[:1] for name in ("cdp_x", "cdp_y"))
    position = tuple(float(table.values(column)[row]) for column in x + y)
    far = len(position) == 2 and np.hypot(*position) > _LARGEST_OFFSET
    return (position[0], position[1]) if far else None


def _stations(
    table: TextTable, columns: list[int], is_track: bool, unit: float, notes: Notes
) -> Directions | Track:
    path = table.path
    rows = np.column_stack([table.values(column) for column in columns])
    if not is_track:  # a vertical station has no azimuth
        rows[(rows[:, 1] == 0) & np.isnan(rows[:, 2]), 2] = 0
    whole = np.isfinite(rows[:, : 3 + is_track]).all(axis=1)
    if not whole.all():
        notes.warn(f"{table.place(int(whole.argmin()))}: a station with a gap is left out.")
    steps = np.diff(rows[whole, 0])
    if table.labels is None and (steps > 0).any() and (steps < 0).any():
        raise InputError(f"{path} has no names, and no column of measured depth.", _NAME_THEM)
    for row in restarts(rows[:, 0]):
        if not np.isin(rows[row:, 0], rows[:row, 0]).all():  # a repeated station is caught below
            raise several_wells(table, row)
    kept = np.flatnonzero(whole)[
        np.unique(rows[whole, : 3 + is_track], axis=0, return_index=True)[1]
    ]
    rows = rows[kept]
    md = unit * rows[:, 0]
    if md.size < 2 or (np.diff(md) == 0).any() or md[0] < 0:
        raise InputError(
            f"{path} needs two or more stations, each at its own measured depth of 0 or more.",
            "Keep one survey of one well in the file.",
        )
    if is_track:
        tvdss = downward(md, (_metres(table, columns[1]) or unit) * rows[:, 1])
        from_rig_floor = reference_of(table, columns[1]) == "rig"
        return _checked(table, Track(md, tvdss, rows[:, 2], rows[:, 3], from_rig_floor))
    angles = np.degrees(rows[:, 1:3]) if table.unit(columns[1]) == "rad" else rows[:, 1:3]
    for column in columns[1:3]:
        check_level_heading(table, column, _OF_ANGLES, "Give it in degrees.", notes)
    if not ((angles[:, 0] >= 0) & (angles[:, 0] <= 135) & (np.abs(angles[:, 1]) <= 360)).all():
        raise InputError(
            f"{path} has inclinations from {angles[:, 0].min():g} to {angles[:, 0].max():g} "
            f"degrees, and azimuths up to {np.abs(angles[:, 1]).max():g}.",
            _NAME_THEM,
        )
    tvd = abs(rows[0, 3]) * (_metres(table, columns[3]) or unit) if len(columns) > 3 else np.nan
    first = tvd if tvd <= md[0] else None, _first_position(table, kept[0])
    return Directions(md, angles[:, 0], angles[:, 1] % 360, *first)


def downward(md: Float64, vertical: Float64) -> Float64:
    """Return depth, positive down, from values that may be either depths or elevations.

    The trend shows the sign only in a well that descends. In any other, the median decides.
    """
    drop = vertical[-1] - vertical[0]
    sign = drop if abs(drop) > 0.3 * (md[-1] - md[0]) else np.median(vertical)
    return -vertical if sign < 0 else vertical


def _checked(table: TextTable, track: Track) -> Track:
    drilled, drops = np.diff(track.md), np.diff(track.tvdss)
    if (np.abs(drops) > 1.01 * drilled + 0.1).any():
        raise InputError(f"In {table.path}, the well drops faster than it is drilled.", _NAME_THEM)
    length = np.sqrt(drops**2 + np.diff(track.x) ** 2 + np.diff(track.y) ** 2).sum()
    like_angles = (
        track.y.any()
        and 0 <= track.y.min() <= track.y.max() <= 135
        and np.abs(track.tvdss).max() <= 360
    )
    if table.labels is None and (like_angles or not 0.9 < length / drilled.sum() < 1.1):
        raise InputError(f"The columns of {table.path} are not x, y, tvdss and md.", _NAME_THEM)
    return track


def _metres(table: TextTable, column: int) -> float | None:
    return LENGTH_FACTORS.get(level_unit(table, column, "depth") or "")


def _columns(table: TextTable, notes: Notes) -> tuple[list[int], bool]:
    """Return the survey's columns, and whether they are a track.

    A track has md, tvdss, x and y. Any other survey has md, inclination, azimuth and perhaps tvd.
    """
    if table.labels is None and len(table.numeric) in (3, 4):
        is_track = len(table.numeric) == 4
        names = "x, y, tvdss, md, as in OpendTect" if is_track else "md, inclination, azimuth"
        notes.assume(f"{table.path.name}: its columns are {names}")
        return [table.numeric[n] for n in ((3, 2, 0, 1) if is_track else (0, 1, 2))], is_track
    md = level_column(table, "md", "depth")
    inclination = one_column(
        table, "inc|incl|inclination|dev|devi|deviation", "hole angle|drift(?! dir\\w*| az\\w*)"
    )
    azimuth = one_column(
        table, "(?:azi?|azim|azimuth) (?:gn|grid)", "azi?|azim|azimuth|hazi", "direction"
    )
    if md is not None and inclination is not None and azimuth is not None:
        return [
            md,
            inclination,
            azimuth,
            *[c for c in table.find("tvd") if reference_of(table, c) == "rig"][:1],
        ], False
    places = [level_column(table, "sea", "tvd", "z", "elevation")]
    places += [one_column(table, POSITIONS[name]) for name in ("cdp_x", "cdp_y")]
    found = [column for column in (md, *places) if column is not None]
    if len(found) < 4:
        raise InputError(
            f"{table.path} is not a deviation survey: it has {table.describe_columns()}.",
            _NAME_THEM,
        )
    return found, True
