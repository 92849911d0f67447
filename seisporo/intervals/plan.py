"""Open and check the inputs that define an interval, before any sample is read."""

import math
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64, Window
from seisporo.core.dimensions import (
    axis_of,
    lateral_dimensions,
    survey_of,
    variable_of,
    vertical_dimension,
)
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.files import require_readable
from seisporo.core.grid import Axis, Survey, windows
from seisporo.core.options.base import Domain
from seisporo.core.options.intervals import BetweenOptions
from seisporo.core.positions import MAP
from seisporo.core.rock_types import formation_key
from seisporo.core.units import LENGTH_FACTORS
from seisporo.intervals.cells import Cells
from seisporo.intervals.provenance import Provenance
from seisporo.intervals.sums import Level, Summation
from seisporo.io.surfaces.horizon import open_horizon
from seisporo.store.reader import open_strata
from seisporo.velocity.companions import NET_TO_GROSS, open_share_map

_ENDS = ("", "_lower", "_upper", "_q10", "_q90")
_BLOCK_TRACES, _STRIP_TRACES, _MOST_OUTSIDE = 4096, 2**15, 0.1


class IntervalPlan(NamedTuple):
    summation: Summation
    cells: Cells
    inside: Float64 | None
    """The share of each cell that lies in the polygon."""
    zone_names: list[str]
    origin: Provenance

    def areas(self, index: Array) -> Float64:
        """Return the area that each flat index stands for, which is 1 if cells have no size."""
        area = np.ones(index.size) if self.cells.fault else self.cells.size.flat[index]
        return area if self.inside is None else area * self.inside.flat[index]

    def strips(self) -> Iterator[Window]:
        """Yield windows of whole lines, each made of whole blocks."""
        shape, first = self.cells.survey.shape, self.summation.blocks[0][0]
        lines = max(first.stop - first.start, 1)
        return windows(
            shape, (lines * max(_STRIP_TRACES // (lines * math.prod(shape[1:])), 1), *shape[1:])
        )


def plan_interval(
    data: xr.Dataset,
    options: BetweenOptions,
    origin: Provenance,
    at_wells: Float64,
    with_bounds: bool,
    notes: Notes,
) -> IntervalPlan:
    """Check the options against the store, and plan the sums.

    `at_wells` has map positions (point, 2) that are summed even if outside the polygon. Without
    `with_bounds`, the elastic bounds are read only if the summary is to print them.
    """
    porosity = variable_of(data, "porosity")
    order = (*lateral_dimensions(porosity), vertical_dimension(porosity))
    if len(order) not in (2, 3):
        raise InputError("The porosity is neither a cube nor a line.", "Give one that is.")
    axis, cells = axis_of(porosity, notes, "the store"), Cells.of(survey_of(porosity), notes)
    if axis.size < 2 or (axis.domain == "time" and "depth" not in data):
        raise InputError(
            "The store has no depths to take thickness from.",
            "Give what `seisporo map` wrote. Impedance in time needs --velocity-model for that.",
        )
    zones, survey = _zones(data, options, origin), cells.survey
    inside = None if options.polygon is None else _inside(options.polygon, cells, notes)
    top, base, contact = (
        _level(name, options, origin, survey, axis, notes) for name in ("top", "base", "contact")
    )
    if (
        isinstance(options.top, float)
        and isinstance(options.base, float)
        and options.base <= options.top
    ):
        raise InputError(
            "The base is not below the top.", "Give depths positive down from sea level."
        )
    stem = _porosity_in_use(data, options, origin, notes)
    rocks = [origin.rock(n) for n in range(1 + len(origin.job.get("zones") or ()))]
    ends = _ENDS if with_bounds or None in rocks else ("", "_q10", "_q90")
    porosities = {f"porosity{end}": stem + end for end in ends if stem + end in data}
    if f"{stem}_correction" in data:
        porosities["correction"] = f"{stem}_correction"
    names = {
        *porosities.values(),
        "porosity",
        "porosity_upper",
        "porosity_correction",
        "saturation",
        origin.quantity,
        "flags",
        "marks",
        "zone",
        "depth",
        "net_to_gross",
    }
    variables = {
        str(name): variable.transpose(*order)
        for name, variable in data.variables.items()
        if name in names and set(variable.dims) == set(order)
    }
    blocks = windows(survey.shape, _block_shape(porosity, order, survey))
    wanted = None if inside is None else (inside > 0) | cells.near(at_wells)
    strata = open_strata(data) if "zone" in variables or not origin.job.get("zones") else None
    summation = Summation(
        variables,
        None if strata is None else strata.transpose(*order[:-1], "column"),
        survey,
        axis,
        [window for window in blocks if wanted is None or wanted[window].any()],
        porosities,
        top,
        base,
        tuple(zones.values()),
        tuple(rocks.index(rock) if rock else number for number, rock in enumerate(rocks)),
        contact,
        _share(options.net_to_gross, survey, notes),
        options.net_to_gross == "store",
        None if origin.is_from_velocity else options.cutoff,
        bool(options.cutoff) and origin.is_from_velocity,
    )
    return IntervalPlan(summation, cells, inside, list(zones), origin)


def _block_shape(porosity: xr.DataArray, order: tuple[Any, ...], survey: Survey) -> tuple[int, ...]:
    """Return a block shape made of whole chunks, so that no chunk is read twice."""
    stored = dict(zip(porosity.dims, porosity.encoding.get("chunks") or (), strict=False))
    if not stored:
        return survey.tile_shape(1, _BLOCK_TRACES)
    *rows, columns = (stored[dim] for dim in order[:-1])
    return *rows, columns * max(_BLOCK_TRACES // (columns * int(np.prod(rows))), 1)


def _zones(data: xr.Dataset, options: BetweenOptions, origin: Provenance) -> dict[str, int]:
    """Return the name and the number of each zone to sum."""
    has_levels = options.top is not None and options.base is not None
    if has_levels and options.zone is None:
        return {}
    if "zone" not in data or (options.zone is None and (options.top, options.base) != (None, None)):
        raise InputError(
            "The store has no zones." if options.zone else "The interval needs a top and a base.",
            "Give --top and --base, each as a depth in m or a horizon.",
        )
    labels: Mapping[str, Any] = data["zone"].attrs
    names = str(labels.get("flag_meanings", "")).split()
    # The store's job has the names as they were typed.
    for number, zone in enumerate(origin.job.get("zones", []), 1):
        names[number] = zone.get("name") or names[number]
    numbered = {
        name if names.count(name) == 1 else f"{name} {n}": n for n, name in enumerate(names)
    }
    if options.zone is None:
        return {name: number for name, number in numbered.items() if number}
    chosen = {n: v for n, v in numbered.items() if formation_key(n) == formation_key(options.zone)}
    if len(chosen) != 1:
        raise InputError(
            f"The store has no zone {options.zone!r}.", suggest(options.zone, numbered)
        )
    return chosen


def _level(
    name: str, options: BetweenOptions, origin: Provenance, survey: Survey, axis: Axis, notes: Notes
) -> Level | None:
    given, unit = getattr(options, name), options.horizon_unit
    domain: Domain | None = "depth" if name == "contact" else options.domain
    if given is None:
        return None
    if isinstance(given, str):
        require_readable(Path(given), f"Give --{name} a number or a horizon file.")
        default = axis.domain if axis.domain == "depth" else None
        remedy = "Add --domain depth or time."
        start = float(axis.values[0]) if axis.domain == "depth" else 0.0
        unit = unit or origin.job.get("horizon_unit")
        surface = open_horizon(Path(given), survey, domain, notes, default, remedy, start, unit)
        level, values = Level(surface, surface.domain), surface.overview(survey, notes, True)
    else:
        given *= 1 if domain == "time" else LENGTH_FACTORS[unit or "m"]
        level, values = Level(given, domain or "depth"), np.array([given])
    if level.domain == "time" and axis.domain != "time":
        raise InputError(
            f"The {name} is in time, and the store has no times.",
            "Map with --output-domain time, which keeps the depths too, or give it in depth.",
        )
    if level.domain == axis.domain and name != "base":
        _warn_if_outside(name, values, axis, notes)
    elif name == "contact":
        _warn_if_outside(name, values, Axis("depth", np.array([0, np.inf])), notes)
    return level


def _warn_if_outside(name: str, levels: Array, axis: Axis, notes: Notes) -> None:
    """Name the likely cause of a top below the store, or of a contact above it or far below."""
    (first, last), unit = axis.values[[0, -1]], "m" if axis.domain == "depth" else "s"
    low, high = np.nanmin(levels, initial=np.inf), np.nanmax(levels, initial=-np.inf)
    if name == "contact" and high < min(first, 0):
        notes.warn(f"The contact at {high:g} m lies above sea level. Depths are positive down.")
    elif np.inf > low > last * (1 if name == "top" else 1.5):
        hint = "Times are in s." if unit == "s" else "If it is in feet, give --horizon-unit ft."
        notes.warn(
            f"The {name} at {low:g} {unit} lies below the store, which ends at {last:g} {unit}. "
            + hint
        )


def _inside(given: Any, cells: Cells, notes: Notes) -> Float64:
    """Return the share of each cell that lies in the polygon, which is a file or its corners."""
    from seisporo.io.surfaces.polygon import area_of, read_polygon  # only this needs shapely

    survey = cells.survey
    if not survey.has(*MAP) or min(survey.shape) < 2:
        raise InputError("A polygon needs map positions.", "Leave out --polygon.")
    is_file = isinstance(given, str | PathLike)
    area = (
        read_polygon(Path(given), survey, notes)
        if is_file
        else area_of([given], "The polygon", notes)
    )
    if area.is_empty or not (inside := cells.share_inside(area)).any():
        raise InputError(
            "The polygon holds no trace.",
            "Check that it is in the survey's projection, or give that to `map` with --crs.",
        )
    if len(survey.shape) == 2 and not cells.fault:
        whole, cell = area.area * LENGTH_FACTORS[survey.map_unit] ** 2, cells.size.max()
        if (outside := whole - np.sum(inside * cells.size)) > _MOST_OUTSIDE * whole + cell / 4:
            notes.warn(
                f"{outside / whole:.0%} of the polygon lies outside the survey, and is not summed."
            )
    return inside


def _porosity_in_use(
    data: xr.Dataset, options: BetweenOptions, origin: Provenance, notes: Notes
) -> str:
    if options.net_to_gross is None:
        if "porosity_sand" in data:
            notes.assume("all of the rock, and not its sand alone (--net-to-gross store)")
        return "porosity"
    if options.net_to_gross == "store" and "net_to_gross" not in data:
        raise InputError(
            "The store has no net-to-gross.", "Map with --net-to-gross, or give a number."
        )
    if "porosity_sand" in data:
        return "porosity_sand"
    if "sand" not in origin.curves:
        notes.warn(
            "The store has no porosity_sand, so the sand gets the porosity of the whole rock, "
            "which is as a rule too low. Map with --net-to-gross."
        )
    return "porosity"


def _share(given: float | str | None, survey: Survey, notes: Notes) -> Level | None:
    if given is None or given == "store":
        return None
    if not isinstance(given, str):
        NET_TO_GROSS.check(given)
        return Level(given)
    require_readable(Path(given), "Give --net-to-gross a number, a map, or the word store.")
    if (share := open_share_map(NET_TO_GROSS, given, lambda: survey, notes)) is None:
        raise InputError(f"{given} is no map.", "Map with it, and then give --net-to-gross store.")
    return Level(share)
