"""Deviation surveys: the direction of a well, or its position, against measured depth."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.arrays import Float64
from seisporo.errors import InputError, Notes
from seisporo.io.text.columns import POSITIONS, one_column
from seisporo.io.text.table import Table, read_table
from seisporo.io.units import axis_unit_factor


class Directions(NamedTuple):
    md: Float64
    """In m, increasing."""
    inclination: Float64
    """In degrees from the vertical."""
    azimuth: Float64
    """In degrees clockwise from the map's north."""


class Track(NamedTuple):
    md: Float64
    tvdss: Float64
    x: Float64
    y: Float64


def read_deviation(path: Path, notes: Notes) -> Directions | Track:
    table = read_table(path)
    columns = _columns(table, notes)
    rows = np.column_stack([table.values(column) for column in columns])
    factor = axis_unit_factor("depth", table.unit(columns[0]), rows[:, 0], path.name, notes)
    if len(columns) == 3:  # a vertical station has no azimuth
        rows[(rows[:, 1] == 0) & np.isnan(rows[:, 2]), 2] = 0
    whole = np.isfinite(rows).all(axis=1)
    if not whole.all():
        notes.doubt(f"{table.place(int(whole.argmin()))}: a station with a gap is left out.")
    steps = np.diff(rows[whole, 0])
    if table.labels is None and (steps > 0).any() and (steps < 0).any():
        raise InputError(f"{path} has no names, and no column of measured depth.", _NAME_THEM)
    rows = np.unique(rows[whole], axis=0)
    md = factor * rows[:, 0]
    if md.size < 2 or (np.diff(md) == 0).any() or md[0] < 0:
        raise InputError(
            f"{path} needs two or more stations, each at its own measured depth of 0 or more.",
            "Keep one survey of one well in the file.",
        )
    if len(columns) == 4:
        tvdss = factor * rows[:, 1] * np.sign(rows[-1, 1] - rows[0, 1])
        if (np.abs(np.diff(tvdss)) > 1.01 * np.diff(md) + 0.1).any():
            raise InputError(f"In {path}, the well drops faster than it is drilled.", _NAME_THEM)
        return Track(md, tvdss, rows[:, 2], rows[:, 3])
    angles = rows[:, 1:]
    angles = np.degrees(angles) if table.find("rad|radians") else angles
    if not ((angles[:, 0] >= 0) & (angles[:, 0] <= 135) & (np.abs(angles[:, 1]) <= 360)).all():
        raise InputError(
            f"{path} has inclinations from {angles[:, 0].min():g} to {angles[:, 0].max():g} "
            f"degrees, and azimuths up to {np.abs(angles[:, 1]).max():g}.",
            _NAME_THEM,
        )
    return Directions(md, angles[:, 0], angles[:, 1] % 360)


_NAME_THEM = "Call its columns md, inc and azi (in degrees), or md, tvdss, x and y."


def _columns(table: Table, notes: Notes) -> list[int]:
    if table.labels is None and len(table.numeric) in (3, 4):
        order, names = {
            3: ((0, 1, 2), "md, inclination, azimuth"),
            4: ((3, 2, 0, 1), "x, y, tvdss, md, as OpendTect writes them"),
        }[len(table.numeric)]
        notes.assume(f"{table.path.name}: its columns are {names}")
        return [table.numeric[column] for column in order]
    md = one_column(table, "md|mdr?kb|measured", "depth|dept")
    angles = [
        one_column(table, "inc|incl|inclination|dev|devi|deviation"),
        one_column(table, "(?:azi?|azim|azimuth) (?:gn|grid)", "azi?|azim|azimuth|hazi"),
    ]
    if None in angles:
        angles = [one_column(table, p) for p in ("tvd ?ss", POSITIONS["cdp_x"], POSITIONS["cdp_y"])]
    found = [column for column in (md, *angles) if column is not None]
    if len(found) <= len(angles):
        raise InputError(
            f"{table.path} is not a deviation survey: it has {table.describe_columns()}.",
            _NAME_THEM,
        )
    return found
