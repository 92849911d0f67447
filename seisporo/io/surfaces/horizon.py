"""A horizon or a map in any format, laid onto the traces of a survey."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.options.base import Domain
from seisporo.core.units import LENGTH_FACTORS
from seisporo.io.surfaces import gis
from seisporo.io.surfaces.formats import read_surface
from seisporo.io.surfaces.grid import SurfaceGrid, bilinear
from seisporo.io.surfaces.points import (
    Laid,
    OffSurveyError,
    lay_points,
    level_column,
    position_columns,
    positions_of,
)
from seisporo.io.text.columns import domain_of, level_unit, one_column, without_nines
from seisporo.io.text.levels import levels_below_sea_level, without_stray_null
from seisporo.io.text.table import Table


class Surface(NamedTuple):
    """A value for each trace: a horizon in m or s, or a map, which has no `domain`."""

    values: Array
    domain: Domain | None = None


class Horizon(NamedTuple):
    level: Float64
    """Depth in m or two-way time in s at every trace."""
    domain: Domain
    outside: Array
    """The file has no level at these traces, so theirs is bridged or that of its nearest edge."""


def lay_horizon(
    path: Path,
    survey: Survey,
    domain: Domain | None,
    notes: Notes,
    default: Domain | None,
    remedy: str,
    top: float | None = 0.0,
    keeps_holes: bool = False,
    unit: str | None = None,
) -> Horizon:
    """Linear between its points or nodes.

    `domain` is the user's word, and `default` serves if neither that nor the file says. `remedy`
    tells the user how to say it. `top` is as for `levels_below_sea_level`. Traces outside the
    horizon get a warning, unless the caller `keeps_holes` and so leaves them out. `unit` is
    that of depths if the file states none.
    """
    surface = read_surface(path, notes)
    table, column, values, lay = _open(surface, survey, None, domain, notes)
    stated = domain_of(table, column)
    # A column called "depth" may yet hold times, as some programs call every level so.
    if domain and stated and domain != stated and column not in table.find("depth"):
        raise InputError(f"The horizon {path} is in {stated}, not {domain}.", "Give the right one.")
    domain = domain or stated or default
    if domain is None:
        raise InputError(f"The horizon {path} could be in depth or in time.", remedy)
    if domain == "depth":
        _check_unit(table, column, survey, unit, notes)
    values = without_stray_null(values, path.name, notes) if top is not None else values
    levels = levels_below_sea_level(table, column, domain, notes, top, values, unit)
    level, outside, undefined = lay(levels)
    if not keeps_holes:
        _note_reach(path, outside & np.isfinite(level), notes)
    return Horizon(level.reshape(survey.shape), domain, undefined.reshape(survey.shape))


def _check_unit(table: Table, column: int, survey: Survey, unit: str | None, notes: Notes) -> None:
    stated = level_unit(table, column, "depth")
    if not (unit or stated) and "ft" in (survey.map_unit, table.stated.map_unit):
        notes.doubt(
            f"{table.path.name} states no unit of depth and is read in m, although the map is in "
            "feet. Say which it is with --horizon-unit."
        )


def read_map(
    surface: SurfaceGrid | Table,
    survey: Survey,
    aliases: str,
    units: Mapping[str, float],
    notes: Notes,
) -> Float64:
    """The value at every trace of the quantity whose column may be called one of `aliases`."""
    table, column, values, lay = _open(surface, survey, aliases, None, notes)
    found, outside, _ = lay(values * units.get(table.unit(column) or "", 1))
    _note_reach(table.path, outside & np.isfinite(found), notes)
    return found.reshape(survey.shape)


def _open(
    surface: SurfaceGrid | Table,
    survey: Survey,
    aliases: str | None,
    domain: Domain | None,
    notes: Notes,
) -> tuple[Table, int, Float64, Callable[[Float64], Laid]]:
    """Return its heading, the column, its values, and a function that lays such on the traces."""
    if isinstance(surface, SurfaceGrid):
        lay = partial(_lay_grid, surface, survey=survey, notes=notes)
        return surface.heading, 0, without_nines(surface.values), lay
    keys, columns = position_columns(surface, survey)
    column = one_column(surface, aliases) if aliases else None
    column = level_column(surface, columns, domain) if column is None else column
    surface.note_unused((*columns, column), notes)
    lay = partial(lay_points, surface, keys, columns, survey=survey, notes=notes)
    return surface, column, without_nines(surface.values(column)), lay


def _lay_grid(grid: SurfaceGrid, values: Float64, survey: Survey, notes: Notes) -> Laid:
    if not survey.has("cdp_x", "cdp_y"):
        raise OffSurveyError(
            grid.path,
            f"{grid.path} is a grid on the map, and the survey has no map positions.",
            "Export it as points, with inline and crossline or CDP.",
        )
    traces = positions_of(survey, ("cdp_x", "cdp_y"))
    placed = np.isfinite(traces).all(axis=1)
    metres = (LENGTH_FACTORS.get(unit or "") for unit in (survey.map_unit, grid.stated.map_unit))
    own, other = metres
    if grid.stated.crs and survey.crs:  # the two projections then settle the units too
        traces[placed], own = (
            gis.moved(traces[placed], survey.crs, grid.stated.crs, grid.path, notes),
            None,
        )
    # A survey that states no unit counts as m, and may yet be in the unit of the grid.
    for factor in dict.fromkeys((own / other if own and other else 1, 1)):
        at_traces, outside = np.full(survey.size, np.nan), np.ones(survey.size, bool)
        at_traces[placed], outside[placed] = bilinear(values, grid.cells(factor * traces[placed]))
        if not outside.all():
            notes.assume("{}: a grid of {} x {} nodes".format(grid.path.name, *values.shape))
            return Laid(at_traces, outside, outside)
    raise OffSurveyError(
        grid.path,
        "The grid {}, with its corner at {:.0f}, {:.0f}, has no value in the survey, near {:.0f}, "
        "{:.0f}.".format(grid.path, *grid.origin, *np.nanmean(traces, axis=0)),
        "Check that both are in the same projection.",
    )


def _note_reach(path: Path, outside: Array, notes: Notes) -> None:
    if (count := np.count_nonzero(outside)) > 0.05 * outside.size:
        notes.doubt(
            f"The horizon {path.name} does not reach {count} of {outside.size} traces, which get "
            "the level of its nearest edge."
        )
