"""Read an area on the map from a table of x and y, from GeoJSON, or from a GIS file."""

import json
import re
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.grid import Survey
from seisporo.core.units import LENGTH_FACTORS
from seisporo.io.surfaces import gis
from seisporo.io.text.columns import DEPTH, POSITIONS, TIME, one_column
from seisporo.io.text.groups import filled_down
from seisporo.io.text.lines import read_lines
from seisporo.io.text.table import TextTable, read_table

_MOST_CORNERS = 100_000
_NAME = r"name|id|poly\w*|ring|part|outline|segment|area|block|prospect|licen[cs]e"
_NO_CORNER = re.compile(r"\s*(?:->|>|FF[A-Z]{4}\b)")
"""The marks with which CPS-3 and GMT start their header lines and each outline."""


def read_polygon(path: Path, survey: Survey, notes: Notes) -> Any:
    """Return the union of a file's outlines, in the projection and the unit of the survey."""
    require_readable(path)
    if gis.is_vector(path):
        shapes, crs = gis.read_vector(path)
    elif "".join((lines := read_lines(path, notes))[:3]).lstrip().startswith("{"):
        shapes, crs = _from_geojson(path, lines, survey)
    else:
        return area_of(
            _rings(read_table(path, notes, _as_table(lines)), survey, notes), str(path), notes
        )
    parts = shapely.get_parts(shapely.get_parts(shapes))
    lines_drawn = shapely.MultiLineString(
        [shape for shape in parts if shape.geom_type == "LineString"]
    )
    kept = [shape for shape in parts if shape.geom_type != "LineString"] + [
        shapely.Polygon(shape) if shape.is_closed else shape
        for shape in shapely.get_parts(shapely.line_merge(lines_drawn))
    ]
    if others := {shape.geom_type for shape in kept} - {"Polygon"}:
        notes.warn(f"{path.name} holds a {min(others)}, which is no polygon and is left out.")
    area = _united([shape for shape in kept if shape.geom_type == "Polygon"], str(path), notes)
    return shapely.transform(area, lambda points: gis.moved(points, crs, survey.crs, path, notes))


def area_of(rings: Any, owner: str, notes: Notes) -> Any:
    """Return the union of rings, each of shape (corner, 2). A ring within another is a hole."""
    try:
        found = [shapely.Polygon(np.asarray_chkfinite(ring, np.float64)[:, :2]) for ring in rings]
    except (TypeError, ValueError, IndexError, shapely.errors.GEOSException):
        found = []
    area = _united(found, owner, notes)
    found = sorted((_united([ring], owner, notes) for ring in found), key=lambda own: -own.area)
    tree = shapely.STRtree(found)
    holes: list[bool] = []
    for number, ring in enumerate(found):
        around = [n for n in tree.query(ring, "within") if found[n].area > 1.000001 * ring.area]
        holes.append(bool(around) and not holes[max(around)])
        if around:
            area = area.difference(ring) if holes[number] else area.union(ring)
    if any(holes):
        notes.assume(f"{Path(owner).name}: {sum(holes)} rings that lie within another are holes")
    return area


def _united(polygons: list[Any], owner: str, notes: Notes) -> Any:
    if not polygons or shapely.get_num_coordinates(polygons).sum() > _MOST_CORNERS + len(polygons):
        raise InputError(
            f"{owner} is no polygon.", f"Give it 3 to {_MOST_CORNERS} corners, each as x and y."
        )
    if not shapely.is_valid(polygons).all():
        notes.warn(
            f"An outline of {owner} crosses itself. If it is several, put blank lines between them."
        )
    return shapely.union_all(shapely.make_valid(polygons))


def _from_geojson(path: Path, lines: list[str], survey: Survey) -> tuple[Any, str | None]:
    """Return the shapes of a GeoJSON file, and its projection.

    A file that states no projection is in longitude and latitude if its coordinates could be, and
    the survey's could not.
    """
    try:
        content = json.loads("\n".join(lines))
        features = content.get("features", [content])
        parts = filter(None, (own.get("geometry", own) for own in features))
        shapes = [shapely.geometry.shape(part) for part in parts]
        crs = content["crs"]["properties"]["name"] if content.get("crs") else None
    except (
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        RecursionError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(f"{path} is damaged GeoJSON: {error}.", "Export it again.") from None
    in_degrees = (np.abs(shapely.get_coordinates(shapes)) <= [180, 90]).all()
    if not crs and in_degrees and np.abs(survey.sampled_positions()[1]).min() > 1e4:
        crs = "EPSG:4326"
    return shapes, crs


def _as_table(lines: list[str]) -> list[str]:
    """Blank the lines that only start an outline, and the header of ZMAP+."""
    marks = [number for number, line in enumerate(lines) if line.startswith("@")][:2]
    header = range(marks[0], marks[1] + 1) if len(marks) == 2 else ()
    lines = ["" if n in header or _NO_CORNER.match(line) else line for n, line in enumerate(lines)]
    # Surfer gives the number of corners before each outline.
    counts, start = [], 0
    while start < len(lines) and (match := re.match(r"\s*(\d+)(?:[ ,]+[01]\b.*)?$", lines[start])):
        counts.append(start)
        start += int(match[1]) + 1
    is_surfer = start <= len(lines) and not "".join(lines[start:]).strip()
    return ["" if is_surfer and n in counts else line for n, line in enumerate(lines)]


def _rings(table: TextTable, survey: Survey, notes: Notes) -> list[Float64]:
    """Split the rows at nulls, at gaps between lines, at a new name, and where a ring closes."""
    named = [one_column(table, POSITIONS[key]) for key in ("cdp_x", "cdp_y")]
    columns = [c for c in named if c is not None]
    if table.labels is None:  # the index of an outline or a corner is far smaller than x and y
        sizes = {c: np.nanmedian(np.abs(table.values(c))) for c in table.numeric}
        columns = ([c for c in sizes if sizes[c] > 1e4] * (len(sizes) > 2) or table.numeric)[:2]
    if len(columns) != 2:
        raise InputError(
            f"{table.path} is no polygon: it has {table.describe_columns()}.",
            "Call its columns x and y.",
        )
    points = np.column_stack([table.values(column) for column in columns])
    for row in np.flatnonzero(np.isnan(points).sum(axis=1) == 1)[:1]:
        raise InputError(f"{table.place(row)}: a corner lacks its x or its y.", "Fill it in.")
    is_break = (points == 999).all(axis=1) | np.isnan(points).any(axis=1)
    starts = is_break | _new_outlines(table, columns, points[~is_break], notes)
    unit = table.unit(columns[0]) or table.stated.map_unit or survey.map_unit
    points *= LENGTH_FACTORS.get(unit, 1) / LENGTH_FACTORS.get(survey.map_unit, 1)
    points = gis.moved(points, table.stated.crs, survey.crs, table.path, notes)
    which = np.cumsum(starts)
    return [
        ring
        for n in np.unique(which[~is_break])
        for ring in _closed(points[(which == n) & ~is_break])
    ]


def _new_outlines(table: TextTable, columns: list[int], corners: Float64, notes: Notes) -> Array:
    """Return a mask of the rows that start an outline, after a line gap or a new name or count."""
    gaps = np.cumsum(np.diff(table.line_numbers, prepend=0) > 1).tolist()
    levels = table.find(f"{DEPTH}|{TIME}") if table.labels else [columns[1] + 1]
    # Comments and descriptions are weak evidence, since they may label the sides of one outline.
    markers: list[tuple[list[Any], bool]] = [(gaps, "remark" not in table.sections)]
    for column in (c for c in range(len(table.rows[0])) if c not in columns):
        steps = np.diff(table.values(column), prepend=0) if column in table.numeric else None
        if steps is not None and (steps == 1).mean() > 0.6:
            markers.append((np.cumsum(steps < 0).tolist(), True))
        elif column not in levels or (steps is not None and np.isin(steps, (0, 1)).all()):
            is_name = (
                steps is not None or not table.labels or column in table.find(_NAME, text=True)
            )
            markers.append((filled_down(table, column), is_name))
    starts = np.zeros(len(gaps), bool)
    for blocks, is_sure in markers:
        changes = np.array([False, *(before != own for before, own in pairwise(blocks))])
        if not changes.any() or min(len(list(rows)) for _, rows in groupby(blocks)) < 3:
            continue
        if is_sure or not shapely.Polygon(corners).is_valid:
            starts |= changes
        else:
            notes.warn(
                f"{table.place(int(changes.argmax()))} could start another outline, but is read "
                "as part of the same. Put blank lines between outlines, and no comments within one."
            )
    return starts


def _closed(points: Float64) -> list[Array]:
    """Split corners into rings wherever they return to the start and enough remain for another."""
    rings = []
    while (back := np.flatnonzero((points[3:-3] == points[0]).all(axis=1))).size:
        rings.append(points[: back[0] + 4])
        points = points[back[0] + 4 :]
    return [*rings, points]
