"""Read a regular grid from text, with a row for each sample: x, perhaps y, level and value."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.text.columns import DEPTH, POSITIONS, TIME, domain_of, one_column
from seisporo.io.text.levels import levels_below_sea_level
from seisporo.io.text.table import TextTable, read_table
from seisporo.io.volumes.array_source import ArraySource, StatedAxis
from seisporo.io.volumes.pick_columns import velocity_type_of
from seisporo.io.volumes.pick_grid import PickSource
from seisporo.io.volumes.source import Source, settle_domain
from seisporo.io.volumes.trace_rows import holds_trace_rows, open_trace_rows

_FEWEST_LEVELS = 8


class _Grid(ArraySource):
    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        return super().axis(replace(options, depth_unit=None), notes)  # levels are in m already


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    """Open text as a regular grid, as one trace on each row, or else as velocity picks."""
    has_rows = False
    try:
        table = read_table(path, Notes())
        has_rows, columns = holds_trace_rows(table, options), grid_columns(table, names)
    except InputError:
        if options.quantity == "impedance":
            raise
        columns = []
    if has_rows:
        return open_trace_rows(path, table, options, notes)
    if not columns and options.quantity == "impedance":
        raise InputError(
            f"{path} holds no regular grid of impedance.",
            "Give rows of x, y, level and value, or of inline, crossline and a whole trace.",
        )
    if not columns:
        return PickSource(path, options, notes)
    *lateral, level, value = columns
    domain = settle_domain(options, path, domain_of(table, level))
    table.note_unused(columns, notes)
    if options.depth_unit and domain == "depth":
        table = replace(table, stated=replace(table.stated, z_unit=options.depth_unit))
    places = [*map(table.values, lateral), levels_below_sea_level(table, level, domain, notes)]
    vectors, cells = zip(*(np.unique(v, return_inverse=True) for v in places), strict=True)
    grid = np.full([vector.size for vector in vectors], np.nan, np.float32)
    grid[cells] = table.values(value)
    axes = [
        StatedAxis(v, table.unit(c) or table.stated.map_unit or "m")
        for v, c in zip(vectors, lateral, strict=False)
    ]
    axes.append(StatedAxis(vectors[-1], "m" if domain == "depth" else "s", True, domain))
    source = _Grid(path, "a grid in text", grid, replace(options, depth_unit=None), notes, axes)
    source.unit = table.unit(value) or table.stated.velocity_unit
    source.velocity_type = velocity_type_of(table, value)
    return source


def grid_columns(table: TextTable, names: tuple[str, ...]) -> list[int]:
    """Return the columns of x, any y, level and value, or [] unless the rows form a grid.

    The levels must be evenly spaced, and the rows must fill at least half of the grid.
    """
    columns: list[int | None] = list(table.numeric)
    if table.labels is not None:
        if table.find(f"{POSITIONS['cdp']}|{POSITIONS['inline']}"):
            return []
        x, y = (one_column(table, POSITIONS[name]) for name in ("cdp_x", "cdp_y"))
        value = one_column(table, "|".join(names).replace("_", " "))
        columns = [x, *[y] * (y is not None), one_column(table, DEPTH, TIME)]
        others = [column for column in table.numeric if column not in columns]
        columns.append(others[0] if value is None and len(others) == 1 else value)
    found = [column for column in columns if column is not None]
    if len(set(found)) != len(columns) or len(found) not in (3, 4):
        return []
    places = np.column_stack([table.values(column) for column in found[:-1]])
    vectors = [np.unique(values) for values in places.T]
    # In unnamed columns, small whole numbers from 1 up are CDP or line numbers, not x and y.
    on_map = table.labels is not None or all(
        v[0] <= 0 or v[0] > 1e5 or (v % 1).any() for v in vectors[:-1]
    )
    is_whole = (
        np.prod([float(v.size) for v in vectors])
        <= 2 * len(places)
        == 2 * len(np.unique(places, axis=0))
    )
    is_regular = vectors[-1].size >= _FEWEST_LEVELS and _is_even(vectors[-1])
    return found if on_map and is_whole and is_regular and np.isfinite(places).all() else []


def _is_even(values: Float64) -> bool:
    return bool(np.allclose(np.diff(values), np.diff(values).mean(), rtol=0.02))
