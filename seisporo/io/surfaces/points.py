"""Interpolate a surface from a table of points, and find the columns that place it in a survey."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.affine import fit_grid
from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Footprint, Survey
from seisporo.core.options.base import Domain
from seisporo.core.positions import MAP
from seisporo.core.scattered import Triangulation
from seisporo.core.units import LENGTH_FACTORS
from seisporo.io.surfaces import gis
from seisporo.io.text.columns import (
    DEPTH,
    FROM_SEA_LEVEL,
    POSITIONS,
    SHOTPOINT,
    TIME,
    one_column,
)
from seisporo.io.text.groups import require_one
from seisporo.io.text.table import TextTable

# The ways to say where a point lies, best first.
_KEYS = (("inline", "crossline"), ("cdp",), ("shotpoint",), ("trace",), ("cdp_x", "cdp_y"))
_POSITIONS = POSITIONS | {"shotpoint": SHOTPOINT}
_CLEARLY_NEARER = 1 - 1e-5
"""A trace midway between a point and a null is defined, however the two distances are rounded."""


class Laid(NamedTuple):
    """A surface at some traces of a survey."""

    values: Float64
    outside: Array
    """A mask of the traces that lie beyond the surface, and take the value of its nearest edge."""
    undefined: Array
    """A mask of the traces that lie beyond the surface, or nearest to one of its nulls."""


class OffSurveyError(InputError):
    def __init__(self, path: Path, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.path, self.args = path, (path, cause, remedy)


def is_map(table: TextTable) -> bool:
    """Return whether a table gives its quantity against position rather than against depth."""
    if table.labels is None:
        return len(table.numeric) > 2
    return any(table.find(pattern) for pattern in POSITIONS.values()) and not (
        table.find(DEPTH) and len(table.numeric) > 3
    )


@dataclass(frozen=True, eq=False)
class OnPoints:
    """A surface that is interpolated between the points of a table, and across any nulls."""

    path: Path
    keys: tuple[str, ...]
    points: Triangulation
    level: Float64
    nulls: Triangulation | None
    rounding: float
    """The tolerance, in map units, within which a trace beyond the rim counts as on the surface."""

    @classmethod
    def of(
        cls,
        table: TextTable,
        keys: tuple[str, ...],
        columns: list[int],
        level: Float64,
        survey: Survey,
        notes: Notes,
    ) -> "OnPoints":
        # The numbers of one 2D line mean nothing on another.
        require_one(table, "horizon", *["line"] * (len(keys) == 1))
        path, points = table.path, _points(table, keys, columns, survey, notes)
        is_placed = np.isfinite(points).all(axis=1)
        if not (known := is_placed & np.isfinite(level)).any():
            raise _off_survey(path, keys, survey)
        nulls = Triangulation(points[is_placed & ~known]) if (is_placed & ~known).any() else None
        points, level = _distinct(table, points[known], level[known], np.flatnonzero(known))
        notes.assume(f"{path.name}: {level.size} points, placed by {' and '.join(keys)}")
        if not known.all():
            notes.assume(
                f"{path.name}: {np.count_nonzero(~known)} rows with gaps or nulls left out"
            )
        rounding = 0.1 * survey.trace_spacing() if keys == MAP else 0.0
        return cls(path, keys, Triangulation(points), level, nulls, rounding)

    def __call__(self, footprint: Footprint) -> Laid:
        traces = footprint.points(self.keys)
        # The samples of a vertical well share one position, which is then looked up only once.
        is_new = np.append(True, (traces[1:] != traces[:-1]).any(axis=1))[: len(traces)]
        return Laid(*(own[np.cumsum(is_new) - 1] for own in self._at(traces[is_new])))

    def _at(self, traces: Float64) -> Laid:
        placed = np.isfinite(traces).all(axis=1)
        weights = self.points.weights(traces[placed])
        values, outside = np.full(placed.size, np.nan), np.ones(placed.size, bool)
        values[placed], outside[placed] = weights.apply(self.level), weights.outside
        if self.rounding and (beyond := np.flatnonzero(weights.outside)).size:
            rim = np.column_stack([weights.apply(own, beyond) for own in self.points.given.T])
            beyond = np.flatnonzero(placed)[beyond]
            outside[beyond] = np.hypot(*(traces[beyond] - rim).T) > self.rounding
        undefined = outside.copy()
        if self.nulls:
            to_null = self.nulls.distances(traces[placed], weights.gaps.max(initial=0))
            undefined[placed] |= to_null < _CLEARLY_NEARER * weights.gaps
        return Laid(values, outside, undefined)

    @cached_property
    def _corners(self) -> Float64:
        """Two opposite corners of the box around the points."""
        return np.array([(own.min(), own.max()) for own in self.points.given.T]).T

    def require_overlap(self, overview: Footprint, laid: Laid) -> None:
        if not overlap(self._corners, overview.points(self.keys)):
            raise _off_survey(self.path, self.keys, overview.survey)


def _off_survey(path: Path, keys: tuple[str, ...], survey: Survey) -> OffSurveyError:
    return OffSurveyError(
        path,
        f"No point of the horizon {path} lies in the survey, by {' and '.join(keys)}.",
        f"Check its columns and their order. The survey is {survey}.",
    )


def _points(
    table: TextTable, keys: tuple[str, ...], columns: list[int], survey: Survey, notes: Notes
) -> Float64:
    points = np.column_stack([table.values(column) for column in columns])
    if keys[0] == "cdp_x" and table.stated.crs and survey.crs:
        return gis.moved(points, table.stated.crs, survey.crs, table.path, notes)
    unit = table.unit(columns[0]) or table.stated.map_unit
    if keys[0] != "cdp_x" or not {unit, survey.map_unit} <= LENGTH_FACTORS.keys():
        return points
    converted = points * LENGTH_FACTORS[str(unit)] / LENGTH_FACTORS[survey.map_unit]
    # A survey that states no unit is assumed to be in m, but may really be in the horizon's unit.
    return converted if overlap(converted, survey.overview().points(keys)) else points


def overlap(points: Float64, traces: Float64) -> bool:
    """Return whether the bounding boxes of the points and the traces overlap.

    The test goes column by column, which is much faster in numpy.
    """
    is_known = np.logical_and.reduce([np.isfinite(column) for column in points.T])
    return bool(is_known.any()) and all(
        own[is_known].min() <= np.nanmax(other) and own[is_known].max() >= np.nanmin(other)
        for own, other in zip(points.T, traces.T, strict=True)
    )


def position_columns(table: TextTable, survey: Survey) -> tuple[tuple[str, ...], list[int]]:
    usable = [keys for keys in _KEYS if survey.has(*keys)]
    named = {key: one_column(table, pattern) for key, pattern in _POSITIONS.items()}
    for keys in usable:
        columns = [column for key in keys if (column := named[key]) is not None]
        if len(columns) == len(keys):
            return keys, columns
    if all(column is None for column in named.values()):
        # Workstations write the position first, as one pair of numbers or two.
        leading = table.numeric[:-1]
        groups = [leading] if len(leading) == 1 else [list(p) for p in pairwise(leading[:4])][::2]
        for keys in usable:
            for columns in (group for group in groups if len(group) == len(keys)):
                if _places(table, keys, columns, survey):
                    return keys, columns
    ways = ", or ".join(" ".join(key.removeprefix("cdp_") for key in keys) for keys in usable)
    raise OffSurveyError(
        table.path,
        f"{table.path} has {table.describe_columns()}, and none of them place it in the survey, "
        f"which is {survey}.",
        f"Give the columns {ways}, and then depth.",
    )


def _places(table: TextTable, keys: tuple[str, ...], columns: list[int], survey: Survey) -> bool:
    return overlap(_points(table, keys, columns, survey, Notes()), survey.overview().points(keys))


def level_column(table: TextTable, positions: list[int], domain: Domain | None) -> int:
    patterns = (FROM_SEA_LEVEL, DEPTH, TIME)
    column = one_column(table, *(patterns[::-1] if domain == "time" else patterns))
    if column is not None:
        return column
    named = [c for pattern in _POSITIONS.values() for c in table.find(pattern)]
    others = [c for c in table.numeric if c not in (*named, *positions)]
    if len(others) == 3 and not named:  # two may give the position again, in other coordinates
        pairs = [pair for pair in pairwise(others) if _moves_with(table, pair, positions)]
        others = [c for c in others if c not in pairs[0]] if pairs else others
    if len(others) != 1:
        raise InputError(
            f"{table.path} has no single column of depths: it has {table.describe_columns()}.",
            "Put a row of names above them, and call the right one 'depth'.",
        )
    return others[0]


def _moves_with(table: TextTable, pair: tuple[int, int], positions: list[int]) -> bool:
    """Return whether `pair` repeats the positions, as line numbers for x and y or the reverse."""
    rows = np.column_stack([table.values(column) for column in (*positions, *pair)])
    rows = rows[np.isfinite(rows).all(axis=1)]
    numbers, on_map = sorted((rows[:, :-2], rows[:, -2:]), key=lambda part: np.abs(part).max())
    if (
        table.numeric.index(pair[1]) != table.numeric.index(pair[0]) + 1
        or numbers.shape[1] != 2
        or (numbers % 1).any()
    ):
        return False
    grid = fit_grid(numbers, on_map)
    steps = np.hypot(*grid.steps.T)
    is_square = abs(grid.steps[0] @ grid.steps[1]) <= 0.05 * steps.prod()
    return bool(is_square and steps.max() > 0 and grid.misfit <= 0.1 * steps.max())


def _distinct(
    table: TextTable, points: Float64, depth: Float64, rows: Array
) -> tuple[Float64, Float64]:
    """Return one row for each position, in an order that does not depend on the file's order."""
    # Complex numbers sort as rows do, in a fraction of the time.
    keys = points[:, 0] + 1j * points[:, -1]
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    differs = ~np.isclose(depth, depth[first][which], rtol=1e-4)
    if differs.any():
        row = int(differs.argmax())
        raise InputError(
            f"{table.place(rows[row])} gives another depth for the position of line "
            f"{table.line_numbers[rows[first[which[row]]]]}.",
            "Keep one horizon in the file, with one depth for each position.",
        )
    return points[first], depth[first]
