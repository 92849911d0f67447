"""Outlines on the map, from a table of x and y or from GeoJSON."""

import json
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.units import LENGTH_FACTORS
from seisporo.io.text.columns import POSITIONS, one_column
from seisporo.io.text.lines import read_lines
from seisporo.io.text.table import read_table

_MOST_CORNERS = 100_000


def read_outlines(path: Path, map_unit: str, notes: Notes) -> list[Float64]:
    """Each as (corner, 2). In a table, a row of 999 or a new polygon's number starts the next."""
    lines = read_lines(path)
    if "".join(lines[:3]).lstrip().startswith("{"):
        try:
            return checked_outlines(_rings(json.loads("\n".join(lines))), str(path))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(f"{path} is damaged GeoJSON: {error}.", "Export it again.") from None
    table = read_table(path, notes)
    named = [one_column(table, POSITIONS[key]) for key in ("cdp_x", "cdp_y")]
    columns = table.numeric[:2] if table.labels is None else [c for c in named if c is not None]
    if len(columns) != 2:
        raise InputError(
            f"{path} is no polygon: it has {table.describe_columns()}.", "Call its columns x and y."
        )
    points = np.column_stack([table.values(column) for column in columns])
    is_break = (points == 999).all(axis=1) | np.isnan(points).any(axis=1)
    which = np.cumsum(is_break)
    naming = "poly|polygon|poly id|id|ring|name"
    for column in (table.find(naming) + table.find(naming, text=True))[:1]:
        names = [row[column] for row in table.rows]
        if len(set(names)) < len(names):  # or else it numbers the corners
            which += np.cumsum([False, *(a != b for a, b in pairwise(names))])
    unit = table.unit(columns[0]) or table.stated.map_unit or map_unit
    points *= LENGTH_FACTORS.get(unit, 1) / LENGTH_FACTORS.get(map_unit, 1)
    rings = [points[(which == number) & ~is_break] for number in np.unique(which[~is_break])]
    return checked_outlines(rings, str(path))


def checked_outlines(rings: Any, owner: str) -> list[Float64]:
    try:
        found = [np.asarray(ring, np.float64)[:, :2] for ring in rings]
    except (TypeError, ValueError, IndexError):
        found = []
    whole = all(len(ring) >= 3 and ring.shape[1] == 2 and np.isfinite(ring).all() for ring in found)
    if not (found and whole) or sum(map(len, found)) > _MOST_CORNERS:
        raise InputError(
            f"{owner} is no polygon.", f"Give it 3 to {_MOST_CORNERS} corners, each as x and y."
        )
    return found


def is_inside(points: Float64, rings: list[Float64]) -> Array:
    """By the even-odd rule, so that a ring within another is a hole."""
    order = np.argsort(points[:, 1])
    x, y = points[order].T
    inside = np.zeros(len(points), bool)
    for ring in rings:
        for (x0, y0), (x1, y1) in zip(ring, np.roll(ring, -1, axis=0), strict=True):
            level = slice(*np.searchsorted(y, sorted((y0, y1))))
            if level.stop > level.start:
                inside[order[level]] ^= x[level] < x0 + (y[level] - y0) * (x1 - x0) / (y1 - y0)
    return inside


def _rings(item: Any) -> list[Any]:
    if not isinstance(item, dict):
        return []
    if item.get("type") in ("Polygon", "MultiPolygon"):
        parts = item.get("coordinates") or []
        return list(parts) if item["type"] == "Polygon" else [r for part in parts for r in part]
    members = item.get("features") or item.get("geometries") or [item.get("geometry")]
    return [ring for member in members for ring in _rings(member)]
