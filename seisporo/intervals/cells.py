"""Find the area or the length of ground that each trace stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisporo.core.affine import Affine, fit_grid
from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import Notes
from seisporo.core.grid import Footprint, Survey, windows
from seisporo.core.placement import corners_of, fractional_cells, regular_grid
from seisporo.core.positions import MAP
from seisporo.core.units import LENGTH_FACTORS

USUAL_DIP = 0.1
"""The assumed dip of a horizon, in m of depth for each m of distance from a line."""
_WIDEST_STEP, _STRAY = 5, 10
"""The limits beyond which a step is a gap and a trace is misplaced, in usual trace spacings."""
_PARTS = 12
"""The number of subdivisions along each side of a cell that a polygon cuts."""


@dataclass(frozen=True, eq=False)
class Cells:
    survey: Survey
    """The survey, with map positions filled in for its missing traces."""
    size: Float64
    """The size of each cell: m2 for a cube, m for a line, or NaN if it is unknown."""
    fault: str = ""
    """The reason why the size is unknown, or an empty string."""

    @classmethod
    def of(cls, survey: Survey, notes: Notes) -> "Cells":
        unknown = np.broadcast_to(np.nan, survey.shape)
        if not survey.has(*MAP):
            return cls(survey, unknown, "the store has no map positions")
        survey = _with_holes_placed(survey)
        if survey.map_unit not in LENGTH_FACTORS:
            return cls(survey, unknown, f"the positions are in {survey.map_unit}")
        metres = LENGTH_FACTORS[survey.map_unit]
        if min(survey.shape) < 2:
            return cls(survey, unknown, "the store is only one trace wide")
        if len(survey.shape) == 1:
            steps = metres * np.hypot(*(np.diff(survey.per_trace[name]) for name in MAP))
            return cls(survey, _widths(steps, "the line", notes))
        if (grid := regular_grid(survey)) is None:
            return cls(survey, unknown, "the positions lie on no regular grid")
        widths = [
            _widths(np.abs(np.diff(numbers.astype(np.float64))), f"the {name}s", notes)
            for name, numbers in survey.labels.items()
        ]
        widths = [own if np.ptp(own) else own[:1] for own in widths]  # equal cells take no memory
        size = metres**2 * abs(np.linalg.det(grid.steps)) * np.multiply.outer(*widths)
        return cls(_with_strays_placed(survey, grid, notes), np.broadcast_to(size, survey.shape))

    def positions(self, traces: Array) -> Float64:
        """Return the map positions (trace, 2) in m of flat indices, or zeros if unknown."""
        if not self.survey.has(*MAP) or self.survey.map_unit not in LENGTH_FACTORS:
            return np.zeros((traces.size, 2))
        index = np.unravel_index(traces, self.survey.shape)
        columns = [self.survey.per_trace[name][index] for name in MAP]
        metres = LENGTH_FACTORS[self.survey.map_unit]
        return np.asarray(np.nan_to_num(np.column_stack(columns)) * metres)

    def near(self, points: Float64) -> Array:
        """Return which cells lie next to any of the map positions `points` (point, 2)."""
        found = np.zeros(self.survey.shape, bool)
        if points.size and self.survey.has(*MAP):
            index = fractional_cells(self.survey, points, Notes())
            for corner in corners_of(index[:, np.isfinite(index).all(axis=0)], found.shape)[0]:
                found[tuple(corner)] = True
        return found

    def at(self, maps: Sequence[Array], points: Float64, notes: Notes) -> list[Float64]:
        """Return each of the `maps` at map positions, linear between traces and NaN off them."""
        index = fractional_cells(self.survey, points, notes)
        corners, weights = corners_of(np.nan_to_num(index), self.survey.shape)
        found = []
        for values in (each[tuple(corners.swapaxes(0, 1))] for each in maps):
            live_weights = weights * np.isfinite(values + index.sum(axis=0))
            total = live_weights.sum(axis=0)
            found.append(
                (live_weights * np.nan_to_num(values)).sum(0) / np.where(total > 0.2, total, np.nan)
            )
        return found

    def distance_off_line(self, point: Sequence[float]) -> float:
        """Return how far in m a map position lies off a line. For a cube it is 0."""
        if min(self.survey.shape) > 1 and len(self.survey.shape) > 1:
            return 0.0
        apart = np.hypot(*(self.survey.per_trace[n] - v for n, v in zip(MAP, point, strict=True)))
        beyond = max(np.nanmin(apart) - self.survey.trace_spacing(), 0)
        return float(beyond * LENGTH_FACTORS.get(self.survey.map_unit, 1))

    def nearest(self, point: Sequence[float], among: Array) -> int | None:
        """Return the flat index of the nearest trace in the mask `among` that adjoins a point."""
        index = fractional_cells(self.survey, np.array([point]), Notes())
        if not np.isfinite(index).all():
            return None
        corners, weights = corners_of(index, self.survey.shape)
        traces = np.ravel_multi_index(tuple(corners[..., 0].T), self.survey.shape)
        best = traces[np.where(among.ravel()[traces], weights[:, 0], -1).argmax()]
        return int(best) if among.ravel()[best] else None

    def share_inside(self, area: Any) -> Float64:
        """Return the share of each cell that lies in a shapely `area`, in the unit of the map."""
        import shapely
        from scipy.ndimage import maximum_filter, minimum_filter

        shapely.prepare(area)
        centres = np.stack([self.survey.per_trace[name] for name in MAP], axis=-1)
        share: Float64 = shapely.contains_xy(area, *np.moveaxis(centres, -1, 0)).astype(np.float64)
        rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(area)))
        cut = maximum_filter(share, 3, mode="constant") != minimum_filter(share, 3, mode="constant")
        cut |= self._near_outline(centres, list(rings))
        offsets = (
            np.mgrid[(slice(_PARTS),) * share.ndim].reshape(share.ndim, -1).T + 0.5
        ) / _PARTS - 0.5
        sides = np.stack([np.gradient(centres, axis=n)[cut] for n in range(share.ndim)], axis=1)
        cells = np.argwhere(cut)
        for rows in np.array_split(np.arange(len(cells)), len(cells) // 5000 + 1):
            part = tuple(cells[rows].T)
            points = centres[part][:, np.newaxis] + offsets @ sides[rows]
            share[part] = shapely.contains_xy(area, *np.moveaxis(points, -1, 0)).mean(axis=1)
        return share

    def _near_outline(self, centres: Float64, rings: list[Float64]) -> Array:
        """Return the cells near a ring of the polygon, which a test of centres may overlook."""
        from scipy.spatial import KDTree

        spacing, points = self.survey.trace_spacing(), []
        for ring in rings:
            closed = np.vstack([ring, ring[:1]])
            along = np.append(0, np.cumsum(np.hypot(*np.diff(closed, axis=0).T)))
            stations = np.linspace(0, along[-1], int(min(2 * along[-1] / spacing, 1e6)) + 2)
            points.append(np.column_stack([np.interp(stations, along, v) for v in closed.T]))
        distance = KDTree(np.vstack(points)).query(centres, distance_upper_bound=spacing)[0]
        return np.asarray(np.isfinite(distance))


def _with_holes_placed(survey: Survey) -> Survey:
    holes = np.isnan(survey.per_trace["cdp_x"])
    if not holes.any() or holes.all():
        return survey
    placed = fit_grid(*survey.sampled_positions()).at(np.argwhere(holes))
    return _moved(survey, np.flatnonzero(holes), placed)


def _widths(steps: Float64, subject: str, notes: Notes) -> Float64:
    """Return the width that each trace stands for. Gaps in the survey are left out."""
    usual = np.median(steps[steps > 0]) if steps.any() else 0
    if (is_gap := steps > _WIDEST_STEP * usual).any():
        notes.warn(
            f"There are {is_gap.sum()} gaps in {subject}, up to {steps.max() / usual:.0f} times "
            "the usual step. They are left out of the totals."
        )
    steps = np.where(is_gap, usual, steps)
    steps = np.concatenate([steps[:1], steps, steps[-1:]])
    return np.asarray((steps[1:] + steps[:-1]) / 2)


def _with_strays_placed(survey: Survey, grid: Affine, notes: Notes) -> Survey:
    """Move each trace whose map position contradicts its line numbers onto the regular grid."""
    strays, reach = [], _STRAY * survey.trace_spacing()
    for part in (Footprint(survey, w) for w in windows(survey.shape, (32, survey.shape[1]))):
        fitted = grid.at(part.points(survey.dims))
        distance = np.sqrt(sum(np.square(own) for own in (part.positions - fitted).T))
        first = part.window[0].start * survey.shape[1]
        strays += [(first + n, distance[n], fitted[n]) for n in np.flatnonzero(distance > reach)]
    if not strays:
        return survey
    index, distance, places = map(np.array, zip(*strays, strict=True))
    notes.warn(
        f"Some traces, {index.size} in all, lie up to {distance.max():.0f} "
        f"{survey.map_unit} from where their line numbers put them. They are placed by those."
    )
    return _moved(survey, index, places)


def _moved(survey: Survey, index: Array, places: Float64) -> Survey:
    """Return the survey with the traces at these flat indices in other `places` (trace, 2)."""
    moved = {name: np.array(survey.per_trace[name]) for name in MAP}
    for name, values in zip(MAP, places.T, strict=True):
        moved[name].flat[index] = values
    return replace(survey, per_trace={**survey.per_trace, **moved})
