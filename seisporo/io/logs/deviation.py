"""Deviation surveys: the direction of a well, or its position, against measured depth."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.kinds import METRES, log_unit
from seisporo.io.logs.table import split_label
from seisporo.io.text.columns import POSITIONS, one_column, one_well
from seisporo.io.text.lines import read_lines
from seisporo.io.text.table import Table, read_table

_NAME_THEM = "Call its columns md, inc and azi (in degrees), or md, tvdss, x and y."


class Directions(NamedTuple):
    md: Float64
    """In m, increasing."""
    inclination: Float64
    """In degrees from the vertical."""
    azimuth: Float64
    """In degrees clockwise from the map's north."""
    first_tvd: float | None
    """Of the first station, in m below the rig floor, if the file says."""


class Track(NamedTuple):
    md: Float64
    tvdss: Float64
    x: Float64
    y: Float64


def read_deviation(
    path: Path, well: str | None, log_metres: float, notes: Notes
) -> Directions | Track:
    """A survey that states no unit has the log's, which is `log_metres` long."""
    table = one_well(read_table(path), well)[0]
    columns, is_track = _columns(table, notes)
    rows = np.column_stack([table.values(column) for column in columns])
    unit = _metres(table, columns[0]) or _metres_in_heading(path)
    if unit is None:
        unit = log_metres
        notes.assume(f"{path.name}: depth in {'m' if unit == 1 else 'feet'}, like the log")
    if not is_track:  # a vertical station has no azimuth
        rows[(rows[:, 1] == 0) & np.isnan(rows[:, 2]), 2] = 0
    whole = np.isfinite(rows[:, : 3 + is_track]).all(axis=1)
    if not whole.all():
        notes.doubt(f"{table.place(int(whole.argmin()))}: a station with a gap is left out.")
    steps = np.diff(rows[whole, 0])
    if table.labels is None and (steps > 0).any() and (steps < 0).any():
        raise InputError(f"{path} has no names, and no column of measured depth.", _NAME_THEM)
    rows = rows[whole][np.unique(rows[whole, : 3 + is_track], axis=0, return_index=True)[1]]
    md = unit * rows[:, 0]
    if md.size < 2 or (np.diff(md) == 0).any() or md[0] < 0:
        raise InputError(
            f"{path} needs two or more stations, each at its own measured depth of 0 or more.",
            "Keep one survey of one well in the file.",
        )
    if is_track:
        tvdss = downward(md, (_metres(table, columns[1]) or unit) * rows[:, 1])
        return _checked(table, Track(md, tvdss, rows[:, 2], rows[:, 3]))
    angles = np.degrees(rows[:, 1:3]) if table.find("rad|radians") else rows[:, 1:3]
    if not ((angles[:, 0] >= 0) & (angles[:, 0] <= 135) & (np.abs(angles[:, 1]) <= 360)).all():
        raise InputError(
            f"{path} has inclinations from {angles[:, 0].min():g} to {angles[:, 0].max():g} "
            f"degrees, and azimuths up to {np.abs(angles[:, 1]).max():g}.",
            _NAME_THEM,
        )
    tvd = abs(rows[0, 3]) * (_metres(table, columns[3]) or unit) if len(columns) > 3 else np.nan
    return Directions(md, angles[:, 0], angles[:, 1] % 360, tvd if tvd <= md[0] else None)


def downward(md: Float64, vertical: Float64) -> Float64:
    """Depth from either depth or elevation. Only a well that descends shows which by its trend."""
    drop = vertical[-1] - vertical[0]
    sign = drop if abs(drop) > 0.3 * (md[-1] - md[0]) else np.median(vertical)
    return -vertical if sign < 0 else vertical


def _checked(table: Table, track: Track) -> Track:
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


def _metres(table: Table, column: int) -> float | None:
    stated = split_label(table.labels[column])[1] if table.labels else ""
    for word in (stated.replace("usft", "ft"), *stated.split()):
        if log_unit(word) in METRES:
            return METRES[log_unit(word)]
    if log_unit(stated) and not re.fullmatch(r"r?kb|ss|msl", stated):
        raise InputError(f"{table.path} gives a depth in {stated!r}.", "Give it in m or ft.")
    return None


def _metres_in_heading(path: Path) -> float | None:
    """As Petrel states it."""
    match = re.search(r"\b(m|ft)-units", " ".join(read_lines(path)[:50]), re.IGNORECASE)
    return METRES[match[1].lower()] if match else None


def _columns(table: Table, notes: Notes) -> tuple[list[int], bool]:
    """md with inclination, azimuth and any tvd; or md, tvdss, x and y, which is a track."""
    if table.labels is None and len(table.numeric) in (3, 4):
        is_track = len(table.numeric) == 4
        names = "x, y, tvdss, md, as in OpendTect" if is_track else "md, inclination, azimuth"
        notes.assume(f"{table.path.name}: its columns are {names}")
        return [table.numeric[n] for n in ((3, 2, 0, 1) if is_track else (0, 1, 2))], is_track
    md = one_column(table, "md|mdr?kb|measured", "depth|dept")
    inclination = one_column(table, "inc|incl|inclination|dev|devi|deviation")
    azimuth = one_column(table, "(?:azi?|azim|azimuth) (?:gn|grid)", "azi?|azim|azimuth|hazi")
    if md is not None and inclination is not None and azimuth is not None:
        return [md, inclination, azimuth, *table.find("tvd(?:r?kb)?(?! ss| msl)")[:1]], False
    places = (one_column(table, p) for p in ("tvd ?ss", POSITIONS["cdp_x"], POSITIONS["cdp_y"]))
    found = [column for column in (md, *places) if column is not None]
    if len(found) < 4:
        raise InputError(
            f"{table.path} is not a deviation survey: it has {table.describe_columns()}.",
            _NAME_THEM,
        )
    return found, True
