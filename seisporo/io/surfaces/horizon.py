"""Open a horizon or a map in any format, so that it can be sampled at any traces of a survey."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64, all_of
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Footprint, Survey
from seisporo.core.options.base import Domain
from seisporo.core.units import LENGTH_FACTORS
from seisporo.io.surfaces import gis
from seisporo.io.surfaces.formats import read_surface
from seisporo.io.surfaces.grid import SurfaceGrid
from seisporo.io.surfaces.points import (
    Laid,
    OffSurveyError,
    OnPoints,
    level_column,
    position_columns,
)
from seisporo.io.text.columns import domain_of, level_unit, one_column, without_nines
from seisporo.io.text.levels import levels_below_sea_level, signs_alike, without_stray_null
from seisporo.io.text.table import TextTable


@dataclass(frozen=True, eq=False)
class _OnGrid:
    """A grid, with its values in their final unit, that can be sampled at traces.

    `scale` converts the survey's x and y to the grid's map unit.
    """

    grid: SurfaceGrid
    scale: float

    def __call__(self, footprint: Footprint) -> Laid:
        traces, crs = footprint.positions, footprint.survey.crs
        placed = np.isfinite(traces).all(axis=1)
        points = self.scale * traces[placed]
        if self.grid.stated.crs and crs:
            points = gis.moved(points, crs, self.grid.stated.crs, self.grid.path, Notes())
        values, outside = np.full(placed.size, np.nan), np.ones(placed.size, bool)
        values[placed], outside[placed] = self.grid.at(points)
        return Laid(values, outside, outside)

    def require_overlap(self, overview: Footprint, laid: Laid) -> None:
        if laid.outside.all():
            raise OffSurveyError(
                self.grid.path,
                "The grid {}, with its corner at {:.0f}, {:.0f}, has no value in the survey, near "
                "{:.0f}, {:.0f}.".format(
                    self.grid.path, *self.grid.origin, *np.nanmean(overview.positions, axis=0)
                ),
                "Check that both are in the same projection.",
            )


@dataclass(frozen=True, eq=False)
class Surface:
    """A horizon in m or s, or a map, which has no `domain`. It can be sampled at any traces."""

    path: Path
    lay: _OnGrid | OnPoints
    domain: Domain | None = None
    check: Callable[[Float64], Float64] = np.asarray
    """A function that refuses impossible values, and otherwise returns the values."""
    top: float | None = None
    """The top of the data that the horizon was read for, which may have decided its sign."""
    middle: float = np.inf
    """The horizon's median level."""

    def suits(self, survey: Survey, top: float) -> bool:
        """Return whether another survey, whose data start at `top`, would read the file alike."""
        try:
            self.lay.require_overlap(overview := survey.overview(), self.lay(overview))
        except OffSurveyError:  # its map positions may be in another unit
            return False
        return signs_alike(self.middle, top, self.top or 0)

    def at(self, footprint: Footprint) -> Laid:
        laid = self.lay(footprint)
        return laid._replace(values=self.check(laid.values))

    def everywhere(self, survey: Survey) -> Laid:
        """Return the surface at all traces, in the shape of the survey."""
        laid = self.at(Footprint(survey, all_of(survey.shape)))
        return Laid(*(own.reshape(survey.shape) for own in laid))

    def overview(self, survey: Survey, notes: Notes, keeps_holes: bool = False) -> Float64:
        """Return the values at the survey's overview, and refuse a surface that misses the survey.

        With `keeps_holes`, traces where the surface is undefined are NaN. Otherwise a warning is
        given if more than 5% of the traces lie beyond the surface.
        """
        laid = self.at(overview := survey.overview())
        self.lay.require_overlap(overview, laid)
        if keeps_holes:
            return np.where(laid.undefined, np.nan, laid.values)
        if (share := np.mean(laid.outside & np.isfinite(laid.values))) > 0.05:
            count = "about " * (laid.values.size < survey.size) + f"{share * survey.size:.0f}"
            notes.warn(
                f"The horizon {self.path.name} does not reach {count} of {survey.size} traces, "
                "which get the level of its nearest edge."
            )
        return laid.values


def open_horizon(
    path: Path,
    survey: Survey,
    domain: Domain | None,
    notes: Notes,
    default: Domain | None,
    remedy: str,
    top: float | None = 0.0,
    unit: str | None = None,
) -> Surface:
    """Read a horizon, which is interpolated linearly between its points or nodes.

    `domain` is the user's choice, and `default` applies if neither the user nor the file gives one.
    `remedy` tells the user how to state the domain. `top` is the depth of the top of the data, as
    in `levels_below_sea_level`. `unit` is the unit of depth if the file states none.
    """
    surface = read_surface(path, notes)
    table, column, values, lay = _open(surface, survey, None, domain, notes)
    stated = domain_of(table, column)
    # A column called "depth" may still hold times, as some programs call every level a depth.
    if domain and stated and domain != stated and column not in table.find("depth"):
        raise InputError(f"The horizon {path} is in {stated}, not {domain}.", "Give the right one.")
    domain = domain or stated or default
    if domain is None:
        raise InputError(f"The horizon {path} could be in depth or in time.", remedy)
    if domain == "depth":
        _check_unit(table, column, survey, unit, notes)
    values = without_stray_null(values, path.name, notes) if top is not None else values
    levels = levels_below_sea_level(table, column, domain, notes, top, values, unit)
    return Surface(path, lay(levels), domain, top=top, middle=float(np.nanmedian(levels)))


def _check_unit(
    table: TextTable, column: int, survey: Survey, unit: str | None, notes: Notes
) -> None:
    stated = level_unit(table, column, "depth")
    if not (unit or stated) and "ft" in (survey.map_unit, table.stated.map_unit):
        notes.warn(
            f"{table.path.name} states no unit of depth and is read in m, although the map is in "
            "feet. Say which it is with --horizon-unit."
        )


def open_map(
    surface: SurfaceGrid | TextTable,
    survey: Survey,
    aliases: str,
    units: Mapping[str, float],
    check: Callable[[Float64], Float64],
    notes: Notes,
) -> Surface:
    """Return the map of the quantity whose column may be called one of `aliases`."""
    table, column, values, lay = _open(surface, survey, aliases, None, notes)
    found = Surface(table.path, lay(values * units.get(table.unit(column) or "", 1)), None, check)
    found.overview(survey, notes)
    return found


def _open(
    surface: SurfaceGrid | TextTable,
    survey: Survey,
    aliases: str | None,
    domain: Domain | None,
    notes: Notes,
) -> tuple[TextTable, int, Float64, Callable[[Float64], _OnGrid | OnPoints]]:
    """Return the surface's table, the column of its values, the values, and a builder.

    The builder takes the values after conversion, and returns an object that samples them at
    traces.
    """
    if isinstance(surface, SurfaceGrid):
        on_grid = partial(_on_grid, surface, survey=survey, notes=notes)
        return surface.heading, 0, without_nines(surface.values), on_grid
    keys, columns = position_columns(surface, survey)
    column = one_column(surface, aliases) if aliases else None
    column = level_column(surface, columns, domain) if column is None else column
    surface.note_unused((*columns, column), notes)
    lay = partial(OnPoints.of, surface, keys, columns, survey=survey, notes=notes)
    return surface, column, without_nines(surface.values(column)), lay


def _on_grid(grid: SurfaceGrid, values: Float64, survey: Survey, notes: Notes) -> _OnGrid:
    if not survey.has("cdp_x", "cdp_y"):
        raise OffSurveyError(
            grid.path,
            f"{grid.path} is a grid on the map, and the survey has no map positions.",
            "Export it as points, with inline and crossline or CDP.",
        )
    grid, overview = (
        replace(grid, values=np.ascontiguousarray(values, np.float64)),
        survey.overview(),
    )
    notes.assume("{}: a grid of {} x {} nodes".format(grid.path.name, *values.shape))
    survey_metres, grid_metres = (
        LENGTH_FACTORS.get(u or "") for u in (survey.map_unit, grid.stated.map_unit)
    )
    if grid.stated.crs and survey.crs:  # the two projections then settle the units too
        gis.moved(overview.positions[:0], survey.crs, grid.stated.crs, grid.path, notes)
        return _OnGrid(grid, 1.0)
    # A survey that states no unit is assumed to be in m, but may really be in the grid's unit.
    converted = _OnGrid(grid, survey_metres / grid_metres if survey_metres and grid_metres else 1.0)
    return (
        converted
        if survey_metres == grid_metres or not converted(overview).outside.all()
        else _OnGrid(grid, 1.0)
    )
